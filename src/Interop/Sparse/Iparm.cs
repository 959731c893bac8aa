namespace MklTE.Interop;

/// <summary>Slots of PARDISO's parameter array, numbered from 1 as in Intel's manual.</summary>
internal enum Iparm
{
    NoDefaults = 1,
    Ordering = 2,
    Permutation = 5,
    RefinementSteps = 8,
    PerturbationExponent = 10,
    Scaling = 11,
    Matching = 13,
    PerturbedPivots = 14,
    AnalysisPeakKibibytes = 15,
    PermanentKibibytes = 16,
    FactorKibibytes = 17,
    FactorNonzeros = 18,
    BunchKaufmanPivoting = 21,
    PositivePivots = 22,
    NegativePivots = 23,
    TwoLevelFactorization = 24,
    ZeroBasedIndices = 35,
    OutOfCore = 60,
    LeastCoreKibibytes = 63,
}

internal enum PardisoPhase
{
    Release = -1,
    Analyse = 11,
    Factor = 22,
    Solve = 33,
}

/// <summary>PARDISO's error codes. Those of the cluster solver agree.</summary>
internal enum PardisoStatus
{
    Success = 0,
    InconsistentInput = -1,
    OutOfMemory = -2,
    OrderingFailed = -3,
    ZeroPivot = -4,
    Internal = -5,
    PreorderingFailed = -6,
    SingularDiagonal = -7,
    IndexOverflow = -8,
    OutOfCoreMemory = -9,
    ScratchOpen = -10,
    ScratchReadWrite = -11,
}
