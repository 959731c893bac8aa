using System.Globalization;
using System.Linq.Expressions;
using Pidgin;
using static Pidgin.Parser;

namespace MklTE;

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

    private readonly Parser<char, Expression> sum;

    /// <param name="resolve">Gives the meaning of a name, with its arguments if it has any.</param>
    public FormulaGrammar(Func<string, Expression[]?, Expression> resolve)
    {
        var inner = Rec(() => sum!);
        var arguments = Bracketed(inner.Separated(Token(Char(',')))).Select(list => (Expression[]?)[.. list]);
        var named = Map(resolve, Name, arguments.Or(Parser<char>.Return<Expression[]?>(null)));
        var signed = Map((negated, value) => (negated, value), IsNegated, OneOf(Number, named, Bracketed(inner)));
        var power = signed.SeparatedAtLeastOnce(Token(Try(String("**")).Or(String("^")))).Select(Tower);
        sum = Chain(Chain(power, "*/"), "+-");
    }

    public Result<char, Expression> Parse(string text) =>
        SkipWhitespaces.Then(sum).Before(Parser<char>.End).Parse(text);

    private static Parser<char, string> Joined(Parser<char, string> first, Parser<char, string> second) =>
        first.Then(second, (head, tail) => head + tail);

    private static Parser<char, T> Token<T>(Parser<char, T> parser) => parser.Before(Whitespace.SkipMany());

    private static Parser<char, T> Bracketed<T>(Parser<char, T> parser) =>
        parser.Between(Token(Char('(')), Token(Char(')')));

    private static Parser<char, Expression> Chain(Parser<char, Expression> operand, string operators) => Map(
        (first, rest) => rest.Aggregate(first, (left, next) => next.symbol switch
        {
            '+' => Expression.Add(left, next.right),
            '-' => Expression.Subtract(left, next.right),
            '*' => Expression.Multiply(left, next.right),
            _ => Expression.Divide(left, next.right),
        }),
        operand,
        Map((symbol, right) => (symbol, right), Token(OneOf(operators)), operand).Many());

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
