using MklTE.Formulas;
using MklTE.Meshing.Files.Cad;

namespace MklTE.Problems;

/// <summary>What each parameter of a problem changes: its media, its geometry, both or nothing.</summary>
internal sealed class ParameterUse
{
    private readonly ProblemDescription problem;
    private readonly FormulaNames inFormulas;
    private readonly ScriptNames? script;

    public ParameterUse(ProblemDescription problem)
    {
        this.problem = problem;
        inFormulas = problem.Names;
        script = problem.Parameters.Count > 0 && problem.Mesh.Path is { } path ? ScriptNames.Read(path) : null;
    }

    /// <summary>The values that gmsh is to get.</summary>
    public IReadOnlyDictionary<string, double> ForScript =>
        problem.Parameters.Values.Where(entry => ChangesGeometry(entry.Key)).ToDictionary();

    public bool ChangesMedia(string name) => inFormulas.Parameters.Contains(name);

    public bool ChangesGeometry(string name) => script?.Takes(name) == true;

    /// <summary>
    /// Whether it moves a boundary, an interface or a jump. The modes alone then do not give the derivative.
    /// </summary>
    public bool MovesShape(string name) => ChangesGeometry(name) || inFormulas.InConditions.Contains(name);

    /// <summary>Refuses a parameter that would not mean what its author thinks, and warns of an idle one.</summary>
    public void Check(Run run)
    {
        if (problem.Settings.Derivatives && problem.Parameters.Count == 0)
        {
            throw new InputException("`derivatives` needs a parameter. Write the medium in terms of one, and give its "
                + "value: `tensor = a` with `set = a=11`.");
        }

        foreach (string name in problem.Parameters.Names)
        {
            bool isScriptsAlone = ChangesGeometry(name) && !inFormulas.BuiltIn.Contains(name);
            if (script?.Assigns(name) == true)
            {
                string fault = $"{problem.Mesh.Path} gives '{name}' a value of its own, so the parameter does not "
                    + $"change the geometry. To let it, write DefineConstant[ {name} = … ]; there.";
                run.Warn(ChangesMedia(name) ? fault : throw new InputException(fault));
            }
            else if (FormulaCompiler.IsReserved(name) && !isScriptsAlone)
            {
                throw new InputException(
                    $"The parameter '{name}' has the name of a coordinate, constant or function of formulas. "
                    + "Choose another name.");
            }
            else if (!ChangesMedia(name) && !ChangesGeometry(name))
            {
                run.Warn($"The parameter '{name}' is in no formula and no .geo script, so it changes nothing.");
            }
        }
    }

    /// <summary>Refuses to vary or to seek a parameter that changes nothing.</summary>
    public void RequireEffect(string name, string key)
    {
        if (!ChangesMedia(name) && !ChangesGeometry(name) && script?.Assigns(name) != true)
        {
            string advice = Spelling.Nearest(name, inFormulas.Parameters) is { } nearest
                ? $"Did you mean '{nearest}'?"
                : $"Write the medium in terms of it, as in `tensor = {name}` or `index = {name}`.";
            throw new InputException($"`{key}`: '{name}' is in no formula and no .geo script. {advice}");
        }
    }
}
