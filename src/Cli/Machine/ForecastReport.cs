using System.Text.Json.Nodes;
using MklTE.Planning;
using MklTE.Problems;

namespace MklTE.Cli;

/// <summary>The output of --dry-run.</summary>
internal static class ForecastReport
{
    public static void Write(ProblemDescription problem, Run run, bool json, Session session)
    {
        var ((work, budget, forecast), settings) = (Preflight.Plan(problem, run), problem.Settings);
        if (json)
        {
            JsonOutput.Write(session.Out, new JsonObject
            {
                ["unknowns"] = (long)Math.Round(forecast.Unknowns),
                ["solver"] = forecast.Solver.Name(),
                ["predictedMemoryBytes"] = (long)forecast.MemoryBytes,
                ["predictedScratchBytes"] = (long)forecast.ScratchBytes,
                ["predictedSeconds"] = Math.Round(forecast.Seconds, 2),
                ["allowedMemoryBytes"] = (long)budget.MemoryBytes,
            });
            return;
        }

        var table = new TextTable { LeftColumns = 2 };
        table.Add(
            "unknowns",
            $"{Amounts.Count(forecast.Unknowns)} ({settings.Pencil.Name()} pencil, order {settings.Order})");
        table.Add("solver", forecast.Solver.Name());
        string whose = forecast.Solver == SolverKind.Cluster ? " of a rank" : "";
        table.Add("memory",
            $"about {Amounts.Bytes(forecast.MemoryBytes)} at the peak{whose}; {OptionWording.Of($"{budget}")}");
        table.Add("scratch", forecast.ScratchBytes == 0
            ? "none"
            : $"about {Amounts.Bytes(forecast.ScratchBytes)} in {budget.Scratch.Value.Folder}, "
                + $"which has {Amounts.Bytes(budget.Scratch.Value.FreeBytes)} free");
        string basis = work.Threads > Scaling.MeasuredThreads
            ? $"; on {work.Threads} threads that is a model, from measurements on {Scaling.MeasuredThreads}"
            : "";
        table.Add("time", $"roughly {Amounts.Duration(forecast.Seconds)}{basis}");
        table.WriteTo(session.Out);
    }
}
