using MklTE.Assembly;
using MklTE.Eigen;
using MklTE.Meshing;
using MklTE.Problems;
using MklTE.Results;
using MklTE.Solving;

namespace MklTE.Studies.Sweeps;

internal enum PointRole
{
    /// <summary>A point of the sweep.</summary>
    Listed,

    /// <summary>One whose modes are also to serve the points near it.</summary>
    Anchor,

    /// <summary>A step between two of them, which only has to meet the branches.</summary>
    Step,
}

/// <summary>Solves single points of a sweep, on any thread.</summary>
/// <param name="problem">The problem.</param>
/// <param name="meshFor">The stated mesh at a point.</param>
/// <param name="checkpoints">Null to keep nothing.</param>
internal sealed class PointSolver(
    ParametricProblem problem, Func<ProblemDescription, Run, SharedMesh> meshFor, Checkpoints? checkpoints)
{
    /// <summary>The error of k is about the square of the residual, so this one leaves eight digits.</summary>
    private const double MarkResidual = 1e-5;

    public bool FollowsBranches => problem.Names.Length == 1;

    /// <summary>The warning, if a finished point could not be kept.</summary>
    public string? CheckpointTrouble { get; private set; }

    public SolvedPoint Solve(double[] values, Reach reach, PointRole role, Run run)
    {
        var at = problem.At(values);
        try
        {
            at.Check();
            var mesh = meshFor(at, run);
            return Kept(values, mesh, reach, role)
                ?? Keep(Search(values, mesh, reach, role, run), values, mesh, role, run);
        }
        catch (InputException fault)
        {
            var skipped = new SweepPoint(problem.Named(values)) { IsSkipped = true, Reason = fault.Message };
            return new(skipped, [], ReachWidth.WideAndComplex, PointOrigin.Searched);
        }
    }

    /// <summary>The point if an earlier run has finished it.</summary>
    public SolvedPoint? Kept(double[] values, Run run) =>
        Kept(values, meshFor(problem.Typical, run), Reach.None, PointRole.Listed);

    /// <summary>Null if the model cannot vouch for the point.</summary>
    /// <param name="values">The point.</param>
    /// <param name="model">The model.</param>
    /// <param name="neighbours">
    /// Its anchors on both sides, the nearer first. The error of the mesh and the warnings are taken from there.
    /// </param>
    /// <param name="like">The formulation at any anchor.</param>
    /// <param name="run">The run.</param>
    public SolvedPoint? Interpolate(
        double[] values, ReducedModel model, (Anchor Anchor, SweepPoint Point)[] neighbours, Formulation like, Run run)
    {
        var at = problem.At(values);
        var mesh = meshFor(at, run);
        var (anchors, nearest) = (Array.ConvertAll(neighbours, each => each.Anchor), neighbours[0].Point);
        try
        {
            var media = at.MediaFor(mesh.Build(run), run);
            mesh.RequireValid(media, run);
            double[]? weights = WeightsOf(media, neighbours.Select(each => each.Point), mesh.Build(run));
            var pencil = (weights is null ? null : model.Blend(anchors, weights))
                ?? mesh.With(at, run, assembled => assembled.Formulation.InStatedUnknowns(run.Workers));
            var request = SpectrumJob.RequestFor(at.Settings, like.Waves);
            if (model.Search(pencil, request, anchors, run.Workers) is not { } spectrum)
            {
                return null;
            }

            var found = new Findings(request, spectrum, SolverKind.Auto, null);
            var (real, complex) = Sensitivity.Eigenvalues(like, found, media, run);
            Eigenvalue WithError(Eigenvalue value) =>
                value with { MeshError = nearest.Eigenvalues.MinBy(other => Math.Abs(other.K - value.K))?.MeshError };
            var point = new SweepPoint(problem.Named(values))
            {
                Eigenvalues = Array.ConvertAll(real, WithError),
                ComplexEigenvalues = complex,
                Searched = ResultRecord.Searched(at.Settings, found),
                Warnings = nearest.Warnings,
            };
            var marks = MarksOf(like, found, isListed: true);
            var solved = new SolvedPoint(point, marks, ReachWidth.Usual, PointOrigin.Interpolated);
            return Keep(solved, values, mesh, PointRole.Listed, run);
        }
        catch (InputException)
        {
            return null;
        }
    }

    // The lists are those of the user's request, whatever more the search has covered. Should that more prove too
    // much, it must not cost them.
    private static Findings Find(AssembledProblem assembled, Reach? reach, PointRole role)
    {
        var asked = assembled.Request with { KeepsAllVectors = reach is not null };
        if (role == PointRole.Step)
        {
            return assembled.Search(reach!.Alone(asked));
        }

        var near = assembled.Prepared.Settings.Near is { } point
            ? new NearestSearch(point, asked, assembled.Formulation.Waves)
            : null;
        Findings AsAsked() => near?.Search(assembled.Search) ?? assembled.Search(asked);
        if (reach is null && role == PointRole.Listed)
        {
            return AsAsked();
        }

        var wider = (reach ?? Reach.None).Widen(asked);
        var found = near?.Search(assembled.Search, reach?.Outline)
            ?? assembled.Search(role == PointRole.Anchor ? Snapshot.Widen(wider) : wider) with { Request = asked };
        return found.Spectrum.End == SearchEnd.Complete ? found : AsAsked();
    }

    // Null unless the media are a weighted mean of those at two points.
    private double[]? WeightsOf(Media media, IEnumerable<SweepPoint> points, Mesh mesh)
    {
        const double Rounding = 1e-14;
        var span = new MediaSpan(mesh);
        Media At(SweepPoint point) => problem.At([.. point.Parameters.Values]).MaterialsFor(mesh, new(1));
        bool areTwo = points.Select(At).All(span.TryAdd);
        var (weights, remainder) = span.Express(media);
        return areTwo && remainder <= Rounding && weights.Min() >= 0 ? weights : null;
    }

    private SolvedPoint Search(double[] values, SharedMesh mesh, Reach reach, PointRole role, Run run)
    {
        var at = problem.At(values);
        var accurate = at.Accuracy is null ? null : ProblemSolver.Solve(at, run);
        if (accurate is { Interrupted: true })
        {
            throw new OperationCanceledException();
        }

        SolvedPoint Work(AssembledProblem assembled)
        {
            var found = Find(assembled, FollowsBranches ? reach : null, role);
            var point = role == PointRole.Step
                ? new SweepPoint(problem.Named(values))
                : PointOf(values, accurate ?? assembled.WithMeshErrors(assembled.Conclude(found)), run);
            var marks = MarksOf(assembled.Formulation, found, isListed: role != PointRole.Step);
            var formulation = assembled.Formulation;
            var snapshot = role == PointRole.Anchor && point.Reason is null
                ? Snapshot.Of(formulation.InStatedUnknowns(run.Workers), found.Spectrum, found.Request)
                : null;
            return new(point, marks, reach.Width, PointOrigin.Searched)
            {
                ForAnchor = snapshot is null ? null : (snapshot, formulation),
            };
        }

        return accurate is null ? mesh.With(at, run, Work)
            : FollowsBranches ? SharedMesh.Of(accurate, run).With(at, run, Work)
            : new(PointOf(values, accurate, run), [], reach.Width, PointOrigin.Searched);
    }

    private SweepPoint PointOf(double[] values, Result result, Run run) => new(problem.Named(values))
    {
        Eigenvalues = result.Eigenvalues,
        ComplexEigenvalues = result.ComplexEigenvalues,
        Reason = result.Reason,
        Searched = (result.SearchedFrom, result.SearchedUpTo),
        Warnings = [.. run.Warnings],
    };

    private Mark[] MarksOf(Formulation formulation, Findings found, bool isListed)
    {
        if (!FollowsBranches)
        {
            return [];
        }

        HashSet<Eigenpair> listed = isListed ? [.. found.Wanted, .. found.WantedComplex] : [];
        var pairs = found.All.Where(pair => pair.Vectors.Length > 0)
            .Where(pair => pair.Residual <= MarkResidual || listed.Contains(pair))
            .OrderBy(pair => pair.K.Real).ToList();
        var sketches = new Queue<ModeSketch>(ModeSketch.Of(
            NodalMesh.Of(formulation.Discrete.Space),
            pairs.SelectMany(pair => pair.Vectors.Select(vector => formulation.Fields(pair.Value.Real, vector)))));
        return [.. pairs.Select(
            pair => new Mark(pair.K, listed.Contains(pair), [.. pair.Vectors.Select(_ => sketches.Dequeue())]))];
    }

    private SolvedPoint? Kept(double[] values, SharedMesh mesh, Reach reach, PointRole role) =>
        checkpoints?.Find(Key(values, mesh, role), json => PointCheckpoint.Read(json, problem.Named(values))) is
        { } kept && kept.Width >= reach.Width
            ? kept
            : null;

    private SolvedPoint Keep(SolvedPoint solved, double[] values, SharedMesh mesh, PointRole role, Run run)
    {
        if (checkpoints is not null && solved.Point.Reason is null)
        {
            var own = run.Step("");
            checkpoints.Keep(Key(values, mesh, role), PointCheckpoint.Of(solved), own);
            CheckpointTrouble ??= own.Warnings is [var trouble, ..] ? trouble : null;
        }

        return solved;
    }

    private string Key(double[] values, SharedMesh mesh, PointRole role)
    {
        var at = problem.At(values);
        var settings = at.Settings with { MemoryBytes = null, ScratchFolder = null };
        string kind = role == PointRole.Step ? "step" : FollowsBranches ? "line" : "grid";
        return $"sweep {kind}\n{mesh.Planned.Identity}\n{(at with { Threads = 0, Settings = settings }).ToText()}";
    }
}
