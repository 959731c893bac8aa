using MklTE.Assembly;

namespace MklTE.Storage;

/// <summary>
/// One unknown: the place of its field in the pencil's list, its node, cell or body, and its component.
/// </summary>
internal readonly record struct Unknown(int Field, int Carrier, int Component);

/// <summary>What each unknown of a pencil is. All numbers count from 0.</summary>
internal static class UnknownTable
{
    public static IEnumerable<Unknown> Of(Pencil pencil)
    {
        foreach (var (place, field) in pencil.Fields.Index().OrderBy(entry => entry.Item.Start))
        {
            for (int i = 0; i < field.Count; i++)
            {
                yield return new(place, field.CarrierOf(i), i % field.Components);
            }
        }
    }

    /// <summary>Writes one number for each unknown.</summary>
    public static Action<BinaryOutput> Column<T>(Pencil pencil, Func<Unknown, T> entry)
        where T : unmanaged => output =>
        {
            foreach (var unknown in Of(pencil))
            {
                output.Put(entry(unknown));
            }
        };
}
