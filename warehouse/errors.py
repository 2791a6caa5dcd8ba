"""Failures that are neither the user's fault nor a bug: they get a message, not a traceback."""


class OperationalError(RuntimeError):
    """Something around the run is not as it needs to be."""


class BusyError(OperationalError):
    """Another run or program holds the project, and did not let go in time."""
