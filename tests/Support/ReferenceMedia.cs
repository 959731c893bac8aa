using MklTE.Assembly;

namespace MklTE.Tests.Support;

/// <summary>The tensors that the reference tables name, stated here apart from the product's own parser.</summary>
internal static class ReferenceMedia
{
    public static SymmetricTensor Tensor(string name) => name switch
    {
        "A1" or "A6" => SymmetricTensor.Isotropic(0.25),
        "A2" => new(0.5, 0.125, 1),
        "A3" => new(1.0 / 6, 0.125, 1),
        "A4" => new(0.1372, 0.1545, 1, Xy: 0.0189),
        "A5" => SymmetricTensor.Isotropic(11),
        "A7" => new(0.25, 0.5, 0.125),
        "A8" => new(0.25, 0.375, 0.25, Xy: -0.125, Yz: -0.125),
        "5,1;1,3" => new(5, 3, 1, Xy: 1),
        _ => SymmetricTensor.Isotropic(Repository.Number(name)),
    };

    public static Media Uniform(string tensor, double index = 1) => new(new Material(Tensor(tensor), index));
}
