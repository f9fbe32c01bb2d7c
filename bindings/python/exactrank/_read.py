"""Data files, by the reader that the command line has."""

import os
import warnings
from typing import Any

from ._options import call, encode
from ._study import Censored


def read(path: str | os.PathLike[str], statistic: str | None = None,
         **options: Any) -> dict[str, Any]:
    """Read delimited text, a workbook or a Prism file, in the form that the tests take.

    The result maps each group's label to its values. If `statistic` needs blocks, or `block` names
    their column, it maps each treatment to a dict of its values in each block. The options are the
    command line's, with underscores: `value`, `group`, `block`, `sheet`, `select`, `order`,
    `control`, `missing`, `levels` and the rest. The reader's notes come as warnings, and a file
    that can be read in several ways raises `ValueError` with the options for each. With `event`,
    or a statistic of times, a censored time is a `Censored`.
    """
    record = call("read", encode("read", options, file=os.fspath(path), statistic=statistic))
    for note in record["notes"]:
        warnings.warn(note, stacklevel=2)
    for block, marks in zip(record["cells"], record.get("censored", [])):
        block[:] = [[Censored(x) if mark else x for x, mark in zip(cell, own)]
                    for cell, own in zip(block, marks)]
    cells = zip(*record["cells"])
    return {label: dict(zip(record["blocks"], own)) if record["blocks"] else own[0]
            for label, own in zip(record["labels"], cells)}
