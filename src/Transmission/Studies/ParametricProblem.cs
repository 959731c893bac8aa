using MklTE.Interop;
using MklTE.Planning;
using MklTE.Problems;

namespace MklTE.Studies;

/// <summary>A problem whose values for some parameters come from a sweep or a fit.</summary>
internal sealed class ParametricProblem
{
    private readonly ProblemDescription problem;
    private readonly ParameterUse use;

    /// <param name="problem">As it was stated.</param>
    /// <param name="key">The setting that names the parameters, for messages.</param>
    /// <param name="names">The parameters.</param>
    /// <param name="candidates">Values to try, the most typical first. Some of them must give valid media.</param>
    /// <param name="run">For warnings.</param>
    public ParametricProblem(
        ProblemDescription problem, string key, string[] names, IEnumerable<double[]> candidates, Run run)
    {
        problem.Check();
        (this.problem, Names) = (problem, names);
        var any = At(candidates.First());
        use = new(any);
        Array.ForEach(names, name => use.RequireEffect(name, key));
        use.Check(run);
        Typical = FirstValid(candidates.Select(At));

        Mkl.EnsureLoaded();
        if (problem.Settings.Solver == SolverKind.Cluster)
        {
            Planner.RequireCluster(problem.Settings);
        }
    }

    public string[] Names { get; }

    /// <summary>The problem at values for which its media are valid.</summary>
    public ProblemDescription Typical { get; }

    /// <summary>Whether each set of values has a mesh of its own.</summary>
    public bool ChangesGeometry => Names.Any(use.ChangesGeometry);

    /// <summary>Whether a parameter takes a new mesh for each value.</summary>
    public bool NeedsMeshing(string name) => use.ChangesGeometry(name);

    /// <summary>See <see cref="ParameterUse.MovesShape"/>.</summary>
    public bool MovesShape(string name) => use.MovesShape(name);

    public ProblemDescription At(double[] values) => problem.At(Names, values);

    public IReadOnlyDictionary<string, double> Named(IEnumerable<double> values) =>
        Parameters.None.With(Names, values).Values;

    /// <summary>As in "a = 0.25, n = 16".</summary>
    public string Describe(IEnumerable<double> values) => Parameters.None.With(Names, values).ToString();

    /// <summary>
    /// Something that depends on the geometry alone. If that is fixed it is made now, and else for each shape, with
    /// the latest few remembered.
    /// </summary>
    public Func<ProblemDescription, Run, T> ForEachGeometry<T>(
        Func<ProblemDescription, Run, T> make, ProblemDescription first, Run run, int remembered = 2)
    {
        if (!ChangesGeometry)
        {
            var made = make(first, run);
            return (_, _) => made;
        }

        string[] ofShape = [.. Names.Where(use.ChangesGeometry)];
        List<(double[] Shape, Lazy<T> Made)> latest = [];
        Lazy<T> For(ProblemDescription at, Run own)
        {
            double[] shape = Array.ConvertAll(ofShape, name => at.Parameters[name]);
            lock (latest)
            {
                var entry = latest.Find(known => known.Shape.SequenceEqual(shape));
                entry = latest.Remove(entry) ? entry : (shape, new(() => make(at, own)));
                latest.Add(entry);
                latest.RemoveRange(0, Math.Max(0, latest.Count - remembered));
                return entry.Made;
            }
        }

        return (at, own) => For(at, own).Value;
    }

    private static ProblemDescription FirstValid(IEnumerable<ProblemDescription> problems)
    {
        // A misspelt name fails at every point, so a few hundred are as good as all.
        const int MostTries = 500;
        InputException? first = null;
        foreach (var problem in problems.Take(MostTries))
        {
            try
            {
                problem.Check();
                return problem;
            }
            catch (InputException fault)
            {
                first ??= fault;
            }
        }

        throw first!;
    }
}
