using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>A few steps toward the solution of K Z − M Z Λ = R, each lane on its own.</summary>
internal interface IInnerIteration : IDisposable
{
    /// <summary>Goes on until each lane has gained its factor. It overwrites the residual.</summary>
    /// <returns>The solution, in a block that the next call reuses.</returns>
    LaneBlock Solve(LaneShifts shifts, LaneBlock residual, double[] reduction, int mostSteps);
}
