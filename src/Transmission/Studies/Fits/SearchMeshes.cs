using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Planning;
using MklTE.Problems;
using MklTE.Solving;

namespace MklTE.Studies.Fits;

/// <summary>
/// Small meshes of high order for the search of the whole box, which takes hundreds of solves. Each medium gets the
/// smallest that resolves its waves to about three digits.
/// </summary>
/// <param name="typical">The problem at typical values of its unknowns.</param>
/// <param name="data">They say which waves matter.</param>
/// <param name="stated">The mesh on which the fit is to end, if that is known before.</param>
internal sealed class SearchMeshes(ProblemDescription typical, FitData data, SharedMesh? stated)
{
    /// <summary>The errors to aim for, as <see cref="Dispersion"/> predicts them.</summary>
    private const double GoalInPlane = 7e-4, GoalInSpace = 1.5e-3;

    /// <summary>Far from any solution, so many times that is small beside the error of a linear model.</summary>
    private const double FarAllowance = 7;

    /// <summary>The anchors of a surrogate are few, and can afford this share of it.</summary>
    private const double AnchorAllowance = 0.2;

    /// <summary>For them a stated mesh up to this size costs less than making another.</summary>
    private const double FewUnknowns = 5000;

    /// <summary>No medium gets a larger pencil, unless the user's mesh leaves no choice.</summary>
    private const double MostUnknowns = 40_000;

    /// <summary>The stated mesh serves if it is at most this many times as large.</summary>
    private const double StatedAllowance = 1.4;

    /// <summary>Weyl's law puts the first real eigenvalues too low, by up to this factor in k.</summary>
    private const double WeylShortfall = 1.4;

    private readonly List<SharedMesh> ladder = [];

    private SharedMesh? SmallStated => stated?.Unknowns <= FewUnknowns ? stated : null;

    public SharedMesh For(ProblemDescription problem, bool isFar, Run run) =>
        For(problem, isFar ? FarAllowance : 1, run);

    public SharedMesh ForAnchors(ProblemDescription problem, Run run) =>
        SmallStated ?? For(problem, AnchorAllowance, run);

    /// <summary>One that is several times larger than a mesh and several times smaller than another.</summary>
    public SharedMesh? Between(SharedMesh coarse, SharedMesh fine, Run run)
    {
        const double Several = 2.5;
        return Ladder(run).Find(
            mesh => mesh.Unknowns >= Several * coarse.Unknowns && Several * mesh.Unknowns <= fine.Unknowns);
    }

    /// <summary>
    /// How many eigenvalues, real and complex, Weyl's law puts around the data, as a share of
    /// <see cref="Sampler.MostEigenvalues"/>.
    /// </summary>
    /// <exception cref="InputException">The medium is not valid.</exception>
    public double Crowding(ProblemDescription problem, Run run)
    {
        var shared = SmallStated ?? Ladder(run)[0];
        var mesh = shared.Build(run);
        var media = problem.MaterialsFor(mesh, new(1));
        shared.RequireValid(media, run);
        double first = WaveCensus.Of(mesh, media).WeylLambda(1, 1).All;
        return Sampler.CountInWindow(data, isRough: true, first, mesh.Dimension)
            / Sampler.MostEigenvalues(data, mesh.Dimension);
    }

    /// <summary>The relative error of a plane wave's k, with elements of an order and k h as given.</summary>
    private static double Dispersion(int order, double phase) =>
        Math.Pow(phase, 2 * order) / (order switch { 1 => 24, 2 => 1440, 3 => 201_600, _ => 50_803_200 });

    private static IEnumerable<SharedMesh> Levels(BuiltInDomain domain)
    {
        for (int level = 1; ; level += 1 + (level / 4))
        {
            yield return new(PlannedMesh.Of(domain, level), LagrangeBasis.MaxOrder);
        }
    }

    private SharedMesh For(ProblemDescription problem, double allowance, Run run)
    {
        var own = Ladder(run).Find(mesh => Resolves(mesh, problem, allowance, run)) ?? ladder[^1];
        return stated?.Unknowns <= StatedAllowance * own.Unknowns ? stated : own;
    }

    private List<SharedMesh> Ladder(Run run)
    {
        lock (ladder)
        {
            if (ladder.Count == 0)
            {
                var meshes = typical.Mesh.Domain is { } domain ? Levels(domain) : OrdersAndHalvings(typical, run);
                ladder.AddRange([.. meshes.TakeWhile((mesh, rung) => rung == 0 || mesh.Unknowns <= MostUnknowns)]);
            }

            return ladder;
        }
    }

    // Geometry is meshed at the size that suits the highest order. A mesh is taken as it is.
    private IEnumerable<SharedMesh> OrdersAndHalvings(ProblemDescription problem, Run run)
    {
        var coarse = problem with
        {
            Mesh = problem.Mesh with { Size = null },
            Settings = problem.Settings with { Order = LagrangeBasis.MaxOrder, Count = (data.Count + 1) / 2 },
        };
        var mesh = PlannedMesh.Unrefined(coarse, run.Step(""));
        for (int order = 1; order <= LagrangeBasis.MaxOrder; order++)
        {
            yield return new(mesh, order);
        }

        for (int halvings = 1; ; halvings++)
        {
            yield return new(mesh.Refined(halvings), LagrangeBasis.MaxOrder - 1);
            yield return new(mesh.Refined(halvings), LagrangeBasis.MaxOrder);
        }
    }

    private bool Resolves(SharedMesh shared, ProblemDescription problem, double allowance, Run run)
    {
        var mesh = shared.Build(run);
        var waves = WaveCensus.Of(mesh, problem.MaterialsFor(mesh, new(1)));
        int most = Sampler.MostEigenvalues(data, mesh.Dimension);
        double last = WeylShortfall * Math.Sqrt(waves.WeylLambda(most, most).Real);
        double k = data.Match == MatchKind.Some ? data.Highest : Math.Min(data.Highest, last);
        double error = Dispersion(shared.Order, 2 * Math.PI / waves.CellsPerWavelength(k));

        // A medium that is not valid is refused on any mesh, and soonest on the first.
        return !(error > allowance * (mesh.Dimension == 2 ? GoalInPlane : GoalInSpace));
    }
}
