"""The power of a test, and the sizes that give a power."""

from collections.abc import Iterable
from typing import Any

from . import _data
from ._options import Number, call
from ._results import Power, build
from ._study import Study, warn_of


def power(statistic: str, sizes: Iterable[int] | None = None, *, target: Number | None = None,
          pilot: Any = None, **options: Any) -> Power:
    """The chance that the test rejects, or with `target` the smallest design that has that power.

    Parameters
    ----------
    sizes
        Of independent groups. A two-way design has `blocks`, and perhaps `replicates`.
    target
        The power wanted, in place of the sizes or blocks. `ratio` makes the groups unequal.
    pilot
        Data to draw from with replacement: a dict or DataFrame of groups, or a list of them.
    options
        In place of a pilot, the effect is one of these. `shifts`, each group's mean in standard
        deviations, perhaps with `spreads` and a `distribution` ("normal", "logistic", "laplace",
        "uniform" or "exponential"); pairs have one shift. `hazards`, for Lehmann's alternative.
        `categories`, a row of chances for each group. `correlation`, for spearman and kendall.
        `precision` is the half-width of a simulation's 99% interval, and `curve=True` adds the
        power at other sizes, which `plot` draws. `alpha`, `alternative`, `adjust`, `method`,
        `seed`, `threads`, `format` and `output` are as for `test`.
    """
    data = Study()
    if pilot is not None:
        (info,) = call("statistics", {"statistic": [statistic]})
        samples = [pilot] if not isinstance(pilot, (list, tuple)) else list(pilot)
        if info["paired"] and _data.is_flat(pilot):
            samples = [{"difference": pilot}]
        read = (_data.variables if info["correlation"]
                else _data.two_way if info["two_way"] or options.get("blocks") else _data.one_way)
        data = read(samples).to_floats(options, by_rank=not info["needs_values"])
    arguments = data.encode("power", options, statistic=statistic, sizes=sizes, target=target)
    return build(Power, warn_of(data.call("power", arguments)))
