namespace MklTE.Planning;

/// <summary>
/// The measured constants of the forecasts, from two cores of an AMD EPYC (Zen 5) and MKL 2020.4.
/// scripts/forecasts compares the forecasts with real runs. "Per unknown" means of the two-field pencil.
/// </summary>
internal static class Calibration
{
    /// <summary>The runtime, the program and the pages of MKL that a solve touches.</summary>
    public const double ProcessBytes = 105 * Amounts.Mebibyte;
    public const double ThreadBytes = 2 * Amounts.Mebibyte;
    public const double StartSeconds = 0.3;

    /// <summary>Meshing and assembly, for each pair of nodes in a cell.</summary>
    public const double AssemblySecondsPerPair = 2e-8;

    /// <summary>PARDISO's ordering, for each row and each entry of the matrix.</summary>
    public const double AnalysisSecondsPerRow = 3e-6, AnalysisSecondsPerEntry = 2e-7;

    /// <summary>What the analysis keeps: for each row, each entry of the matrix, and each thread and row.</summary>
    public const double TableBytesPerRow = 440, TableBytesPerEntry = 20, TableBytesPerThreadRow = 16;

    /// <summary>In 3D the factor's index lists add this for each unknown.</summary>
    public const double TableBytesIn3D = 230;

    /// <summary>The analysis' peak over what it keeps.</summary>
    public const double AnalysisPeak = 1.3;

    /// <summary>The factor and the work space of the factorization.</summary>
    public const double BytesPerFactorEntry = 8.2, FactorBytesPerRow = 90;
    public const double ScratchBytesPerFactorEntry = 8.8;

    /// <summary>The least that PARDISO needs out of core, as a share of the factor.</summary>
    public static double LeastCoreShare(int threads) => Math.Min(0.075 * Math.Sqrt(Math.Max(1, threads - 1)), 1);

    /// <summary>A margin on that least amount, and the further share of the factor that is of any use.</summary>
    public const double CoreHeadroom = 1.1, SpareCoreShare = 0.17;

    /// <summary>What a run out of core takes beyond the memory that PARDISO is given.</summary>
    public const double OutOfCoreExtraBytes = 25 * Amounts.Mebibyte;
    public const double OutOfCoreFactorSlowdown = 3, OutOfCoreSolveSlowdown = 12;

    /// <summary>The share of the factor and of the tables that every rank holds, however many there are.</summary>
    public const double UnsharedFactor = 0.15, UnsharedTables = 0.4;

    /// <summary>
    /// The factorization's operations per second on one core, and the time of a solve per entry of the factor.
    /// </summary>
    public const double FactorFlops = 4.2e10, SolveSecondsPerEntry = 4e-10;

    /// <summary>In a search for a range, the number of eigenvalues to reckon with.</summary>
    public const int CountInRange = 20;

    /// <summary>With complex eigenvalues, the search converges about so many times as many.</summary>
    public const double ComplexShare = 3;

    /// <summary>
    /// The Krylov basis, its image and the work columns. Blocks are wider where the factor has long rows, and one
    /// shift serves only so many eigenvalues.
    /// </summary>
    public static double BasisColumns(double count, bool complex, bool wideBlocks) =>
        Math.Min((6 * count) + (wideBlocks ? 130 : 60), complex ? 3100 : 830);

    public static double Solves(double count) => (6 * count) + 110;

    /// <summary>
    /// Entries of the factor of a two-field pencil of n unknowns, on a compact body with linear elements.
    /// </summary>
    public static double FactorEntries(int dimension, double n) =>
        n * (dimension == 2 ? (4.1 * Math.Log2(n)) - 14.4 : (19.2 * Math.Cbrt(n)) - 150);

    /// <summary>Operations of the factorization over (entries² / unknowns).</summary>
    public static double FlopsPerSquaredEntries(int dimension) => dimension == 2 ? 6 : 3;

    /// <summary>The factor's entries relative to linear elements with as many unknowns.</summary>
    public static double OrderFill(int dimension, int order) =>
        order == 1 ? 1 : (dimension, order) == (2, 2) ? 1.28 : 1.09;

    /// <summary>The factor's entries relative to the two-field pencil.</summary>
    public static double PencilFill(int dimension, PencilKind pencil) =>
        pencil == PencilKind.TwoField ? 1 : dimension == 2 ? 1.65 : 1.13;

    /// <summary>Nested dissection fills in along its separators, and those of a thin body are small.</summary>
    public static double ShapeFill(double surface) => Math.Pow(Math.Max(surface, 1), -0.77);

    /// <summary>
    /// Multigrid's hierarchy and vectors for each unknown, beyond the mesh and the pencil. About half as many vectors
    /// again as are wanted are tracked, in sixteens, and more than sixteen keep their cycles.
    /// </summary>
    public static double MultigridBytes(int dimension, double count, double entriesPerRow) =>
        (dimension == 2 ? 850 : 350) + (5 * entriesPerRow) + (count <= 8 ? 0 : 300 + (24 * count));

    /// <summary>The direct solve on its coarsest level, which stops growing.</summary>
    public static double CoarsestBytes(int dimension, double unknowns) =>
        Math.Min(dimension == 2 ? 40 : 100, 10 + (unknowns / 2500)) * Amounts.Mebibyte;

    /// <summary>What a solid adds: its coarse rows are longer, and so are those of the test of the level.</summary>
    public static double SolidMultigridBytes(int dimension, double unknowns, double entries) =>
        (2 * (dimension - 1) * CoarsestBytes(dimension, unknowns)) + (10 * entries);

    /// <summary>
    /// Its time on one core for each unknown, and its fixed cost: the direct solve on the coarsest level.
    /// </summary>
    public static double MultigridSeconds(double count, double entriesPerRow) =>
        8.5e-6 * (0.5 + (count / 12)) * (0.5 + (entriesPerRow / 30));

    public const double MultigridStartSeconds = 0.5;

    /// <summary>A whole solve for six eigenvalues takes as long as so many of its cycles.</summary>
    public const double CyclesPerSolve = 40;

    /// <summary>
    /// With A = I: the factor of the strip, for each node of the boundary. A strip is one cell thick.
    /// </summary>
    public static double StripBytes(int dimension, int order) => (dimension == 2 ? 4e3 : 8e3) * order * order;

    /// <summary>And the cycles that it keeps, for each unknown.</summary>
    public const double MixingBytes = 450;

    /// <summary>
    /// What the strip and the further steps cost. In the plane, single precision soon fails on the small cells too.
    /// </summary>
    public static double StripSlowdown(int dimension, int order) => dimension == 2 ? 6 : 2 * order;

    /// <summary>
    /// On thin cells, and for modes with fine detail: the further steps, and the chance of having to factor after all.
    /// </summary>
    public const double StretchSlowdown = 5, RoughSlowdown = 2;
}
