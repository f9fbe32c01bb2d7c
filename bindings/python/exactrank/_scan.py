"""One test for each of many outcomes. This needs NumPy, which the rest of the package does not."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from . import _core
from ._options import call, plain
from ._study import Labels, Study, warn_of

Array = Any
"""A NumPy array, with an entry for each outcome."""

_NUMBERS = {"statistic": "value", "pvalue": "p", "log10_p": "log10_p", "adjusted_p": "adjusted_p",
            "log10_adjusted_p": "log10_adjusted_p", "effect": "effect",
            "relative_error": "relative_error", "asymptotic_p": "asymptotic_p"}
_OF_MARKERS = ["log2_fold_change", "expressed", "expressed_in_others"]


@dataclass(frozen=True, kw_only=True, eq=False)
class ScanResult:
    """Arrays of the outcomes' shape. It unpacks as `statistic, pvalue`.

    An outcome that could not be tested has NaN for its numbers, and an `error`.
    """

    statistic: Array
    pvalue: Array
    log10_p: Array = field(repr=False)
    adjusted_p: Array
    log10_adjusted_p: Array = field(repr=False)
    method: Array = field(repr=False)
    relative_error: Array = field(repr=False)
    """Over `pvalue`: the numerical method's error, or the half-width of a 99% interval."""
    error_kind: Array = field(repr=False)
    """Whether a numerical error is a "bound" or a tested "estimate"."""
    asymptotic_p: Array = field(repr=False)
    effect: Array = field(repr=False)
    effect_name: str = field(repr=False)
    highest: Array = field(repr=False)
    """The label of the group whose values tend highest, or None."""
    sizes: Array = field(repr=False)
    """The values used, with a last axis for the groups."""
    error: Array = field(repr=False)
    labels: list[str]
    outcomes: Any = field(default=None, repr=False)
    """The names, if the data had them."""
    notes: list[str]
    group: Array = field(default=None, repr=False)
    """If each group is tested by itself, that group. Every array then has a further axis, with a
    place for each group."""
    log2_fold_change: Array = field(default=None, repr=False)
    """Only then: of the group's mean, over that of the rest or the control."""
    expressed: Array = field(default=None, repr=False)
    """Only then: the share of the group's values that are not 0, and likewise of the others'."""
    expressed_in_others: Array = field(default=None, repr=False)

    def __iter__(self) -> Iterator[Array]:
        return iter((self.statistic, self.pvalue))

    def __getitem__(self, index: int) -> Array:
        return (self.statistic, self.pvalue)[index]

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each outcome."""
        import pandas

        names = [*_NUMBERS, "method", "highest", "error", "error_kind"]
        names += [] if self.group is None else _OF_MARKERS
        columns = {name: getattr(self, name).ravel() for name in names}
        sizes = {f"n_{label}": self.sizes[..., j].ravel() for j, label in enumerate(self.labels)}
        if self.group is None:
            return pandas.DataFrame(columns | sizes, index=self.outcomes)
        groups = self.group.shape[-1]
        outcomes = range(self.group.size // groups) if self.outcomes is None else self.outcomes
        return pandas.DataFrame({"group": self.group.ravel()} | columns | sizes,
                                index=pandas.Index(outcomes).repeat(groups))


def _floats(data: Any) -> Array:
    import numpy

    if hasattr(data, "toarray"):
        data = data.toarray()
    if hasattr(data, "iloc"):
        kinds = {getattr(own, "kind", "O") for own in numpy.atleast_1d(data.dtypes)}
        whole = "i" in kinds or "u" in kinds
        numeric = kinds <= set("biuf")
        data = data.to_numpy(dtype=float if numeric else object, na_value=numpy.nan)
    else:
        whole = False
    if isinstance(data, (list, tuple)) and any(map(numpy.ma.isMaskedArray, data)):
        data = numpy.ma.stack(data)
    mask = data.mask if isinstance(data, numpy.ma.MaskedArray) else None
    array = numpy.asarray(data)
    text = array.dtype.kind == "O" and any(isinstance(x, (str, bytes)) for x in array.flat)
    if text or array.dtype.kind not in "biufO":
        raise ValueError("observations must be numbers; leave out the columns that are not")
    floats = numpy.require(array, dtype=float, requirements="A")
    if (whole or array.dtype.kind in "iu") and (abs(floats) >= 2.0**53).any():
        raise ValueError("floats cannot tell such large integers apart; give their ranks")
    return floats if mask is None else numpy.where(mask, numpy.nan, floats)


def _outcomes_first(data: Any, axis: int) -> Array:
    """Puts the samples on the last axis. A sparse matrix stays sparse."""
    import numpy

    if hasattr(data, "columns") and hasattr(data, "sparse") and all(
            getattr(own, "fill_value", 1) == 0 for own in data.dtypes):
        data = data.sparse.to_coo()
    if not hasattr(data, "tocsr") or data.ndim != 2:
        return numpy.moveaxis(_floats(data), axis, -1)
    if axis not in range(-2, 2):
        raise ValueError(f"a sparse matrix has two axes, but the axis is {axis}")
    rows = (data if axis % 2 else data.T).tocsr()
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    return rows


def _arrays_of(rows: Array, used: Array, nan_policy: str | None) -> tuple[list[Array], Array]:
    """The arrays for the library to read, and the rows that a missing value spoils."""
    import numpy

    if nan_policy not in (None, "omit", "raise", "propagate"):
        raise ValueError(f"nan_policy must be omit, raise or propagate, but is {nan_policy!r}")
    sparse = hasattr(rows, "indptr")
    arrays = [rows] if not sparse else [
        numpy.ascontiguousarray(_floats(rows.data)),
        numpy.ascontiguousarray(rows.indices, numpy.intc),
        rows.indptr.astype(float)]
    gaps = numpy.zeros(rows.shape[0], dtype=bool)
    if nan_policy in ("raise", "propagate") and (
            holes := numpy.isnan(arrays[0]) & (used[rows.indices] if sparse else used)).any():
        if nan_policy == "raise":
            raise ValueError("the data contain missing values")
        if sparse:
            gaps[numpy.searchsorted(rows.indptr, numpy.flatnonzero(holes), "right") - 1] = True
            spoilt = type(rows)(gaps[:, None].astype(float)) @ type(rows)(
                numpy.full((1, rows.shape[1]), numpy.nan))
            return _arrays_of(_outcomes_first(rows + spoilt, 1), used, None)[0], gaps
        gaps = holes.any(axis=1)
        arrays = [numpy.where(gaps[:, None], numpy.nan, rows)]
    return arrays, gaps


def _with_covariate(variable: Any) -> Study:
    """An ordered Categorical counts by its places."""
    name = str(getattr(variable, "name", None) or "variable")
    if getattr(getattr(variable, "dtype", None), "ordered", False):
        codes = plain(getattr(variable, "cat", variable).codes)
        variable = [code if code >= 0 else float("nan") for code in codes]
    return Study(covariate=_floats(variable).tolist(), covariate_name=name)


def _run(statistic: str, matrix: Array, samples: Study, outcomes: Any, nan_policy: str | None,
         options: dict[str, Any]) -> ScanResult:
    """The last axis of `matrix` has the samples."""
    import numpy

    shape = matrix.shape[:-1]
    count = int(numpy.prod(shape))
    (rows, *indices), gaps = _arrays_of(matrix.reshape(count, matrix.shape[-1]),
                                        numpy.array(samples.rows_used(options), bool), nan_policy)
    encoded = samples.encode("scan", options, statistic=statistic,
                             outcomes=outcomes if options.keys() & {"format", "output"} else None)
    steps = ([*(own.ctypes.data for own in indices), rows.size] if indices
             else [stride // rows.itemsize for stride in rows.strides])
    record = warn_of(_core.scan(encoded, [rows.ctypes.data, count, *steps], samples.columns()))
    group = None
    if record["singled_out"]:
        shape += (len(record["singled_out"]),)
        gaps = gaps.repeat(shape[-1])
        group = numpy.broadcast_to(numpy.array(record["singled_out"], dtype=object), shape)

    def numbers(column: bytearray) -> Array:
        return (numpy.frombuffer(column).reshape(shape) if column else numpy.empty(shape))[()]

    def named(column: bytearray, names: list[str]) -> Array:
        places = numpy.nan_to_num(numbers(column), nan=len(names)).astype(int)
        return numpy.array([*names, None], dtype=object)[places]

    error = numpy.full(len(gaps), None, dtype=object)
    if record["errors"]:
        error[numpy.frombuffer(record["untested"]).astype(int)] = record["errors"]
    error[gaps] = "it has a missing value"
    highest = named(record["highest"], record["labels"])
    if group is not None:
        highest = numpy.where(numbers(record["highest"]) == 0, group, highest)
    return ScanResult(
        **{name: numbers(record[key]) for name, key in _NUMBERS.items()},
        **{name: numbers(record[name]) for name in _OF_MARKERS if group is not None},
        method=named(record["method"], record["methods"]), effect_name=record["effect_name"],
        error_kind=named(record["error_kind"], record["error_kinds"]),
        highest=highest, error=error.reshape(shape),
        sizes=numpy.stack([numbers(own) for own in record["sizes"]], axis=-1).astype(int),
        labels=record["labels"], outcomes=outcomes, notes=record["notes"], group=group)


def _labels_in(frame: Any, labels: list[Any]) -> list[Any]:
    """Names become the frame's columns, and each Series is matched to its index."""
    if absent := [own for own in labels if isinstance(own, str) and own not in frame.columns]:
        raise ValueError(f"the data have no column '{absent[0]}'")
    labels = [frame[own] if isinstance(own, str) else own for own in labels]
    return [own.reindex(frame.index) if hasattr(own, "iloc") and not own.index.equals(frame.index)
            else own for own in labels]


def _is_natural_log(annotated: Any) -> bool:
    """Scanpy records that it has taken ln(1 + x), or a logarithm to some other base."""
    record = getattr(annotated, "uns", {}).get("log1p")
    return record is not None and record.get("base") is None


def scan(statistic: str, data: Any, groups: Any, blocks: Any = None, *, cluster: Any = None,
         axis: int = 0, order: Sequence[Any] | None = None, nan_policy: str | None = None,
         **options: Any) -> ScanResult:
    """Test each outcome against the same groups.

    Parameters
    ----------
    data
        An array, DataFrame or sparse matrix, whose samples lie along `axis`: by default, a row
        for each. Of an AnnData object, `X` is used, or else the `layer` that is named.
    groups, blocks, cluster
        A label for each sample, or the name of a column of the DataFrame or of `obs`. A Series
        is matched to the DataFrame by its index. For spearman and kendall, `groups` is the
        variable that each outcome is correlated with. Samples that share a `cluster` are from one
        subject.
    order
        The groups to use, in order. By default: a categorical's order, or else by number, or
        else by first appearance.
    nan_policy
        By default each outcome drops its own missing values.
    options
        `adjust` ("bh", "by", "holm", "bonferroni" or "none"), `each_against_rest`,
        `each_against_control`, `log1p`, and those of `test`.
    """
    outcomes = None
    labels = [groups, blocks, cluster]
    if hasattr(data, "obs") and hasattr(data, "var_names"):
        labels = _labels_in(data.obs, labels)
        layer = options.pop("layer", None)
        options.setdefault("log1p", layer is None and _is_natural_log(data))
        data, outcomes, axis = data.X if layer is None else data.layers[layer], data.var_names, 0
    elif hasattr(data, "columns") and hasattr(data, "iloc"):
        data = data if axis in (0, -2) else data.T
        named = [own for own in labels if isinstance(own, str)]
        labels = _labels_in(data, labels)
        data, axis = data.drop(columns=named), 0
        outcomes = data.columns
    matrix = _outcomes_first(data, axis)
    for own in labels:
        if isinstance(own, str) or (own is not None and len(own) != matrix.shape[-1]):
            raise ValueError(f"the data have {matrix.shape[-1]} samples along the axis {axis}, "
                             "and need a label for each")
    (info,) = call("statistics", {"statistic": [statistic]})
    samples = (_with_covariate(labels[0]) if info["correlation"]
               else Study(group=Labels.of(labels[0])))
    if blocks is not None:
        samples.block = Labels.of(labels[1])
    if cluster is not None:
        samples.cluster = Labels.of(labels[2])
    return _run(statistic, matrix, samples, outcomes, nan_policy, options | {"order": order})


def along_axis(statistic: str, samples: Sequence[Any], axis: int, keepdims: bool, two_way: bool,
               differences: bool, nan_policy: str | None, options: dict[str, Any]) -> ScanResult:
    """An array for each group, as SciPy's tests take them. The other axes are broadcast."""
    import numpy

    arrays = [_floats(sample) for sample in samples]
    if differences:
        arrays.append(numpy.zeros_like(arrays[0]))
    if len(arrays) < 2:
        raise ValueError("with an axis, pass an array for each group or treatment")
    count = max(array.ndim for array in arrays)
    arrays = [numpy.moveaxis(array[(None,) * (count - array.ndim)], axis, -1) for array in arrays]
    shape = list(numpy.broadcast_shapes(*(array.shape[:-1] for array in arrays)))
    lengths = [array.shape[-1] for array in arrays]
    if two_way and len(set(lengths)) > 1:
        raise ValueError("every treatment needs one entry for each block; mark a hole with NaN")
    matrix = numpy.concatenate(
        [numpy.broadcast_to(array, (*shape, array.shape[-1])) for array in arrays], axis=-1)
    if keepdims:
        matrix = numpy.expand_dims(matrix, axis % count)
    study = Study(group=Labels([str(j + 1) for j in range(len(arrays))],
                               [j for j, length in enumerate(lengths) for _ in range(length)]))
    if two_way:
        study.block = Labels([str(b + 1) for b in range(lengths[0])],
                             list(range(lengths[0])) * len(arrays))
    return _run(statistic, matrix, study, None, nan_policy, options)
