namespace MklTE;

/// <summary>What to do with distinct nodes of a mesh that lie at one place.</summary>
public enum CoincidentNodes
{
    /// <summary>Refuse the mesh: such nodes make a hidden crack.</summary>
    Refuse,

    /// <summary>Make them one node, which joins the cells around them.</summary>
    Merge,

    /// <summary>Keep them apart: the crack is meant, and both of its sides are boundary.</summary>
    Keep,
}
