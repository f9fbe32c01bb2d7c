"""Tests, comparisons and estimates on observations."""

import inspect
import warnings
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, Literal, Protocol, overload

from . import _categories, _data
from ._options import Number, call
from ._results import Estimates, PendingResult, Row, TestResult, build, result_of_test
from ._scan import ScanResult, along_axis
from ._study import Labels, Study, warn_of

NanPolicy = Literal["omit", "raise", "propagate"]


class TestFunction(Protocol):
    """`test` for one statistic."""

    @overload
    def __call__(self, *samples: Any, axis: int, **options: Any) -> ScanResult:
        ...

    @overload
    def __call__(self, *samples: Any, alternative: str | None = None, method: str = "auto",
                 nan_policy: NanPolicy | None = None, alpha: Number = 0.05,
                 blocked: bool = False, axis: None = None, **options: Any) -> TestResult:
        ...


def statistics() -> list[Row]:
    """The statistics, each with its `name`, `title` and `purpose`."""
    rows: list[Row] = call("statistics", {})
    return rows


@cache
def _info(statistic: str) -> Row:
    info: Row = call("statistics", {"statistic": [statistic]})[0]
    return info


def _check_missing(data: Study, nan_policy: NanPolicy | None) -> None:
    if nan_policy not in (None, "omit", "raise", "propagate"):
        raise ValueError(f"nan_policy must be omit, raise or propagate, but is {nan_policy!r}")
    if nan_policy == "raise" and data.has_missing():
        raise ValueError("the data contain missing values")
    if nan_policy is None and data.has_missing():
        warnings.warn("missing values were dropped; pass nan_policy='omit' to say so", stacklevel=3)


def _reader_for(samples: Sequence[Any], shape: str | None, two_way: bool,
                correlation: bool) -> _data.Reader:
    if shape not in (None, "wide") and (shape != "counts" or two_way):
        raise ValueError("shape must be 'wide', or for independent groups 'counts'")
    if shape is None and not two_way and _data.looks_like_crosstab(samples):
        warnings.warn("this looks like a crosstab, but its cells were ranked as data; pass "
                      "shape='counts' if they are counts, and else shape='wide'", stacklevel=4)
    if shape == "counts":
        return _data.from_counts
    return _data.variables if correlation else _data.two_way if two_way else _data.one_way


def _observations(samples: Sequence[Any], info: Row, blocked: bool,
                  options: dict[str, Any]) -> Study:
    """Takes the options that say how to read the samples out of `options`."""
    shape = options.pop("shape", None)
    two_way = info["two_way"] or blocked
    read = (_categories.reader_for(samples, shape, two_way) if info["of_categories"]
            else _reader_for(samples, shape, two_way, info["correlation"]))
    columns = [options.pop(name, None) for name in ("data", "value", "group", "block")]
    by_columns = set(map(type, columns)) != {type(None)}
    if by_columns and (samples or shape):
        raise ValueError("give either samples, or data with the names of its columns")
    if info["correlation"] and (by_columns or shape == "wide" or blocked):
        raise ValueError("a correlation takes two sequences, or a table with two columns")
    data = _data.from_columns(*columns) if by_columns else read(samples)
    if info["of_categories"]:
        _categories.number_words(data)

    def beside(name: str) -> list[Any]:
        given = options.pop(name)
        return data.column_like(_data.from_columns(columns[0], given, *columns[2:]) if by_columns
                                else read([given] if len(samples) == 1 else list(given)), name)

    if options.get("event") is not None:
        data.censor(beside("event"))
    if options.get("cluster") is not None:
        data.cluster = Labels.of(beside("cluster"))
    options.update(data.titles | options)
    return data


@overload
def test(statistic: str, /, *samples: Any, axis: int, **options: Any) -> ScanResult:
    ...


@overload
def test(statistic: str, /, *samples: Any, axis: None = None, **options: Any) -> TestResult:
    ...


def test(statistic: str, /, *samples: Any, alternative: str | None = None, method: str = "auto",
         nan_policy: NanPolicy | None = None, alpha: Number = 0.05, blocked: bool = False,
         axis: int | None = None, **options: Any) -> TestResult | ScanResult:
    """Run the test or multiple comparison of that name.

    Parameters
    ----------
    samples
        A sequence for each group, or one dict, DataFrame or groupby of them. A control comes
        first, and ordered groups in their order. For two-way statistics: a sequence for each
        treatment, or one blocks-by-treatments array or DataFrame, with a third axis for replicates.
        A cell may be a list, of any length for van-elteren. Paired tests also take one sequence
        of differences. A correlation takes its two variables. A test of categories takes a table
        of counts with a row for each group, or one for each stratum; or two sequences of labels,
        which are each subject's group and category; or a dict of each group's labels.
    alternative
        "two-sided", "greater" or "less", where the statistic has a choice.
    method
        "exact", "numerical", "monte-carlo" or "asymptotic"; "auto" is the first that is quick.
    nan_policy
        "omit" drops and counts missing values, "raise" refuses them, and "propagate" gives NaN.
        The default drops them with a warning.
    alpha
        The level of the critical value and of the decisions.
    blocked
        For normal theory and the tests of scores: the data are two-way, or in pairs.
    axis
        As in SciPy: each sample is an array whose observations lie along it, and the result has
        arrays, as that of `scan` does. `keepdims` and `adjust` may go with it.
    options
        `data`, a DataFrame in place of the samples, with its columns `value`, `group` and `block`;
        `event`, for log-rank and gehan, with 1 for an event and 0 for a censored time, in the form
        of the samples or as the name of a column (or write such a time as `Censored(13)`);
        `cluster`, in the same form, with the label of the subject that gave each value;
        `variance` ("usual" or "permutation"), for those two tests;
        `order`, the labels of the groups to use; `control`, the one to put first;
        `aggregate` ("mean" or "median"), for one value from each block's runs; `complete_blocks`;
        `shape="counts"`, for a table with a row for each group and a column for each category;
        `labels`; `peak` (from 1, or its label) for mack-wolfe; `adjust` ("bonferroni" or "holm")
        for tests of each pair by itself; `zeros` ("pratt" or "drop") for signed-rank; `two_sided`
        ("distance" or "double"); `better` ("higher" or "lower"), to give rank 1 and the letter a
        to the best; `null_shift`, by which the first of two exceeds the second under the null
        hypothesis; `digits` to round to; `seed`, and `draws` or `precision` (the share of p
        that a simulation's 99% interval must be within); `threads`; `memory` in bytes;
        `algorithm`; `verify=True`, to count again by another one and compare; `checkpoint`.
        `format` ("text", "markdown", "latex", "csv" or "json") prints the command line's report,
        or with `output` writes it to that file; `details=True` adds the workings.
        `figure` draws the data in an .svg file, with `log_axis`, `value_title` and `group_title`,
        and `plot` the null distribution or the diagram of pairs.

    Raises
    ------
    ValueError
        For bad data or options.
    LimitExceeded
        For work beyond the limits.
    """
    info = _info(statistic)
    if axis is not None and info["correlation"]:
        raise ValueError("to correlate many outcomes with one variable, use scan")
    if axis is not None:
        keepdims = options.pop("keepdims", False)
        options |= {"alternative": alternative, "method": method}
        differences = info["paired"] and len(samples) == 1
        return along_axis(statistic, samples, axis, keepdims, info["two_way"] or blocked,
                          differences, nan_policy, options)
    if info["paired"] and len(samples) == 1 and _data.is_flat(samples[0]):
        samples = ({str(getattr(samples[0], "name", None) or "difference"): samples[0]},)
    data = _observations(samples, info, blocked, options)
    data.to_floats(options, by_rank=not info["needs_values"] and not options.get("null_shift"))
    holes_expected = info["allows_holes"] and nan_policy is None
    _check_missing(data, "omit" if holes_expected else nan_policy)
    if nan_policy == "propagate" and data.has_missing():
        return TestResult(notes=["The data contain missing values."])
    arguments = data.encode("test", options, statistic=statistic, alternative=alternative,
                            method=method, alpha=alpha, categories=data.categories)
    record = warn_of(data.call("brief test", arguments))
    if "brief" in record:
        return PendingResult.of(record, lambda: data.call("test", arguments))
    return result_of_test(record)


def estimate(*samples: Any, alpha: Number = 0.05, contrast: Iterable[Number] | None = None,
             method: str = "auto", nan_policy: Literal["omit", "raise"] | None = None,
             **options: Any) -> Estimates:
    """Estimate the groups' effects, with simultaneous intervals for their differences.

    `contrast` has a coefficient for each group, and they sum to 0. The rest is as for `test`.
    """
    info = _info("kruskal-wallis")
    data = _observations(samples, info, False, options).to_floats(options, by_rank=False)
    _check_missing(data, nan_policy)
    arguments = data.encode("estimate", options, alpha=alpha, contrast=contrast, method=method,
                            categories=data.categories)
    record = warn_of(data.call("estimate", arguments))
    labels = [group["label"] for group in record["groups"]]
    return build(Estimates, record, effects=dict(zip(labels, record["effects"])))


def _bind(name: str, info: Row) -> TestFunction:
    def function(*samples: Any, **options: Any) -> Any:
        return test(info["name"], *samples, **options)

    signature = inspect.signature(test)
    parameters = list(signature.parameters.values())[1:]
    setattr(function, "__signature__", signature.replace(parameters=parameters))
    function.__name__ = function.__qualname__ = name
    function.__module__ = "exactrank"
    details = (inspect.getdoc(test) or "").partition("\n")[2]
    function.__doc__ = f"{info['title']}. {info['purpose']}\n{details}"
    return function


def test_functions() -> dict[str, TestFunction]:
    """A function for each name and alias in the library's registry."""
    named = {name.replace("-", "_"): info for info in statistics()
             for name in (info["name"], info["alias"]) if name}
    return {name: _bind(name, info) for name, info in named.items()}
