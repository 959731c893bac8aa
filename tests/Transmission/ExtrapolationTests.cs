using MklTE.Studies;

namespace MklTE.Tests.Transmission;

internal sealed class ExtrapolationTests
{
    [Test]
    public void A_pure_power_gives_its_rate_and_limit(
        [Values(0.7, 4.0 / 3, 2, 8)] double rate, [Values(-2, 3)] double constant)
    {
        var fit = Extrapolation.Of(Samples(h => 5 + (constant * Math.Pow(h, rate)), 0.5, 0.3, 0.22), 8)!;
        Assert.That(fit.Rate, Is.EqualTo(rate).Within(1e-7));
        Assert.That(fit.Limit, Is.EqualTo(5).Within(1e-7));
    }

    [Test]
    public void The_estimate_covers_what_a_second_term_leaves(
        [Values(-3, -1, 1, 10)] double second, [Values(3, 4)] int count)
    {
        double[] sizes = [0.2, 0.1, 0.05, 0.025];
        var fit = Extrapolation.Of(Samples(h => 5 + (h * h) + (second * h * h * h), sizes[^count..]), 2)!;
        Assert.That(fit.Limit, Is.EqualTo(5).Within(5 * fit.ErrorEstimate));
        Assert.That(fit.ErrorEstimate, Is.LessThan(1e-3));
    }

    [Test]
    public void Values_that_turn_back_are_not_extrapolated()
    {
        var fit = Extrapolation.Of([new(4, 5.1), new(2, 4.9), new(1, 5)], 2)!;
        Assert.That((fit.Rate, fit.Limit), Is.EqualTo(((double?)null, 5.0)));
        Assert.That(fit.ErrorEstimate, Is.GreaterThan(0.04));
    }

    [Test]
    public void Values_that_move_apart_show_a_negative_rate_and_are_not_extrapolated()
    {
        var fit = Extrapolation.Of([new(4, 5.3), new(2, 5.2), new(1, 5)], 2)!;
        Assert.That(fit.Rate, Is.EqualTo(-1).Within(1e-6));
        Assert.That(fit.Limit, Is.EqualTo(5));
    }

    private static Sample[] Samples(Func<double, double> value, params double[] sizes) =>
        Array.ConvertAll(sizes, h => new Sample(h, value(h)));
}
