using System.Linq.Expressions;

namespace MklTE;

/// <summary>Turns a formula into machine code. It can call the functions listed here and nothing else.</summary>
internal sealed class FormulaCompiler
{
    public const int MaxLength = 4000;
    public const int MaxNesting = 50;

    private static readonly Dictionary<string, Delegate> Functions = new()
    {
        ["abs"] = Unary(Math.Abs),
        ["sqrt"] = Unary(Math.Sqrt),
        ["exp"] = Unary(Math.Exp),
        ["log"] = Unary(Math.Log),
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
        ["atan2"] = Binary(Math.Atan2),
        ["hypot"] = Binary(double.Hypot),
        ["min"] = Binary(Math.Min),
        ["max"] = Binary(Math.Max),
    };

    private static readonly Dictionary<string, double> Constants = new() { ["pi"] = Math.PI, ["e"] = Math.E };

    private readonly ParameterExpression[] coordinates =
        [.. "xyz".Select(name => Expression.Parameter(typeof(double), $"{name}"))];
    private readonly HashSet<string> coordinatesUsed = [];
    private readonly Setting source;

    private FormulaCompiler(Setting source) => this.source = source;

    public static Formula Compile(string text, Setting source) =>
        new FormulaCompiler(source).Compile(text.Replace('−', '-').Trim());

    private static Func<double, double> Unary(Func<double, double> function) => function;

    private static Func<double, double, double> Binary(Func<double, double, double> function) => function;

    private Formula Compile(string text)
    {
        CheckLimits(text);
        var parsed = new FormulaGrammar(Resolve).Parse(text);
        if (!parsed.Success)
        {
            int offset = (int)Math.Min(parsed.Error!.ErrorOffset, text.Length);
            string fault = text is "" ? "an entry is empty"
                : offset == text.Length ? "it ends too soon"
                : $"'{text[offset]}' is out of place in '{text[Math.Max(0, offset - 12)..(offset + 1)]}'";
            throw source.NumberError($"cannot be read: {fault}. A formula looks like 2 + 0.5*sin(pi*x)^2.");
        }

        var lambda = Expression.Lambda<Func<double, double, double, double>>(parsed.Value, coordinates);
        return coordinatesUsed.Count == 0
            ? new(lambda.Compile(preferInterpretation: true)(0, 0, 0))
            : new(lambda.Compile(), coordinatesUsed.Contains("z"));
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
            return arguments?.Length == needed
                ? Expression.Call(function.Method, arguments)
                : throw source.NumberError(
                    $"cannot be read: {name} is written {name}({(needed == 1 ? "a" : "a, b")}).");
        }

        Expression value = coordinates.FirstOrDefault(coordinate => coordinate.Name == name) is { } used
            ? Use(used)
            : Constants.TryGetValue(name, out double constant)
                ? Expression.Constant(constant)
                : throw source.Error(
                    $"has the unknown name '{name}'. {Spelling.Advice(name, ["x", "y", "z", .. Constants.Keys, .. Functions.Keys])}");
        return arguments is null
            ? value
            : throw source.Error($"cannot be read: {name} is not a function. Write {name}*(…) for a product.");
    }

    private ParameterExpression Use(ParameterExpression coordinate)
    {
        coordinatesUsed.Add(coordinate.Name!);
        return coordinate;
    }
}
