using System.Diagnostics;
using System.Runtime.Versioning;
using MklTE.Tests.Support;

namespace MklTE.Tests.Foundation;

[SupportedOSPlatform("linux")]
internal sealed class OutputFileTests
{
    [Test]
    public void The_older_file_stays_until_the_new_one_is_whole()
    {
        using var folder = new TemporaryFolder();
        string path = folder.Write("a.txt", "old");
        OutputFile.Check(path);
        OutputFile.Write(path, stream =>
        {
            stream.Write("new"u8);
            stream.Flush();
            Assert.That(File.ReadAllText(path), Is.EqualTo("old"));
        });

        Assert.That(File.ReadAllText(path), Is.EqualTo("new"));
        Assert.That(Directory.GetFiles(folder.Path), Is.EqualTo(new[] { path }));
    }

    [Test]
    public void A_full_disk_in_the_second_of_two_files_keeps_both_older_ones()
    {
        using var folder = new TemporaryFolder();
        string first = folder.Write("a", "old"), second = folder.Write("b", "old");
        var full = new IOException("No space left on device", 28);

        Assert.That(
            () => OutputFile.WriteAll([(first, stream => stream.Write("new"u8)), (second, _ => throw full)]),
            Throws.TypeOf<ResourceException>().With.Message.Contains($"{second}: the disk is full"));
        Assert.That(Directory.GetFiles(folder.Path).Select(File.ReadAllText), Is.EqualTo(new[] { "old", "old" }));
    }

    [Test]
    public void A_link_and_private_permissions_are_kept()
    {
        using var folder = new TemporaryFolder();
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        string target = folder.Write("target", "old");
        File.SetUnixFileMode(target, Private);
        File.CreateSymbolicLink(folder.File("link"), "target");

        OutputFile.WriteText(folder.File("link"), "new");

        Assert.That(File.ReadAllText(target), Is.EqualTo("new"));
        Assert.That(File.GetUnixFileMode(target), Is.EqualTo(Private));
    }

    [Test]
    public void A_pipe_is_not_replaced_by_a_file()
    {
        using var folder = new TemporaryFolder();
        using var mkfifo = Process.Start("mkfifo", [folder.File("pipe")]);
        mkfifo.WaitForExit();
        Assert.That(
            () => OutputFile.Check(folder.File("pipe")),
            Throws.TypeOf<InputException>().With.Message.Contains("or a pipe"));
    }

    [TestCase("missing/a.h5", "folder does not exist")]
    [TestCase(".", "is a folder")]
    public void What_cannot_be_written_is_refused_beforehand(string name, string words)
    {
        using var folder = new TemporaryFolder();
        Assert.That(
            () => OutputFile.Check(folder.File(name)), Throws.TypeOf<InputException>().With.Message.Contains(words));
    }
}
