namespace MklTE.Meshing;

/// <summary>One direction of a grid, with its number of steps.</summary>
/// <param name="Steps">The number of boxes along it.</param>
/// <param name="IsMirrored">Whether the diagonals of rectangles at a step run backward along this axis.</param>
internal sealed record GridAxis(int Steps, Func<int, bool> IsMirrored)
{
    /// <summary>True if the last step leads back to the start.</summary>
    public bool IsClosed { get; init; }

    /// <summary>
    /// The steps over which the grid's hole extends. A box is left out if it is in the hole on every axis.
    /// </summary>
    public (int Start, int End) Hole { get; init; }

    /// <summary>The vertices at which the grid bends so much that no cell should reach across.</summary>
    public Func<int, bool> IsCrease { get; init; } = _ => false;

    public int Vertices => IsClosed ? Steps : Steps + 1;

    /// <summary>Diagonals run from both ends toward the middle, so one leaves each corner.</summary>
    public static GridAxis Symmetric(int steps) => new(steps, step => 2 * step >= steps);

    public bool InHole(int step) => step >= Hole.Start && step < Hole.End;

    /// <summary>True if the steps on both sides of a vertex are in the hole or beyond the grid.</summary>
    public bool HoleSurrounds(int vertex) => InHole(Math.Max(vertex - 1, 0)) && InHole(Math.Min(vertex, Steps - 1));
}
