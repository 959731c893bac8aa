namespace MklTE.Meshing;

/// <summary>One of the paper's eight domains, with a family of meshes of every size.</summary>
internal abstract class BuiltInDomain(string name, int dimension)
{
    // From this many unknowns up, a less regular mesh is taken where no regular one is near enough.
    private const long SizePromisedFrom = 20_000;
    private const double SizeTolerance = 0.1;

    /// <summary>In the order of the paper's examples.</summary>
    public static IReadOnlyList<BuiltInDomain> All { get; } =
    [
        new DiskDomain(), new BoxDomain("square", 2), new LShapeDomain(), new RingDomain(),
        new BallDomain(), new BoxDomain("cube", 3), new CavityDomain(), new DrilledDomain(),
    ];

    public string Name => name;

    public int Dimension => dimension;

    /// <summary>The area or volume of the true domain.</summary>
    public abstract double Measure { get; }

    /// <summary>The typical edge length at level 1.</summary>
    public abstract double CoarsestSize { get; }

    /// <summary>The first level that has interior vertices.</summary>
    protected virtual int FirstLevel => 1;

    // Far beyond any memory, yet every count still fits in 64 bits.
    private int LastLevel => dimension == 2 ? 20_000_000 : 20_000;

    /// <exception cref="InputException">There is no such domain.</exception>
    public static BuiltInDomain Find(string name) => All.FirstOrDefault(domain => domain.Name == name)
        ?? throw new InputException(
            $"There is no built-in domain '{name}'. "
            + $"Choose one of: {string.Join(", ", All.Select(domain => domain.Name))}.");

    /// <summary>The regular mesh with edges of <see cref="CoarsestSize"/> / level.</summary>
    public abstract MeshPlan Plan(int level);

    public MeshPlan PlanOfSize(double size) => Plan(LevelOfSize(size));

    public int LevelOfSize(double size) =>
        (int)Math.Clamp(Math.Round(CoarsestSize / size, MidpointRounding.AwayFromZero), FirstLevel, LastLevel);

    /// <summary>The mesh on which the two-field pencil of this order has about the given size.</summary>
    public MeshPlan PlanWithUnknowns(long unknowns, int order)
    {
        int level = LevelWithUnknowns(unknowns, order);
        bool IsNear(MeshPlan plan) => Math.Abs(plan.Counts(order).Unknowns - unknowns) <= SizeTolerance * unknowns;
        var regular = Plan(level);
        return unknowns < SizePromisedFrom || IsNear(regular)
            ? regular
            : Variants(level).FirstOrDefault(IsNear, regular);
    }

    /// <summary>The level whose two-field pencil is nearest to the given size.</summary>
    public int LevelWithUnknowns(long unknowns, int order)
    {
        long Excess(int level) => Plan(level).Counts(order).Unknowns - unknowns;
        var (low, high) = (order == 1 ? FirstLevel : 1, LastLevel);
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            (low, high) = Excess(middle) < 0 ? (middle, high) : (low, middle);
        }

        return Math.Abs(Excess(low)) <= Math.Abs(Excess(high)) ? low : high;
    }

    public Mesh MeshWithUnknowns(long unknowns, int order, Workers workers) =>
        PlanWithUnknowns(unknowns, order).Build(workers);

    /// <summary>Meshes that fill the gaps between the levels around this one, the most regular first.</summary>
    protected virtual IEnumerable<MeshPlan> Variants(int level) => [];
}
