using System.Linq.Expressions;
using System.Text.RegularExpressions;
using MklTE.Problems;

namespace MklTE.Formulas;

/// <summary>Turns a formula into machine code. It can call the functions listed here and nothing else.</summary>
internal sealed partial class FormulaCompiler
{
    public const int MaxLength = 4000;
    public const int MaxNesting = 50;

    private static readonly Dictionary<string, Delegate> Functions = new()
    {
        ["abs"] = Unary(Math.Abs),
        ["sqrt"] = Unary(Math.Sqrt),
        ["exp"] = Unary(Math.Exp),
        ["log"] = Unary(Math.Log),
        ["ln"] = Unary(Math.Log),
        ["log10"] = Unary(Math.Log10),
        ["sin"] = Unary(Math.Sin),
        ["cos"] = Unary(Math.Cos),
        ["tan"] = Unary(Math.Tan),
        ["asin"] = Unary(Math.Asin),
        ["acos"] = Unary(Math.Acos),
        ["atan"] = Unary(Math.Atan),
        ["sinh"] = Unary(Math.Sinh),
        ["cosh"] = Unary(Math.Cosh),
        ["tanh"] = Unary(Math.Tanh),
        ["sign"] = Unary(Conditions.Sign),
        ["atan2"] = Binary(Math.Atan2),
        ["hypot"] = Binary(double.Hypot),
        ["min"] = Binary(Math.Min),
        ["max"] = Binary(Math.Max),
        ["pow"] = Binary(Math.Pow),
        ["if"] = Conditions.Choose,
        ["where"] = Conditions.Choose,
    };

    private static readonly Dictionary<string, double> Constants =
        new() { ["pi"] = Math.PI, ["π"] = Math.PI, ["e"] = Math.E };

    // By their axes; the last stands for the distance from the origin.
    private static readonly Dictionary<string, int> Coordinates =
        new() { ["x"] = 0, ["y"] = 1, ["z"] = 2, ["x1"] = 0, ["x2"] = 1, ["x3"] = 2, ["r"] = 3 };

    private readonly ParameterExpression[] coordinates =
        [.. "xyz".Select(name => Expression.Parameter(typeof(double), $"{name}"))];
    private readonly ParameterExpression values = Expression.Parameter(typeof(double[]));
    private readonly HashSet<int> axesUsed = [];
    private readonly HashSet<string> builtInUsed = [];
    private readonly List<string> parameters = [];
    private readonly Setting source;

    private FormulaCompiler(Setting source) => this.source = source;

    public static IEnumerable<string> BuiltInNames => [.. Coordinates.Keys, .. Constants.Keys, .. Functions.Keys];

    public static Formula Compile(string text, Setting source)
    {
        var compiler = new FormulaCompiler(source);
        try
        {
            return compiler.Compile(WithoutModules(text).Replace('−', '-').Trim());
        }
        catch (InputException fault) when (compiler.parameters.Count > 0)
        {
            // A name before the fault may prove to be no parameter, and is then the first thing to point out.
            return new(new([.. compiler.parameters], [], []), _ => throw fault);
        }
    }

    /// <summary>Whether a name has a meaning of its own in formulas.</summary>
    public static bool IsReserved(string name) => BuiltInNames.Contains(name) || ImaginaryUnit().IsMatch(name);

    /// <summary>Python writes np.sin and math.pi for our sin and pi.</summary>
    public static string WithoutModules(string text) => Module().Replace(text, "");

    private static Func<double, double> Unary(Func<double, double> function) => function;

    private static Func<double, double, double> Binary(Func<double, double, double> function) => function;

    // In the plane z is 0.
    private static double Distance(double x, double y, double z) => Math.Sqrt((x * x) + (y * y) + (z * z));

    [GeneratedRegex(@"(?<![\w.])(np|numpy|math)\.(?=[a-z])")]
    private static partial Regex Module();

    // 0.1j, 0.1i, 0.1*I, 0.1im or complex(16, 0.1).
    [GeneratedRegex(@"(?<![\p{L}_])([ijIJ]|im|complex)(?![\p{L}_])")]
    private static partial Regex ImaginaryUnit();

    private Formula Compile(string text)
    {
        CheckLimits(text);
        if (ImaginaryUnit().IsMatch(text))
        {
            throw source.Error("is complex, but media must be real: an absorbing medium is not supported. Leave out "
                + "the imaginary part.");
        }

        var parsed = new FormulaGrammar(Resolve).Parse(text);
        if (!parsed.Success)
        {
            int offset = (int)Math.Min(parsed.Error!.ErrorOffset, text.Length);
            string fault = text is "" ? "an entry is empty"
                : offset == text.Length ? "it ends too soon"
                : $"'{text[offset]}' is out of place in '{text[Math.Max(0, offset - 12)..(offset + 1)]}'";
            throw source.NumberError($"cannot be read: {fault}. A formula looks like 2 + 0.5*sin(pi*x)^2.");
        }

        var body = parsed.Value;
        var (isConstant, usesZ) = (axesUsed.Count == 0, axesUsed.Contains(2));
        var function = Expression.Lambda<Func<double, double, double, double[], double>>(body, [.. coordinates, values])
            .Compile(preferInterpretation: isConstant);
        var switching = isConstant ? [] : ConditionFinder.ParametersIn(body).Select(place => parameters[place]);
        var names = new FormulaNames([.. parameters], [.. switching], [.. builtInUsed]);
        Formula Close(double[] given) => isConstant
            ? new(function(0, 0, 0, given)) { Names = names }
            : new((x, y, z) => function(x, y, z, given), usesZ) { Names = names };

        return parameters.Count == 0 ? Close([]) : new(names, Close);
    }

    private void CheckLimits(string text)
    {
        if (text.Length > MaxLength)
        {
            throw source.Error($"is too long: a formula may have {MaxLength} characters.");
        }

        int depth = 0;
        foreach (char letter in text)
        {
            depth += letter switch { '(' => 1, ')' => -1, _ => 0 };
            if (depth > MaxNesting)
            {
                throw source.Error($"is nested too deeply: a formula may have {MaxNesting} levels of brackets.");
            }
        }
    }

    private Expression Resolve(string name, Expression[]? arguments)
    {
        if (Functions.TryGetValue(name, out var function))
        {
            int needed = function.Method.GetParameters().Length;
            string parameters = needed switch { 1 => "a", 2 => "a, b", _ => "c, a, b" };
            string usage = $"cannot be read: {name} is written {name}({parameters}).";
            return arguments?.Length == needed
                ? Expression.Call(function.Method, arguments)
                : throw source.Error(usage + (arguments?.Length > needed ? DecimalComma.HintIfAny(source.Text) : ""));
        }

        var value = BuiltInValue(name) ?? Parameter(name);
        return arguments is null
            ? value
            : throw source.Error($"cannot be read: {name} is not a function. Write {name}*(…) for a product.");
    }

    private BinaryExpression Parameter(string name)
    {
        if (!parameters.Contains(name))
        {
            parameters.Add(name);
        }

        return Expression.ArrayIndex(values, Expression.Constant(parameters.IndexOf(name)));
    }

    private Expression? BuiltInValue(string name)
    {
        if (Constants.TryGetValue(name, out double constant))
        {
            builtInUsed.Add(name);
            return Expression.Constant(constant);
        }

        if (!Coordinates.TryGetValue(name, out int axis))
        {
            return null;
        }

        builtInUsed.Add(name);
        axesUsed.Add(axis);
        return axis < coordinates.Length
            ? coordinates[axis]
            : Expression.Call(((Func<double, double, double, double>)Distance).Method, coordinates);
    }
}
