using System.Text.Json.Nodes;
using CommandLine;

namespace MklTE.Cli;

[Verb("doctor", HelpText = "Show which MKL, kernels, threads, memory, gmsh and MPI were found.")]
[HelpExample("mklte doctor")]
internal sealed class DoctorCommand : Command
{
    public override ExitCode Execute(Session session)
    {
        var findings = Diagnosis.OfThisMachine();
        if (Json)
        {
            var json = new JsonObject();
            foreach (var finding in findings)
            {
                json[finding.Name] = new JsonObject { ["found"] = finding.Found, ["detail"] = finding.Detail };
            }

            JsonOutput.Write(session.Out, json);
        }
        else
        {
            var table = new TextTable { LeftColumns = 2 };
            findings.ForEach(
                finding => table.Add(finding.Name, finding.Found ? finding.Detail : $"missing: {finding.Detail}"));
            table.WriteTo(session.Out);
        }

        return findings.Exists(finding => finding is { Essential: true, Found: false })
            ? ExitCode.Lacking
            : ExitCode.Done;
    }
}
