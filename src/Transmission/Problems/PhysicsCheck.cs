namespace MklTE.Problems;

/// <summary>Refuses the settings that belong to other waves, and a pencil that cannot express the problem.</summary>
internal static class PhysicsCheck
{
    public static void RequireOwnKeys(ProblemDescription problem)
    {
        var media = problem.StatedMedia.Append(problem.Background).ToList();
        if (!problem.IsElastic)
        {
            if (First(media, medium => medium.Lame?.Source ?? medium.Density?.Source) is { } ofSolid)
            {
                throw ofSolid.Error(
                    "belongs to elastic waves. Add `physics = elastic`, or give the medium by `tensor` and `index`.");
            }

            return;
        }

        if (First(media, medium => medium.Tensor?.Source ?? medium.Index?.Source) is { } ofScalar)
        {
            throw ofScalar.Error("belongs to scalar waves, but `physics = elastic` is given. A solid has `lame` and "
                + "`density`, and its background `background-lame` and `background-density`.");
        }

        if (problem.Conductivity is { } conductivity)
        {
            throw conductivity.Source.Error(
                "belongs to scalar waves: with `physics = elastic` the tractions of the two fields are equal.");
        }

        if ((problem.Medium.Lame ?? problem.Background.Lame) is null)
        {
            throw new InputException(media.Exists(medium => medium.Lame is not null)
                ? "The background has no Lamé constants. Give them, as in `background-lame = 1,1`."
                : "No solid is given. Give its Lamé constants and its density, as in `lame = 1,1` with `density = 4`.");
        }
    }

    public static void RequireExpressible(ProblemDescription problem)
    {
        if (problem.Settings.Pencil != PencilKind.TwoField && BeyondPaper(problem) is { } feature)
        {
            throw new InputException($"The {problem.Settings.Pencil.Name()} pencil cannot express {feature}. "
                + "Use `pencil = two-field`, which takes this problem.");
        }
    }

    /// <summary>What the problem has that the paper's pencils cannot express, whatever its medium; else null.</summary>
    public static string? BeyondPaper(ProblemDescription problem)
    {
        var background = problem.Background;
        bool isPlain = background.HasStiffnessOf(new(), dimension: 3)
            && background.Index is null or { Formula.Constant: 1 };
        return problem.IsElastic ? "elastic waves"
            : problem.Conductivity is { Formula.Constant: not 0 } ? "a conductive boundary"
            : isPlain ? null
            : "a background other than A = I and n = 1";
    }

    private static Setting? First(List<MediumDescription> media, Func<MediumDescription, Setting?> part) =>
        media.Select(part).FirstOrDefault(setting => setting is not null);
}
