using MklTE.Studies;
using MklTE.Tests.Support;

namespace MklTE.Tests;

/// <summary>Tests, and the processes they start, neither read nor fill the user's own checkpoints.</summary>
[SetUpFixture]
internal sealed class PrivateCheckpoints : IDisposable
{
    private readonly TemporaryFolder folder = new();

    [OneTimeSetUp]
    public void Redirect() => Environment.SetEnvironmentVariable(Checkpoints.FolderVariable, folder.Path);

    public void Dispose() => folder.Dispose();
}
