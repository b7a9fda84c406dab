"""Writes docs/published.md: python -m tests.published_tables.page"""

import importlib
from functools import cache
from itertools import groupby
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
PAGE = HERE.parents[1] / "docs" / "published.md"
INTRODUCTION = """\
# Published tables beside our results

Each row is a test. A single figure is shown whole; for a table, the row shows its size and the
cell that differs most. A row with no tolerance is a known difference, which its note explains; its
test pins the gap at its present size. `python -m tests.published_tables.page` writes this
page. [Sources](sources.md) lists the papers.
"""


@cache
def all_rows():
    names = sorted(path.stem for path in HERE.glob("*.py") if path.stem not in ("page", "row"))
    modules = [importlib.import_module(f"tests.published_tables.{name}") for name in names]
    return sorted((row for module in modules for row in module.rows()), key=paper)


def paper(row):
    return row.source.split(",")[0]


def printed_cells(row):
    published, ours = (np.atleast_1d(np.array(x, dtype=float)) for x in (row.published, row.ours))
    assert published.shape == ours.shape
    printed = ~np.isnan(published)
    return published[printed], ours[printed]


def differences(row):
    published, ours = printed_cells(row)
    absolute = np.abs(ours - published)
    return absolute, absolute / np.maximum(np.abs(published), 1e-9)


def gaps(row):
    return tuple(values.max() for values in differences(row))


def line(row):
    published, ours = printed_cells(row)
    absolute, relative = differences(row)
    # Rounded, so that noise in the last digits picks the same cell on every machine.
    worst = np.round(relative if row.absolute is None else absolute, 6).argmax()
    limits = [f"{row.relative * 100:g}%"] if row.relative is not None else []
    limits += [f"±{row.absolute:g}"] if row.absolute is not None else []
    where = row.source.removeprefix(paper(row)).strip(", ")
    what = (f"{where}: " if where else "") + row.what
    what = what[0].upper() + what[1:] if where else what
    what += f" ({published.size} cells)" if published.size > 1 else ""
    shown = [
        f"{round(float(values[worst]), 9) + 0:.5g}"
        if abs(values[worst]) < 1e5
        else f"{values[worst]:.0f}"
        for values in (published, ours)
    ]
    return "| " + " | ".join([what, *shown, ", ".join(limits), row.note]) + " |"


def render():
    parts = [INTRODUCTION]
    for source, rows in groupby(all_rows(), key=paper):
        header = "| What | Published | xlvpa | Tolerance | Note |\n|---|---:|---:|---|---|"
        parts.append("\n".join([f"## {source}\n", header, *map(line, rows)]) + "\n")
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(render(), "utf-8")
