namespace MklTE;

/// <summary>The problem, or a file it names, is wrong. The message gives the place, the cause and the remedy.</summary>
public sealed class InputException : Exception
{
    internal InputException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}

/// <summary>The machine lacks something: MKL, memory or disk. The message says what would work.</summary>
public sealed class ResourceException : Exception
{
    internal ResourceException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
