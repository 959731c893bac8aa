"""read_vector_result.py FILE: the groups of a result with vector modes, and the last of those."""

import json
import sys

import h5py

with h5py.File(sys.argv[1]) as file:
    print(json.dumps({
        "version": int(file.attrs["format_version"]),
        "groups": list(file),
        "w": file["vector_modes/w"][-1].tolist(),
        "imaginary_v": file["complex_vector_modes/imaginary/v"][-1].tolist(),
    }))
