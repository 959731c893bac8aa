namespace MklTE;

/// <summary>The waves whose transmission eigenvalues are sought.</summary>
public enum PhysicsKind
{
    /// <summary>Scalar waves in a medium with a tensor A and an index n.</summary>
    Helmholtz,

    /// <summary>Displacements of a solid with Lamé constants and a density, in plane strain or in space.</summary>
    Elastic,
}

/// <summary>The three pencils K x = λ M x. They have the same eigenvalues.</summary>
public enum PencilKind
{
    /// <summary>w at all nodes and v at interior nodes. The smallest, and open to every medium and order.</summary>
    TwoField,

    /// <summary>The mixed scheme with its cell unknowns eliminated. Linear elements, n = 1.</summary>
    Deflated,

    /// <summary>The full mixed scheme, with a vector per cell. Linear elements, n = 1.</summary>
    Undeflated,
}

/// <summary>How systems with K − σM are solved.</summary>
public enum SolverKind
{
    /// <summary>The one predicted to be fastest among those that fit.</summary>
    Auto,

    /// <summary>A sparse LDLᵀ factor in memory.</summary>
    Pardiso,

    /// <summary>Multigrid, with a direct search on the coarsest level. Two-field pencil only.</summary>
    Multigrid,

    /// <summary>A sparse LDLᵀ factor in scratch files.</summary>
    OutOfCore,

    /// <summary>A sparse LDLᵀ factor spread over MPI ranks.</summary>
    Cluster,
}

/// <summary>The Krylov method of the eigenvalue search.</summary>
public enum KrylovMethod
{
    /// <summary>Lanczos in the indefinite M inner product; it goes on as Arnoldi when it must.</summary>
    Lanczos,

    /// <summary>Arnoldi in the Euclidean inner product.</summary>
    Arnoldi,
}

/// <summary>Which eigenvalues the data of a fit are.</summary>
public enum MatchKind
{
    /// <summary>The first real ones, each once, whatever its multiplicity.</summary>
    Distinct,

    /// <summary>The first real ones, each as often as its multiplicity.</summary>
    All,

    /// <summary>Any of the real ones: some may be missing below and between them.</summary>
    Some,
}
