using MklTE.Tests.Eigen;
using MklTE.Tests.Eigen.Generator;
using MklTE.Tests.Support;

namespace MklTE.Tests.Elastic;

/// <summary>Solids against independent judges. MKLTE_PROPERTY_CASES and MKLTE_SEEDS set how many.</summary>
public sealed class RandomSolidTests
{
    [Test]
    public void The_real_eigenvalues_of_small_solids_are_those_of_QZ() =>
        DenseAgreementTests.AssertAgreement(RandomSolids.Small, usualCases: 8);

    [Test]
    public void A_layered_solid_has_the_roots_of_its_determinant() => Assert.That(
        GeneratedProblemTests.Try([2], RandomSolids.Realistic)[0].Agreed,
        Is.EqualTo(Judges.Multigrid | Judges.Bessel | Judges.Inertia));

    [Explicit]
    [Test]
    public void Hundreds_of_solids_show_no_disagreement() =>
        GeneratedProblemTests.Try(Seeds.Chosen("1:300"), RandomSolids.Realistic);
}
