"""read_with_vtk.py FILE...: for straight cells, how far each node is from where VTK expects it."""

import json
import sys

import numpy as np

try:
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
except ImportError:
    print("VTK is not installed.", file=sys.stderr)
    sys.exit(77)


def misplacement(path: str) -> float:
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    cell = reader.GetOutput().GetCell(0)
    count, dimension = cell.GetNumberOfPoints(), cell.GetCellDimension()
    points = np.array([cell.GetPoints().GetPoint(node) for node in range(count)])[:, :dimension]
    reference = np.reshape(cell.GetParametricCoords(), (count, 3))[:, :dimension]
    edges = points[1:dimension + 1] - points[0]
    assert np.linalg.det(edges) > 0, f"{path} has a cell of negative orientation"
    return float(abs(points[0] + reference @ edges - points).max())


print(json.dumps([misplacement(name) for name in sys.argv[1:]]))
