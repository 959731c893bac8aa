using System.Runtime.CompilerServices;

namespace MklTE.Studies.Fits;

/// <summary>
/// Least squares for a step within the unit cube. A search solves some 100,000 of these with a few unknowns each, too
/// small to be worth a call of LAPACK.
/// </summary>
internal readonly struct NormalEquations(int size)
{
    /// <summary>By rows, each with its right-hand side at the end.</summary>
    private readonly double[] entries = new double[size * (size + 1)];

    /// <summary>One more equation: slopes · step = gap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double[] slopes, double gap, double weight)
    {
        for (int i = 0; i < size; i++)
        {
            var row = Row(entries, i);
            for (int j = 0; j <= size; j++)
            {
                row[j] += weight * slopes[i] * (j < size ? slopes[j] : gap);
            }
        }
    }

    /// <summary>Adds a share of the trace, in a diagonal metric. False if the equations say nothing.</summary>
    public bool TryDamp(double share, double[] metric)
    {
        double trace = 0;
        for (int i = 0; i < size; i++)
        {
            trace += Row(entries, i)[i] / metric[i];
        }

        for (int i = 0; i < size; i++)
        {
            Row(entries, i)[i] += share * trace * metric[i];
        }

        return trace > 0 && double.IsFinite(share * trace);
    }

    /// <summary>Where the step ends. An axis that would leave the cube, or the reach, is held there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] StepFrom(double[] place, double reach)
    {
        var step = new double[size];
        double Held(int axis) =>
            Math.Clamp(step[axis], Math.Max(-reach, -place[axis]), Math.Min(reach, 1 - place[axis]));
        for (int round = 0; round <= size; round++)
        {
            Solve(step);
            int worst = 0;
            for (int axis = 1; axis < size; axis++)
            {
                worst = Math.Abs(step[axis] - Held(axis)) > Math.Abs(step[worst] - Held(worst)) ? axis : worst;
            }

            if (step[worst] == Held(worst))
            {
                break;
            }

            var row = Row(entries, worst);
            row.Clear();
            (row[worst], row[size]) = (1, Held(worst));
        }

        for (int axis = 0; axis < size; axis++)
        {
            step[axis] = Math.Clamp(place[axis] + Held(axis), 0, 1);
        }

        return step;
    }

    private Span<double> Row(Span<double> matrix, int i) => matrix.Slice(i * (size + 1), size + 1);

    // Gauss–Jordan. The matrix is positive definite but for rows of the identity, so it needs no pivoting.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(double[] step)
    {
        Span<double> matrix = stackalloc double[entries.Length];
        entries.CopyTo(matrix);
        for (int pivot = 0; pivot < size; pivot++)
        {
            var source = Row(matrix, pivot);
            for (int i = 0; i < size; i++)
            {
                var row = Row(matrix, i);
                double factor = i == pivot ? 0 : row[pivot] / source[pivot];
                for (int j = pivot; j <= size; j++)
                {
                    row[j] -= factor * source[j];
                }
            }
        }

        for (int i = 0; i < size; i++)
        {
            step[i] = Row(matrix, i)[size] / Row(matrix, i)[i];
        }
    }
}
