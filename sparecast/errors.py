"""The faults that are the user's to mend, as opposed to ours."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A fault in the data or the settings. The message names the cause and the fix."""


class DataWarning(UserWarning):
    """Something in the data was left out or assumed, and the result may be the worse for it."""


def unknown(kind: str, name: str, choices: Iterable[str]) -> InputError:
    """The error for a name that is not one of ``choices``, with the nearest of them."""
    valid = list(choices)
    near = get_close_matches(name.lower(), valid, n=1)
    hint = f' Did you mean "{near[0]}"?' if near else ""
    return InputError(
        f'Unknown {kind} "{name}".{hint} Valid choices: {", ".join(valid) or "none"}.'
    )
