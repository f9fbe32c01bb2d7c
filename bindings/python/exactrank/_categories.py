"""Observations whose outcome is a category."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from . import _data
from ._options import is_list, plain
from ._study import Labels, Study


def is_table(samples: Sequence[Any]) -> bool:
    """Whether it is one array of counts. Many rows of 0 and 1 are observations."""
    if len(samples) != 1 or isinstance(samples[0], Mapping) or hasattr(samples[0], "ngroups"):
        return False
    rows = _data.items(samples[0])
    cells = [cell for row in rows for cell in (_data.items(row) if is_list(row) else [None])]
    if cells and all(map(is_list, cells)):
        return True
    return (all(isinstance(cell, (int, float)) for cell in cells)
            and (len(rows) == 2 or any(cell > 1 for cell in cells)))


def from_tables(samples: Sequence[Any]) -> Study:
    """One table of counts, or a table for each stratum."""
    rows = _data.items(samples[0]) if len(samples) == 1 else []
    if not rows or not any(map(is_list, _data.items(rows[0]))):
        return _data.from_counts(samples)
    strata = [_data.from_counts([table]) for table in rows]
    if any(own.group.places != strata[0].group.places for own in strata):
        raise ValueError("the strata's tables must all have one shape")
    cells = len(strata[0].count)
    return replace(
        strata[0], outcome=strata[0].outcome * len(strata),
        count=[count for own in strata for count in own.count],
        group=Labels(strata[0].group.names, strata[0].group.places * len(strata)),
        block=Labels.of([1 + place // cells for place in range(cells * len(strata))]))


def from_labels(samples: Sequence[Any], told: bool) -> Study:
    """Each subject's group and category, or else a dict or a groupby of each group's labels."""
    if len(samples) == 1 and hasattr(samples[0], "columns") and hasattr(samples[0], "iloc"):
        samples = [column for _, column in samples[0].items()]
    elif len(samples) == 1:
        return _data.one_way(samples)
    if len(samples) != 2 or len(samples[0]) != len(samples[1]):
        raise ValueError("give a table of counts; or two sequences of one length, with each "
                         "subject's group and category; or a dict of each group's categories")
    group, value = samples
    if not told and set(Labels.of(group).names) == set(Labels.of(value).names):
        raise ValueError("the two sequences have the same labels; pass shape='long' if they are "
                         "each subject's group and category, or shape='wide' if each is a group")
    return Study(_data.items(value), Labels.of(group),
                 titles=_data.titles(getattr(value, "name", None), getattr(group, "name", None)))


def reader_for(samples: Sequence[Any], shape: str | None, two_way: bool) -> _data.Reader:
    if shape not in (None, "counts", "long", "wide"):
        raise ValueError("shape must be 'counts', 'long' or 'wide'")
    if shape == "counts" or (shape is None and is_table(samples)):
        return from_tables
    if two_way or shape == "wide":
        return _data.two_way if two_way else _data.one_way
    return lambda own: from_labels(own, shape == "long")


def number_words(study: Study) -> None:
    """Replaces words by their places in the alphabet."""
    values = list(map(plain, study.outcome))
    if any(isinstance(value, str) for value in values):
        labels = Labels.of(values)
        study.categories = sorted(labels.names, key=lambda name: (name.casefold(), name))
        places = [study.categories.index(name) + 1.0 for name in labels.names] + [float("nan")]
        study.outcome = [places[place] for place in labels.places]
