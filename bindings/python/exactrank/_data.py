"""Observations from lists, NumPy arrays and pandas objects."""

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import replace
from typing import Any

from ._options import is_list, plain
from ._study import Labels, Study, number

Reader = Callable[[Sequence[Any]], Study]


def _cell(value: Any) -> list[Any]:
    return items(value) if is_list(value) else [value]


def items(sample: Any) -> list[Any]:
    if type(sample).__name__ == "ndarray" and sample.ndim > 0:
        return list(sample.tolist())
    if isinstance(sample, Mapping):
        return list(sample.values())
    if isinstance(sample, Set):
        raise ValueError("a set has no order, so it cannot give a value for each block")
    entries = plain(sample)
    if not is_list(entries):
        raise ValueError(f"a sample must be a sequence of numbers, but one is {sample!r}")
    return list(entries)


def is_flat(sample: Any) -> bool:
    """Whether it is one sequence of numbers."""
    return (hasattr(sample, "__len__") and not isinstance(sample, Mapping)
            and not hasattr(sample, "columns") and not any(map(is_list, items(sample))))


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


def titles(value: Any, group: Any) -> dict[str, str]:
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


def from_counts(samples: Sequence[Any]) -> Study:
    """A table with a row for each group, and a column for each category, lowest first."""
    if len(samples) != 1:
        raise ValueError("a table of counts must be one array or DataFrame")
    rows = [[number(count) for count in items(row)] for row in items(samples[0])]
    if not all(count >= 0 and count.is_integer() for row in rows for count in row):
        raise ValueError("counts must be whole numbers, and none negative")
    names = samples[0].index if hasattr(samples[0], "iloc") else range(1, len(rows) + 1)
    study = Study.of_groups([str(name) for name in names],
                            [list(range(1, len(row) + 1)) for row in rows])
    columns = getattr(samples[0], "columns", range(1, max(map(len, rows), default=0) + 1))
    return replace(study, count=[int(count) for row in rows for count in row],
                   categories=[str(name) for name in columns], is_table=True)


def from_columns(frame: Any, value: Any, group: Any, block: Any) -> Study:
    """A DataFrame with a row for each observation."""
    named = [value, group] + ([] if block is None else [block])
    if not hasattr(frame, "iloc") or any(name not in frame.columns for name in named):
        raise ValueError("data must be a DataFrame, and value, group and block must name columns")
    return Study(items(_on_one_scale([frame[value]])[0]), Labels.of(frame[group]),
                 Labels() if block is None else Labels.of(frame[block]),
                 categories=_scale_of(frame[value]), titles=titles(value, group))


def looks_like_crosstab(samples: Sequence[Any]) -> bool:
    """Whether it is one DataFrame of whole numbers, with both of its axes named."""
    if len(samples) != 1 or not hasattr(samples[0], "columns") or not hasattr(samples[0], "iloc"):
        return False
    table = samples[0]
    return (None not in (table.index.name, table.columns.name)
            and all(getattr(kind, "kind", "") in ("i", "u") for kind in table.dtypes))


def one_way(samples: Sequence[Any]) -> Study:
    labels, columns = _labelled(samples)
    if len(columns) < 2:
        raise ValueError("at least two groups are needed: pass each as its own argument, "
                         "or pass a dict, a DataFrame or a groupby of them")
    study = Study.of_groups(labels, [list(column) if isinstance(column, Set) else items(column)
                                     for column in _on_one_scale(columns)])
    if len(samples) == 1 and _sorts_words(samples[0]):
        study.group.order = "alphabet"
    study.categories = _scale_of(columns[0])
    return study


def variables(samples: Sequence[Any]) -> Study:
    """Two sequences of one length, or one array or DataFrame with two columns."""
    if len(samples) == 1 and not isinstance(samples[0], Mapping) and not hasattr(
            samples[0], "columns"):
        rows = [items(row) for row in items(samples[0])]
        if any(len(row) != 2 for row in rows):
            raise ValueError("a correlation takes two sequences, or a table with two columns")
        samples = [[row[j] for row in rows] for j in range(2)]
    labels, columns = _labelled(samples)
    indexes = [list(column.index) for column in columns if hasattr(column, "iloc")]
    if any(index != indexes[0] for index in indexes):
        raise ValueError("the variables' indexes differ, so their rows may not match; "
                         "put them in one DataFrame")
    return Study.of_groups(["x", "y"] if labels == ["1", "2"] else labels,
                           [items(_on_one_scale([column])[0]) for column in columns])


def _by_key(labels: list[str], columns: list[Any]) -> Study:
    """Treatments that each map a block to its value, as `DataFrame.to_dict()` gives them."""
    if not all(isinstance(column, Mapping) for column in columns):
        raise ValueError("if one treatment is a dict of blocks, all must be")
    blocks = list(dict.fromkeys(key for column in columns for key in column))
    return Study.of_cells(labels, [[_cell(own.get(key)) for own in columns] for key in blocks],
                          blocks)


def two_way(samples: Sequence[Any]) -> Study:
    labels, columns = _labelled(samples)
    if any(isinstance(column, Mapping) for column in columns):
        return _by_key(labels, columns)
    if len(columns) == 1 and columns[0] is samples[0]:
        cells = [[_cell(value) for value in items(row)] for row in items(columns[0])]
        if not cells:
            raise ValueError("there are no blocks")
        return Study.of_cells([str(j + 1) for j in range(len(cells[0]))], cells, [])
    lists = [items(column) for column in _on_one_scale(columns)]
    if len({len(column) for column in lists}) != 1 or not lists[0]:
        raise ValueError("every treatment needs one entry for each block; mark a hole with NaN")
    indexes = [list(column.index) for column in columns if hasattr(column, "iloc")]
    if any(index != indexes[0] for index in indexes):
        raise ValueError("the treatments' indexes differ, so their blocks may not match; "
                         "pivot them into one DataFrame")
    study = Study.of_cells(labels, [[_cell(value) for value in row] for row in zip(*lists)],
                           indexes[0] if indexes else [])
    study.categories = _scale_of(columns[0])
    return study
