using System.Globalization;
using MklTE.Problems;
using MklTE.Solving;

namespace MklTE;

/// <summary>
/// A transmission eigenvalue problem. It never changes, so threads may share it; <c>with</c> makes a variant.
/// The properties are the options of the solve verb, and a value out of range is an <see cref="InputException"/>.
/// </summary>
public sealed partial record Problem
{
    /// <summary>The problem of finding the six smallest real k with linear elements.</summary>
    public Problem(Domain domain, Medium medium)
    {
        ArgumentNullException.ThrowIfNull(domain);
        ArgumentNullException.ThrowIfNull(medium);
        var physics = medium.Description.Lame is null ? PhysicsKind.Helmholtz : PhysicsKind.Elastic;
        Description = new() { Mesh = domain.Source, Medium = medium.Description };
        Settings = Settings with { Physics = physics };
    }

    private Problem(ProblemDescription description) => Description = description;

    /// <summary>Elastic if the medium is a solid.</summary>
    public PhysicsKind Physics => Settings.Physics;

    /// <summary>The medium of v. Null for A = I and n = 1, or for the solid's Lamé constants with density 1.</summary>
    public Medium? Background
    {
        get => Description.Background.IsEmpty ? null : new(Description.Background);
        init => Description = Description with { Background = value?.Description ?? new() };
    }

    /// <summary>η of a conductive boundary, as a number or a formula such as "1 + x"; null for none.</summary>
    public string? Conductivity
    {
        get => Description.Conductivity?.Source.Text;
        init
        {
            using var culture = new InvariantCultureScope();
            var eta = value is null ? null : ScalarField.Parse(Setting.Of("conductivity", value), isSigned: true);
            Description = Description with { Conductivity = eta };
        }
    }

    /// <summary>The names or numbers of the regions to leave out of the domain, such as the air around it.</summary>
    public IReadOnlyList<string> Omit
    {
        get => [.. Description.Mesh.Omit.Select(name => name.Text)];
        init => Description = Description with
        {
            Mesh = Description.Mesh with { Omit = [.. value.Select(name => Setting.Of("omit", name))] },
        };
    }

    /// <summary>Values for the names in <see cref="Medium.Parametric"/> media and in a .geo script.</summary>
    public IReadOnlyDictionary<string, double> Parameters
    {
        get => Description.Parameters.Values.ToDictionary();
        init => Description = Description with
        {
            Parameters = Problems.Parameters.None.With(
                value.Keys.Select(name => Problems.Parameters.RequireName(name, "parameters")),
                value.Select(entry => Limits.Require(entry.Key, entry.Value, Limits.Finite))),
        };
    }

    /// <summary>Whether each eigenvalue gets its derivatives by the parameters of the media.</summary>
    public bool Derivatives { get => Settings.Derivatives; init => Settings = Settings with { Derivatives = value }; }

    /// <summary>The order of the elements, 1 to 4.</summary>
    public int Order
    {
        get => Settings.Order;
        init => Description = Description with
        {
            Settings = Settings with { Order = Limits.Require("order", value, Limits.Order) },
            OrderIsGiven = true,
        };
    }

    /// <summary>If set, mesh and order are chosen to bring the relative error of every k under it.</summary>
    public double? Accuracy
    {
        get => Description.Accuracy;
        init => Description = Description with
        {
            Accuracy = value is { } given ? Limits.Require("accuracy", given, Limits.Fraction) : null,
        };
    }

    /// <summary>How many of the smallest real k to find, with multiplicity. Setting it clears the range.</summary>
    public int Count
    {
        get => Settings.Count;
        init => Settings = Settings with { Count = Limits.Require("count", value, Limits.Count), Range = null };
    }

    /// <summary>If set, every real k in this interval is found instead.</summary>
    public (double Low, double High)? Range
    {
        get => Settings.Range;
        init => Settings = value is { } given
            ? Settings with { Range = Limits.Require("range", given, Limits.Interval), Near = null }
            : Settings with { Range = null };
    }

    /// <summary>
    /// If set, the <see cref="Count"/> eigenvalues nearest to this k are found instead, real or complex. A conjugate
    /// pair counts once. Setting it clears the range.
    /// </summary>
    public System.Numerics.Complex? Near
    {
        get => Settings.Near;
        init => Settings = value is { } given
            ? Settings with { Near = Limits.Require("near", given, Limits.Point), Range = null }
            : Settings with { Near = null };
    }

    /// <summary>Whether to list the complex k with a modulus in the range searched.</summary>
    public bool Complex { get => Settings.Complex; init => Settings = Settings with { Complex = value }; }

    /// <summary>The bound on the relative residual of each eigenpair.</summary>
    public double Tolerance
    {
        get => Settings.Tolerance;
        init => Settings = Settings with { Tolerance = Limits.Require("tolerance", value, Limits.Fraction) };
    }

    /// <summary>Which of the three pencils to use.</summary>
    public PencilKind Pencil
    {
        get => Settings.Pencil;
        init => Settings = Settings with { Pencil = Limits.Require("pencil", value, Limits.Choice) };
    }

    /// <summary>How the shifted systems are solved.</summary>
    public SolverKind Solver
    {
        get => Settings.Solver;
        init => Settings = Settings with { Solver = Limits.Require("solver", value, Limits.Choice) };
    }

    /// <summary>The Krylov method.</summary>
    public KrylovMethod Method
    {
        get => Settings.Method;
        init => Settings = Settings with { Method = Limits.Require("method", value, Limits.Choice) };
    }

    /// <summary>Whether to check the count against PARDISO's inertia.</summary>
    public bool Verify { get => Settings.Verify; init => Settings = Settings with { Verify = value }; }

    /// <summary>Whether the solution keeps the pencil and its eigenvectors.</summary>
    public bool Matrices { get => Settings.KeepMatrices; init => Settings = Settings with { KeepMatrices = value }; }

    /// <summary>The threads to use; 0 for one on each processor.</summary>
    public int Threads
    {
        get => Description.Threads;
        init => Description =
            Description with { Threads = value == 0 ? 0 : Limits.Require("threads", value, Limits.Threads) };
    }

    /// <summary>The most memory to use, in whole kibibytes; null for what the machine allows.</summary>
    public long? MemoryBytes
    {
        get => Settings.MemoryBytes;
        init => Settings = Settings with
        {
            MemoryBytes = value is { } given
                ? Limits.Require("memory", given / 1024 * 1024, bytes => Limits.Bytes(bytes))
                : null,
        };
    }

    /// <summary>Where the out-of-core solver keeps its files; null for the temporary folder.</summary>
    public string? ScratchFolder
    {
        get => Settings.ScratchFolder;
        init =>
            Settings = Settings with { ScratchFolder = value is null ? null : Setting.Of("scratch", value).FilePath() };
    }

    private ProblemDescription Description { get; init; }

    private SolveSettings Settings
    {
        get => Description.Settings;
        init => Description = Description with { Settings = value };
    }

    /// <summary>Reads a problem file. Its keys out, json, quiet and dry-run are for the command line only.</summary>
    /// <exception cref="InputException">The file cannot be read, or does not state a whole problem.</exception>
    public static Problem Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        using var culture = new InvariantCultureScope();
        var description = ProblemFile.Read(path);
        description.Check();
        return new(description);
    }

    /// <summary>The same problem with another medium in the region of this name.</summary>
    public Problem WithRegion(string name, Medium medium)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(medium);
        var others = Description.Regions.Where(region => region.Name.Text != name);
        return new(Description with { Regions = [.. others, new(Setting.Of("regions", name), medium.Description)] });
    }

    /// <summary>The same problem with another medium in the region of this number.</summary>
    public Problem WithRegion(int number, Medium medium) =>
        WithRegion(number.ToString(CultureInfo.InvariantCulture), medium);

    /// <summary>
    /// Finds the eigenvalues and their modes. See <see cref="Solution.IsComplete"/> for whether all were found.
    /// </summary>
    /// <exception cref="InputException">The mesh or the medium is not valid.</exception>
    /// <exception cref="ResourceException">The machine lacks MKL, memory or disk.</exception>
    /// <exception cref="OperationCanceledException">The solve was cancelled.</exception>
    public Solution Solve(IProgress<SolveProgress>? progress = null, CancellationToken cancellation = default)
    {
        cancellation.ThrowIfCancellationRequested();
        using var culture = new InvariantCultureScope();
        var result = ProblemSolver.Solve(Description, new(Threads, progress, cancellation));
        return result.Interrupted ? throw new OperationCanceledException(cancellation) : new(result);
    }

    /// <summary>Gives the matrices K and M without solving.</summary>
    /// <exception cref="InputException">The mesh or the medium is not valid.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public PencilMatrices Assemble(IProgress<SolveProgress>? progress = null, CancellationToken cancellation = default)
    {
        using var culture = new InvariantCultureScope();
        var run = new Run(Threads, progress, cancellation);
        var content = PencilExport.Assemble(Description, blocks: false, run);
        return new(content.Pencil, new(content.Mesh));
    }

    /// <summary>The problem as a problem file.</summary>
    public override string ToString() => Description.ToText();
}
