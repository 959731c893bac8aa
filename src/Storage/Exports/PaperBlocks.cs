using MklTE.Assembly;

namespace MklTE.Storage;

/// <summary>The blocks that the paper names, as views of the two mixed pencils on one mesh.</summary>
internal sealed record PaperBlocks(IReadOnlyList<MatrixBlock> Matrices, int[] InteriorNodes)
{
    public static PaperBlocks Of(Pencil undeflated, Pencil deflated)
    {
        // The pencil divides the basis of y by L, and α and β by L². L is a power of two, so undoing that is exact.
        double length = undeflated.LengthScale;
        MatrixBlock[] matrices =
        [
            OfK("K_P", undeflated, "phi", "phi"),
            OfK("F_P", undeflated, "phi", "y", length),
            OfK("M_P", undeflated, "y", "y", length * length),
            OfK("G", undeflated, "y", "r", -length),
            new("X", undeflated.M, Unknowns(undeflated, "phi"), Unknowns(undeflated, "phi")),
            new("Y", undeflated.M, Unknowns(undeflated, "phi"), Unknowns(undeflated, "r")),
            OfK("alpha", undeflated, "phi", "sigma", length * length),
            OfK("beta", undeflated, "r", "varsigma", length * length),
            OfK("K_hat", deflated, "phi", "phi"),
            OfK("F_hat", deflated, "phi", "r"),
            OfK("G_hat", deflated, "r", "r"),
        ];
        var phi = undeflated.Field("phi");
        return new(matrices, [.. Enumerable.Range(0, phi.Count).Select(phi.CarrierOf)]);
    }

    private static MatrixBlock OfK(string name, Pencil pencil, string rows, string columns, double factor = 1) =>
        new(name, pencil.K, Unknowns(pencil, rows), Unknowns(pencil, columns), factor);

    private static Range Unknowns(Pencil pencil, string name)
    {
        var field = pencil.Field(name);
        return field.Start..(field.Start + field.Count);
    }
}
