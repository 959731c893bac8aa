namespace MklTE.Assembly;

/// <summary>
/// What four scalar forms integrate at one point: ∇u·C∇v for two tensors C, and c u v for two weights c. They are named
/// as in <see cref="Forms"/>, which holds their integrals.
/// </summary>
internal readonly record struct FormWeights(
    SymmetricTensor Stiffness, SymmetricTensor Laplacian, double WeightedMass, double Mass)
{
    /// <summary>S[A], S[I], B[n] and B[1].</summary>
    public static FormWeights OfMedium(Coefficients medium) =>
        new(medium.Tensor, SymmetricTensor.Identity, medium.Index, 1);
}

/// <summary>The weights of the forms, given the medium at a point. It is all that sets one assembly apart.</summary>
internal delegate FormWeights Integrand(Coefficients medium);
