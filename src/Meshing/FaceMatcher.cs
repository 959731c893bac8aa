using System.Numerics;

namespace MklTE.Meshing;

/// <summary>Counts the cells on each face. A face is met at its lowest vertex, in a small hash table.</summary>
internal sealed class FaceMatcher(Mesh mesh)
{
    private Slot[] table = new Slot[256];
    private int[] used = new int[256];

    public List<CellFace> Single { get; } = [];

    public List<CellFace> Overshared { get; } = [];

    public void MatchFacesAt(int vertex, ReadOnlySpan<int> cells)
    {
        if (table.Length < 6 * cells.Length)
        {
            table = new Slot[BitOperations.RoundUpToPowerOf2((uint)(6 * cells.Length))];
            used = new int[table.Length];
        }

        int count = 0;
        Span<int> higher = stackalloc int[4];
        foreach (int cell in cells)
        {
            var corners = mesh.Cell(cell);
            int found = 0, own = 0;
            for (int corner = 0; corner < corners.Length; corner++)
            {
                higher[found] = corner;
                found += corners[corner] > vertex ? 1 : 0;
                own = corners[corner] == vertex ? corner : own;
            }

            // The corner numbers add up to 3 in a triangle and 6 in a tetrahedron, which gives the opposite one.
            for (int i = 0; i < found; i++)
            {
                if (corners.Length == 3)
                {
                    Add(corners[higher[i]], 0, new(cell, 3 - own - higher[i]), ref count);
                    continue;
                }

                for (int j = 0; j < i; j++)
                {
                    Add(corners[higher[i]], corners[higher[j]], new(cell, 6 - own - higher[i] - higher[j]), ref count);
                }
            }
        }

        foreach (int place in used.AsSpan(0, count))
        {
            if (table[place].Cells != 2)
            {
                (table[place].Cells == 1 ? Single : Overshared).Add(table[place].Face);
            }

            table[place].Cells = 0;
        }
    }

    private void Add(int a, int b, CellFace face, ref int count)
    {
        long key = ((long)Math.Min(a, b) << 32) | (uint)Math.Max(a, b);
        int mask = table.Length - 1;
        int place = (int)(((ulong)key * 0x9E3779B97F4A7C15) >> 36) & mask;
        while (table[place].Cells != 0 && table[place].Key != key)
        {
            place = (place + 1) & mask;
        }

        ref Slot slot = ref table[place];
        if (slot.Cells++ == 0)
        {
            (slot.Key, slot.Face, used[count++]) = (key, face, place);
        }
    }

    private struct Slot
    {
        public long Key;
        public CellFace Face;
        public int Cells;
    }
}
