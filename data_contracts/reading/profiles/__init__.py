"""ERP profiles: TOML files that say what a system's headings and movements mean."""

import tomllib
from collections.abc import Collection, Iterable
from functools import cache
from pathlib import Path
from typing import Literal

from pydantic import Field

from data_contracts.reading.headings import key_of
from sparecast.errors import InputError, unknown
from sparecast.options import Options

FOLDER = Path(__file__).parent
SYSTEMS = ("sap", "maximo", "odoo", "erpnext")


class Rule(Options):
    when: dict[str, list[str]]
    """By field, patterns of which one must match. * is any text and ? any character."""
    unless: dict[str, list[str]] = Field({})
    means: Literal["issue", "return", "ignore", "unknown"]
    reason: str = "movements that are not demand"


class Measure(Options):
    """The headings of a quantity, and those of the unit that it is counted in."""

    quantity: list[str]
    unit: list[str] = Field([])
    unit_varies: bool = False


class Profile(Options):
    name: str
    recognised_by: list[list[str]] = Field([])
    """Sets of headings, of which a file must have one in full. | separates alternatives."""
    ruled_out_by: list[str] = Field([])
    """Values in the first rows which show that such headings come from another system."""
    issues: Literal["positive", "negative"] | None = None
    drop_leading_zeros: bool = False
    code_in_brackets: bool = False
    orders_below_minimum: bool = False
    row_key: list[str] = Field([])
    movement_fields: list[str] = Field([])
    advice: str = ""
    headings: dict[str, list[str]] = Field({})
    measures: list[Measure] = Field([])
    rules: list[Rule] = Field([])

    def recognises(self, keys: Collection[str], values: Collection[str]) -> bool:
        return not any(key in values for key in keys_of(self.ruled_out_by)) and any(
            all(any(key_of(way) in keys for way in heading.split("|")) for heading in headings)
            for headings in self.recognised_by
        )

    @property
    def fields(self) -> set[str]:
        """Those that help to read demand."""
        tested = {name for rule in self.rules for name in rule.when | rule.unless}
        return tested | {*self.row_key, "direction", "return_location", "site"}

    def measure(self, keys: Collection[str]) -> Measure | None:
        return next((m for m in self.measures if set(keys_of(m.quantity)) & set(keys)), None)


def keys_of(headings: Iterable[str]) -> list[str]:
    return [key_of(heading) for heading in headings]


def choose_profile(chosen: str | None, keys: Collection[str], values: Collection[str]) -> Profile:
    """The profile that the user chose, else the one that knows these headings and first rows."""
    if chosen is not None:
        return load_profile(chosen)
    return next(
        (p for p in map(_built_in, SYSTEMS) if p.recognises(keys, values)), _built_in("generic")
    )


def load_profile(name: str) -> Profile:
    if name.lower() == "none":
        return Profile(name="none")
    if name.lower() in (*SYSTEMS, "generic"):
        return _built_in(name.lower())
    if not Path(name).is_file():
        raise InputError(f"{unknown('profile', name, [*SYSTEMS, 'none'])} Or give a file's path.")
    return _read(Path(name))


@cache
def _built_in(name: str) -> Profile:
    return _read(FOLDER / f"{name}.toml")


def _read(path: Path) -> Profile:
    try:
        return Profile.parse({"name": path.stem} | tomllib.loads(path.read_text("utf-8-sig")))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError, InputError) as error:
        raise InputError(f"The profile {path} is not valid: {error}") from None
