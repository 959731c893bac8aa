using System.Text;
using System.Xml.Linq;

namespace MklTE.Cli;

/// <summary>Makes Skia's SVG scale with its frame, and keeps its text readable and editable without our font.</summary>
internal static class SvgFinish
{
    public static byte[] Apply(Stream drawn)
    {
        var svg = XElement.Load(drawn);
        svg.SetAttributeValue("viewBox", $"0 0 {svg.Attribute("width")!.Value} {svg.Attribute("height")!.Value}");
        foreach (var text in svg.Descendants(svg.Name.Namespace + "text"))
        {
            text.Value = text.Value.Trim();
            text.SetAttributeValue("font-family", "DejaVu Sans, Verdana, sans-serif");

            // Skia places each letter. Some viewers refuse such lists, and with another font they look ragged.
            foreach (var position in text.Attributes("x").Concat(text.Attributes("y")))
            {
                position.Value = position.Value.Split(',')[0];
            }
        }

        return Encoding.UTF8.GetBytes($"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{svg}\n");
    }
}
