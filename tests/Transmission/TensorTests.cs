using MklTE.Assembly;
using MklTE.Problems;

namespace MklTE.Tests.Transmission;

internal sealed class TensorTests
{
    [TestCase("11", 11, 11, 0)]
    [TestCase("1/2,1/8", 0.5, 0.125, 0)]
    [TestCase("5,1;1,3", 5, 3, 1)]
    [TestCase("[5, -1; -1, 3]", 5, 3, -1)]
    [TestCase("a3", 1.0 / 6, 0.125, 0)]
    [TestCase("A4", 0.1372, 0.1545, 0.0189)]
    [TestCase("max(x, y), 1 + x", 3, 3, 0)]
    [TestCase("9, x*y/2; y*x*0.5, 7", 9, 7, 3)]
    [TestCase("[1/2 0; 0 1/8]", 0.5, 0.125, 0)]
    [TestCase("[ 5 -1 ; -1 3; ];", 5, 3, -1)]
    [TestCase("[5 -1\n -1 3]", 5, 3, -1)]
    [TestCase("[7 - x  x .* y / 2; 3 max(y, 1) + .5e+1]", 5, 8, 3)]
    [TestCase("5 1; 1 3", 5, 3, 1)]
    [TestCase("[[0.5,0],[0,0.125]]", 0.5, 0.125, 0)]
    [TestCase("[[ 5. -1.]\n [-1.  3.]]", 5, 3, -1)]
    [TestCase("np.array([[5, 1], [1, 3]])", 5, 3, 1)]
    [TestCase("diag(1/2,1/8)", 0.5, 0.125, 0)]
    [TestCase("diag(2,5)", 2, 5, 0)]
    [TestCase("diag([1/2 1/8])", 0.5, 0.125, 0)]
    [TestCase("diag([1/2; 1/8])", 0.5, 0.125, 0)]
    [TestCase("numpy.diag([x1, x2])", 2, 3, 0)]
    [TestCase("1/4*eye(2)", 0.25, 0.25, 0)]
    [TestCase("np.eye(2)/4", 0.25, 0.25, 0)]
    [TestCase("(1 + x) * [1+1 1; 1 3] / 2", 3, 4.5, 1.5)]
    [TestCase("[2 + x]", 4, 4, 0)]
    public void A_plane_tensor_has_these_entries_at_2_3(string text, double xx, double yy, double xy)
    {
        var run = new Run();
        var tensor = Value(text, 2, run);
        Assert.That((tensor.Xx, tensor.Yy, tensor.Xy), Is.EqualTo((xx, yy, xy)));
        Assert.That(run.Warnings, Is.Empty);
    }

    [Test]
    public void A_tensor_in_space_has_each_entry_in_its_place()
    {
        Assert.That(Value("10,1,2;1,20,3;2,3,30", 3, new()), Is.EqualTo(new SymmetricTensor(10, 20, 30, 1, 2, 3)));
        Assert.That(Value("2, 4, z", 3, new()), Is.EqualTo(new SymmetricTensor(2, 4, 5)));
        Assert.That(Value("A8", 3, new()), Is.EqualTo(new SymmetricTensor(0.25, 0.375, 0.25, -0.125, 0, -0.125)));
    }

    [TestCase("5,1;2,3", 2, "not symmetric: entry (1,2) is 1 but (2,1) is 2")]
    [TestCase("5,x;y,3", 2, "not symmetric at (2, 3)")]
    [TestCase("1,2;2,1", 2, "not positive definite")]
    [TestCase("1,0,2;0,1,0;2,0,1", 3, "not positive definite")]
    [TestCase("-3", 2, "not positive definite")]
    [TestCase("A1", 3, "2 × 2, but the domain is 3D")]
    [TestCase("1,2,3", 2, "3 × 3, but the domain is 2D")]
    [TestCase("1;2", 2, "wrong shape")]
    [TestCase("5,1;3", 2, "wrong shape")]
    [TestCase("A9", 2, "A1 … A4")]
    [TestCase("2 + z", 2, "uses z")]
    [TestCase("0,25", 2, "with a point")]
    [TestCase("0,25", 3, "with a point")]
    [TestCase("1,5", 3, "with a point")]
    [TestCase("0,5,0,25", 2, "with a point")]
    [TestCase("0,5;0,25", 2, "not symmetric")]
    [TestCase("[0,5 0; 0 0,125]", 2, "with a point")]
    [TestCase("[[1, 0], [0]]", 2, "wrong shape")]
    [TestCase("[1 0 0 1]", 2, "wrong shape")]
    [TestCase("1 + 2*eye(2)", 2, "part of a sum")]
    [TestCase("eye(2)*2 - 1", 2, "part of a sum")]
    [TestCase("[2 1; 1 2]*[2 1; 1 2]", 2, "out of place")]
    [TestCase("eye(3)", 2, "3 × 3, but the domain is 2D")]
    [TestCase("diag([5 1; 1 3])", 2, "entries of the diagonal")]
    [TestCase("2 + x3", 2, "uses z")]
    [TestCase("[2 0; 0 2+1i]", 2, "media must be real")]
    public void A_bad_tensor_is_refused_with_the_cause(string text, int dimension, string cause) =>
        Assert.That(() => Value(text, dimension, new()), Throws.TypeOf<InputException>().With.Message.Contains(cause));

    [TestCase("1/2,1/8", 3)]
    [TestCase("1,2,3", 2)]
    [TestCase("5,1;1,3", 3)]
    [TestCase("1,2;2,1", 2)]
    [TestCase("0.5,4", 3)]
    [TestCase("[[5,0],[0,3]]", 3)]
    [TestCase("diag(2,5)", 3)]
    public void A_comma_that_parts_entries_gets_no_hint_about_decimals(string text, int dimension) => Assert.That(
        () => Value(text, dimension, new()), Throws.TypeOf<InputException>().With.Message.Not.Contains("with a point"));

    [Test]
    public void Random_text_gives_a_tensor_or_an_input_error()
    {
        string[] pieces =
            ["2", "x", " ", " ", ",", ";", "[", "]", "[2", "3]", "(", ")", "diag(", "eye(2)", "*", "-", "\n"];
        var random = new Random(5);
        int read = 0;
        for (int trial = 0; trial < 2000; trial++)
        {
            try
            {
                Value(string.Concat(random.GetItems(pieces, random.Next(1, 7))), 2, new());
                read++;
            }
            catch (InputException error)
            {
                Assert.That(error.Message, Does.StartWith("-A: "));
            }
        }

        Assert.That(read, Is.InRange(30, 500));
    }

    [TestCase("2,5", true)]
    [TestCase("1/2,5", true)]
    [TestCase("3+1,5*x", true)]
    [TestCase("2, 5", false)]
    [TestCase("2.5,4", false)]
    public void A_diagonal_that_could_be_a_decimal_comma_is_pointed_out(string text, bool warns)
    {
        var run = new Run();
        Value(text, 2, run);
        Assert.That(run.Warnings, warns ? Has.One.Contains("two entries of a diagonal") : Is.Empty);
    }

    private static SymmetricTensor Value(string text, int dimension, Run run) =>
        TensorField.Parse(new("tensor", text, "-A")).In(dimension, run)(2, 3, 5);
}
