using System.Text.Json.Nodes;

namespace MklTE.Cli;

/// <summary>The output of --dry-run.</summary>
internal static class ForecastReport
{
    public static void Write(Forecast forecast, SolveSettings settings, bool json, TextWriter writer)
    {
        var budget = Budget.For(settings);
        if (json)
        {
            JsonOutput.Write(writer, new JsonObject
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
        table.Add("unknowns", $"{Amounts.Count(forecast.Unknowns)} ({settings.Pencil.Name()} pencil, order {settings.Order})");
        table.Add("solver", forecast.Solver.Name());
        table.Add("memory", $"about {Amounts.Bytes(forecast.MemoryBytes)} at the peak{(forecast.Solver == SolverKind.Cluster ? " of a rank" : "")}; {budget}");
        table.Add("scratch", forecast.ScratchBytes == 0
            ? "none"
            : $"about {Amounts.Bytes(forecast.ScratchBytes)} in {budget.Scratch.Value.Folder}, which has {Amounts.Bytes(budget.Scratch.Value.FreeBytes)} free");
        table.Add("time", $"roughly {Amounts.Duration(forecast.Seconds)}");
        table.WriteTo(writer);
    }
}
