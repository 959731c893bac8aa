using System.Globalization;
using CsCheck;
using MklTE.Formulas;
using MklTE.Planning;
using MklTE.Problems;

namespace MklTE.Tests.Transmission;

internal sealed class FormulaTests
{
    [TestCase("1/4", 0.25)]
    [TestCase(" −1 / 8 ", -0.125)]
    [TestCase("1/2/4", 0.125)]
    [TestCase("7 - 2 - 1", 4)]
    [TestCase("1 + 2*3", 7)]
    [TestCase("2^3^2", 512)]
    [TestCase("2**-1", 0.5)]
    [TestCase("-x^2", -4)]
    [TestCase("(-x)^2", 4)]
    [TestCase("2^-x^2", 0.0625)]
    [TestCase("3*-y", -9)]
    [TestCase("x - -y", 5)]
    [TestCase(".5e1*x + 2.*y + 1E-1*z", 16.5)]
    [TestCase("2*e - e*2 + log(e)", 1)]
    [TestCase("cos(pi) + sqrt(abs(-4)) + log10(1000)", 4)]
    [TestCase("max(x, min (y, z)) + hypot(3, 4)", 8)]
    [TestCase("atan2(x, 0)/pi", 0.5)]
    [TestCase("r^2", 38)]
    [TestCase("x1 + 10*x2 + 100*x3", 532)]
    [TestCase("x.^2 .* y ./ 4 + 2.^x1.*1./2", 5)]
    [TestCase("pow(x, 3) + ln(e) + sign(-y) + sign(0) + cos(π)", 7)]
    [TestCase("np.sqrt(4)*math.cos(np.pi)", -2)]
    [TestCase("(x < y) + 2*(x >= y) + 4*(x <= 2) + 8*(x == 2) + 16*(x ~= 2) + 32*(y != 2) + 64*(z > 5)", 45)]
    [TestCase("1 + x < y + 1", 1)]
    [TestCase("(0 < z < 4) + 2*(1 < y <= 3 < z)", 2)]
    [TestCase("(x > 5 & y > 0 | z == 5) + 2*(x > 0 && y > 5)", 1)]
    [TestCase("if(x < 1, sqrt(-1), if(y < 4, 7, 9)) + where(x, 1, 0)", 8)]
    public void A_formula_has_its_mathematical_value_at_2_3_5(string text, double expected) =>
        Assert.That(Parse(text).At(2, 3, 5), Is.EqualTo(expected).Within(1e-14));

    [Test]
    public void Only_a_formula_without_coordinates_is_constant()
    {
        Assert.That(Parse("sqrt(4) + 1/4").Constant, Is.EqualTo(2.25));
        Assert.That(Parse("2 + y").Constant, Is.Null);
    }

    [TestCase("2 +", "ends too soon")]
    [TestCase("2*(x", "ends too soon")]
    [TestCase("2x", "'x' is out of place")]
    [TestCase("1.2.3", "'.' is out of place")]
    [TestCase("1,5", "with a point")]
    [TestCase("sin(0,5)", "with a point")]
    [TestCase("sinn(x)", "Did you mean 'sin'?")]
    [TestCase("X", "Did you mean 'x'?")]
    [TestCase("x(1 + y)", "not a function")]
    [TestCase("sqrt", "sqrt(a)")]
    [TestCase("System.Environment.Exit(1)", "unknown name 'System'")]
    [TestCase("1/0", "not finite")]
    [TestCase("sqrt(-1)", "not finite")]
    [TestCase("if(sqrt(-1) < 1, 2, 3)", "not finite")]
    [TestCase("if(x < 1, 2)", "if(c, a, b)")]
    [TestCase("if(r<0,5,16,1)", "with a point")]
    [TestCase("x = 1", "'=' is out of place")]
    [TestCase("16+0.1j", "media must be real")]
    [TestCase("16 + 1e-2i", "media must be real")]
    [TestCase("16 + I*x", "media must be real")]
    [TestCase("complex(16, 0.1)", "media must be real")]
    public void A_bad_formula_is_refused_with_the_cause(string text, string cause) =>
        Assert.That(() => Parse(text), Throws.TypeOf<InputException>().With.Message.Contains(cause));

    [TestCase("max(1,2) +")]
    [TestCase("0.5 + 1,2")]
    [TestCase("if(x<1,2)")]
    public void A_comma_that_parts_arguments_gets_no_hint_about_decimals(string text) =>
        Assert.That(() => Parse(text), Throws.TypeOf<InputException>().With.Message.Not.Contains("with a point"));

    [TestCase("if(r < 0.7, 4, 16)", true)]
    [TestCase("10 + 5*x + abs(x - 0.33)/(x - 0.33)", true)]
    [TestCase("4 + (x > 0.5)", false)]
    [TestCase("if(x < 0.33, 4, 3.67 + x)", false)]
    [TestCase("4 + tanh(300*(x - 0.33)) + abs(y - 0.4)", false)]
    public void A_jump_inside_cells_gets_a_warning_and_one_along_their_faces_none(string index, bool warns)
    {
        var run = new Run();
        var problem = new ProblemDescription().With(
            [Setting.Of("domain", "square"), Setting.Of("size", "0.125"), Setting.Of("index", index)]);

        problem.MediaFor(Preflight.MeshToAssemble(problem, run), run);

        Assert.That(run.Warnings, warns ? Has.One.Contains("jumps inside cells") : Is.Empty);
    }

    [Test]
    public void Formulas_at_the_limits_work_and_those_beyond_are_refused()
    {
        static string Nested(int depth) => $"{new string('(', depth)}x{new string(')', depth)}";
        static string Chain(char symbol, int terms) => string.Join(symbol, Enumerable.Repeat('x', terms));
        const int Terms = FormulaCompiler.MaxLength / 2;

        Assert.That(Parse(Nested(FormulaCompiler.MaxNesting)).At(3, 0, 0), Is.EqualTo(3));
        Assert.That(Parse(Chain('+', Terms)).At(1, 0, 0), Is.EqualTo(Terms));
        Assert.That(Parse(Chain('<', Terms)).At(1, 0, 0), Is.Zero);
        Assert.That(Parse(Chain('^', Terms)).At(1, 0, 0), Is.EqualTo(1));
        Assert.That(
            () => Parse(Nested(FormulaCompiler.MaxNesting + 1)),
            Throws.TypeOf<InputException>().With.Message.Contains("nested"));
        Assert.That(
            () => Parse(Chain('+', Terms + 1)), Throws.TypeOf<InputException>().With.Message.Contains("too long"));
    }

    [Test]
    public void Any_number_keeps_its_bits_inside_a_formula() =>
        Gen.Double[1e-30, 1e30]
            .Sample(
                value => Parse($"({value.ToString(CultureInfo.InvariantCulture)})").Constant == value,
                seed: "0000000000017",
                iter: 200,
                threads: 1);

    [Test]
    public void Random_text_gives_a_formula_or_an_input_error()
    {
        string[] pieces =
        [
            "x",
            "1",
            ".",
            "e",
            "2.5",
            "+",
            "-",
            "*",
            "/",
            "^",
            "(",
            ")",
            ",",
            " ",
            "sin",
            "max(",
            "é",
            "٣",
        ];
        var random = new Random(4);
        int read = 0;
        for (int trial = 0; trial < 1500; trial++)
        {
            try
            {
                Parse(string.Concat(random.GetItems(pieces, random.Next(1, 7))));
                read++;
            }
            catch (InputException error)
            {
                Assert.That(error.Message, Does.StartWith("-n: "));
            }
        }

        Assert.That(read, Is.InRange(30, 500));
    }

    private static Formula Parse(string text)
    {
        var source = new Setting("index", text, "-n");
        return Formula.Parse(text, source).With(Parameters.None, source);
    }
}
