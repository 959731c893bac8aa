using Spectre.Console;

namespace MklTE.Cli;

/// <summary>Progress as one line that a thread of its own redraws, so it moves while native code is busy.</summary>
internal sealed class LiveProgress(TextWriter terminal) : IProgressDisplay
{
    // Work that ends sooner shows nothing, and does not pay for loading the drawing library.
    private const int DelayMilliseconds = 400;
    private const int FrameMilliseconds = 120;

    private volatile SolveProgress? current;
    private (Thread Painter, TaskCompletionSource Stop)? drawing;

    public void Show(SolveProgress progress)
    {
        current = progress;
        if (drawing is null)
        {
            var stop = new TaskCompletionSource();
            var painter = new Thread(() =>
            {
                if (!stop.Task.Wait(DelayMilliseconds))
                {
                    Draw(stop.Task);
                }
            });
            painter.IsBackground = true;
            painter.Start();
            drawing = (painter, stop);
        }
    }

    public void Clear()
    {
        drawing?.Stop.SetResult();
        drawing?.Painter.Join();
        drawing = null;
    }

    private void Draw(Task stop)
    {
        var console = AnsiConsole.Create(new()
        {
            Out = new TerminalOutput(terminal),
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
        });
        ProgressColumn[] columns =
        [
            new SpinnerColumn(),
            new ElapsedTimeColumn(),
            new ProgressBarColumn { Width = 20 },
            new TaskDescriptionColumn(),
        ];
        console.Progress().AutoClear(true).AutoRefresh(false).Columns(columns).Start(context =>
        {
            var task = context.AddTask("working");
            do
            {
                var progress = current!;
                task.Description = Markup.Escape(Format.Progress(progress));
                task.IsIndeterminate = progress.Fraction is null;

                // A task that reaches 100 stops its spinner for good.
                task.Value = Math.Min(99.9, 100 * (progress.Fraction ?? 0));
                context.Refresh();
            }
            while (!stop.Wait(FrameMilliseconds));
        });
    }

    private sealed class TerminalOutput(TextWriter writer) : IAnsiConsoleOutput
    {
        public TextWriter Writer => writer;

        public bool IsTerminal => true;

        public int Width => Console.WindowWidth > 0 ? Console.WindowWidth : 80;

        public int Height => Console.WindowHeight > 0 ? Console.WindowHeight : 24;

        public void SetEncoding(System.Text.Encoding encoding)
        {
        }
    }
}
