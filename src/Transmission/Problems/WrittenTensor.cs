using MklTE.Assembly;
using MklTE.Formulas;

namespace MklTE.Problems;

/// <summary>A tensor given as text: one entry, a diagonal, rows, or a name from the paper.</summary>
internal sealed class WrittenTensor : TensorField
{
    // Entries that should be equal may be written differently, and so be rounded differently.
    private const double SymmetryTolerance = 1e-12;

    private static readonly Dictionary<string, string> PaperMedia = new(StringComparer.OrdinalIgnoreCase)
    {
        ["A1"] = "1/4, 1/4",
        ["A2"] = "1/2, 1/8",
        ["A3"] = "1/6, 1/8",
        ["A4"] = "0.1372, 0.0189; 0.0189, 0.1545",
        ["A5"] = "11, 11, 11",
        ["A6"] = "1/4, 1/4, 1/4",
        ["A7"] = "1/4, 1/2, 1/8",
        ["A8"] = "1/4, -1/8, 0; -1/8, 3/8, -1/8; 0, -1/8, 1/4",
    };

    private readonly Formula[][] rows;

    private WrittenTensor(Setting source, Formula[][] rows)
        : base(source)
    {
        this.rows = rows;
        if (rows.Length > 3 || Size > 3 || (rows.Length > 1 && rows.Any(row => row.Length != rows.Length)))
        {
            throw source.NumberError(
                "has the wrong shape. Write one entry, a diagonal 1/2,1/8 or all rows '5,1;1,3', for 2 or 3 dimensions."
            );
        }

        Constant = Entries.All(entry => entry.Constant is not null) ? Evaluate(0, 0, 0, isConstant: true) : null;
        if (Constant?.IsPositiveDefinite(Math.Max(Size, 2)) == false)
        {
            throw source.NumberError("is not positive definite.");
        }
    }

    /// <summary>A name such as a1 is that of a parameter if there is one, and else of a medium of the paper.</summary>
    public override FormulaNames Names =>
        PaperName is { } name ? new([name], [], []) : FormulaNames.Of(Entries.Select(entry => entry.Names));

    private string? PaperName =>
        Source.Text.Trim() is ['A' or 'a', _, ..] name && name[1..].All(char.IsAsciiDigit) ? name : null;

    private bool HasParameters => Entries.Any(entry => entry.HasParameters);

    /// <summary>1 for a multiple of the identity, which fits both dimensions.</summary>
    private int Size => rows[0].Length;

    private IEnumerable<Formula> Entries => rows.SelectMany(row => row);

    public static WrittenTensor Of(Setting source)
    {
        string[][] texts = MatrixText.Rows(PaperMedia.GetValueOrDefault(source.Text.Trim(), source.Text), source);
        return new(source, [.. texts.Select(row => Array.ConvertAll(row, entry => Formula.Parse(entry, source)))]);
    }

    public override TensorField With(Parameters parameters)
    {
        if (PaperName is { } name && parameters.Has(name))
        {
            return new WrittenTensor(Source, [[new(parameters[name])]]);
        }

        if (!HasParameters)
        {
            return this;
        }

        Formula[] Closed(Formula[] row) => Array.ConvertAll(row, entry => entry.With(parameters, Source));
        return PaperName is null
            ? new WrittenTensor(Source, Array.ConvertAll(rows, Closed))
            : throw Source.Error("is unknown. The paper's media are A1 … A4 in 2D and A5 … A8 in 3D, and a parameter "
                + $"needs a value: `set = {PaperName}=…`.");
    }

    public override Func<double, double, double, SymmetricTensor> In(int dimension, Run run)
    {
        if (HasParameters)
        {
            return With(Parameters.None).In(dimension, run);
        }

        CheckSize(Size, dimension);
        Formula.CheckCoordinates(Entries, dimension, Source);

        // 2,5 is a valid diagonal, and also how half the world writes 2.5.
        if (rows is [[_, _]] && DecimalComma.IsLikely(Source.Text))
        {
            run.Warn($"{Source.Subject} is read as the two entries of a diagonal. Decimals are written with a point; " +
                "a space after the comma confirms the diagonal.");
        }

        return (x, y, z) => Constant ?? Evaluate(x, y, z, isConstant: false);
    }

    private SymmetricTensor Evaluate(double x, double y, double z, bool isConstant)
    {
        if (Size == 1)
        {
            return SymmetricTensor.Isotropic(rows[0][0].At(x, y, z));
        }

        double xx = Diagonal(0), yy = Diagonal(1), zz = Size == 3 ? Diagonal(2) : 1;
        return new(xx, yy, zz, Mixed(0, 1), Mixed(0, 2), Mixed(1, 2));

        double Diagonal(int i) => rows[rows.Length == 1 ? 0 : i][i].At(x, y, z);

        double Mixed(int i, int j)
        {
            if (j >= rows.Length)
            {
                return 0;
            }

            double upper = rows[i][j].At(x, y, z), lower = rows[j][i].At(x, y, z);
            if (Math.Abs(upper - lower) > SymmetryTolerance * (Math.Abs(xx) + Math.Abs(yy))
                || double.IsNaN(upper) != double.IsNaN(lower))
            {
                string point = isConstant ? "" : Size == 2 ? $" at ({x:G6}, {y:G6})" : $" at ({x:G6}, {y:G6}, {z:G6})";
                throw Source.NumberError(
                    $"is not symmetric{point}: entry ({i + 1},{j + 1}) is {upper} but ({j + 1},{i + 1}) is {lower}.");
            }

            return upper;
        }
    }
}
