namespace MklTE.Studies;

/// <summary>The eigenvalues that the paper prints for a mesh with this many unknowns in its deflated pencil.</summary>
internal sealed record PaperRow(int Unknowns, double[] K);

/// <summary>
/// The results of Q. Liu, T. Li and S. Zhang, "A mixed element scheme of Helmholtz transmission eigenvalue problem
/// for anisotropic media".
/// </summary>
internal static class PaperTables
{
    public static IReadOnlyList<PaperCase> Cases { get; } =
    [
        new("disk", "A1",
        [
            new(708, [5.8978, 6.9404, 6.9541, 7.8375, 7.8555, 7.8845]),
            new(2_688, [5.8301, 6.8386, 6.8392, 7.6392, 7.6405, 7.6747]),
            new(10_600, [5.8117, 6.8108, 6.8109, 7.5850, 7.5851, 7.6239]),
            new(44_268, [5.8067, 6.8031, 6.8031, 7.5705, 7.5705, 7.6107]),
            new(178_888, [5.8056, 6.8013, 6.8013, 7.5671, 7.5671, 7.6076]),
            new(702_482, [5.8053, 6.8009, 6.8009, 7.5663, 7.5663, 7.6069]),
        ]),
        new("square", "A1", [new(907_384, [5.2987])]),
        new("square", "A2", [new(907_384, [4.3867])]),
        new("square", "A3", [new(907_384, [3.5816])]),
        new("square", "A4", [new(907_384, [3.6105])]),
        new("lshape", "A1", [new(680_664, [6.7284])]),
        new("lshape", "A2", [new(680_664, [5.9350])]),
        new("lshape", "A3", [new(680_664, [4.3026])]),
        new("lshape", "A4", [new(680_664, [4.3514])]),
        new("ring", "A1", [new(535_124, [11.3526])]),
        new("ring", "A2", [new(535_124, [11.6678])]),
        new("ring", "A3", [new(535_124, [7.1936])]),
        new("ring", "A4", [new(535_124, [7.1943])]),
        new("ball", "A5",
        [
            new(7_796, [5.2964, 5.9969, 6.2199, 7.4322, 8.6910, 9.7576]),
            new(53_500, [5.2281, 5.9160, 6.1348, 7.2947, 8.4790, 9.4481]),
            new(382_271, [5.2097, 5.8936, 6.1113, 7.2562, 8.4193, 9.3611]),
            new(2_907_867, [5.2052, 5.8882, 6.1057, 7.2469, 8.4048, 9.3402]),
        ]),
        new("cube", "A6", [new(722_772, [5.2602, 5.9167, 5.9168, 5.9168, 6.3506, 6.3506])]),
        new("cube", "A7", [new(722_772, [4.7106, 5.0600, 5.5420, 5.7049, 6.2222, 6.3625])]),
        new("cube", "A8", [new(722_772, [4.8690, 4.9720, 5.7786, 5.7893, 5.9318, 6.2632])]),
        new("cube-cavity", "A6", [new(630_462, [10.1747, 10.3596, 10.3609, 10.3620, 10.4774, 10.4789])]),
        new("cube-cavity", "A7", [new(630_462, [8.7369, 8.8006, 8.8962, 8.9308, 9.5239, 9.5707])]),
        new("cube-cavity", "A8", [new(630_462, [9.2961, 9.3513, 9.4267, 9.4805, 9.6826, 9.9264])]),
        new("cube-drilled", "A6", [new(572_794, [9.4155, 9.5137, 9.5139, 9.5182, 9.5311, 9.5965])]),
        new("cube-drilled", "A7", [new(572_794, [9.0059, 9.0089, 9.1381, 9.1395, 9.2460, 9.2496])]),
        new("cube-drilled", "A8", [new(572_794, [8.6118, 8.6170, 8.7366, 8.7459, 9.5856, 9.5943])]),
    ];
}
