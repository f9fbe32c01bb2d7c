"""Keyword arguments, in the form that the C++ library takes."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache
from typing import Any

from . import _core

Number = float | Fraction | str


def plain(value: Any) -> Any:
    """Python's own lists and numbers for those of NumPy and pandas."""
    if hasattr(value, "columns") and hasattr(value, "to_numpy"):
        value = value.to_numpy(dtype=object)  # a common type could round large integers
    return value.tolist() if hasattr(value, "tolist") else value


def is_list(value: Any) -> bool:
    return not isinstance(value, (float, str, bytes)) and isinstance(value, Iterable)


def _text(value: Any) -> str:
    value = plain(value)
    if is_list(value):
        return ",".join(map(_text, value))
    return str(int(value) if isinstance(value, bool) else value)


def _texts(name: str, value: Any) -> list[str]:
    if name == "peak" and isinstance(value, float) and value.is_integer():
        value = int(value)  # As text, 2.0 would be a label.
    items = value if is_list(value) else [value]
    if name in ("order", "select", "control"):
        return [str(plain(own)) for own in items]
    return list(map(_text, items))


@cache
def _keywords(command: str) -> frozenset[str]:
    return frozenset(call("options", {"of": [command]}))


def encode(of: str, given: Mapping[str, Any], **fixed: Any) -> dict[str, list[str]]:
    """The arguments of the call named `of`; the library says which keywords `given` may have."""
    allowed = _keywords(of)
    for name in given.keys() - allowed:
        raise TypeError(f"unexpected keyword argument '{name}'; "
                        f"the others are {', '.join(sorted(allowed))}")
    return {name: [value] if type(value) is str else _texts(name, plain(value))
            for name, value in {**given, **fixed}.items() if value is not None}


def call(name: str, options: dict[str, list[str]]) -> Any:
    """A call that takes no observations."""
    return _core.call(name, options, ())
