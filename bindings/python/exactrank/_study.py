"""A study as the library takes it: columns with roles. The library selects, orders and drops."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from . import _core
from ._options import encode, is_list, plain


class Censored(float):
    """A time at which the event had not yet happened."""

    def __repr__(self) -> str:
        return f"{float(self)!r}+"


@dataclass
class Labels:
    """A column of labels, as each row's place among the names, or -1 if its label is missing."""

    names: list[str] = field(default_factory=list)
    places: list[int] = field(default_factory=list)
    order: str = "columns"
    """Where the order of the names comes from."""

    @staticmethod
    def of(column: Any) -> "Labels":
        given = list(plain(column))
        if not set(map(type, given)) <= {int, float, str}:
            given = list(map(plain, given))
        distinct = [label for label in dict.fromkeys(given) if not _is_missing(label)]
        order = "appearance"
        if hasattr(getattr(column, "dtype", None), "categories"):
            distinct, order = [plain(label) for label in column.dtype.categories], "levels"
        elif all(isinstance(label, bool) for label in distinct):
            distinct, order = [False, True], "levels"
        places = {label: place for place, label in enumerate(distinct)}
        return Labels(list(map(str, distinct)), [places.get(label, -1) for label in given], order)


@dataclass
class Study:
    """A column that the study lacks is empty."""

    outcome: list[Any] = field(default_factory=list)
    group: Labels = field(default_factory=Labels)
    block: Labels = field(default_factory=Labels)
    covariate: list[float] = field(default_factory=list)
    covariate_name: str = "x"
    count: list[int] = field(default_factory=list)
    censored: list[bool] = field(default_factory=list)
    categories: list[str] | None = None
    """The names of the values 1, 2, ..., if they are grades."""
    titles: dict[str, str] = field(default_factory=dict)
    """What a figure calls its axes."""
    notes: list[str] = field(default_factory=list)
    cluster: Labels = field(default_factory=Labels)
    is_table: bool = False
    """Whether the values are the places of the columns in a table of counts."""

    @staticmethod
    def of_groups(labels: list[str], groups: Sequence[list[Any]]) -> "Study":
        study = Study(group=Labels(labels))
        for place, values in enumerate(groups):
            study.outcome += values
            study.group.places += [place] * len(values)
        return study

    @staticmethod
    def of_cells(labels: list[str], cells: list[list[list[Any]]], blocks: Sequence[Any]) -> "Study":
        """Takes `cells[block][treatment]`. Without names the blocks are numbered."""
        names = [str(name) for name in blocks or range(1, len(cells) + 1)]
        study = Study(group=Labels(labels), block=Labels(names))
        for place, row in enumerate(cells):
            if len(row) != len(labels):
                raise ValueError("every block needs a cell for each treatment")
            for group, values in enumerate(row):
                study.outcome += values
                study.group.places += [group] * len(values)
                study.block.places += [place] * len(values)
        return study

    def columns(self) -> tuple[Any, ...]:
        return (self.outcome, self.group.names, self.group.places, self.block.names,
                self.block.places, self.covariate, self.count, self.censored, self.covariate_name,
                self.cluster.names, self.cluster.places)

    def encode(self, command: str, options: dict[str, Any], **fixed: Any) -> dict[str, list[str]]:
        """Adds to the options what a request says of its columns."""
        given = {name: value for name, value in options.items() if name != "labels"}
        return encode(command, given, **{"labels": options.get("labels"), **fixed},
                      group_order=self.group.order, table="ordered" if self.is_table else None)

    def call(self, command: str, arguments: dict[str, list[str]]) -> dict[str, Any]:
        record: dict[str, Any] = _core.call(command, arguments, self.columns())
        record["notes"] += self.notes
        return record

    def keeps_all_rows(self, options: dict[str, Any]) -> bool:
        return not (options.get("order") is not None or options.get("select") is not None
                    or -1 in self.group.places or -1 in self.block.places)

    def rows_used(self, options: dict[str, Any]) -> list[bool]:
        """Asks the library which rows it will keep. The others may hold anything."""
        rows = max(len(self.group.places), len(self.covariate))
        used = [not math.isnan(x) for x in self.covariate] or [True] * rows
        chosen = {name: options.get(name) for name in ("order", "select")}
        if self.group.names and not self.keeps_all_rows(options):
            numbered = Study(list(map(float, range(rows))), self.group, self.block)
            cells = _core.call("read", numbered.encode("read", chosen), numbered.columns())["cells"]
            kept = {row for block in cells for cell in block for row in cell}
            used = [row in kept for row in range(rows)]
        return used

    def column_like(self, other: "Study", name: str) -> list[Any]:
        """The outcome of a study that is laid out as this one is."""
        if (other.group.places, other.block.places) != (self.group.places, self.block.places):
            raise ValueError(f"{name} needs an entry for each value, in the form of the samples")
        return other.outcome

    def censor(self, events: list[Any]) -> None:
        """Marks the times whose event is 0. A time is missing if its event is."""
        for row, given in enumerate(events):
            mark = number(plain(given))
            if mark not in (0, 1) and not math.isnan(mark):
                raise ValueError(f"an event must be 1, or 0 for a censored time, not {given}")
            if mark != 1:
                time = number(plain(self.outcome[row]))
                self.outcome[row] = Censored(time) if mark == 0 else math.nan

    def has_missing(self) -> bool:
        return any(map(math.isnan, self.outcome))

    def to_floats(self, options: dict[str, Any], by_rank: bool) -> "Study":
        """Where floats would make false ties, a rank test gets the values' places in order."""
        if set(map(type, self.outcome)) == {float} and self.keeps_all_rows(options):
            return self
        used = self.rows_used(options)
        filler = self.outcome[used.index(True)] if True in used else 0.0
        values = [x if isinstance(x, float) else plain(x)
                  for x in (own if kept else filler for own, kept in zip(self.outcome, used))]
        if any(isinstance(x, Censored) for x in values):
            self.censored = [isinstance(x, Censored) for x in values]
        self.outcome = [number(x) for x in values]
        if pair := _collision(values, self.outcome):
            cause = f"observations such as {pair[0]} and {pair[1]} differ, but not as floats"
            if not by_rank:
                raise ValueError(f"{cause}; subtract a constant from all of them")
            known = {x for x, own in zip(values, self.outcome) if not math.isnan(own)}
            places = {x: float(place) for place, x in enumerate(sorted(known), 1)}
            self.outcome = [own if math.isnan(own) else places[x]
                            for x, own in zip(values, self.outcome)]
            self.notes.append(f"Some {cause}, so the summaries are of their places in order.")
        return self


def warn_of(record: dict[str, Any]) -> dict[str, Any]:
    """Raises the library's warnings, which are among the notes too."""
    for warning in record.pop("warnings", []):
        warnings.warn(warning, stacklevel=3)
    return record


def _is_missing(value: Any) -> bool:
    return value is None or type(value).__name__ in ("NAType", "NaTType") or value != value


def number(value: Any) -> float:
    if type(value) is float:
        return value
    try:
        if not isinstance(value, (str, bytes)) and not is_list(value):
            return math.nan if _is_missing(value) else float(value)
    except (TypeError, OverflowError):
        pass
    raise ValueError(f"observations must be numbers, but one is {value!r}")


def _collision(values: list[Any], floats: list[float]) -> tuple[Any, Any] | None:
    """Two values that differ, although their floats are equal."""
    if all(isinstance(value, float) for value in values):
        return None
    seen: dict[float, Any] = {}
    for value, own in zip(values, floats):
        if not math.isnan(own) and seen.setdefault(own, value) != value:
            return seen[own], value
    return None
