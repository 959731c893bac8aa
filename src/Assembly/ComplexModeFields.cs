namespace MklTE.Assembly;

/// <summary>The real and the imaginary parts of the fields of a complex eigenvalue.</summary>
/// <remarks>Both parts have |xᵀMx| as their signed mass.</remarks>
internal sealed record ComplexModeFields(ModeFields Real, ModeFields Imaginary);
