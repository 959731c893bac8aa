namespace MklTE.Tests.Meshing.Files;

internal sealed class AbaqusTests : MeshFileFixture
{
    private const string Triangle = "*Node\n1, 0., 0.\n2, 2.\n3, , 1.\n*Element, type=CPE3H\n1, 1, 2, 3\n";

    [Test]
    public void Instances_are_moved_and_then_turned_and_name_their_sets()
    {
        var mesh = Read(Stored("instances.inp"));

        Assert.That(
            Shapes(mesh, region => mesh.RegionNames[region]),
            Is.EqualTo(new[] { "A.Skin(0 0)(0 1)(2 0)", "B.Skin(4 0)(5 0)(5 2)" }));
    }

    [Test]
    public void Sections_choose_the_sets_that_are_regions()
    {
        var mesh = Read(Write(SampleMesh.Square(2).ToAbaqus() + """
            *Elset, elset=Loaded
            1
            *Elset, elset=Odd, generate
            1, 2000000000, 2
            *Elset, elset=Some
            2, 4
            *Elset, elset=_PickedSet2, internal
            some, 6
            *Solid Section, elset=ODD, material=Steel
            *Solid Section, elset=_PickedSet2, material=Glass
            """));

        Assert.That(
            mesh.Regions.CountBy(region => mesh.RegionNames.GetValueOrDefault(region, "none"))
                .Select(count => $"{count.Key} {count.Value}"),
            Is.EquivalentTo(new[] { "Odd 4", "Glass 3", "none 1" }));
    }

    [Test]
    public void Data_may_be_included_and_continued()
    {
        Folder.Write("nodes.inp", "1, 0, 0\n2, 2, 0\n");
        Folder.Write("cells.inp", "1, 1, 2,\n3\n");

        var mesh = Read(Write("*NODE\n*INCLUDE, INPUT=nodes.inp\n3, 0, 1\n*ELEMENT, TYPE=DC2D3, INPUT=cells.inp\n"));

        Assert.That(Shapes(mesh), Is.EqualTo(new[] { "(0 0)(0 1)(2 0)" }));
    }

    [Test]
    public void A_file_that_includes_itself_is_refused() =>
        AssertRefused(Folder.Write("loop.inp", "*INCLUDE, INPUT=loop.inp\n"), "include itself");

    [TestCase("*Node\n4, 0,5, 0,25\n", "line 8", "not a comma")]
    [TestCase("*Element, type=CPS3\n2, 1, 2\n", "element 2", "3 nodes")]
    [TestCase("*Element, type=CPS3\n2, 1, 2, 3, 1\n", "element 2", "3 nodes")]
    [TestCase("*Element, type=CPS3\n2, 1, 2, 8\n", "element 2", "node 8")]
    [TestCase("*Element, type=CPS4R\n2, 1, 2, 3, 1\n", "element 2", "quadrilateral")]
    [TestCase("*Element, type=U1\n", "line 7", "U1 is not supported")]
    [TestCase("*Elgen\n1, 5\n", "line 8", "*ELGEN is not supported")]
    [TestCase("*Node, system=C\n4, 1., 90.\n", "line 8", "global x, y, z")]
    [TestCase("*Instance, name=A, part=B\n", "line 7", "\"B\" is not defined")]
    public void What_would_be_misread_is_refused(string more, string place, string cause) =>
        AssertRefused(Write(Triangle + more), place, cause);
}
