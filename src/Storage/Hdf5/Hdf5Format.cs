using System.Reflection;
using MklTE.Results;
using PureHDF;

namespace MklTE.Storage;

/// <summary>What results and exports have in common: the mark of the format, the problem and the mesh.</summary>
internal static class Hdf5Format
{
    /// <summary>Only a file with vector modes needs this version. All others stay open to the first release.</summary>
    private const int Version = 2, ScalarVersion = 1;

    private const string Name = "mklte";

    public static string ProgramVersion { get; } =
        typeof(Hdf5Format).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 13, 10, 26, 10];

    public static Hdf5Writer Begin(string status, string problemText, NodalMesh? mesh, bool holdsVectors = false)
    {
        var file = new Hdf5Writer();
        var attributes = file.Attributes("");
        attributes["format"] = Name;
        attributes["format_version"] = holdsVectors ? Version : ScalarVersion;
        attributes["program_version"] = ProgramVersion;
        attributes["status"] = status;
        file.AddText("problem", problemText);
        if (mesh is not null)
        {
            MeshGroup.Add(file, mesh);
        }

        return file;
    }

    public static bool HasSignature(Stream stream)
    {
        Span<byte> start = stackalloc byte[Signature.Length];
        return stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) == start.Length
            && start.SequenceEqual(Signature);
    }

    /// <summary>Opens a file of ours for <paramref name="read"/>, and turns each fault into a message.</summary>
    public static T Read<T>(string path, Func<Hdf5Reader, T> read)
    {
        using var stream = InputFile.Open(path, "file");
        if (!stream.CanSeek || !HasSignature(stream))
        {
            throw Foreign(path, "it is not an HDF5 file");
        }

        try
        {
            stream.Position = 0;
            using var root = H5File.Open(new CheckedStream(stream));
            var file = new Hdf5Reader(root, stream.Length);
            CheckMark(path, file);
            return read(file);
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // PureHDF throws exceptions of any type, the base type included, at bytes that make no sense.
            string fault = error.GetBaseException() is InvalidDataException known
                ? known.Message
                : "its structure cannot be read";
            throw new InputException($"{path} is damaged: {fault}. Copy it again, or solve again.", error);
        }
    }

    private static void CheckMark(string path, Hdf5Reader file)
    {
        if (!file.HasAttribute("", "format_version") || !file.HasAttribute("", "format")
            || file.Attribute<string>("", "format") != Name)
        {
            throw Foreign(path, "another program wrote this HDF5 file");
        }

        int version = file.Attribute<int>("", "format_version");
        if (version > Version)
        {
            throw new InputException(
                $"{path} has format version {version}, and MklTE {ProgramVersion} reads up to {Version}. "
                + "Install a newer MklTE.");
        }
    }

    private static InputException Foreign(string path, string reason) =>
        new($"{path} is not a result of MklTE: {reason}. A solve with `out = NAME.h5` writes one.");
}
