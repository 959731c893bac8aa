using MklTE.Tests.Eigen.Generator;
using MklTE.Tests.Support;
using static System.FormattableString;

namespace MklTE.Tests.Cli.KnownAnswers;

/// <summary>
/// A seeded problem on CAD geometry whose eigenvalues are known. Moving and turning a body leaves k as it is, and
/// scaling it divides k.
/// </summary>
internal sealed class KnownProblem
{
    private readonly Random random;
    private readonly double scale;
    private readonly string shapes, media;

    /// <summary>Gives the eigenvalues of the unscaled body, at least up to a limit.</summary>
    private readonly Func<double, double[]> roots;

    public KnownProblem(int seed)
    {
        random = new(seed * 7919);
        (scale, Count, PlainOrder) = (Between(0.01, 100), random.Next(1, 7), Math.Max(1, random.Next(-1, 5)));
        (Kind, Dimension) = (seed % 10, seed % 50) switch
        {
            (0, 0) => ("fichera", 3),
            (0, _) => ("lshape", 2),
            (5, _) => ("ball", 3),
            _ => ("disk", 2),
        };
        (shapes, media, roots, Uncertainty) = Kind is "disk" or "ball" ? Layered() : Cornered();

        // The reference must be able to judge, and solids must not take minutes.
        double finest = Math.Max(Dimension == 2 ? 1e-8 : Kind == "ball" ? 3e-5 : 1e-3, 10 * Uncertainty);
        Accuracy = Between(finest, 1e-2);
    }

    public string Kind { get; }

    public int Dimension { get; }

    public int Count { get; private set; }

    public double Accuracy { get; }

    /// <summary>For a solve at the default size.</summary>
    public int PlainOrder { get; }

    /// <summary>Of the known values, relative.</summary>
    public double Uncertainty { get; }

    private string Entity => Dimension == 2 ? "Surface" : "Volume";

    /// <summary>Returns the path of the problem file.</summary>
    public string WriteTo(TemporaryFolder folder)
    {
        folder.Write("body.geo", shapes);
        return folder.Write("body.toml", Invariant($"mesh = \"body.geo\"\ncount = {Count}\n{media}"));
    }

    /// <summary>The relative errors of a list. That of a value too many is 1, and of an unknown one 0.</summary>
    public double[] Errors(double[] k)
    {
        double[] exact = roots(1.1 * scale * k[^1]);
        double Error(double value, double root) => double.IsNaN(root) ? 0 : Math.Abs((value * scale / root) - 1);
        return [.. k.Select((value, i) => i < exact.Length ? Error(value, exact[i]) : 1)];
    }

    private double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());

    private (string, string, Func<double, double[]>, double) Layered()
    {
        double a = random.Next(3) switch { 0 => 1, 1 => Between(0.05, 0.5), _ => Between(2, 20) };
        double n = a == 1 ? Between(4, 20) : a < 1 ? Between(1, 4) : Between(0.25, 1);
        List<Layer> layers = [new(0.5, a, n)];
        for (int cores = Dimension == 2 ? random.Next(3) : random.Next(2); cores > 0; cores--)
        {
            double radius = layers[0].Radius * Between(Dimension == 2 ? 0.2 : 0.4, Dimension == 2 ? 0.95 : 0.8);
            layers.Insert(0, new(radius, a == 1 ? 1 : a * Between(0.2, 5), n * Between(0.5, 2)));
        }

        string shape = Dimension == 2 ? "Disk" : "Sphere";
        var bodies =
            layers.Select((layer, i) => Invariant($"{shape}({i + 1}) = {{0, 0, 0, {scale * layer.Radius}}};\n"));
        var groups = layers.Select((_, i) => Invariant($"Physical {Entity}(\"r{i}\") = {{{i + 1}}};\n"));
        var tables = layers.Select((layer, i) => Invariant($"[regions.r{i}]\ntensor = {layer.A}\nindex = {layer.N}\n"));
        string joining = layers.Count > 1 ? $"BooleanFragments{{ {Entity}{{:}}; Delete; }}{{ }}\n" : "";
        return (
            Placed(string.Concat(bodies)) + joining + string.Concat(groups), string.Concat(tables),
            limit => LayeredBall.Roots(Dimension, [.. layers], limit), 1e-9);
    }

    private (string, string, Func<double, double[]>, double) Cornered()
    {
        var (a, n) = random.Next(2) == 0 ? ("1", "16") : (Dimension == 2 ? "A1" : "0.25", "1");
        double[] known = SingularReference.K(Kind, a, n);

        // For this medium the reference begins at the third eigenvalue: 1.41 and one copy of 1.503 come before it.
        int unlisted = Kind == "fichera" && n == "16" ? 2 : 0;
        Count = Math.Min(Count, known.Length) + unlisted;
        known = [.. Enumerable.Repeat(double.NaN, unlisted), .. known];
        double h = scale / 2, s = scale;
        string boxes = Dimension == 2
            ? Invariant($"Rectangle(1) = {{{-h}, {-h}, 0, {s}, {s}}};\nRectangle(2) = {{0, {-h}, 0, {h}, {h}}};\n")
            : Invariant(
                $"Box(1) = {{{-s}, {-s}, {-s}, {2 * s}, {2 * s}, {2 * s}}};\nBox(2) = {{0, 0, 0, {s}, {s}, {s}}};\n");
        string cut = $"BooleanDifference{{ {Entity}{{1}}; Delete; }}{{ {Entity}{{2}}; Delete; }}\n";
        return (Placed(boxes + cut), $"tensor = \"{a}\"\nindex = {n}\n", _ => known, Dimension == 2 ? 3e-7 : 2e-5);
    }

    private string Placed(string bodies)
    {
        string axis = Dimension == 2
            ? "0, 0, 1"
            : Invariant($"{Between(0.1, 1)}, {Between(0.1, 1)}, {Between(0.1, 1)}");
        return "SetFactory(\"OpenCASCADE\");\n" + bodies
            + Invariant($"Translate{{{scale * Between(0.1, 10)}, 0, 0}}{{ {Entity}{{:}}; }}\n")
            + Invariant($"Rotate{{ {{{axis}}}, {{0, 0, 0}}, {Between(0.1, 6)} }}{{ {Entity}{{:}}; }}\n");
    }
}
