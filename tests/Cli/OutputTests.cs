using MklTE.Cli;

namespace MklTE.Tests.Cli;

internal sealed class OutputTests
{
    [TestCase(5.20361211, "5.2036121")]
    [TestCase(110.0, "110.00000")]
    [TestCase(0.00520361211, "0.0052036121")]
    [TestCase(5.20361211e-6, "5.2036121e-06")]
    [TestCase(2.7077579e13, "2.7077579e+13")]
    public void A_number_has_eight_digits_at_any_scale(double value, string expected)
    {
        using var culture = new InvariantCultureScope();
        Assert.That(Format.Significant(value, 8), Is.EqualTo(expected));
    }

    [Test]
    public void Text_stays_text_in_csv()
    {
        using var writer = new StringWriter();
        CsvOutput.WriteRow(writer, "a,\"b\"", "=1+1", -0.1, null, double.NaN, 7);
        Assert.That(writer.ToString().TrimEnd(), Is.EqualTo("\"a,\"\"b\"\"\",'=1+1,-0.1,,,7"));
    }

    [Test]
    public void A_message_cannot_steer_the_terminal_and_a_warning_comes_once()
    {
        using var errors = new StringWriter();
        var session = new Session(TextWriter.Null, errors, isTerminal: false, default) { Quiet = true };
        session.NewRun().Warn("region \u001b[2J");
        session.Warn("region \u001b[2J");
        session.Finish();
        Assert.That(errors.ToString().TrimEnd(), Is.EqualTo("warning: region ?[2J"));
    }

    [Test]
    public void Live_progress_shows_its_text_as_it_is_and_gives_the_cursor_back()
    {
        using var screen = new Screen();
        var session = new Session(TextWriter.Null, screen, isTerminal: true, default);
        session.Report(new("mesh", "reading [red].msh", 0.5));
        screen.Drawn.Task.Wait(TimeSpan.FromSeconds(20));
        session.Finish();
        Assert.That(screen.ToString(), Does.Contain("mesh: reading [red].msh").And.Contain("\u001b[?25h"));
    }

    [Test]
    public void An_unforeseen_exception_is_one_line_without_a_stack_trace()
    {
        var (code, message) = Failure.Explain(
            new AggregateException(Assert.Throws<FormatException>(() => Guid.Parse("x"))!));
        Assert.That(code, Is.EqualTo(ExitCode.Fault));
        Assert.That(message, Does.Contain("FormatException").And.Not.Contain("\n"));
    }

    private sealed class Screen : StringWriter
    {
        public TaskCompletionSource Drawn { get; } = new();

        public override void Write(string? value)
        {
            base.Write(value);
            if (ToString().Contains(".msh"))
            {
                Drawn.TrySetResult();
            }
        }
    }
}
