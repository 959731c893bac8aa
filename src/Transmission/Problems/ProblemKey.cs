using MklTE.Meshing;

namespace MklTE.Problems;

/// <summary>
/// A long option, which is also a key of problem files: how its value changes a problem, and how the value is read
/// back from one (null to leave it out of the resolved text).
/// </summary>
internal sealed record ProblemKey(
    string Name, Func<ProblemDescription, Setting, ProblemDescription> Apply, Func<ProblemDescription, object?> ValueIn)
{
    private const string BackgroundPrefix = "background-";

    // Pairs that exclude each other. Given in different places, the later one replaces the earlier.
    private static readonly (string, string)[] Rivals =
        [("domain", "mesh"), ("size", "unknowns"), ("count", "range"), ("near", "range")];

    public static IReadOnlyList<ProblemKey> All { get; } =
    [
        OfMesh("domain", (m, s) => m with { Domain = DomainNamed(s), Path = null }, m => m.Domain?.Name),
        OfMesh(
            "mesh",
            (m, s) => m with { Path = s.FilePath(), Domain = null, Unknowns = m.Domain is null ? m.Unknowns : null },
            m => FullPath(m.Path)),
        OfMesh("size", (m, s) => m with { Size = s.Number(Limits.Positive), Unknowns = null }, m => m.Size),
        OfMesh(
            "unknowns", (m, s) => m with { Unknowns = s.Integer(Limits.Unknowns), Size = null }, m => m.Unknowns),
        OfMesh(
            "refine",
            (m, s) => m with { Refine = (int)s.Integer(Limits.Refine) },
            m => m.Refine > 0 ? m.Refine : null),
        OfMesh(
            "coincident",
            (m, s) => m with { Coincident = s.Choice<CoincidentNodes>() },
            m => m.Domain is null ? m.Coincident.Name() : null),
        OfMesh(
            "omit",
            (m, s) => m with { Omit = [.. m.Omit, s] },
            m => m.Omit.Count > 0 ? m.Omit.Select(name => name.Text).ToArray() : null),
        OfSolve(
            "physics",
            (o, s) => o with { Physics = s.Choice<PhysicsKind>() },
            o => o.Physics == PhysicsKind.Helmholtz ? null : o.Physics.Name()),
        .. OfMedium("", p => p.Medium, (p, medium) => p with { Medium = medium }),
        .. OfMedium(BackgroundPrefix, p => p.Background, (p, medium) => p with { Background = medium }),
        new(
            "conductivity",
            (p, s) => p with { Conductivity = ScalarField.Parse(s, isSigned: true) },
            p => p.Conductivity?.Source.Text),
        new("set", (p, s) => p with { Parameters = p.Parameters.With(s) }, _ => null),
        new(
            "order",
            (p, s) => p with { Settings = p.Settings with { Order = OrderIn(s) }, OrderIsGiven = true },
            p => p.Accuracy is null || p.OrderIsGiven ? p.Settings.Order : null),
        new("accuracy", (p, s) => p with { Accuracy = s.Number(Limits.Fraction) }, p => p.Accuracy),
        OfSolve(
            "count",
            (o, s) => o with { Count = (int)s.Integer(Limits.Count), Range = null },
            o => o.Range is null ? o.Count : null),
        OfSolve(
            "range",
            (o, s) => o with { Range = s.Interval(), Near = null },
            o => o.Range is var (low, high) ? FormattableString.Invariant($"{low}:{high}") : null),
        OfSolve(
            "near",
            (o, s) => o with { Near = ComplexText.Parse(s), Range = null },
            o => o.Near is { } near ? ComplexText.Of(near) : null),
        OfSolve("derivatives", (o, s) => o with { Derivatives = s.Switch() }, o => o.Derivatives ? true : null),
        OfSolve("complex", (o, s) => o with { Complex = s.Switch() }, o => o.Complex),
        OfSolve("tolerance", (o, s) => o with { Tolerance = s.Number(Limits.Fraction) }, o => o.Tolerance),
        OfSolve("pencil", (o, s) => o with { Pencil = s.Choice<PencilKind>() }, o => o.Pencil.Name()),
        OfSolve("solver", (o, s) => o with { Solver = s.Choice<SolverKind>() }, o => o.Solver.Name()),
        OfSolve("method", (o, s) => o with { Method = s.Choice<KrylovMethod>() }, o => o.Method.Name()),
        OfSolve("verify", (o, s) => o with { Verify = s.Switch() }, o => o.Verify),
        new(
            "threads",
            (p, s) => p with { Threads = (int)s.Integer(Limits.Threads) },
            p => p.Threads > 0 ? p.Threads : null),
        OfSolve(
            "memory",
            (o, s) => o with { MemoryBytes = s.Bytes() },
            o => o.MemoryBytes is { } bytes ? $"{bytes / 1024}K" : null),
        OfSolve("scratch", (o, s) => o with { ScratchFolder = s.FilePath() }, o => FullPath(o.ScratchFolder)),
        OfSolve("matrices", (o, s) => o with { KeepMatrices = s.Switch() }, _ => null),
        OfStudy("vary", (o, s) => o with { Vary = [.. o.Vary, SweepAxis.Parse(s)] }, o => Texts(o.Vary)),
        OfStudy(
            "unknown", (o, s) => o with { Unknown = [.. o.Unknown, UnknownParameter.Parse(s)] }, o => Texts(o.Unknown)),
        OfStudy("measured", (o, s) => o with { Measured = Measurements.Parse(s) }, o => o.Measured?.ToString()),
        OfStudy(
            "match",
            (o, s) => o with { Match = s.Choice<MatchKind>() },
            o => o.Measured is null ? null : o.Match.Name()),
        OfStudy("noise", (o, s) => o with { Noise = s.Number(Limits.Fraction) }, o => o.Noise),
        OfOutput("out", (o, s) => o with { Path = s.FilePath() }),
        OfOutput("json", (o, s) => o with { Json = s.Switch() }),
        OfOutput("quiet", (o, s) => o with { Quiet = s.Switch() }),
        OfOutput("dry-run", (o, s) => o with { DryRun = s.Switch() }),
    ];

    /// <summary>The keys that a region may have.</summary>
    public static IEnumerable<ProblemKey> OfRegions => All.Where(key => CoefficientOf(key.Name) == key.Name);

    /// <summary>The coefficient that a key gives to the medium or to the background, if any.</summary>
    public static string? CoefficientOf(string name) =>
        name.Replace(BackgroundPrefix, "") is ("tensor" or "index" or "lame" or "density") and var part ? part : null;

    public static ProblemKey? Find(string name) => All.FirstOrDefault(key => key.Name == name);

    public static bool IsRepeatable(string name) => name is "omit" or "set" or "vary" or "unknown";

    public static void CheckRivals(IReadOnlyList<Setting> settings)
    {
        var assignments = settings.Where(setting => setting.Key != "omit" && IsRepeatable(setting.Key));
        foreach (var same in assignments.GroupBy(setting => (setting.Key, Name: setting.Text.Split('=')[0].Trim())))
        {
            if (same.Skip(1).FirstOrDefault() is { } second)
            {
                throw second.Error($"names '{same.Key.Name}' a second time. Keep one.");
            }
        }

        foreach (var (one, other) in Rivals)
        {
            if (settings.Any(setting => setting.Key == one)
                && settings.FirstOrDefault(setting => setting.Key == other) is { } rival)
            {
                throw new InputException($"{rival.Place}: '{one}' and '{other}' exclude each other. Keep one.");
            }
        }
    }

    public static BuiltInDomain DomainNamed(Setting name) =>
        BuiltInDomain.All[name.IndexIn([.. BuiltInDomain.All.Select(domain => domain.Name)])];

    private static string? FullPath(string? path) => path is null ? null : Path.GetFullPath(path);

    private static ProblemKey OfMesh(
        string name, Func<MeshSource, Setting, MeshSource> apply, Func<MeshSource, object?> value) =>
        new(name, (p, s) => p with { Mesh = apply(p.Mesh, s) }, p => value(p.Mesh));

    private static ProblemKey[] OfMedium(
        string prefix, Func<ProblemDescription, MediumDescription> medium,
        Func<ProblemDescription, MediumDescription, ProblemDescription> replace)
    {
        ProblemKey Of(
            string name, Func<MediumDescription, Setting, MediumDescription> apply,
            Func<MediumDescription, Setting?> source) =>
            new(prefix + name, (p, s) => replace(p, apply(medium(p), s)), p => source(medium(p))?.Text);

        return
        [
            Of("tensor", (m, s) => m with { Tensor = TensorField.Parse(s) }, m => m.Tensor?.Source),
            Of("index", (m, s) => m with { Index = ScalarField.Parse(s) }, m => m.Index?.Source),
            Of("lame", (m, s) => m with { Lame = LameField.Parse(s) }, m => m.Lame?.Source),
            Of("density", (m, s) => m with { Density = ScalarField.Parse(s) }, m => m.Density?.Source),
        ];
    }

    private static ProblemKey OfSolve(
        string name, Func<SolveSettings, Setting, SolveSettings> apply, Func<SolveSettings, object?> value) =>
        new(name, (p, s) => p with { Settings = apply(p.Settings, s) }, p => value(p.Settings));

    private static ProblemKey OfStudy(
        string name, Func<StudySettings, Setting, StudySettings> apply, Func<StudySettings, object?> value) =>
        new(name, (p, s) => p with { Study = apply(p.Study, s) }, p => value(p.Study));

    private static string[]? Texts(IReadOnlyList<object> list) =>
        list.Count > 0 ? [.. list.Select(item => $"{item}")] : null;

    private static int OrderIn(Setting order) => (int)order.Integer(Limits.Order);

    private static ProblemKey OfOutput(string name, Func<OutputSettings, Setting, OutputSettings> apply) =>
        new(name, (problem, setting) => problem with { Output = apply(problem.Output, setting) }, _ => null);
}
