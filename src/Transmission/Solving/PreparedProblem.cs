using MklTE.Assembly;
using MklTE.Eigen.Direct;
using MklTE.Meshing;
using MklTE.Planning;
using MklTE.Problems;

namespace MklTE.Solving;

/// <summary>
/// A problem on one mesh, apart from the values of its media: the plan, the elements with their pattern and coarse
/// levels, and the orderings of the factors. Solves for several media, one at a time, pay for these once.
/// </summary>
internal sealed class PreparedProblem
{
    public PreparedProblem(Mesh mesh, Plan plan, Run run)
    {
        using var phase = run.Enter(Phase.Assembly);
        (Plan, Discrete) = (plan, new(mesh, plan.Settings.Order, run.Workers));
    }

    private PreparedProblem(Plan plan, Discretization discrete, Orderings orderings) =>
        (Plan, Discrete, Orderings) = (plan, discrete, orderings);

    public Plan Plan { get; }

    public SolveSettings Settings => Plan.Settings;

    public Discretization Discrete { get; }

    /// <summary>See <see cref="Eigen.SpectrumRequest.Start"/>.</summary>
    public IReadOnlyList<double[]>? Start { get; set; }

    public Orderings Orderings { get; } = new();

    /// <summary>Whether no solve will follow the first, so that nothing need be kept for one.</summary>
    public bool IsUsedOnce { get; init; }

    /// <summary>Gives back what the set-up of a solve has left behind.</summary>
    public void MakeRoom()
    {
        if (IsUsedOnce)
        {
            Discrete.Shed();
        }

        PlannedFactors.CollectGarbage(Plan);
    }

    /// <summary>The same for a plan of the same order: other media may call for another solver.</summary>
    public PreparedProblem With(Plan plan) => new(plan, Discrete, Orderings);
}
