using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using MklTE.Interop;
using MklTE.Tests.Support;

namespace MklTE.Tests.Interop;

internal sealed class MklLoadingTests
{
    private static readonly string[] Parts = ["rt", "core", "intel_lp64", "gnu_thread"];

    [Test]
    public void Installations_are_tried_in_order_and_partial_ones_are_passed_over()
    {
        using var folder = new TemporaryFolder();
        Dictionary<string, string> variables = new()
        {
            ["MKLROOT"] = folder.File("oneapi"),
            ["CONDA_PREFIX"] = folder.File("conda"),
            ["VIRTUAL_ENV"] = folder.File("venv"),
            ["HOME"] = folder.Path,
        };
        string cached = Install(folder.File(".cache/mklte/mkl"), ".so", Parts);
        string pip = Install(folder.File("venv/lib"), ".so.2", Parts);
        string root = Install(folder.File("oneapi/lib/intel64"), ".so.1", Parts);
        Install(folder.File("conda/lib"), ".so.2", Parts[..^1]);

        var found = MklLocator.Candidates(variables.GetValueOrDefault).Select(candidate => candidate.Path);
        Assert.That(found.Where(path => path.StartsWith(folder.Path, StringComparison.Ordinal)),
            Is.EqualTo(new[] { root, pip, cached }));

        variables[MklLocator.Setting] = folder.File("venv");
        Assert.That(MklLocator.Candidates(variables.GetValueOrDefault).Single().Path, Is.EqualTo(pip));
    }

    [TestCase(false, "no whole MKL")]
    [TestCase(true, "cannot be loaded")]
    public void A_chosen_MKL_that_does_not_work_ends_a_solve_with_one_message(bool filesExist, string fault)
    {
        using var folder = new TemporaryFolder();
        Install(folder.Path, ".so", filesExist ? Parts : []);
        var outcome = RunWith(MklLocator.Setting, folder.Path, "solve", "--domain", "disk", "-A", "A1").Exited(
            4, fault, MklLocator.Setting);
        Assert.That(outcome.Error.Trim().Split('\n'), Has.Length.EqualTo(1));
    }

    [Test]
    public void The_doctor_says_when_MKL_is_missing_and_still_shows_the_rest()
    {
        using var folder = new TemporaryFolder();
        var report = RunWith(MklLocator.Setting, folder.Path, "doctor", "--json").Exited(4).Json;
        Assert.That((bool)report["mkl"]!["found"]!, Is.False);
        Assert.That((string)report["memory"]!["detail"]!, Does.Contain("available"));
    }

    [Test]
    public void The_written_library_loads_and_its_function_returns_one()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllBytes(folder.File("true.so"), TrueFunctionLibrary.Image("is_true"u8));
        nint library = NativeLibrary.Load(folder.File("true.so"));
        Assert.That(Marshal.GetDelegateForFunctionPointer<Predicate>(NativeLibrary.GetExport(library, "is_true"))(),
            Is.EqualTo(1));
        Assert.That(NativeLibrary.TryGetExport(library, "is_false", out _), Is.False);
        NativeLibrary.Free(library);
    }

    [Test]
    public void An_AMD_processor_gets_the_kernels_of_its_instruction_set_unless_that_is_switched_off()
    {
        if (Mkl.Loaded.AmdKernels is AmdKernelState.NotAmd or AmdKernelState.SwitchedOff || !Avx2.IsSupported)
        {
            Assert.Ignore("This needs an AMD processor with AVX2.");
        }

        Assert.That(Mklte.Run("doctor").Succeeded().Out, Does.Contain("AVX").And.Contain("chosen by instruction set"));
        Assert.That(RunWith(AmdKernels.Setting, "0", "doctor").Succeeded().Out, Does.Not.Contain("AVX"));
    }

    [Test]
    public void MKL_takes_the_allocator_that_asks_for_huge_pages() => Assert.That(MklAllocator.PreferHugePages());

    private static Outcome RunWith(string variable, string value, params string[] arguments)
    {
        var start = Mklte.StartInfo(arguments);
        start.Environment[variable] = value;
        return Mklte.RunProcess(start);
    }

    private static string Install(string folder, string suffix, string[] parts)
    {
        Directory.CreateDirectory(folder);
        Array.ForEach(
            parts, part => File.WriteAllText(Path.Combine(folder, $"libmkl_{part}{suffix}"), "not a library"));
        return Path.Combine(folder, $"libmkl_rt{suffix}");
    }

    private delegate int Predicate();
}
