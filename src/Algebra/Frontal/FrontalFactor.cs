using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MklTE.Algebra;

/// <summary>
/// A factor of K − σM that is made for many solves. Its blocks of pivots are kept inverted, so a solve is nothing but
/// dense products, on right-hand sides that lie interleaved. The results have the same bits on any number of threads.
/// </summary>
internal sealed unsafe class FrontalFactor(FrontalPlan plan, Workers workers) : IDisposable
{
    public const int Lanes = 8;

    private const int MostColumns = 2 * Lanes, RowsPerChunk = 256;

    private readonly NativeArray<double> entries = new(0, plan.Entries);
    private readonly NativeArray<double> work = new(0, (long)plan.SlotCount * MostColumns);
    private readonly NativeArray<double> partial = new(
        0, MostColumns * FrontalPlan.WidestPanel * (1L + plan.Fronts.Max(front => front.Rows.Length / RowsPerChunk)));

    /// <summary>The numbers in each slot of the work space, in the present solve.</summary>
    private int width;

    public long Entries => plan.Entries;

    /// <summary>For K and M that both have the pattern of the plan.</summary>
    /// <exception cref="ArithmeticException">A block of pivots is singular.</exception>
    public void Compute(SymmetricPencil pencil, double shift, Workers stoppable)
    {
        using var elimination = new FrontalElimination(plan, pencil, shift, entries.Data);
        elimination.Run(stoppable);
    }

    /// <summary>The two may be the same.</summary>
    public void Solve(Block rightHandSides, Block solutions)
    {
        const int RowsPerCopy = 2048;
        for (int first = 0; first < solutions.Columns; first += MostColumns)
        {
            int count = Math.Min(MostColumns, solutions.Columns - first);
            Block from = rightHandSides.Slice(first, count), to = solutions.Slice(first, count);
            width = count > Lanes ? MostColumns : Lanes;
            workers.For(from.Rows, RowsPerCopy, (start, end) => Load(from, start, end));
            Forward();
            Backward();
            workers.For(to.Rows, RowsPerCopy, (start, end) => Store(to, start, end));
        }
    }

    public void Dispose() => Array.ForEach([entries, work, partial], part => part.Dispose());

    // target = keep · target + factor · source
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Update(double* target, bool keep, double factor, double* source, int count)
    {
        for (int i = 0; i < count; i += Lanes)
        {
            ((keep ? Vector512.Load(target + i) : default) + (factor * Vector512.Load(source + i))).Store(target + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Slot(int slot) => work.Data + ((long)slot * width);

    private void Forward()
    {
        ForSubtrees(subtree =>
        {
            new Span<double>(Slot(subtree.FirstSpareSlot), plan.Fronts[subtree.Last].Border.Length * width).Clear();
            for (int number = subtree.First; number <= subtree.Last; number++)
            {
                foreach (var panel in plan.Panels[number])
                {
                    PassOn(panel, panel.Width, panel.Height);
                }
            }
        });
        Array.ForEach(plan.Subtrees, subtree => Exchange(subtree, toBorder: true));
        foreach (var panel in plan.Top.SelectMany(number => plan.Panels[number]))
        {
            workers.For(panel.Height - panel.Width, RowsPerChunk, (start, end) =>
                PassOn(panel, panel.Width + start, panel.Width + end));
        }
    }

    private void Backward()
    {
        foreach (var panel in plan.Top.SelectMany(number => plan.Panels[number]).Reverse())
        {
            int each = panel.Width * width;
            workers.For(panel.Height, RowsPerChunk, (start, end) =>
                Collect(panel, start, end, partial.Data + (start / RowsPerChunk * each)));
            Finish(panel, partial.Data, Workers.ChunkCount(panel.Height, RowsPerChunk));
        }

        ForSubtrees([SkipLocalsInit] (subtree) =>
        {
            double* sum = stackalloc double[FrontalPlan.WidestPanel * MostColumns];
            Exchange(subtree, toBorder: false);
            for (int number = subtree.Last; number >= subtree.First; number--)
            {
                var panels = plan.Panels[number];
                for (int i = panels.Length - 1; i >= 0; i--)
                {
                    Collect(panels[i], 0, panels[i].Height, sum);
                    Finish(panels[i], sum, 1);
                }
            }
        });
    }

    private void ForSubtrees(Action<Subtree> visit) =>
        workers.For(plan.Subtrees.Length, 1, (task, _) => visit(plan.Subtrees[task]));

    // Adds the spare slots of a subtree to the rows of its border, or else copies those rows into them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Exchange(Subtree subtree, bool toBorder)
    {
        double* spare = Slot(subtree.FirstSpareSlot);
        foreach (int row in plan.Fronts[subtree.Last].Border)
        {
            Update(toBorder ? Slot(row) : spare, keep: toBorder, 1, toBorder ? spare : Slot(row), width);
            spare += width;
        }
    }

    // b₂ −= (P⁻¹C)ᵀ b₁, in some rows of a panel.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PassOn(PivotPanel panel, int start, int end)
    {
        double* pivots = Slot(panel.Slots[panel.Start]), all = entries.Data + panel.Offset, x = work.Data;
        var slots = panel.Slots.AsSpan(panel.Start);
        for (int row = start, stride = width; row < end; row += Tile.Rows)
        {
            var tile = new Tile(all, panel.Width, row, end);
            for (int lane = 0; lane < stride; lane += Lanes)
            {
                var (a, b, c, d) = tile.Times(pivots + lane, stride);
                ReadOnlySpan<Vector512<double>> products = [a, b, c, d];
                for (int i = 0; i < Tile.Rows && row + i < end; i++)
                {
                    *(Vector512<double>*)(x + ((long)slots[row + i] * stride) + lane) -= products[i];
                }
            }
        }
    }

    // What some rows of a panel add to x₁ = P⁻¹b₁ − P⁻¹C x₂.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Collect(PivotPanel panel, int start, int end, double* sum)
    {
        double* all = entries.Data + panel.Offset;
        new Span<double>(sum, panel.Width * width).Clear();
        for (int row = start; row < end; row += Tile.Rows)
        {
            var tile = new Tile(all, panel.Width, row, end);
            for (int lane = 0; lane < width; lane += Lanes)
            {
                tile.AddTransposed(
                    Signed(panel, row, end, lane), Signed(panel, row + 1, end, lane), Signed(panel, row + 2, end, lane),
                    Signed(panel, row + 3, end, lane), sum + lane, width);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector512<double> Signed(PivotPanel panel, int row, int end, int lane) => row < end
        ? (row < panel.Width ? 1 : -1) * Vector512.Load(Slot(panel.Slots[panel.Start + row]) + lane)
        : default;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Finish(PivotPanel panel, double* sums, int count)
    {
        for (int i = 0, each = panel.Width * width; i < count; i++)
        {
            Update(Slot(panel.Slots[panel.Start]), keep: i > 0, 1, sums + (i * each), each);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(Block columns, int start, int end)
    {
        double* x = work.Data;
        for (int row = start; row < end; row++)
        {
            double* target = x + ((long)plan.Tree.Column[row] * width), source = columns.Data + row;
            for (int column = 0; column < width; column++, source += columns.Rows)
            {
                target[column] = column < columns.Columns ? *source : 0;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Store(Block columns, int start, int end)
    {
        double* x = work.Data;
        for (int row = start; row < end; row++)
        {
            double* source = x + ((long)plan.Tree.Column[row] * width), target = columns.Data + row;
            for (int column = 0; column < columns.Columns; column++, target += columns.Rows)
            {
                *target = source[column];
            }
        }
    }
}
