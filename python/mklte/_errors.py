"""What can go wrong, apart from bad input, which is a ValueError."""


class SolverWarning(UserWarning):
    """Something about a result deserves caution, or the result is incomplete."""


class ResourceError(RuntimeError):
    """The machine lacks something: memory, disk space, or gmsh for CAD geometry."""


class WorkerError(RuntimeError):
    """The program did not start, was killed, or failed by a fault of its own. The next call starts it anew."""
