"""What the functions return. Lists of rows go straight into `pandas.DataFrame`."""

import html
import math
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields, make_dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeVar

Row = dict[str, Any]
COUNTS = {"count", "tail_count", "total"}


def frame_of(rows: list[Row]) -> Any:
    """A pandas DataFrame whose counts stay Python's integers, which are exact at any size."""
    import pandas

    frame = pandas.DataFrame(rows)
    for name in COUNTS & set(frame.columns):
        frame[name] = pandas.Series([row.get(name) for row in rows], dtype=object)
    return frame


class Rows(list[Row]):
    """A list of rows."""

    def to_frame(self) -> Any:
        """A pandas DataFrame of them, with exact counts."""
        return frame_of(self)


class _RowBesideGaps(Row):
    """pandas makes floats of a column of integers that has a None, but not if the gap is its own
    NA. It reads a dataclass by its attributes, so those give NA, while the items keep None."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in getattr(self, "__dataclass_fields__"):
            raise AttributeError(name)
        is_gap = name in COUNTS and self.get(name) is None
        return getattr(sys.modules.get("pandas"), "NA", None) if is_gap else self.get(name)

    def __reduce__(self) -> Any:
        return dict, (dict(self),)


def rows_of(records: list[Row]) -> Rows:
    """Rows whose counts stay exact in `pandas.DataFrame`."""
    if len({row.get("total") is None for row in records}) < 2:
        return Rows(records)
    names = dict.fromkeys(name for row in records for name in row)
    kind = make_dataclass("Row", names, bases=(_RowBesideGaps,), namespace={"__doc__": "A row."},
                          init=False, repr=False, eq=False)
    return Rows(map(kind, records))


@dataclass(frozen=True, kw_only=True)
class Tail:
    pvalue: float = math.nan
    method: str = "none"
    """exact, numerical, monte-carlo, asymptotic or normal-theory."""
    log10_p: float = field(default=math.nan, repr=False)
    """Finite even when `pvalue` underflows."""
    tail_count: int | None = field(default=None, repr=False)
    total: int | None = field(default=None, repr=False)
    draws: int | None = field(default=None, repr=False)
    seed: int | None = field(default=None, repr=False)
    p_low: float | None = field(default=None, repr=False)
    """With `p_high`, the 99% interval of a Monte Carlo p-value."""
    p_high: float | None = field(default=None, repr=False)
    relative_error: float | None = field(default=None, repr=False)
    """Over `pvalue`: the numerical method's error, or the half-width of that interval."""
    error_kind: str | None = field(default=None, repr=False)
    """Whether a numerical error is a "bound" or a tested "estimate"."""

    @property
    def fraction(self) -> Fraction | None:
        """The exact p-value, or None if the method is not exact."""
        return None if self.tail_count is None else Fraction(self.tail_count, self.total)

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each pair of a comparison, and else one row."""
        numbers = {own.name: getattr(self, own.name) for own in fields(self)
                   if own.compare and isinstance(getattr(self, own.name), (int, float, str))}
        return frame_of(getattr(self, "pairs", None) or [numbers])


@dataclass(frozen=True, kw_only=True)
class ForPaper:
    """What goes into a paper. A notebook shows both."""

    sentence: str = field(default="", repr=False, compare=False)
    """The methods and the result, which the next two hold apart."""
    methods_sentence: str = field(default="", repr=False, compare=False)
    results_sentence: str = field(default="", repr=False, compare=False)
    figure: str = field(default="", repr=False, compare=False)
    """The data with the result, as SVG."""

    def save_figure(self, path: str | os.PathLike[str]) -> None:
        """Write the figure to an .svg file."""
        if Path(path).suffix.lower() != ".svg" or not self.figure:
            raise ValueError("the figure is SVG, so its file must end in .svg" if self.figure
                             else "this result has no figure")
        Path(path).write_text(self.figure, encoding="utf-8")

    def _repr_svg_(self) -> str | None:
        return self.figure or None

    def _repr_html_(self) -> str | None:
        return f"{self.figure}<p>{html.escape(self.sentence)}</p>" if self.figure else None


@dataclass(frozen=True, kw_only=True)
class PValue(Tail):
    value: float | None
    """The smallest attainable value at or above the one asked about, where it is known."""
    note: str | None = field(default=None, repr=False)
    """What there is to know of how it was found."""


@dataclass(frozen=True, kw_only=True)
class Critical(Tail):
    """A critical value; `pvalue` is the level that it attains."""

    value: float
    printed: str
    """Rounded so that comparing the statistic with it is exactly the same test."""


@dataclass(frozen=True, kw_only=True)
class TestResult(Tail, ForPaper):
    """A test or a multiple comparison. It unpacks as `statistic, pvalue`."""

    __test__ = False  # so that pytest does not collect it

    statistic: float = math.nan
    asymptotic_p: float | None = None
    labels: list[str] = field(default_factory=list)
    """The groups, in the order that was used."""
    alternative: str = field(default="", repr=False)
    hypothesis: str = field(default="", repr=False)
    reject: bool = field(default=False, repr=False)
    critical: Critical | None = field(default=None, repr=False)
    lower_critical: Critical | None = field(default=None, repr=False)
    groups: list[Row] = field(default_factory=list, repr=False)
    """Each group's label, size, values dropped, median, quartiles, mean, mean rank and letters."""
    pairs: list[Row] = field(default_factory=list, repr=False)
    """For comparisons: `a`, `b`, the signed `value` (b minus a), the adjusted `p`, `reject`,
    the shift's `estimate`, and `superiority`. The shift lies from `low` to `high`; or if all groups
    are ranked together, `rank_difference` has its `critical_distance`."""
    estimate: float | None = field(default=None, repr=False)
    """The Hodges-Lehmann shift, or the correlation. It lies from `low` to `high` with this
    `confidence`."""
    low: float | None = field(default=None, repr=False)
    high: float | None = field(default=None, repr=False)
    low_included: bool | None = field(default=None, repr=False)
    """Whether the test leaves that end itself unrejected."""
    high_included: bool | None = field(default=None, repr=False)
    confidence: float | None = field(default=None, repr=False)
    superiority: float | None = field(default=None, repr=False)
    """The chance that the second of two groups has the larger value, with a tie counting a half."""
    superiority_low: float | None = field(default=None, repr=False)
    superiority_high: float | None = field(default=None, repr=False)
    odds_ratio: float | None = field(default=None, repr=False)
    """In a 2 by 2 table: of the first category, in the first group against the second."""
    odds_ratio_low: float | None = field(default=None, repr=False)
    odds_ratio_high: float | None = field(default=None, repr=False)
    risk_difference: float | None = field(default=None, repr=False)
    risk_difference_low: float | None = field(default=None, repr=False)
    risk_difference_high: float | None = field(default=None, repr=False)
    categories: list[str] = field(default_factory=list, repr=False)
    """Each of `groups` has its `counts` of these."""
    cells: list[Row] = field(default_factory=list, repr=False)
    """The cells of a larger table that stand out."""
    smallest_p: float | None = field(default=None, repr=False)
    """If no result could have reached alpha: the least p, and the size that could reach it."""
    sufficient_size: int | None = field(default=None, repr=False)
    anova: list[Row] = field(default_factory=list, repr=False)
    measures: dict[str, float] = field(default_factory=dict, repr=False)
    """Effect sizes, and the Iman-Davenport F."""
    claims: list[Row] = field(default_factory=list, repr=False)
    """Each directed statement that the data support: what it is `about`, and the groups that are
    `higher` and `lower`, or a `direction`."""
    doubt: str | None = field(default=None, repr=False)
    """Why a test that rejects makes no such claim. A second test's p is then `doubt_p`."""
    doubt_p: float | None = field(default=None, repr=False)
    highest: str | None = field(default=None, repr=False)
    lowest: str | None = field(default=None, repr=False)
    peaks: list[str] = field(default_factory=list, repr=False)
    notes: list[str] = field(default_factory=list)

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))

    def __getitem__(self, index: int) -> float:
        return (self.statistic, self.pvalue)[index]


@dataclass(frozen=True, kw_only=True)
class Estimates(ForPaper):
    """Effects by label, and for each pair the `estimate` of b minus a with `low` and `high`."""

    effects: dict[str, float]
    pairs: list[Row]
    contrast: float | None
    confidence: float
    method: str
    groups: list[Row] = field(repr=False)
    notes: list[str]

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each pair."""
        return frame_of(self.pairs)


@dataclass(frozen=True, kw_only=True)
class Power:
    """A design with its power. `size` is the level that the test attains."""

    sizes: list[int] | None = None
    blocks: int | None = None
    power: float
    power_error: float
    size: float
    method: str
    superiority: list[float] = field(repr=False)
    normal_theory_power: float | None = field(repr=False)
    """That of the t test, or of the F test."""
    pairs: list[Row] = field(repr=False)
    """For comparisons: each pair's power, with its groups `a` and `b` counted from 1."""
    neighbours: list[Row] = field(repr=False)
    curve: list[Row] = field(repr=False)
    sentence: str = field(repr=False)
    notes: list[str]

    def to_frame(self) -> Any:
        """A pandas DataFrame of the curve, or else of the neighbours, the pairs or this design."""
        return frame_of(self.curve or self.neighbours or self.pairs or [
            {own.name: getattr(self, own.name) for own in fields(self) if own.repr}])


Result = TypeVar("Result", PValue, Critical, TestResult, Estimates, Power)


def build(kind: type[Result], record: Row, **overrides: Any) -> Result:
    known: Row = {**record, "pvalue": record.get("p"), **overrides}
    result = kind(**{own.name: known.pop(own.name) for own in fields(kind) if own.name in known})
    vars(result).update(known)  # the library's other fields are attributes too
    return result


def critical_or_none(record: Row | None) -> Critical | None:
    return None if record is None else build(Critical, record)


def result_of_test(record: Row) -> TestResult:
    record.pop("warnings", None)
    return build(TestResult, record, statistic=record["value"],
                 labels=[group["label"] for group in record["groups"]],
                 critical=critical_or_none(record["critical"]),
                 lower_critical=critical_or_none(record["lower_critical"]))


class PendingResult(TestResult):
    """A result that has only its p. Asked for anything else, it becomes the whole `TestResult`."""

    @staticmethod
    def of(record: Row, whole: Callable[[], Row]) -> TestResult:
        result = object.__new__(PendingResult)
        record.update(pvalue=record["p"], statistic=record["value"], whole=whole)
        object.__setattr__(result, "__dict__", record)
        return result

    def __getattribute__(self, name: str) -> Any:
        known = object.__getattribute__(self, "__dict__")
        if name not in _KNOWN_AT_ONCE and "whole" in known:
            object.__setattr__(self, "__dict__", vars(result_of_test(known["whole"]())))
            object.__setattr__(self, "__class__", TestResult)
        return object.__getattribute__(self, name)


_KNOWN_AT_ONCE = {own.name for own in fields(Tail)} | {"statistic", "reject", "fraction"}
