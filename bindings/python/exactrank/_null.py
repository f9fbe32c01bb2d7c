"""Distributions, tails and tables, from a design alone."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from . import _core
from ._options import Number, call, encode, plain
from ._results import Critical, PValue, Row, Rows, build, critical_or_none, frame_of, rows_of


class Distribution:
    """A null distribution. `values` ascend, and `counts` are integers that sum to `total`.

    A float given to a method stands for any value within a relative 1e-12 of it. A `Fraction`,
    an integer or a string is taken literally.
    """

    def __init__(self, core: object, record: Row) -> None:
        self._core = core
        self.values: tuple[float, ...] = tuple(record["values"])
        self.counts: tuple[int, ...] = tuple(record["counts"])
        self.total: int = record["total"]
        self.method: str = record["method"]
        self.mean: float = record["mean"]
        self.variance: float = record["variance"]

    def __repr__(self) -> str:
        return f"<{self.method} distribution of {len(self.values)} values>"

    def to_frame(self) -> Any:
        """A pandas DataFrame with each value and its count."""
        return frame_of([{"value": value, "count": count}
                         for value, count in zip(self.values, self.counts)])

    def upper_tail(self, x: Number) -> Fraction:
        """P(T >= x)."""
        return Fraction(*_core.tail(self._core, str(plain(x)), isinstance(plain(x), float), True))

    def lower_tail(self, x: Number) -> Fraction:
        """P(T <= x)."""
        return Fraction(*_core.tail(self._core, str(plain(x)), isinstance(plain(x), float), False))

    def critical(self, alpha: Number) -> Critical | None:
        """The smallest attainable t with P(T >= t) <= alpha, if there is one."""
        return critical_or_none(_core.critical(self._core, str(alpha)))


def distribution(statistic: str, sizes: Iterable[int] | None = None,
                 **design: Any) -> Distribution:
    """The whole null distribution.

    A one-way design has `sizes`, and may have `ties` (the lengths of the runs of equal values,
    lowest first) and `peak`. A two-way design has `treatments` and `blocks`, and may have
    `replicates` and `block_ties`; or it has a `layout`, a row of true and false for each block.
    Strata have `cells`, a row of sizes for each. For signed-rank and quade, `ties` are those among
    the blocks' ranges, and `zeros` counts the pairs that do not differ. `one_sided=True` is for
    steel, dunn-control, dunnett and van-elteren. fisher-pitman needs all the `values`, and
    log-rank and gehan may have `censored`, with an entry for each run, and `variance`.
    A correlation has `blocks`, its number of units, and may have `block_ties` for each variable.
    `method`, `algorithm`, `verify`, `threads`, `memory`, `seed`, `draws`, `checkpoint`, `format`,
    `output` and `plot` are as for `test`.
    """
    options = encode("dist", design, statistic=statistic, sizes=sizes)
    return Distribution(*_core.distribution(options))


def pvalue(statistic: str, at: Number, sizes: Iterable[int] | None = None,
           **design: Any) -> PValue:
    """P(T >= at). The design is as for `distribution`, and `at` is read as its methods read x.

    `alternative` ("two-sided", "less" or "greater") takes the tails that `test` would.
    `method` may also be "numerical", and a simulation may have a `precision`.
    """
    options = encode("pvalue", design, statistic=statistic, sizes=sizes, at=at,
                     at_is_float=isinstance(plain(at), float))
    return build(PValue, call("pvalue", options))


def table(statistic: str, sizes: Iterable[int] | None = None, *,
          alpha: Number | Iterable[Number] = (0.1, 0.05, 0.01), **design: Any) -> Rows:
    """Critical values, as a row for each design and alpha; `p` is the level attained.

    Beyond the designs of `distribution`, `treatments` and `blocks` may be ranges, and `groups`
    with `max_size` (and perhaps `equal=True`) asks for every one-way design up to that size.
    With `alternative="two-sided"`, a row has `lower_critical` too, and the level of both tails.
    """
    options = encode("table", design, statistic=statistic, sizes=sizes, alpha=alpha)
    return rows_of([{**row, "sizes": tuple(row["sizes"])} if "sizes" in row else row
                    for row in call("table", options)])
