"""read_large.py FILE: checks that entry i of K's data is i, and prints the bytes that they take."""

import sys

import h5py
import numpy as np

STEP = 1 << 22

with h5py.File(sys.argv[1]) as file:
    data = file["pencil/K/data"]
    for start in range(0, len(data), STEP):
        part = data[start:start + STEP]
        assert np.array_equal(part, np.arange(start, start + len(part))), start
    print(data.nbytes)
