"""Observations from lists, NumPy arrays and pandas objects."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ._options import is_list, plain


@dataclass
class Data:
    """One-way data fill `groups`; two-way data fill `cells[block][treatment]`."""

    labels: list[str]
    groups: list[list[float]] = field(default_factory=list)
    cells: list[list[list[float]]] = field(default_factory=list)
    block_labels: list[str] = field(default_factory=list)

    def has_missing(self) -> bool:
        return any(math.isnan(x) for block in self.cells or [self.groups]
                   for cell in block for x in cell)


def _number(value: Any) -> float:
    if value is None or type(value).__name__ == "NAType":
        return math.nan
    try:
        if not isinstance(value, (str, bytes)) and not is_list(value):
            return float(value)
    except (TypeError, OverflowError):
        pass
    raise ValueError(f"observations must be numbers, but one is {value!r}")


def _items(sample: Any) -> list[Any]:
    items = plain(sample)
    if not is_list(items):
        raise ValueError(f"a sample must be a sequence of numbers, but one is {sample!r}")
    return list(items)


def _cell(value: Any) -> list[float]:
    return [_number(x) for x in (_items(value) if is_list(value) else [value])]


def _labelled(samples: Sequence[Any]) -> tuple[list[str], list[Any]]:
    """The samples with their labels, from several arguments or from one that holds them all."""
    if len(samples) == 1 and hasattr(samples[0], "ngroups"):
        pairs = list(samples[0])
    elif len(samples) == 1 and (isinstance(samples[0], Mapping) or hasattr(samples[0], "columns")):
        pairs = list(samples[0].items())
    else:
        names = [getattr(sample, "name", None) for sample in samples]
        usable = None not in names and len(set(names)) == len(names)
        pairs = list(zip(names if usable else range(1, len(samples) + 1), samples))
    return [str(label) for label, _ in pairs], [sample for _, sample in pairs]


def one_way(samples: Sequence[Any]) -> Data:
    labels, columns = _labelled(samples)
    if len(columns) < 2:
        raise ValueError("at least two groups are needed: pass each as its own argument, "
                         "or pass a dict, a DataFrame or a groupby of them")
    return Data(labels, groups=[[_number(x) for x in _items(column)] for column in columns])


def two_way(samples: Sequence[Any]) -> Data:
    labels, columns = _labelled(samples)
    if len(columns) == 1 and len(samples) == 1:
        cells = [[_cell(value) for value in _items(row)] for row in _items(columns[0])]
        if not cells:
            raise ValueError("there are no blocks")
        return Data([str(j + 1) for j in range(len(cells[0]))], cells=cells)
    lists = [_items(column) for column in columns]
    if len({len(column) for column in lists}) != 1 or not lists[0]:
        raise ValueError("every treatment needs one entry for each block; mark a hole with NaN")
    indexes = [list(column.index) for column in columns if hasattr(column, "iloc")]
    if any(index != indexes[0] for index in indexes):
        raise ValueError("the treatments' indexes differ, so their blocks may not match; "
                         "pivot them into one DataFrame")
    return Data(labels, cells=[[_cell(value) for value in row] for row in zip(*lists)],
                block_labels=[str(label) for label in indexes[0]] if indexes else [])
