"""Keyword arguments, in the form that the C++ library takes."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from . import _core

Number = float | Fraction | str


def plain(value: Any) -> Any:
    """Python's own lists and numbers for those of NumPy and pandas."""
    if hasattr(value, "columns") and hasattr(value, "to_numpy"):
        value = value.to_numpy(dtype=object)  # a common type could round large integers
    return value.tolist() if hasattr(value, "tolist") else value


def is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes))


def _text(value: Any) -> str:
    value = plain(value)
    if is_list(value):
        return ",".join(map(_text, value))
    return str(int(value) if isinstance(value, bool) else value)


def encode(of: str, given: Mapping[str, Any], **fixed: Any) -> dict[str, list[str]]:
    """The arguments of the call named `of`; the library says which keywords `given` may have."""
    allowed = call("options", {"of": [of]})
    for name in given.keys() - set(allowed):
        raise TypeError(f"unexpected keyword argument '{name}'; "
                        f"the others are {', '.join(sorted(allowed))}")
    options = {name: plain(value) for name, value in {**given, **fixed}.items()}
    if isinstance(peak := options.get("peak"), float) and peak.is_integer():
        options["peak"] = int(peak)  # As text, 2.0 would be a label.
    for name in ("order", "select", "control"):
        if (labels := options.get(name)) is not None:
            options[name] = [str(plain(own)) for own in (labels if is_list(labels) else [labels])]
    return {name: list(map(_text, value if is_list(value) else [value]))
            for name, value in options.items() if value is not None}


def call(name: str, options: dict[str, list[str]]) -> Any:
    """A call that takes no observations."""
    return _core.call(name, options, ())
