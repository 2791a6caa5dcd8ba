"""Settings for running unattended."""

from sparecast.options import Options


class OperationSettings(Options):
    """Each field is a section of the settings."""
