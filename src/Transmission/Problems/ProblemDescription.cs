using MklTE.Assembly;
using MklTE.Formulas;
using MklTE.Meshing;
using MklTE.Meshing.Files;

namespace MklTE.Problems;

/// <summary>Where the results go. These belong to one run, not to the problem.</summary>
internal sealed record OutputSettings(string? Path = null, bool Json = false, bool Quiet = false, bool DryRun = false);

/// <summary>A whole problem as it was stated, whether by options, by a problem file or through the library.</summary>
internal sealed record ProblemDescription
{
    /// <summary>The problem file, if it came from one.</summary>
    public string? FilePath { get; init; }

    public MeshSource Mesh { get; init; } = new();

    /// <summary>The medium wherever <see cref="Regions"/> says nothing else.</summary>
    public MediumDescription Medium { get; init; } = new();

    public IReadOnlyList<RegionDescription> Regions { get; init; } = [];

    /// <summary>Those of the regions, and the one around them.</summary>
    public IEnumerable<MediumDescription> StatedMedia => Regions.Select(region => region.Medium).Append(Medium);

    /// <summary>The medium of v.</summary>
    public MediumDescription Background { get; init; } = new();

    /// <summary>η on the boundary.</summary>
    public ScalarField? Conductivity { get; init; }

    public bool IsElastic => Settings.Physics == PhysicsKind.Elastic;

    /// <summary>Those in the formulas of the media, the background and the conductivity.</summary>
    public FormulaNames Names => FormulaNames.Of(
        StatedMedia.Append(Background).Select(medium => medium.Names)
            .Append(Conductivity?.Formula.Names ?? FormulaNames.None));

    public Parameters Parameters { get; init; } = Parameters.None;

    /// <summary>The stated media with the values of the parameters put in.</summary>
    public IEnumerable<MediumDescription> ResolvedMedia => StatedMedia.Select(medium => medium.With(Parameters));

    /// <summary>Whether any coefficient, of either field or of the boundary, varies within a region.</summary>
    public bool MediaVary => ResolvedMedia.Append(ResolvedBackground).Any(medium => medium.Varies)
        || Conductivity?.With(Parameters) is { Formula.Constant: null };

    /// <summary>A solid and its background have the same Lamé constants unless both are stated.</summary>
    public MediumDescription ResolvedBackground => Background.Over(new(Lame: Medium.Lame)).With(Parameters);

    public SolveSettings Settings { get; init; } = new();

    public StudySettings Study { get; init; } = new();

    /// <summary>False if the order in <see cref="Settings"/> is only the default.</summary>
    public bool OrderIsGiven { get; init; }

    public double? Accuracy { get; init; }

    /// <summary>0 for one on each processor.</summary>
    public int Threads { get; init; }

    public OutputSettings Output { get; init; } = new();

    private MediumDescription Around => Medium.Over(new(Lame: Background.Lame));

    /// <summary>Whether every medium has the tensor, or the Lamé constants, of the background.</summary>
    public bool IsClassical(int dimension) =>
        StatedMedia.All(medium => medium.Over(Around).With(Parameters).HasStiffnessOf(ResolvedBackground, dimension));

    /// <summary>Lays settings from one source over those stated so far.</summary>
    public ProblemDescription With(IReadOnlyList<Setting> settings)
    {
        ProblemKey.CheckRivals(settings);

        // These lists add up within one source only.
        IReadOnlyList<T> Kept<T>(string key, IReadOnlyList<T> list) =>
            settings.Any(setting => setting.Key == key) ? [] : list;
        var start = this with
        {
            Mesh = Mesh with { Omit = Kept("omit", Mesh.Omit) },
            Study = Study with { Vary = Kept("vary", Study.Vary), Unknown = Kept("unknown", Study.Unknown) },
        };
        return settings.Aggregate(start, (problem, setting) => ProblemKey.Find(setting.Key)!.Apply(problem, setting));
    }

    /// <summary>
    /// Refuses what is missing or contradictory, as far as that shows without reading or making a mesh.
    /// </summary>
    public void Check()
    {
        Mesh.Check(FilePath);
        PhysicsCheck.RequireOwnKeys(this);
        PhysicsCheck.RequireExpressible(this);
        if (StatedMedia.Append(Background).All(medium => medium.IsEmpty))
        {
            throw new InputException(
                "No medium is given. Give the tensor (`tensor = 11`), the index (`index = 16`) or both.");
        }

        if (Study.SuppliesValues)
        {
            return;
        }

        var (around, background) = (ResolvedMedia.ToList()[^1], ResolvedBackground);
        var conductivity = Conductivity?.With(Parameters);
        if (Mesh.Domain is { } domain)
        {
            // Warnings are given when the media are made for the mesh.
            _ = around.ToMaterial(domain.Dimension, new());
            _ = background.ToMaterial(domain.Dimension, new());
            _ = conductivity?.In(domain.Dimension);
        }
    }

    /// <summary>One of the problems of a study: this one with values for some parameters.</summary>
    public ProblemDescription At(IEnumerable<string> names, IEnumerable<double> values) =>
        this with { Parameters = Parameters.With(names, values), Study = new() };

    /// <summary>Refuses an output that cannot be written, or that would replace the problem file or the mesh.</summary>
    public void CheckOutput(string path) => OutputGuard.Check(path, new[] { FilePath, Mesh.Path }.OfType<string>());

    /// <summary>The mesh for the problem's order, before it is refined.</summary>
    public Mesh BuildUnrefined(Run run, Func<Mesher, Mesh>? fitShape = null)
    {
        var names = Regions.Select(region => region.Name).Concat(Mesh.Omit);
        var use = new ParameterUse(this);
        use.Check(run);
        return Mesh.BuildUnrefined(
            Settings,
            new()
            {
                Order = Settings.Order,
                ChooseSize = draft => DefaultSize.For(this, draft, run),
                FitShape = fitShape,
                Parameters = use.ForScript,
                UsesRegionNumbers = names.Any(name => name.Text.Trim().All(char.IsAsciiDigit)),
            },
            run);
    }

    public Media MediaFor(Mesh mesh, Run run)
    {
        var media = MaterialsFor(mesh, run);
        MediumJumps.Warn(mesh, media, run);
        return Settings.Derivatives ? media.WithVariations(Variations.ForDerivatives(this, mesh, run)) : media;
    }

    /// <summary>The media alone, without a look at their values.</summary>
    public Media MaterialsFor(Mesh mesh, Run run)
    {
        PhysicsCheck.RequireOwnKeys(this);
        Dictionary<int, Material> materials = [];
        HashSet<int> present = Regions.Count > 0 ? [.. mesh.Regions] : [];
        var kept = Regions.Where(region => Mesh.Omit.All(name => name.Text.Trim() != region.Name.Text.Trim())).ToList();
        foreach (var region in kept)
        {
            var material = region.Medium.Over(Around).With(Parameters).ToMaterial(mesh.Dimension, run);
            int[] numbers = RegionDescription.NumbersOf(region.Name, present, mesh.RegionNames);
            if (!numbers.All(number => materials.TryAdd(number, material)))
            {
                throw region.Name.Error(
                    "is a region that already has a medium, under its other name or number. Keep one.");
            }
        }

        if (Medium.Tensor is not null && kept.Count > 0 && materials.Count == present.Count
            && kept.All(region => region.Medium.Tensor is not null))
        {
            run.Warn("Every region has a tensor of its own, so the one given for the whole domain is not used.");
        }

        var elsewhere = Around.With(Parameters).ToMaterial(mesh.Dimension, run);
        var background = ResolvedBackground.ToMaterial(mesh.Dimension, run);
        var conductivity = Conductivity?.With(Parameters).In(mesh.Dimension);
        return new(elsewhere, materials)
        {
            Background = IsElastic || background.Constant != Coefficients.Unit ? background : null,
            Conductivity = conductivity is { Constant: not 0 } ? conductivity.At : null,
            IsElastic = IsElastic,
        };
    }

    /// <summary>A problem file that states this problem in full, with absolute paths and without its output.</summary>
    public string ToText() => ProblemText.Of(this);
}
