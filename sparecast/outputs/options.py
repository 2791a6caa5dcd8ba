"""Settings of the outputs."""

from sparecast.options import Options


class OutputSettings(Options):
    """Each field is a section of the settings."""
