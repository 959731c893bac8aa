namespace MklTE.Eigen;

internal enum SearchEnd
{
    Complete,

    /// <summary>The pencil has no more real eigenvalues.</summary>
    Exhausted,
    WorkLimit,

    /// <summary>An eigenvalue was located, but its residual stayed above the tolerance.</summary>
    Inaccurate,

    /// <summary>K − σM was singular, to working precision, at every shift that was tried.</summary>
    Singular,

    /// <summary>The Krylov iteration broke down at several shifts in a row.</summary>
    Breakdown,
    Interrupted,

    /// <summary>Memory or disk ran out after some eigenvalues had been found.</summary>
    OutOfRoom,
}

/// <summary>The outcome of a search: every real eigenvalue between two bounds.</summary>
internal sealed record Spectrum
{
    /// <summary>Ascending. It may reach beyond what was asked for, at both ends.</summary>
    public required IReadOnlyList<Eigenpair> Real { get; init; }

    /// <summary>
    /// The other eigenvalues that the search met, complex ones above all. They need not have converged.
    /// </summary>
    public required IReadOnlyList<Eigenpair> Other { get; init; }

    /// <summary>Eigenvalues near zero that are not listed: false ones, and those that missed the tolerance.</summary>
    public IReadOnlyList<NearlyNullMode> SetAside { get; init; } = [];

    /// <summary>
    /// A few random combinations of all the eigenvectors around the first shift, if they were asked for.
    /// </summary>
    public IReadOnlyList<double[]> Blends { get; init; } = [];

    public required double CoveredFrom { get; init; }

    public required double CoveredTo { get; init; }

    /// <summary>From here on, an interrupt came before the checks that none is missing.</summary>
    public double UncheckedFrom { get; init; } = double.PositiveInfinity;

    public required SearchEnd End { get; init; }

    public required KrylovMethod Method { get; init; }

    public long FactorNonzeros { get; init; }

    /// <summary>Whether the search was stopped from outside, so that no further work should be started.</summary>
    public bool WasCutShort => End is SearchEnd.Interrupted or SearchEnd.OutOfRoom;

    /// <summary>Whether true eigenvalues may go on without end below the start of the search.</summary>
    public bool GoesOnTowardZero { get; init; }

    /// <summary>Whether true eigenvalues may lie below the start, because the search for them fell short.</summary>
    public bool FailedNearZero { get; init; }

    /// <summary>Every real eigenvalue from here on is listed. It keeps clear of those that were set aside.</summary>
    public double CompleteFrom => SetAside.Select(mode => 2 * mode.Bound).Append(CoveredFrom).Max();

    public static Spectrum Empty(SpectrumRequest request, SearchEnd end) => new()
    {
        Real = [],
        Other = [],
        CoveredFrom = request.Low,
        CoveredTo = request.Low,
        End = end,
        Method = request.Method,
    };

    /// <summary>The spectrum with a mode that was set aside listed after all, as the given pair.</summary>
    public Spectrum Admit(NearlyNullMode mode, Eigenpair pair) => this with
    {
        Real = pair.IsPositive ? [.. Real.Append(pair).OrderBy(each => each.Value.Real)] : Real,
        Other = pair.IsPositive ? Other : [.. Other, pair],
        SetAside = [.. SetAside.Where(each => each != mode)],
    };

    /// <summary>The part of an interrupted search that is complete.</summary>
    public Spectrum Checked() => this with
    {
        Real = [.. Real.Where(pair => pair.Value.Real < UncheckedFrom)],
        CoveredTo = Math.Min(CoveredTo, UncheckedFrom),
    };

    public IReadOnlyList<Eigenpair> Wanted(SpectrumRequest request) =>
        [.. Real.Where(pair => pair.Value.Real >= request.Low && pair.Value.Real <= request.High).Take(request.Count)];

    /// <summary>Every real eigenvalue from the start of the request to below this one is among the wanted.</summary>
    public double CompleteUpTo(SpectrumRequest request)
    {
        var leftOut = Real.Where(pair => pair.Value.Real >= request.Low).Skip(request.Count).FirstOrDefault();
        double end = Math.Min(leftOut?.Value.Real ?? CoveredTo, UncheckedFrom);
        return Math.Clamp(end, request.Low, request.High);
    }

    public IReadOnlyList<Eigenpair> WantedComplex(SpectrumRequest request)
    {
        double end = Math.Min(CoveredTo, request.End(Real.Select(pair => pair.Value.Real)));
        return [.. Other
            .Where(pair => request.Complex && !pair.IsPositive && request.Accepts(pair))
            .Where(pair => pair.Value.Magnitude >= request.Low && pair.Value.Magnitude <= end)
            .OrderBy(pair => pair.Value.Magnitude)];
    }
}
