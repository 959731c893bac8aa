using System.Globalization;
using System.Linq.Expressions;
using Pidgin;
using static MklTE.Formulas.Conditions;
using static Pidgin.Parser;

namespace MklTE.Formulas;

/// <summary>
/// The syntax of formulas. Only brackets make the parser recurse, so a limit on their depth bounds its stack.
/// </summary>
internal sealed class FormulaGrammar
{
    private static readonly Parser<char, string> Nothing = Parser<char>.Return("");
    private static readonly Parser<char, string> Digits = Parser<char>.Token(char.IsAsciiDigit).AtLeastOnceString();

    private static readonly Parser<char, string> Mantissa =
        Joined(Digits, Joined(String("."), Digits.Or(Nothing)).Or(Nothing)).Or(Joined(String("."), Digits));

    private static readonly Parser<char, string> Exponent =
        Try(Joined(CIString("e"), Joined(OneOf(String("+"), String("-"), Nothing), Digits))).Or(Nothing);

    private static readonly Parser<char, Expression> Number = Token(Joined(Mantissa, Exponent))
        .Select<Expression>(text => Expression.Constant(double.Parse(text, CultureInfo.InvariantCulture)));

    private static readonly Parser<char, string> Name =
        Token(Map((first, rest) => first + rest, Letter, LetterOrDigit.Or(Char('_')).ManyString()));

    private static readonly Parser<char, bool> IsNegated =
        Token(OneOf("+-")).Many().Select(signs => signs.Count(sign => sign == '-') % 2 == 1);

    // MATLAB's operators for arrays mean the same here.
    private static readonly Parser<char, string> PowerSign = Symbol("**", "^", ".^");
    private static readonly Parser<char, string> ProductSign = Symbol("*", "/", ".*", "./");
    private static readonly Parser<char, string> SumSign = Symbol("+", "-");
    private static readonly Parser<char, string> Relation =
        Symbol("<=", ">=", "==", "!=", "~=", "<", ">", "≤", "≥", "≠");

    private readonly Parser<char, Expression> formula;

    /// <param name="resolve">Gives the meaning of a name, with its arguments if it has any.</param>
    public FormulaGrammar(Func<string, Expression[]?, Expression> resolve)
    {
        var inner = Rec(() => formula!);
        var arguments = Bracketed(inner.Separated(Token(Char(',')))).Select(list => (Expression[]?)[.. list]);
        var named = Map(resolve, Name, arguments.Or(Parser<char>.Return<Expression[]?>(null)));
        var signed = Map((negated, value) => (negated, value), IsNegated, OneOf(Number, named, Bracketed(inner)));
        var power = signed.SeparatedAtLeastOnce(PowerSign).Select(Tower);
        var sum = Chain(Chain(power, ProductSign), SumSign);
        var comparison = Map(Comparisons, sum, Following(Relation, sum));
        formula = Chain(Chain(comparison, Symbol("&&", "&")), Symbol("||", "|"));
    }

    public Result<char, Expression> Parse(string text) =>
        SkipWhitespaces.Then(formula).Before(Parser<char>.End).Parse(text);

    private static Parser<char, string> Symbol(params string[] spellings) =>
        Token(OneOf(spellings.Select(spelling => Try(String(spelling)))));

    private static Parser<char, string> Joined(Parser<char, string> first, Parser<char, string> second) =>
        first.Then(second, (head, tail) => head + tail);

    private static Parser<char, T> Token<T>(Parser<char, T> parser) => parser.Before(Whitespace.SkipMany());

    private static Parser<char, T> Bracketed<T>(Parser<char, T> parser) =>
        parser.Between(Token(Char('(')), Token(Char(')')));

    private static Parser<char, IEnumerable<(string Sign, Expression Right)>> Following(
        Parser<char, string> signs, Parser<char, Expression> operand) =>
        Map((sign, right) => (sign, right), signs, operand).Many();

    private static Parser<char, Expression> Chain(Parser<char, Expression> operand, Parser<char, string> signs) => Map(
        (first, rest) => rest.Aggregate(first, (left, next) => next.Sign[^1] switch
        {
            '+' => Expression.Add(left, next.Right),
            '-' => Expression.Subtract(left, next.Right),
            '*' => Expression.Multiply(left, next.Right),
            '/' => Expression.Divide(left, next.Right),
            '&' => Call(Both, left, next.Right),
            _ => Call(Either, left, next.Right),
        }),
        operand,
        Following(signs, operand));

    // As in mathematics, a < b < c says that both hold. Each term gets a variable, so that it is computed once.
    private static Expression Comparisons(Expression first, IEnumerable<(string Sign, Expression Right)> following)
    {
        var rest = following.ToList();
        if (rest.Count == 0)
        {
            return first;
        }

        var terms = rest.Select(next => next.Right).Prepend(first).ToList();
        var values = terms.ConvertAll(_ => Expression.Variable(typeof(double)));
        var all = rest.Select(Expression (next, place) => Call(Comparison(next.Sign), values[place], values[place + 1]))
            .Aggregate(Expression.Multiply);
        return Expression.Block(values, [.. values.Zip(terms, Expression.Assign), all]);
    }

    private static Func<double, double, double> Comparison(string sign) => sign switch
    {
        "<" => Below,
        ">" => Above,
        "<=" or "≤" => NotAbove,
        ">=" or "≥" => NotBelow,
        "==" => Same,
        _ => Different,
    };

    private static MethodCallExpression Call(
        Func<double, double, double> function, Expression left, Expression right) =>
        Expression.Call(function.Method, left, right);

    // Powers group from the right and bind tighter than a sign: -2^-x^2 is -(2^(-(x^2))).
    private static Expression Tower(IEnumerable<(bool Negated, Expression Value)> levels)
    {
        Expression? exponent = null;
        foreach (var (negated, value) in levels.Reverse())
        {
            var power = exponent switch
            {
                null => value,
                ConstantExpression { Value: 2.0 } => Expression.Call(((Func<double, double>)Square).Method, value),
                _ => Expression.Power(value, exponent),
            };
            exponent = negated ? Expression.Negate(power) : power;
        }

        return exponent!;
    }

    // The commonest power, at a twentieth of the cost of Math.Pow.
    private static double Square(double value) => value * value;
}
