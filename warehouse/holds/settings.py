"""The settings against those of the last published run."""

from collections.abc import Iterator

from warehouse.holds.comparison import Comparison
from warehouse.holds.findings import Finding
from warehouse.settings import Settings, flattened

_SHAPE_THE_PLAN = ("plan", "history", "input", "orders", "exceptions")


def changed_settings(comparison: Comparison) -> Iterator[Finding]:
    """Flags hold for one run, so a flag that is forgotten changes the plan."""
    if changes := setting_changes(comparison):
        listed = "; ".join(f"{name} was {was} and is {now}" for name, (was, now) in changes.items())
        yield Finding(
            f"The settings differ from the last published run's: {listed}. Flags hold for one "
            "run, unless --save writes them into sparecast.toml.",
            holds=False,
        )


def setting_changes(comparison: Comparison) -> dict[str, tuple[str, str]]:
    """By name, the value then and now."""
    if comparison.before is None:
        return {}
    # Parsed, the settings of an older release have the defaults of those that it lacked.
    was, now = (
        {
            name: value
            for section in _SHAPE_THE_PLAN
            for name, value in flattened(settings.for_record()[section], f"{section}.")
        }
        for settings in (
            Settings.parse(comparison.before.manifest["settings"]),
            comparison.run.settings,
        )
    )
    return {
        name: (was.get(name, "the default"), now.get(name, "the default"))
        for name in was | now
        if was.get(name) != now.get(name)
    }
