"""Flags that stand for the parameters of a Python function."""

from collections.abc import Collection, Sequence

from kwise.common.errors import InputError
from kwise.common.flags import flag


def parse_flags(
    words: Sequence[str], function: str, parameters: Sequence[str], switches: Collection[str] = ()
) -> dict[str, str | bool]:
    """The text given for each parameter. A switch is ``--name`` or ``--no-name``, without a value."""
    given: dict[str, str | bool] = {}
    remaining = iter(words)
    for word in remaining:
        spelt, has_value, text = word.partition("=")
        if not spelt.startswith("--") and len(spelt) > 2:  # such as -k4
            spelt, has_value, text = word[:2], "=", word[2:]
        name = spelt.lstrip("-").replace("-", "_")
        value: str | bool | None
        if name.removeprefix("no_") in switches and not has_value:
            name, value = name.removeprefix("no_"), not name.startswith("no_")
        else:
            value = text if has_value else next(remaining, None)
        if not word.startswith("-") or name not in parameters:
            takes = ", ".join(map(flag, parameters)) or "no parameters"
            raise InputError(f"{function.replace('_', '-')} does not take {word!r}; it takes {takes}")
        if value is None or (isinstance(value, str) and value.startswith("--")):
            raise InputError(f"{flag(name)} needs a value")
        if name in switches and isinstance(value, str):
            raise InputError(f"{flag(name)} takes no value")
        if name in given:
            raise InputError(f"{flag(name)} is given twice")
        given[name] = value
    return given
