namespace MklTE;

/// <summary>Where the mesh comes from: a built-in domain or a file.</summary>
internal sealed record MeshSource
{
    public string? Domain { get; init; }

    public string? Path { get; init; }

    public double? Size { get; init; }

    public long? Unknowns { get; init; }

    public int Refine { get; init; }

    public void Check()
    {
        if (Domain is null && Path is null)
        {
            throw new InputException("No domain is given. Name a built-in one (--domain disk) or a file (--mesh FILE).");
        }

        if (Path is not null && Unknowns is not null)
        {
            throw new InputException(
                "'unknowns' is for built-in domains. A mesh file is made finer by 'refine', a CAD file by 'size'.");
        }
    }
}
