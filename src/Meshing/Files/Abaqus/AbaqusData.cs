using System.Text;
using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Abaqus;

/// <summary>Takes the data lines under one keyword. This base passes over them.</summary>
internal class AbaqusData
{
    public virtual void Read(ReadOnlySpan<byte> line, Scanner scanner)
    {
    }

    /// <summary>Called at the next keyword and at the end of the file.</summary>
    public virtual void Close(Scanner scanner)
    {
    }

    /// <summary>Cuts the next field off a line. A comma at the end of the line starts no field.</summary>
    protected static ReadOnlySpan<byte> NextField(ref ReadOnlySpan<byte> line)
    {
        int length = line.IndexOf((byte)',') is >= 0 and int comma ? comma : line.Length;
        var field = line[..length];
        line = line[Math.Min(length + 1, line.Length)..];
        return field[Ascii.Trim(field)];
    }

    protected static int Label(ReadOnlySpan<byte> field, Scanner scanner) =>
        NumberText.Integer(field, out long label) == field.Length && !field.IsEmpty && label is >= 0 and <= int.MaxValue
            ? (int)label
            : throw scanner.Unexpected("a node or element number", field.IsEmpty ? " " : TextDecoder.Decode(field));

    /// <summary>Fills the values from the line's fields, and says how many there were. An empty field is 0.</summary>
    protected static int ReadReals(ReadOnlySpan<byte> line, Span<double> values, Scanner scanner)
    {
        int count = 0;
        for (values.Clear(); !line.IsEmpty; count++)
        {
            var field = NextField(ref line);
            if (NumberText.Real(field, out double value) != field.Length)
            {
                throw scanner.Unexpected("a number", TextDecoder.Decode(field));
            }

            values[Math.Min(count, values.Length - 1)] = field.IsEmpty ? 0 : value;
        }

        return count;
    }

    internal sealed class Nodes(AbaqusPart part) : AbaqusData
    {
        public override void Read(ReadOnlySpan<byte> line, Scanner scanner)
        {
            Span<double> values = stackalloc double[4];
            part.NodeLabels.Add(Label(NextField(ref line), scanner));

            // Three more values are a normal, unless they come from decimal commas.
            if (ReadReals(line, values, scanner) > (line.Contains((byte)'.') ? 6 : 3))
            {
                throw scanner.Error("a node has too many coordinates; write decimals with a point, not a comma.");
            }

            part.Points.AddRange(values[..3]);
        }
    }

    /// <summary>An element may go on over several lines.</summary>
    internal sealed class Elements(AbaqusPart part, CellShape shape, ElementSet? set) : AbaqusData
    {
        private readonly int[] fields = new int[1 + shape.NodeCount];
        private int filled;
        private LabelRange? run;

        public override void Read(ReadOnlySpan<byte> line, Scanner scanner)
        {
            while (!line.IsEmpty)
            {
                fields[filled < fields.Length ? filled++ : throw WrongLength(scanner)] = Label(
                    NextField(ref line), scanner);
            }

            if (filled == fields.Length)
            {
                fields.AsSpan(1).CopyTo(part.Cells.Add(shape, fields[0], 0));
                filled = 0;
                if (run?.Last != fields[0] - 1)
                {
                    Close(scanner);
                }

                run = new(run?.First ?? fields[0], fields[0], 1);
            }
        }

        public override void Close(Scanner scanner)
        {
            if (filled > 0)
            {
                throw WrongLength(scanner);
            }

            if (run is { } labels)
            {
                set?.Members.Add(labels);
            }

            run = null;
        }

        private InputException WrongLength(Scanner scanner) => scanner.Error(
            $"element {fields[0]} does not have the {shape.NodeCount} nodes of its type; the file is cut off "
                + "or damaged.");
    }

    /// <summary>Labels and names of other sets or, with GENERATE, a range on each line.</summary>
    internal sealed class Members(AbaqusPart part, ElementSet set, bool generate, Run run) : AbaqusData
    {
        public override void Read(ReadOnlySpan<byte> line, Scanner scanner)
        {
            while (!line.IsEmpty)
            {
                var field = NextField(ref line);
                if (generate)
                {
                    int first = Label(field, scanner), last = Label(NextField(ref line), scanner);
                    set.Members.Add(
                        new(first, last, line.IsEmpty ? 1 : Math.Max(1, Label(NextField(ref line), scanner))));
                }
                else if (NumberText.Integer(field, out _) > 0)
                {
                    int label = Label(field, scanner);
                    set.Members.Add(new(label, label, 1));
                }
                else if (!field.IsEmpty)
                {
                    AddSet(AbaqusKeyword.Unquote(TextDecoder.Decode(field)), scanner);
                }
            }
        }

        private void AddSet(string name, Scanner scanner)
        {
            if ((part.Sets.GetValueOrDefault(name) ?? part.Original?.Sets.GetValueOrDefault(name)) is { } other)
            {
                set.Members.UnionWith(other.Members);
            }
            else
            {
                run.Warn($"{scanner.Source}: the set \"{set.Name}\" lists sets that are not known there; they "
                    + "are left out.");
            }
        }
    }

    internal sealed class Placement(AbaqusPart instance) : AbaqusData
    {
        public override void Read(ReadOnlySpan<byte> line, Scanner scanner)
        {
            double[] values = new double[instance.Placement.Count == 0 ? 3 : 7];
            if (ReadReals(line, values, scanner) > values.Length || instance.Placement.Count == 2)
            {
                throw scanner.Error("an instance takes a line of 3 numbers to move it, and then one of 7 to turn it.");
            }

            instance.Placement.Add(values);
        }
    }

    /// <summary>For a keyword whose data would make or move nodes or elements.</summary>
    internal sealed class Unsupported(string keyword) : AbaqusData
    {
        public override void Read(ReadOnlySpan<byte> line, Scanner scanner) => throw scanner.Error(
            $"*{keyword} is not supported; write the mesh with every element listed, and every node in "
                + "global x, y, z.");
    }
}
