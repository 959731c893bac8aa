using System.Runtime.CompilerServices;

namespace MklTE.Assembly;

/// <summary>
/// Integrates λ div u div u′ + 2μ ε(u):ε(u′) and ρ u·u′ over one cell, for the solid and for its background. Each
/// worker has its own instance.
/// </summary>
internal sealed class SolidIntegrator
{
    private readonly LagrangeSpace space;
    private readonly Media media;
    private readonly bool lessBackground;
    private readonly SolidLayout layout;
    private readonly GradientProducts products;
    private readonly double[] pairs, ones, lame, shear, density;
    private readonly Solid[] solids, backgrounds;

    public SolidIntegrator(LagrangeSpace space, Media media, bool lessBackground)
    {
        (this.space, this.media, this.lessBackground) = (space, media, lessBackground);
        (layout, products) = (new(space.Mesh.Dimension), new(space, ReferenceElement.Of(space.Basis)));
        pairs = new double[layout.Size * space.Basis.Count * (space.Basis.Count + 1) / 2];
        ones = [.. Enumerable.Repeat(1.0, products.Stride)];
        (lame, shear, density) = (new double[ones.Length], new double[ones.Length], new double[ones.Length]);
        (solids, backgrounds) = (new Solid[products.PointCount], new Solid[products.PointCount]);
    }

    /// <summary>Gives the pairs of nodes (i, j ≤ i) row by row, each in the <see cref="SolidLayout"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Integrate(int cell)
    {
        var mesh = space.Mesh;
        if (!products.TryMoveTo(cell))
        {
            throw new InputException(
                $"The curved cell {MediaCheck.Place(CellFrame.Straight(mesh, cell).Point, mesh, cell)} is folded when "
                + $"elements of order {space.Basis.Order} follow it. Use a finer mesh or a higher `order`.");
        }

        bool solidVaries = Sample(media.Of(mesh, cell), isBackground: false, cell, solids);
        bool backgroundVaries = Sample(media.BackgroundOf(mesh, cell), isBackground: true, cell, backgrounds);
        solidVaries |= lessBackground && backgroundVaries;
        for (int point = 0; lessBackground && point < (solidVaries ? solids.Length : 1); point++)
        {
            solids[point] = solids[point].Over(backgrounds[point]);
        }

        Array.Clear(pairs);
        var plain = products.Integrate(ones, ones);
        for (int pair = 0; pair * layout.Size < pairs.Length; pair++)
        {
            pairs[(pair * layout.Size) + layout.PlainMass] = plain[((pair + 1) * GradientProducts.Terms) - 1];
        }

        Add(plain, solidVaries ? default : solids[0], 0);
        Add(plain, backgroundVaries ? default : backgrounds[0], layout.Background);
        if (solidVaries)
        {
            AddVarying(solids, 0);
        }

        if (backgroundVaries)
        {
            AddVarying(backgrounds, layout.Background);
        }

        return pairs;
    }

    // The solid at each point, and whether it varies. Linear elements take that at the centroid.
    private bool Sample(Material material, bool isBackground, int cell, Solid[] values)
    {
        if (material.Constant is not null || space.Basis.Order == 1)
        {
            Array.Fill(values, Solid.Of(material.AtCentroid(space.Mesh, cell)));
            return false;
        }

        for (int point = 0; point < values.Length; point++)
        {
            values[point] = SolidCheck.ValidAt(material, isBackground, products.PlaceOf(point), space.Mesh, cell);
        }

        return true;
    }

    private void AddVarying(Solid[] values, int offset)
    {
        for (int point = 0; point < values.Length; point++)
        {
            (lame[point], shear[point], density[point]) = values[point];
        }

        Add(products.Integrate(lame, density), new(Lame: 1, Shear: 0, Density: 1), offset);
        Add(products.Integrate(shear, density), new(Lame: 0, Shear: 1, Density: 0), offset);
    }

    // With D = ∫ ∇φᵢ ∇φⱼᵀ, the block of a pair of nodes is λ D + μ Dᵀ + μ trace(D) I.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(ReadOnlySpan<double> integrals, Solid solid, int offset)
    {
        int dimension = layout.Dimension;
        for (int at = 0; at < integrals.Length; at += GradientProducts.Terms, offset += layout.Size)
        {
            var d = integrals.Slice(at, GradientProducts.Terms);
            var block = pairs.AsSpan(offset, layout.Background);
            double ofTrace = solid.Shear * (d[0] + d[4] + d[8]);
            for (int a = 0; a < dimension; a++)
            {
                for (int b = 0; b < dimension; b++)
                {
                    block[(a * dimension) + b] += (solid.Lame * d[(3 * a) + b]) + (solid.Shear * d[(3 * b) + a]);
                }

                block[a * (dimension + 1)] += ofTrace;
            }

            block[^1] += solid.Density * d[^1];
        }
    }
}
