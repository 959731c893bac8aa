using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>Estimates the relative error of each k from its mode alone: in all, or cell by cell.</summary>
internal sealed class ModeErrors(SolvedModes modes, Workers workers)
{
    /// <summary>Sums are taken over a sample: this share of the cells, within bounds.</summary>
    private const int CellsPerSample = 32, FewestSamples = 400, MostSamples = 10_000;

    /// <summary>Slivers are cheaper, and on an irregular surface they have both signs.</summary>
    private const int SliversPerSample = 4;

    /// <summary>
    /// The errors of w, of v and of the shape are not known well enough to cancel below these shares of their sum: in
    /// all, and in the cells at a surface.
    /// </summary>
    private const double LeastShare = 0.1, LeastShareAtSurfaces = 0.6;

    private const int ItemsPerChunk = 64;

    private readonly Incidence vertexCells = modes.Space.Topology.VertexCells;
    private readonly double indexUnit = modes.Media.IndexUnit(modes.Mesh);
    private readonly ProbePoints points = new(modes.Space.Basis);
    private readonly Lazy<QuadratureError> quadrature = new(() => new(modes));
    private readonly Lazy<SolidQuadratureError> solidQuadrature = new(() => new(modes));

    private delegate void Term(int item, Span<ErrorShare> shares);

    /// <summary>For each mode, the likely size of the error. Facets count as standing for curved surfaces.</summary>
    public double[] Likely()
    {
        // Singularities lie on the surfaces, so the cells there are sampled apart. In the plane a few can hold it all.
        var mesh = modes.Mesh;
        bool[] isOnSurface = mesh.Surfaces(workers).HoldsVertex;
        int usual = Math.Clamp(mesh.CellCount / CellsPerSample, FewestSamples, MostSamples);
        (List<int>, int) Cells(bool touching, int most) =>
            Sample(mesh.CellCount, most, cell => Touches(mesh.Cell(cell), isOnSurface) == touching);

        var slivers = Slivers(facetsAreMeant: false);
        var totals = new ErrorShare[modes.Count];
        AddUp(Cells(touching: true, mesh.Dimension == 2 ? MostSamples : usual), CellTerm, totals);
        ErrorShare[] atSurfaces = [.. totals];
        AddUp(Cells(touching: false, usual), CellTerm, totals);
        AddUp(Sample(slivers.Length, SliversPerSample * usual, _ => true), () => SliverTerm(slivers), totals);
        var errors = new double[modes.Count];
        for (int mode = 0; mode < errors.Length; mode++)
        {
            double least = Math.Max(LeastShare * totals[mode].Bound, LeastShareAtSurfaces * atSurfaces[mode].Bound);
            errors[mode] = Capped(Math.Abs(Scale(mode)) * Math.Max(Math.Abs(totals[mode].Signed), least));
        }

        return errors;
    }

    /// <summary>[mode][cell]: the errors if none cancel. The shape counts only as far as the mesh knows it.</summary>
    public double[][] ByCell()
    {
        double[][] errors = Array.ConvertAll(modes.Lambdas, _ => new double[modes.Mesh.CellCount]);
        void Add(Term term, int item, int cell)
        {
            var shares = new ErrorShare[modes.Count];
            term(item, shares);
            for (int mode = 0; mode < shares.Length; mode++)
            {
                errors[mode][cell] += Capped(shares[mode].Bound * Math.Abs(Scale(mode)));
            }
        }

        workers.For(modes.Mesh.CellCount, ItemsPerChunk, CellTerm, (term, start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                Add(term, cell, cell);
            }
        });

        var slivers = Slivers(facetsAreMeant: true);
        var ofSliver = SliverTerm(slivers);
        foreach (var (number, sliver) in slivers.Index())
        {
            Add(ofSliver, number, sliver.Face.Cell);
        }

        return errors;
    }

    // Where xᵀMx vanishes, an error is infinite or not a number.
    private static double Capped(double error) => error < 1 ? error : 1;

    private static bool Touches(ReadOnlySpan<int> vertices, bool[] marks) =>
        marks[vertices[0]] || marks[vertices[1]] || marks[vertices[2]] || marks[vertices[^1]];

    // About so many members, and the number that each stands for. One is drawn from each run of neighbours.
    private static (List<int> Items, int Weight) Sample(int count, int most, Predicate<int> isMember)
    {
        const int Probes = 20_000;
        var random = new Random(1);
        List<int> Drawn(int stride)
        {
            List<int> drawn = [];
            for (int start = 0; start < count; start += stride)
            {
                if (start + random.Next(stride) is var item && item < count && isMember(item))
                {
                    drawn.Add(item);
                }
            }

            return drawn;
        }

        int probing = (count / Probes) + 1, spacing = (Drawn(probing).Count * probing / most) + 1;
        return (Drawn(spacing), spacing);
    }

    // δk / k = δλ / 2λ
    private double Scale(int mode) => 1 / (2 * indexUnit * modes.Fields[mode].SignedMass
        * double.Hypot(modes.Lambdas[mode], modes.Couplings.GetValueOrDefault(mode).Share));

    // Linear elements take all cells as straight. Higher orders follow whatever shape the mesh has.
    private Sliver[] Slivers(bool facetsAreMeant)
    {
        var (curved, isLinear) = (modes.Mesh.Curved, modes.Space.Basis.Order == 1);
        bool missesShape = facetsAreMeant ? isLinear && curved is not null : isLinear || curved is not { Degree: null };
        Sliver[] slivers = missesShape ? Facets.Slivers(modes.Mesh, workers) : [];
        return curved is not null || slivers.Length >= Facets.FewestBends ? slivers : [];
    }

    private Term CellTerm() => modes.Media.IsElastic ? ElasticCellTerm() : ScalarCellTerm();

    private Term ElasticCellTerm()
    {
        var own = new SolidsOnCell(modes);
        var jumps = new TractionResiduals(modes, vertexCells, points, own);
        var shape = new SolidShapeError(modes, vertexCells);
        return (cell, shares) =>
        {
            own.MoveTo(cell);
            jumps.AddTo(shares);
            if (own.IsCurved)
            {
                shape.AddTo(shares, own);
            }

            if (own.Varies)
            {
                solidQuadrature.Value.AddTo(shares, own);
            }
        };
    }

    private Term ScalarCellTerm()
    {
        var own = new ModesOnCell(modes);
        var jumps = new CellResiduals(modes, vertexCells, points, own);
        return (cell, shares) =>
        {
            own.MoveTo(cell);
            jumps.AddTo(shares);
            if (own.Varies)
            {
                quadrature.Value.AddTo(shares, own);
            }
        };
    }

    private Term SliverTerm(Sliver[] slivers)
    {
        if (modes.Media.IsElastic)
        {
            var ofSolids = new SolidShapeError(modes, vertexCells);
            return (number, shares) => ofSolids.AddTo(shares, slivers[number]);
        }

        var shape = new ShapeError(modes);
        return (number, shares) => shape.AddTo(shares, slivers[number]);
    }

    private void AddUp((List<int> Items, int Weight) sample, Func<Term> newTerm, ErrorShare[] totals)
    {
        var sums = new ErrorShare[Workers.ChunkCount(sample.Items.Count, ItemsPerChunk)][];
        workers.For(sample.Items.Count, ItemsPerChunk, newTerm, (term, start, end) =>
        {
            var sum = sums[start / ItemsPerChunk] = new ErrorShare[modes.Count];
            sample.Items[start..end].ForEach(item => term(item, sum));
        });
        foreach (var sum in sums)
        {
            for (int mode = 0; mode < totals.Length; mode++)
            {
                totals[mode] += sample.Weight * sum[mode];
            }
        }
    }
}
