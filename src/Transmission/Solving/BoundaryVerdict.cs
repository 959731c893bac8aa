using MklTE.Assembly;
using MklTE.Results;
using static System.FormattableString;

namespace MklTE.Solving;

/// <summary>The cautions that only a conductive boundary calls for.</summary>
internal static class BoundaryVerdict
{
    /// <summary>Under this strength, rounding has taken half the digits of the eigenvalue that η brings.</summary>
    private const double Faint = 1e-7, Rounding = 1e-13;

    /// <summary>The zero radius is at most this share of the first Dirichlet eigenvalue.</summary>
    private const double ZeroShare = 1e-3;

    /// <summary>An error this large, and so many times the least, is that of a k which may be 0.</summary>
    private const double DoubtfulError = 0.15, LeastExcess = 5;

    /// <param name="formulation">What was solved.</param>
    /// <param name="found">The outcome of its search.</param>
    /// <param name="needed">The nodes per wavelength that the order needs.</param>
    /// <param name="run">Takes the warnings.</param>
    public static void Warn(Formulation formulation, Findings found, double needed, Run run)
    {
        if (formulation.Waves.Boundary is not { Strength: > Rounding } boundary)
        {
            return;
        }

        var (request, spectrum, _, _) = found;
        var listed = found.Wanted.Select(pair => pair.Value.Real);
        double end = double.IsFinite(request.High) ? request.High : listed.DefaultIfEmpty().Max();
        bool withImaginary = found.Nearest?.Disc.HoldsImaginary ?? request.Complex;
        double cells = formulation.Waves.CellsPerBoundaryWave(Math.Sqrt(end), withImaginary);
        if (formulation.Discrete.Space.Basis.Order * cells is var nodes && nodes < needed)
        {
            run.Warn("The mesh is too coarse for the waves along the conductive boundary: "
                + Invariant($"{nodes:G2} nodes per wavelength up to k = {Math.Sqrt(end):G5}, ")
                + Invariant($"where {needed} are needed. Their eigenvalues may be missing or misplaced; ")
                + "refine the mesh or raise `order`.");
        }

        double small = ZeroShare * formulation.Waves.DirichletBound;
        if (spectrum.CoveredFrom > request.Low && !spectrum.GoesOnTowardZero && !spectrum.FailedNearZero)
        {
            run.Warn("A conductive boundary can put an eigenvalue at zero or next to it. "
                + Invariant($"Any with |k| < {Math.Sqrt(spectrum.CoveredFrom):G3} are not listed."));
        }
        else if (withImaginary && request.Low < small && boundary.NegativeRowStart < small)
        {
            run.Warn("The conductivity is so weak that its row of imaginary k begins next to zero. "
                + Invariant($"Those with |k| < {Math.Sqrt(small):G3} may not be listed."));
        }

        if (request.Low == 0 && boundary.Strength < Faint && double.IsInfinity(boundary.NegativeRowStart))
        {
            run.Warn("The conductivity is so weak that rounding sways the eigenvalue which it brings next to zero. "
                + "That one may be missing, or have few correct digits.");
        }
    }

    /// <summary>
    /// For some η, as (A − 1) / radius on a disk, there is a static solution. A mesh moves its k off zero, by as much
    /// as the error of that k.
    /// </summary>
    public static void WarnOfStaticModes(Result result, double[] errors, Run run)
    {
        int doubtful = errors.TakeWhile(error => error > Math.Max(DoubtfulError, LeastExcess * errors.Min())).Count();
        if (doubtful > 0)
        {
            double k = result.Eigenvalues[doubtful - 1].K;
            run.Warn(Invariant($"Up to k = {k:G5} the list may hold only the error of the mesh: with this ")
                + "conductivity k = 0 itself may be an eigenvalue. If these values shrink on a finer mesh, it is.");
        }
    }
}
