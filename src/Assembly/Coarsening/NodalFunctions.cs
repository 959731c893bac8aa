using System.Runtime.Intrinsics;
using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>
/// One field of some <see cref="LackingFunctions"/>, at the nodes of one level. It finds the nodes where interpolation
/// from a coarser level would get them wrong.
/// </summary>
/// <param name="Values">[unknowns of the finest level, lanes]</param>
/// <param name="Unknown">The unknown that holds each node's value.</param>
/// <param name="Stiffness">About the energy of each node's basis function.</param>
/// <param name="Mass">Its mass, in units of energy.</param>
internal sealed record NodalFunctions(LongArray<float> Values, int[] Unknown, float[] Stiffness, double[] Mass)
{
    /// <summary>
    /// Defects are squared errors of interpolation, weighted to bound their energy. Where few nodes hold nearly all of
    /// them, those are kept until only this share of the functions' energy is left.
    /// </summary>
    private const double LeftByFew = 0.01;

    /// <summary>Few nodes are this share of those that are kept anyway, or this number.</summary>
    private const double FewShare = 0.15, FewNodes = 200;

    /// <summary>Defects spread over many nodes are usual, up to this multiple of the energy.</summary>
    private const double LeftByMany = 2;

    /// <summary>
    /// Spread defects that lose the mass of a function, and not only its energy, weigh this much more.
    /// </summary>
    private const double WeightOfMass = 8;

    /// <summary>Among spread defects, those this many times the mean are kept too.</summary>
    private const double Outlier = 6;

    /// <summary>
    /// A node with this much mass for its energy lies where the waves are too short for twice its spacing.
    /// </summary>
    private const double Slow = 0.2;

    private const int NodesPerChunk = 4096;

    /// <summary>The field whose value at each node of the finest level is the given unknown.</summary>
    public static NodalFunctions Of(LackingFunctions functions, int[] unknowns) => new(
        functions.Values,
        unknowns,
        Array.ConvertAll(unknowns, unknown => functions.Stiffness[unknown]),
        Array.ConvertAll(unknowns, unknown => functions.Mass[unknown]));

    /// <summary>The nodes that must be kept: those with the largest defects in these fields, and slow ones.</summary>
    public static IEnumerable<int> WorstNodes(
        NodalFunctions[] fields, CsrMatrix prolongation, int[] kept, Workers workers)
    {
        var defects = new double[prolongation.RowCount];
        workers.For(defects.Length, NodesPerChunk, (start, end) =>
        {
            for (int node = start; node < end; node++)
            {
                foreach (var field in fields)
                {
                    defects[node] += field.Defect(node, prolongation, kept);
                }
            }
        });

        int[] nodes = [.. Enumerable.Range(0, defects.Length)];
        Array.Sort(defects, nodes);
        int CountAbove(double left)
        {
            double sum = 0;
            return defects.Length - defects.TakeWhile(defect => (sum += defect) <= left).Count();
        }

        double usual = defects.Sum() / Math.Max(1, defects.Length - kept.Length);
        int generous = CountAbove(LeftByFew), few = (int)Math.Max(FewNodes, FewShare * kept.Length);
        int outliers = Math.Min(few, defects.Count(defect => defect > Outlier * usual));
        bool IsSlow(int node) => Array.Exists(fields, field => field.Mass[node] > Slow * field.Stiffness[node]);
        return nodes[^(generous <= few ? generous : Math.Max(outliers, CountAbove(LeftByMany)))..]
            .Concat(workers.Where(nodes.Length, IsSlow));
    }

    /// <summary>The same on a coarser level, whose nodes are the given ones of this level.</summary>
    public NodalFunctions Below(int[] kept, CsrMatrix prolongation, int dimension)
    {
        // Twice the spacing doubles the energy of a basis function in 3D, and leaves it in 2D.
        float growth = dimension - 1;
        return new(
            Values, Array.ConvertAll(kept, node => Unknown[node]),
            Array.ConvertAll(kept, node => growth * Stiffness[node]),
            Restrict(Mass, prolongation));
    }

    /// <summary>The same for a level with nodes of its own, given the weights of the values at each.</summary>
    public NodalFunctions Sampled(CsrMatrix sampling, CsrMatrix prolongation, int dimension)
    {
        var (values, nearest) = (new float[sampling.RowCount * LackingFunctions.Count], new int[sampling.RowCount]);
        for (int node = 0; node < nearest.Length; node++)
        {
            var (sum, largest) = (Vector512<float>.Zero, 0.0);
            for (long entry = sampling.RowStart[node]; entry < sampling.RowStart[node + 1]; entry++)
            {
                var (source, weight) = (sampling.Columns[entry], sampling.Values[entry]);
                sum += (float)weight * At(source);
                (nearest[node], largest) = weight > largest ? (source, weight) : (nearest[node], largest);
            }

            sum.CopyTo(values, node * LackingFunctions.Count);
        }

        return Below(nearest, prolongation, dimension) with
        {
            Values = new(values),
            Unknown = [.. Enumerable.Range(0, nearest.Length)],
        };
    }

    private static double[] Restrict(double[] fine, CsrMatrix prolongation)
    {
        var coarse = new double[prolongation.ColumnCount];
        for (int node = 0; node < fine.Length; node++)
        {
            for (long entry = prolongation.RowStart[node]; entry < prolongation.RowStart[node + 1]; entry++)
            {
                coarse[prolongation.Columns[entry]] += prolongation.Values[entry] * fine[node];
            }
        }

        return coarse;
    }

    private Vector512<float> At(int node) =>
        Vector512.Create<float>(Values.Slice((long)Unknown[node] * LackingFunctions.Count, LackingFunctions.Count));

    private double Defect(int node, CsrMatrix prolongation, int[] kept)
    {
        var error = At(node);
        for (long entry = prolongation.RowStart[node]; entry < prolongation.RowStart[node + 1]; entry++)
        {
            error -= (float)prolongation.Values[entry] * At(kept[prolongation.Columns[entry]]);
        }

        return Vector512.Dot(error, error) * (Stiffness[node] + (WeightOfMass * Mass[node]));
    }
}
