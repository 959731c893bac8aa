using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// The tensor A and the index n at one point. A solid has μ I and its density there, as its shear waves do.
/// </summary>
internal readonly record struct Coefficients(SymmetricTensor Tensor, double Index)
{
    /// <summary>A = I and n = 1.</summary>
    public static Coefficients Unit => new(SymmetricTensor.Identity, 1);

    /// <summary>Lamé's λ of a solid.</summary>
    public double FirstLame { get; init; }
}

/// <summary>The medium of one region. In the plane z is 0. Safe to call from many threads.</summary>
internal sealed class Material
{
    private readonly Func<double, double, double, Coefficients>? varying;
    private readonly Func<Mesh, int, Material>? byCell;

    public Material(SymmetricTensor tensor, double index = 1) => Constant = new(tensor, index);

    public Material(Coefficients constant) => Constant = constant;

    public Material(Func<double, double, double, Coefficients> varying) => this.varying = varying;

    /// <summary>A medium that has its values only cell by cell, through <see cref="In"/>.</summary>
    public Material(Func<Mesh, int, Material> byCell) => this.byCell = byCell;

    public static Material Unit { get; } = new(Coefficients.Unit);

    public bool DiffersByCell => byCell is not null;

    /// <summary>Null if the medium varies in space.</summary>
    public Coefficients? Constant { get; }

    public Coefficients At(double x, double y, double z) => Constant ?? varying!(x, y, z);

    /// <summary>For the material that <see cref="In"/> gives for this cell.</summary>
    public Coefficients AtCentroid(Mesh mesh, int cell)
    {
        if (Constant is { } constant)
        {
            return constant;
        }

        var (x, y, z) = CellFrame.Straight(mesh, cell).Point;
        return At(x, y, z);
    }

    public Material In(Mesh mesh, int cell) => byCell is null ? this : byCell(mesh, cell);

    public Material WithTensor(Func<SymmetricTensor, SymmetricTensor> map) => Constant is { } constant
        ? new(constant with { Tensor = map(constant.Tensor) })
        : DiffersByCell ? new((mesh, cell) => In(mesh, cell).WithTensor(map))
        : new Material((x, y, z) =>
        {
            var here = varying!(x, y, z);
            return here with { Tensor = map(here.Tensor) };
        });
}

/// <summary>The media with one parameter moved a small step down and up.</summary>
internal sealed record MediaVariation(string Name, double Step, Media Below, Media Above);

/// <summary>A material for each region number, and one for the regions not listed.</summary>
internal sealed class Media(Material elsewhere, IReadOnlyDictionary<int, Material>? byRegion = null)
{
    private readonly bool mediumDiffersByCell =
        elsewhere.DiffersByCell || byRegion?.Values.Any(material => material.DiffersByCell) == true;

    /// <summary>One for each parameter by which the eigenvalues are to be differentiated.</summary>
    public IReadOnlyList<MediaVariation> Variations { get; private init; } = [];

    /// <summary>The medium of v. Null means A = I and n = 1.</summary>
    public Material? Background { get; init; }

    /// <summary>η at a point of the boundary, where ν·A∇w − ν·A_b∇v = ηv. Null means 0.</summary>
    public Func<double, double, double, double>? Conductivity { get; init; }

    /// <summary>Whether the materials are solids, and the fields displacements.</summary>
    public bool IsElastic { get; init; }

    public Media WithVariations(IReadOnlyList<MediaVariation> variations) => new(elsewhere, byRegion)
    {
        Variations = variations,
        Background = Background,
        Conductivity = Conductivity,
        IsElastic = IsElastic,
    };

    /// <summary>Whether two cells of one region may have different materials, or different backgrounds.</summary>
    public bool DiffersByCell => mediumDiffersByCell || Background?.DiffersByCell == true;

    public Material Of(Mesh mesh, int cell) => OfRegion(mesh.Regions[cell]).In(mesh, cell);

    public Material BackgroundOf(Mesh mesh, int cell) => Background?.In(mesh, cell) ?? Material.Unit;

    /// <summary>A value of the background's index, by which xᵀMx is divided to be free of units.</summary>
    public double IndexUnit(Mesh mesh) => BackgroundAtCentroid(mesh, 0).Index;

    public Coefficients AtCentroid(Mesh mesh, int cell) => Of(mesh, cell).AtCentroid(mesh, cell);

    public Coefficients BackgroundAtCentroid(Mesh mesh, int cell) => BackgroundOf(mesh, cell).AtCentroid(mesh, cell);

    /// <summary>Whether the medium is the same at every point of a mesh, and so is the background.</summary>
    public bool IsUniformOn(Mesh mesh) =>
        Background is null or { Constant: not null }
        && OfRegion(mesh.Regions[0]).Constant is { } first
        && (byRegion is not { Count: > 0 }
            || mesh.Regions.Distinct().All(region => OfRegion(region).Constant == first));

    /// <summary>The same media with every tensor replaced by a function of it.</summary>
    public Media WithTensor(Func<SymmetricTensor, SymmetricTensor> map) =>
        new(
            elsewhere.WithTensor(map),
            byRegion?.ToDictionary(entry => entry.Key, entry => entry.Value.WithTensor(map)));

    private Material OfRegion(int region) => byRegion?.GetValueOrDefault(region) ?? elsewhere;
}
