namespace MklTE.Meshing;

/// <summary>A mesh of a built-in domain, whose size is known before it is built.</summary>
internal abstract class MeshPlan(int dimension)
{
    private const int Region = 1;

    public int Dimension => dimension;

    public abstract MeshCounts Counts(int order = 1);

    /// <summary>The mesh: one region, positively oriented cells, numbered for locality.</summary>
    public Mesh Build(Workers workers)
    {
        var counts = Counts();
        MeshCounts.RequireIndexable(counts.Cells, dimension);
        var regions = GC.AllocateUninitializedArray<int>((int)counts.Cells);
        workers.For(regions.Length, (start, end) => regions.AsSpan(start..end).Fill(Region));
        return Build((int)counts.Nodes, regions, workers);
    }

    protected abstract Mesh Build(int vertexCount, int[] regions, Workers workers);
}
