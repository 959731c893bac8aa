using MklTE.Storage;

namespace MklTE.Cli.Worker;

/// <summary>A sweep for a client. It is read from its file, so one that is loaded is the same as a new one.</summary>
internal static class SweepReply
{
    private const string Group = SweepFile.Group;

    public static Table Fill(Table reply, Hdf5Reader file, Dialect dialect)
    {
        var (names, status) = (file.Texts($"{Group}/parameters"), file.Texts($"{Group}/status"));
        Hdf5Reader.Require(names.Length > 0 && status.Length > 0, "its sweep is empty");
        Numbers Read(string name, int columns = Hdf5Reader.Any)
        {
            double[] values = file.Array<double>($"{Group}/{name}", status.Length, columns);
            return new([status.Length, values.Length / status.Length], values);
        }

        Payload Real(string name)
        {
            var (shape, values, _) = Read(name);
            return Payload.Of(values, shape[0], shape[1]);
        }

        Payload Complex(string name)
        {
            var (shape, values, _) = Read($"{name}_real");
            return Payload.Of(ResultReply.Join(values, Read($"{name}_imaginary", shape[1]).Values), shape[0], shape[1]);
        }

        foreach (string name in (string[])["k", "residual", "mesh_error", "error_estimate", "searched"])
        {
            reply[name] = Real(name);
        }

        var columns = Read("values", names.Length).LastAxisFirst().Values.Chunk(status.Length);
        string[] derived = file.Names($"{Group}/derivatives");
        string? reason = file.Has("run/reason") ? file.Text("run/reason") : null;
        reply["parameters"] = Table.Of(names.Zip(columns), pair => pair.First, pair => Payload.Of(pair.Second));
        reply["derivatives"] = Table.Of(derived, name => name, name => Real($"derivatives/{name}/k"));
        reply["complex_k"] = Complex("complex_k");
        reply["complex_residual"] = Real("complex_residual");
        reply["complex_error_estimate"] = Real("complex_error_estimate");
        reply["complex_derivatives"] =
            Table.Of(derived, name => name, name => Complex($"derivatives/{name}/complex_k"));
        reply["branches"] = Complex("branch_k");
        reply["status"] = status;
        reply["reasons"] = dialect.Reword(file.Texts($"{Group}/reason", status.Length));
        reply["complete"] = reason is null;
        reply["reason"] = dialect.Reword(reason);
        reply["warnings"] = dialect.Reword(file.Texts("run/warnings"));
        reply["seconds"] = file.Attribute<double>("run/seconds", "total");
        reply["problem"] = file.Text("problem");
        return reply;
    }
}
