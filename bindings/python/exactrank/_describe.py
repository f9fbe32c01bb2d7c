"""A study's first table."""

import os
import tempfile
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ._options import call, encode
from ._results import Row, TestResult, result_of_test


@dataclass(frozen=True)
class Description:
    """The table's cells as they are printed, and each variable's test."""

    headings: list[str]
    rows: list[list[str]]
    footnotes: list[str]
    tests: dict[str, TestResult]

    def to_frame(self) -> Any:
        import pandas

        return pandas.DataFrame(self.rows, columns=self.headings)

    def __str__(self) -> str:
        lines = [self.headings, *self.rows]
        widths = [max(map(len, column)) for column in zip(*lines)]
        return "\n".join(["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
                         + ["", *self.footnotes])


def describe(data: Any, group: str, categorical: Iterable[str] = (), **options: Any) -> Description:
    """Describe each variable by group, with the exact test that fits it.

    `data` is a DataFrame or a file, with a row for each subject. Columns of words, columns with
    two values, Categoricals and those in `categorical` get counts and Fisher's test. The others
    get quartiles and a rank test. The options are the command line's: `variables`, `order`,
    `format` with `output`, and the rest.
    """
    listed = [categorical] if isinstance(categorical, str) else list(categorical)
    with tempfile.TemporaryDirectory() as folder:
        if hasattr(data, "to_csv"):
            listed += [name for name, kind in data.dtypes.items() if hasattr(kind, "categories")]
            if group in data and hasattr(data[group].dtype, "categories"):
                options.setdefault("order", list(data[group].dropna().unique().sort_values()))
            frame, data = data, os.path.join(folder, "data.csv")
            frame.to_csv(data, index=False)
        record: Row = call("describe", encode("describe", options, file=os.fspath(data),
                                              group=group, categorical=listed or None))
    for note in record["notes"]:
        warnings.warn(note, stacklevel=2)
    return Description(record["headings"], record["rows"], record["footnotes"],
                       {own["name"]: result_of_test(own["test"]) for own in record["variables"]})
