using MklTE.Interop;

namespace MklTE.Problems;

/// <summary>What to compute on one mesh, and with what. The values have been checked.</summary>
internal sealed record SolveSettings
{
    public PhysicsKind Physics { get; init; }

    public int Order { get; init; } = 1;

    /// <summary>How many of the smallest real k; ignored if there is a range.</summary>
    public int Count { get; init; } = 6;

    public (double Low, double High)? Range { get; init; }

    /// <summary>If set, the <see cref="Count"/> eigenvalues nearest to this k are wanted, real or not.</summary>
    public System.Numerics.Complex? Near { get; init; }

    public bool Complex { get; init; }

    /// <summary>Whether the list is that of the smallest real k, which keep their positions on any mesh.</summary>
    public bool CountsFromZero => Range is null && Near is null;

    public bool ListsComplex => Complex || Near is not null;

    public bool Derivatives { get; init; }

    public double Tolerance { get; init; } = 1e-8;

    public PencilKind Pencil { get; init; }

    public SolverKind Solver { get; init; }

    public KrylovMethod Method { get; init; }

    public bool Verify { get; init; }

    public bool KeepMatrices { get; init; }

    /// <summary>Null for what the machine and its control group allow.</summary>
    public long? MemoryBytes { get; init; }

    public string? ScratchFolder { get; init; }

    /// <summary>The largest wanted λ of a solve much like this one, which tells where to put the shift.</summary>
    public double? ExpectedEnd { get; init; }

    /// <summary>How far, relative, the search goes on beyond the largest wanted λ.</summary>
    public double Overreach { get; init; }

    /// <summary>The ranks for the cluster solver; null unless the program was started on several.</summary>
    public ClusterJob? Cluster { get; init; }

    /// <summary>The numbers that a field has at each node.</summary>
    public int Components(int dimension) => Physics == PhysicsKind.Elastic ? dimension : 1;
}
