"""read_vtu.py FILE: what meshio finds in a VTU file."""

import json
import sys

import meshio

mesh = meshio.read(sys.argv[1])
print(json.dumps({
    "points": mesh.points.ravel().tolist(),
    "types": [block.type for block in mesh.cells],
    "cells": mesh.cells[0].data.ravel().tolist(),
    "regions": mesh.cell_data["region"][0].tolist(),
    "fields": {name: values.tolist() for name, values in {**mesh.point_data, **mesh.field_data}.items()},
}))
