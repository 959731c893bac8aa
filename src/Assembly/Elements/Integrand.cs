namespace MklTE.Assembly;

/// <summary>
/// What four scalar forms integrate at one point: ∇u·C∇v for two tensors C, and c u v for two weights c. They are named
/// as in <see cref="Forms"/>, which holds their integrals.
/// </summary>
internal readonly record struct FormWeights(
    SymmetricTensor Stiffness, SymmetricTensor Laplacian, double WeightedMass, double Mass)
{
    /// <summary>S[A], S[A_b], B[n] and B[n_b]. The usual background has A_b = I and n_b = 1.</summary>
    public static FormWeights OfMedium(in Coefficients medium, in Coefficients background) =>
        new(medium.Tensor, background.Tensor, medium.Index, background.Index);
}

/// <summary>The weights of the forms, given the media at a point. It is all that sets one assembly apart.</summary>
internal delegate FormWeights Integrand(in Coefficients medium, in Coefficients background);
