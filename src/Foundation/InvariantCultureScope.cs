using System.Globalization;

namespace MklTE;

/// <summary>
/// While it lasts, numbers in messages and files look the same in every locale, on worker threads too.
/// </summary>
internal readonly struct InvariantCultureScope : IDisposable
{
    private readonly CultureInfo outer = CultureInfo.CurrentCulture;

    public InvariantCultureScope() => CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

    public void Dispose() => CultureInfo.CurrentCulture = outer;
}
