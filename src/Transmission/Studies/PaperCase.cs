using MklTE.Meshing;
using MklTE.Planning;
using MklTE.Problems;

namespace MklTE.Studies;

/// <summary>One domain and medium of the paper, with the paper's rows from its coarsest mesh to its finest.</summary>
internal sealed record PaperCase(string DomainName, string Tensor, PaperRow[] Rows)
{
    // The paper's six values for the ball are distinct ones, with multiplicities 3, 1, 5, 7, 9, 1.
    private const int BallCount = 26;

    public BuiltInDomain Domain => BuiltInDomain.Find(DomainName);

    public int Example => BuiltInDomain.All.TakeWhile(domain => domain != Domain).Count() + 1;

    public bool ListsDistinctValues => Domain is BallDomain;

    // The least that shows the rate and extrapolates to 0.3%, or to 0.5% in the cubes with holes.
    private int[] ReducedLevels => DomainName switch
    {
        "disk" => [16, 32, 64],
        "square" => [16, 32, 64],
        "lshape" => [8, 16, 32],
        "ring" => [16, 32, 64],
        "ball" => [10, 14, 20],
        "cube" => [5, 7, 10],
        "cube-cavity" => [4, 5, 7],
        _ => [5, 7, 9],
    };

    /// <summary>
    /// Solves the case with linear elements, taking threads, memory and solver from the given problem.
    /// </summary>
    public Convergence Solve(ProblemDescription resources, bool full, Checkpoints checkpoints, Run run)
    {
        var problem = resources.With([new("domain", DomainName, "the paper"), new("tensor", Tensor, "the paper")]);
        problem = ListsDistinctValues
            ? problem with
            {
                Settings = problem.Settings with { Count = BallCount },
            }
            : problem;
        var study = new ConvergenceStudy(problem, checkpoints, run) { Label = $"{DomainName} with {Tensor}, " };
        return study.On([.. (full ? FullLevels() : ReducedLevels).Select(level => PlannedMesh.Of(Domain, level))]);
    }

    /// <summary>The eigenvalues as the paper counts them.</summary>
    public IReadOnlyList<EigenvalueTrack> Tracks(Convergence convergence) =>
        ListsDistinctValues ? convergence.DistinctTracks() : convergence.Tracks();

    // Where the paper gives one mesh only, two coarser ones are added for the rate.
    private int[] FullLevels()
    {
        int[] levels = Array.ConvertAll(Rows, row => Domain.LevelWithUnknowns(row.Unknowns, 1));
        return levels is [var finest] ? [finest / 4, finest / 2, finest] : levels;
    }
}
