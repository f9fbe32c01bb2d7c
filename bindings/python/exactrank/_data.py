"""Observations from lists, NumPy arrays and pandas objects."""

import math
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import Any

from ._options import is_list, plain


class Censored(float):
    """A time at which the event had not yet happened."""

    def __repr__(self) -> str:
        return f"{float(self)!r}+"


@dataclass
class Data:
    """One-way data fill `groups`; two-way data fill `cells[block][treatment]`."""

    labels: list[str]
    groups: list[list[Any]] = field(default_factory=list)
    cells: list[list[list[Any]]] = field(default_factory=list)
    block_labels: list[str] = field(default_factory=list)
    counts: list[list[int]] | None = None
    """How many observations each value of `groups` stands for, if not one."""
    notes: list[str] = field(default_factory=list)
    categories: list[str] | None = None
    """The names of the values 1, 2, ..., if they are grades."""
    titles: dict[str, str] = field(default_factory=dict)
    """What a figure calls its axes."""
    sorted_words: bool = False
    """The groups are in the order of the alphabet, which nobody chose."""
    censored: list[bool] | None = None
    """Once the values are floats: which of them were censored, if any."""

    def arrange(self, order: Sequence[Any] | None, control: Any) -> None:
        """Keeps the groups that `order` names, in that order, with the control first."""
        names = self.labels if order is None else [str(plain(label)) for label in order]
        first = [] if control is None else [str(plain(control))]
        if len(set(names)) < len(names) or not set(first) <= set(names) <= set(self.labels):
            raise ValueError("order and control must name groups once each, and the groups are "
                             f"{self.labels}")
        places = [self.labels.index(name) for name in dict.fromkeys(first + names)]
        self.notes += note_on_left_out(self.labels, names)
        self.labels = [self.labels[j] for j in places]
        for block in self.cells or [self.groups]:
            block[:] = [block[j] for j in places]
        if self.counts is not None:
            self.counts = [self.counts[j] for j in places]

    def description(self) -> dict[str, Any]:
        """What a request says of the data, beside their values and labels."""
        counts = None if self.counts is None else [count for row in self.counts for count in row]
        return {"counts": counts, "categories": self.categories, "censored": self.censored}

    def censor(self, events: "Data") -> None:
        """Marks the times whose event is 0. A time is missing if its event is."""
        times, marks = self._all_cells(), events._all_cells()
        if list(map(len, times)) != list(map(len, marks)):
            raise ValueError("event needs an entry for each time, in the same form as the samples")
        for cell, own in zip(times, marks):
            for i, mark in enumerate(_number(plain(mark)) for mark in own):
                if mark not in (0, 1) and not math.isnan(mark):
                    raise ValueError(f"an event must be 1, or 0 for a censored time, not {own[i]}")
                if mark != 1:
                    cell[i] = Censored(_number(plain(cell[i]))) if mark == 0 else math.nan

    def has_missing(self) -> bool:
        return any(math.isnan(x) for cell in self._all_cells() for x in cell)

    def _all_cells(self) -> list[list[Any]]:
        return [cell for block in self.cells or [self.groups] for cell in block]

    def to_floats(self, by_rank: bool) -> "Data":
        """Where floats would make false ties, a rank test gets the values' places in order."""
        values = [x if isinstance(x, float) else plain(x)
                  for cell in self._all_cells() for x in cell]
        if any(isinstance(x, Censored) for x in values):
            self.censored = [isinstance(x, Censored) for x in values]
        floats = [_number(x) for x in values]
        if pair := _collision(values, floats):
            cause = f"observations such as {pair[0]} and {pair[1]} differ, but not as floats"
            if not by_rank:
                raise ValueError(f"{cause}; subtract a constant from all of them")
            known = {x for x, number in zip(values, floats) if not math.isnan(number)}
            places = {x: float(place) for place, x in enumerate(sorted(known), 1)}
            floats = [number if math.isnan(number) else places[x]
                      for x, number in zip(values, floats)]
            self.notes.append(f"Some {cause}, so the summaries are of their places in order.")
        converted = iter(floats)
        for cell in self._all_cells():
            cell[:] = [next(converted) for _ in cell]
        return self


def _number(value: Any) -> float:
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return math.nan
    try:
        if not isinstance(value, (str, bytes)) and not is_list(value):
            return float(value)
    except (TypeError, OverflowError):
        pass
    raise ValueError(f"observations must be numbers, but one is {value!r}")


def _cell(value: Any) -> list[Any]:
    return _items(value) if is_list(value) else [value]


def _collision(values: list[Any], floats: list[float]) -> tuple[Any, Any] | None:
    """Two values that differ, although their floats are equal."""
    if all(isinstance(value, float) for value in values):
        return None
    seen: dict[float, Any] = {}
    for value, number in zip(values, floats):
        if not math.isnan(number) and seen.setdefault(number, value) != value:
            return seen[number], value
    return None


def _items(sample: Any) -> list[Any]:
    if isinstance(sample, Mapping):
        return list(sample.values())
    if isinstance(sample, Set):
        raise ValueError("a set has no order, so it cannot give a value for each block")
    items = plain(sample)
    if not is_list(items):
        raise ValueError(f"a sample must be a sequence of numbers, but one is {sample!r}")
    return list(items)


def is_flat(sample: Any) -> bool:
    """Whether it is one sequence of numbers."""
    return (hasattr(sample, "__len__") and not isinstance(sample, Mapping)
            and not hasattr(sample, "columns") and not any(map(is_list, _items(sample))))


def _labelled(samples: Sequence[Any]) -> tuple[list[str], list[Any]]:
    """The samples with their labels, from several arguments or from one that holds them all."""
    if len(samples) == 1 and isinstance(samples[0], Mapping) and samples[0].keys() >= {
            "columns", "data"}:
        raise ValueError("this dict describes a DataFrame; pass the DataFrame itself")
    if len(samples) == 1 and hasattr(samples[0], "ngroups"):
        pairs = list(samples[0])
    elif len(samples) == 1 and (isinstance(samples[0], Mapping) or hasattr(samples[0], "columns")):
        pairs = list(samples[0].items())
    else:
        names = [getattr(sample, "name", None) for sample in samples]
        usable = None not in names and len(set(names)) == len(names)
        pairs = list(zip(names if usable else range(1, len(samples) + 1), samples))
    return [str(label) for label, _ in pairs], [sample for _, sample in pairs]


def _scale_of(column: Any) -> list[str] | None:
    """The categories of an ordered Categorical of words."""
    kind = getattr(column, "dtype", None)
    levels = list(getattr(kind, "categories")) if getattr(kind, "ordered", False) else []
    return list(map(str, levels)) if any(isinstance(level, str) for level in levels) else None


def _titles(value: Any, group: Any) -> dict[str, str]:
    names = {"value_title": value, "group_title": group}
    return {key: name for key, name in names.items() if isinstance(name, str)}


def _on_one_scale(columns: list[Any]) -> list[Any]:
    """Replaces ordered Categoricals by their places on the scale that they share."""
    kinds = [getattr(column, "dtype", None) for column in columns]
    scales = [list(getattr(kind, "categories")) for kind in kinds if getattr(kind, "ordered", 0)]
    if not any(isinstance(level, str) for scale in scales for level in scale):
        return columns
    if len(scales) < len(columns) or any(scale != scales[0] for scale in scales):
        raise ValueError("if one sample is an ordered Categorical, all must be, with the same "
                         "categories")
    places = {level: place for place, level in enumerate(scales[0], 1)}
    return [[places.get(level) for level in column] for column in columns]


def _sorts_words(samples: Any) -> bool:
    """Whether it is a groupby that has put labels of text in the order of the alphabet."""
    if not hasattr(samples, "ngroups") or not getattr(samples, "sort", False):
        return False
    keys = samples.size().index
    return not hasattr(keys, "categories") and any(isinstance(key, str) for key in keys)


def labels_in_order(column: Any) -> list[Any]:
    """The distinct labels: in a categorical's order, or else by number, or as they first appear."""
    labels = list(dict.fromkeys(plain(label) for label in plain(column)))
    if hasattr(getattr(column, "dtype", None), "categories"):
        return [label for label in column.dtype.categories if label in labels]
    return sorted(labels) if all(isinstance(label, (int, float)) for label in labels) else labels


def note_on_left_out(labels: Sequence[Any], used: Sequence[Any]) -> list[str]:
    left_out = [str(label) for label in labels if label not in used]
    return [f"Left out the groups that order does not name: {', '.join(left_out)}."][:len(left_out)]


def from_counts(samples: Sequence[Any]) -> Data:
    """A table with a row for each group, and a column for each category, lowest first."""
    if len(samples) != 1:
        raise ValueError("a table of counts must be one array or DataFrame")
    rows = [[_number(count) for count in _items(row)] for row in _items(samples[0])]
    if not all(count >= 0 and count.is_integer() for row in rows for count in row):
        raise ValueError("counts must be whole numbers, and none negative")
    names = samples[0].index if hasattr(samples[0], "iloc") else range(1, len(rows) + 1)
    return Data([str(name) for name in names],
                groups=[list(range(1, len(row) + 1)) for row in rows],
                counts=[[int(count) for count in row] for row in rows],
                categories=[str(name) for name in getattr(samples[0], "columns", range(
                    1, max(map(len, rows), default=0) + 1))])


def from_columns(frame: Any, value: Any, group: Any, block: Any) -> Data:
    """A DataFrame with a row for each observation, whose groups are ordered as a file's are."""
    named = [value, group] + ([] if block is None else [block])
    if not hasattr(frame, "iloc") or any(name not in frame.columns for name in named):
        raise ValueError("data must be a DataFrame, and value, group and block must name columns")
    if frame[named[1:]].isna().any(axis=None):
        raise ValueError("a row's group or block is missing; drop that row")
    groups = plain(frame[group])
    labels = labels_in_order(frame[group])
    blocks = [0] * len(groups) if block is None else plain(frame[block])
    cells: dict[Any, dict[Any, list[Any]]] = {
        key: {label: [] for label in labels} for key in dict.fromkeys(blocks)}
    for own, label, key in zip(_items(_on_one_scale([frame[value]])[0]), groups, blocks):
        cells[key][label].append(own)
    names = [str(label) for label in labels]
    rows = [list(row.values()) for row in cells.values()]
    data = Data(names, categories=_scale_of(frame[value]), titles=_titles(value, group))
    if block is None:
        return replace(data, groups=rows[0] if rows else [])
    return replace(data, cells=rows, block_labels=[str(key) for key in cells])


def looks_like_crosstab(samples: Sequence[Any]) -> bool:
    """Whether it is one DataFrame of whole numbers, with both of its axes named."""
    if len(samples) != 1 or not hasattr(samples[0], "columns") or not hasattr(samples[0], "iloc"):
        return False
    table = samples[0]
    return (None not in (table.index.name, table.columns.name)
            and all(getattr(kind, "kind", "") in ("i", "u") for kind in table.dtypes))


def one_way(samples: Sequence[Any]) -> Data:
    labels, columns = _labelled(samples)
    if len(columns) < 2:
        raise ValueError("at least two groups are needed: pass each as its own argument, "
                         "or pass a dict, a DataFrame or a groupby of them")
    return Data(labels, groups=[list(column) if isinstance(column, Set) else _items(column)
                                for column in _on_one_scale(columns)],
                sorted_words=len(samples) == 1 and _sorts_words(samples[0]),
                categories=_scale_of(columns[0]))


def variables(samples: Sequence[Any]) -> Data:
    """Two sequences of one length, or one array or DataFrame with two columns."""
    if len(samples) == 1 and not isinstance(samples[0], Mapping) and not hasattr(
            samples[0], "columns"):
        rows = [_items(row) for row in _items(samples[0])]
        if any(len(row) != 2 for row in rows):
            raise ValueError("a correlation takes two sequences, or a table with two columns")
        samples = [[row[j] for row in rows] for j in range(2)]
    labels, columns = _labelled(samples)
    indexes = [list(column.index) for column in columns if hasattr(column, "iloc")]
    if any(index != indexes[0] for index in indexes):
        raise ValueError("the variables' indexes differ, so their rows may not match; "
                         "put them in one DataFrame")
    return Data(["x", "y"] if labels == ["1", "2"] else labels,
                groups=[_items(_on_one_scale([column])[0]) for column in columns])


def _by_key(labels: list[str], columns: list[Any]) -> Data:
    """Treatments that each map a block to its value, as `DataFrame.to_dict()` gives them."""
    if not all(isinstance(column, Mapping) for column in columns):
        raise ValueError("if one treatment is a dict of blocks, all must be")
    blocks = list(dict.fromkeys(key for column in columns for key in column))
    return Data(labels, cells=[[_cell(column.get(key)) for column in columns] for key in blocks],
                block_labels=[str(key) for key in blocks])


def two_way(samples: Sequence[Any]) -> Data:
    labels, columns = _labelled(samples)
    if any(isinstance(column, Mapping) for column in columns):
        return _by_key(labels, columns)
    if len(columns) == 1 and columns[0] is samples[0]:
        cells = [[_cell(value) for value in _items(row)] for row in _items(columns[0])]
        if not cells:
            raise ValueError("there are no blocks")
        return Data([str(j + 1) for j in range(len(cells[0]))], cells=cells)
    lists = [_items(column) for column in _on_one_scale(columns)]
    if len({len(column) for column in lists}) != 1 or not lists[0]:
        raise ValueError("every treatment needs one entry for each block; mark a hole with NaN")
    indexes = [list(column.index) for column in columns if hasattr(column, "iloc")]
    if any(index != indexes[0] for index in indexes):
        raise ValueError("the treatments' indexes differ, so their blocks may not match; "
                         "pivot them into one DataFrame")
    return Data(labels, cells=[[_cell(value) for value in row] for row in zip(*lists)],
                block_labels=[str(label) for label in indexes[0]] if indexes else [],
                categories=_scale_of(columns[0]))
