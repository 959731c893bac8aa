"""The smallest real eigenvalue of the unit square for the tensors A1 to A4, beside the values in Table 3 of
Q. Liu, T. Li and S. Zhang, "A mixed element scheme of Helmholtz transmission eigenvalue problem for anisotropic media".

The paper used linear elements with 907,384 unknowns. Quartic ones on 128 triangles do as well.
"""

import numpy as np
from scipy.spatial import Delaunay

import mklte

TABLE = [
    ("A1", np.eye(2) / 4, 5.2987),
    ("A2", np.diag([1 / 2, 1 / 8]), 4.3867),
    ("A3", np.diag([1 / 6, 1 / 8]), 3.5816),
    ("A4", np.array([[0.1372, 0.0189], [0.0189, 0.1545]]), 3.6105),
]

points = np.array([(x, y) for x in np.linspace(0, 1, 9) for y in np.linspace(0, 1, 9)])
cells = Delaunay(points).simplices

print("tensor  paper   computed")
for name, tensor, published in TABLE:
    result = mklte.solve(mesh=(points, cells), tensor=tensor, order=4, count=1)
    print(f"{name:6}  {published:.4f}  {result.k[0]:.6f}")
