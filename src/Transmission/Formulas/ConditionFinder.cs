using System.Linq.Expressions;

namespace MklTE.Formulas;

/// <summary>Finds the parameters that a formula compares with something, or takes the sign of.</summary>
internal static class ConditionFinder
{
    /// <summary>Their places in the array of values.</summary>
    public static IEnumerable<int> ParametersIn(Expression formula)
    {
        // A long sum is as deep as it is long, so the walk keeps its own stack.
        var pending = new Stack<(Expression Node, bool IsInCondition)>([(formula, false)]);
        var found = new SortedSet<int>();
        while (pending.TryPop(out var entry))
        {
            if (entry is (BinaryExpression { NodeType: ExpressionType.ArrayIndex } parameter, true))
            {
                found.Add((int)((ConstantExpression)parameter.Right).Value!);
            }

            foreach (var operand in Operands(entry.Node))
            {
                pending.Push((operand, entry.IsInCondition || IsCondition(entry.Node)));
            }
        }

        return found;
    }

    // The grammar makes a block of each chain of comparisons.
    private static bool IsCondition(Expression node) =>
        node is BlockExpression or MethodCallExpression { Method.Name: nameof(Conditions.Sign) };

    private static Expression[] Operands(Expression node) => node switch
    {
        BinaryExpression binary => [binary.Left, binary.Right],
        UnaryExpression unary => [unary.Operand],
        MethodCallExpression call => [.. call.Arguments],
        BlockExpression block => [.. block.Expressions],
        _ => [],
    };
}
