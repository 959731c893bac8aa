using System.Text;

namespace MklTE.Cli;

/// <summary>
/// Standard error. A closed terminal or a full log must not end a run that can still save its results.
/// </summary>
internal sealed class ErrorWriter(Stream stream, Encoding encoding) : TextWriter
{
    public override Encoding Encoding => encoding;

    public override void Write(char value) => Write(value.ToString());

    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Write(string? value)
    {
        try
        {
            stream.Write(encoding.GetBytes(value ?? ""));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // There is nowhere left to say so.
        }
    }
}
