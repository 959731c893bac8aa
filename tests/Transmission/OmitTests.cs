using MklTE.Tests.Meshing.Files;
using MklTE.Tests.Support;

namespace MklTE.Tests.Transmission;

/// <summary>Regions that are left out of the domain, and the air that calls for it.</summary>
internal sealed class OmitTests : MeshFileFixture
{
    private static readonly string LayeredDisk = Path.Combine(Repository.Root, "examples", "layered-disk.msh");

    [Test]
    public void The_rest_keeps_its_curved_cells_and_the_option_is_stated_with_the_problem()
    {
        var problem =
            new Problem(Domain.FromFile(LayeredDisk), new Medium(0.25)) { Omit = ["shell"], Order = 3, Count = 1 };

        // The core has half the radius of the built-in disk.
        Assert.That(problem.Solve().Eigenvalues[0].K, Is.EqualTo(2 * 5.8052161).Within(0.02).Percent);
        Assert.That(Problem.Load(Folder.Write("p.toml", problem.ToString())).Omit, Is.EqualTo(new[] { "shell" }));
    }

    [TestCase("", "--omit 1 --omit=3", 2)]
    [TestCase("omit = [1, '2']", "", 1)]
    [TestCase("omit = 2", "", 2)]
    [TestCase("omit = [1, 2]", "--omit 3", 3)]
    public void Regions_add_up_within_one_source_and_options_replace_the_file(string key, string options, int strips)
    {
        string problem = Folder.Write("p.toml", $"mesh = '{Write(Strips(1, 2, 2, 3))}'\n{key}");

        var mesh = Mklte.Run(["mesh", problem, "--json", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.That((double)mesh.Succeeded().Json["measure"]!, Is.EqualTo(strips / 4.0).Within(1e-12));
    }

    [Test]
    public void An_omitted_region_may_have_any_cells_and_a_medium()
    {
        var mesh = Strips(1, 1, 1, 1).With(new SampleNode(90, 2, 0), new(91, 2, 1))
            .With(new SampleCell(99, 3, 7, 5, 90, 91, 25));
        string problem = Folder.Write(
            "p.toml", $"mesh = '{Write(mesh)}'\nomit = 7\ntensor = 0.25\ncount = 1\n[regions.7]\ntensor = 1");

        Assert.That((int)Mklte.Run("solve", problem, "--json").Succeeded().Json["mesh"]!["cells"]!, Is.EqualTo(32));
    }

    [Test]
    public void A_cell_that_is_listed_in_two_groups_goes_with_the_smaller() => Assert.That(
        (double)Mklte.Run("mesh", Stored("plate-22-groups.msh"), "--omit", "core", "--json").Succeeded()
            .Json["measure"]!,
        Is.EqualTo(0.75).Within(1e-12));

    [TestCase("--omit shel", "--omit: 'shel' is not a region of the mesh. Did you mean 'shell'?")]
    [TestCase("--omit shell --omit 1", "every region is omitted")]
    public void A_wrong_choice_is_refused(string options, string message) =>
        Mklte.Run(["mesh", LayeredDisk, .. options.Split(' ')]).Exited(2, message);

    [Test]
    public void A_built_in_domain_has_nothing_to_omit() =>
        Mklte.Run("solve", "--domain", "disk", "-A", "4", "--omit", "1").Exited(2, "one region only");

    [Test]
    public void All_layers_of_air_are_named_but_no_void_inside_the_scatterer()
    {
        const int Side = 10;
        var square = SampleMesh.Square(Side);
        int Layer(long cell) => new[] { cell / 2 % Side, cell / 2 / Side }.Min(at => (int)Math.Min(at + 1, Side - at));
        var rings = square with { Cells = [.. square.Cells.Select(cell => cell with { Group = Layer(cell.Tag - 1) })] };
        string problem = Folder.Write("p.toml", $"mesh = '{Write(rings)}'\n[regions.3]\nindex = 16");

        Mklte.Run("solve", problem).Exited(2, "meshed in air", "give --omit 1 --omit 2.");
    }

    [Test]
    public void Air_that_a_formula_makes_is_named_too() =>
        Mklte.Run("solve", "--domain", "disk", "-n", "if(r < 0.25, 16, 1)")
            .Exited(2, "meshed in air", "mesh only the part");

    // The unit square in four rows, each in its region.
    private static SampleMesh Strips(params int[] regions)
    {
        var square = SampleMesh.Square(4);
        var cells = square.Cells.Select(cell => cell with { Group = regions[(cell.Tag - 1) / 8] });
        return square with { Cells = [.. cells] };
    }
}
