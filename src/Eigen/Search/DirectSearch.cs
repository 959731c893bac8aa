using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>The whole search with factors of the pencil itself. It has one factor at a time.</summary>
internal sealed class DirectSearch(EigenProblem problem, SpectrumRequest request, ShiftedSolverFactory factory, Run run)
    : IDisposable
{
    /// <summary>Multiples of the first shift to try, should the pencil be singular around it.</summary>
    private static readonly double[] Detours = [1, 1.7, 0.6];

    private readonly PinningSolver solver = new(problem, factory);

    public Spectrum Search()
    {
        var spectrum = NearZeroSearch.IsNeeded(problem, request)
            ? NearZeroSearch.Search(problem, request, Cover)
            : Cover(problem, request);
        if (NearZeroSearch.IsSpoilt(problem, request, spectrum))
        {
            var guarded = problem with { ZeroRadius = problem.StaticRadius, NearZero = NearZero.Few };
            spectrum = NearZeroSearch.Search(guarded, request, Cover);
        }

        var blends = spectrum.Blends.Select(problem.ToStatedUnknowns ?? (x => x));
        return InStatedUnknowns(spectrum.WasCutShort ? spectrum : Settle(spectrum)) with { Blends = [.. blends] };
    }

    /// <summary>Checks a spectrum of this pencil, whichever search found it.</summary>
    public InertiaCheck Verify(Spectrum spectrum) => InertiaCheck.Of(spectrum, solver.Inertia);

    public void Dispose() => solver.Dispose();

    private Spectrum InStatedUnknowns(Spectrum spectrum)
    {
        Eigenpair Converted(Eigenpair pair) =>
            problem.ToStatedUnknowns is { } convert ? pair with { Vectors = [.. pair.Vectors.Select(convert)] } : pair;

        return spectrum with
        {
            Real = [.. spectrum.Real.Select(Converted)],
            Other = [.. spectrum.Other.Select(Converted)],
        };
    }

    private Spectrum Cover(EigenProblem part, SpectrumRequest wanted)
    {
        wanted = wanted with { Start = wanted.Start?.Select(problem.FromStatedUnknowns ?? (x => x)).ToList() };
        double first = SpectrumSearch.FirstShift(part, wanted);
        try
        {
            return Detours.Any(detour => solver.TryMoveTo(detour * first))
                ? new SpectrumSearch(part, wanted, solver, run).Search()
                : Spectrum.Empty(wanted, SearchEnd.Singular);
        }
        catch (OperationCanceledException) when (part.ZeroRadius > problem.ZeroRadius)
        {
            // The search near zero came before this one, and its values are kept.
            return Spectrum.Empty(wanted, SearchEnd.Interrupted);
        }
    }

    // A true small eigenvalue that the search could not bring under the tolerance gets an iteration of its own.
    private Spectrum Settle(Spectrum spectrum)
    {
        try
        {
            var wanted = spectrum.SetAside.Where(mode => mode.IsTrue && 2 * mode.Bound >= request.Low).ToList();
            foreach (var (mode, pair) in wanted.GroupBy(mode => mode.Body).SelectMany(Iterate))
            {
                spectrum = spectrum.Admit(mode, pair);
            }
        }
        catch (OperationCanceledException)
        {
            return spectrum with { End = SearchEnd.Interrupted };
        }
        catch (ResourceException shortage)
        {
            run.Warn(shortage.Message);
        }

        return spectrum;
    }

    // From zero the iteration ends at the smallest eigenvalues of the body. Those need not be these: the mode of a
    // light core in a soft coat is nearly null too.
    private IEnumerable<(NearlyNullMode Mode, Eigenpair Pair)> Iterate(IGrouping<int, NearlyNullMode> modesOfBody)
    {
        const double BesideTheMode = 1.003, LeastDoubt = 1e-3, DoubtPerResidual = 100;

        // A K with a large kernel stays singular at zero even when pinned, and its kernel would compete with the mode.
        var found = problem.ZeroRadius > 0 ? [] : IterateFrom(0, modesOfBody.Key);
        HashSet<int> taken = [];
        foreach (var mode in modesOfBody)
        {
            double lambda = mode.Pair.Value.Real, doubt = Math.Max(LeastDoubt, DoubtPerResidual * mode.Pair.Residual);
            double Distance(int rank) => Math.Abs((found[rank].Value.Real / lambda) - 1);
            IEnumerable<int> Matches() =>
                found.Keys.Except(taken).Where(rank => doubt >= 1 || Distance(rank) <= doubt).OrderBy(Distance);

            found = Matches().Any() ? found : IterateFrom(BesideTheMode * lambda, mode.Body);
            if (Matches().ToList() is [int nearest, ..])
            {
                taken.Add(nearest);
                yield return (mode, found[nearest]);
            }
            else if (request.Accepts(mode.Pair))
            {
                yield return (mode, mode.Pair);
            }
        }
    }

    private Dictionary<int, Eigenpair> IterateFrom(double shift, int body)
    {
        solver.Dispose();
        using var pinned = factory(problem.Kernel.Pin(problem.Pencil, onlyJordanBlocks: false), shift);
        using var iteration = pinned is null ? null : new PinnedIteration(problem, pinned, body, run.Workers);
        return iteration?.Find(request.Tolerance) ?? [];
    }
}
