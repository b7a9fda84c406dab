"""The table of otolith or scale radii, which two analyses read."""

from functools import partial

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.methods.ageing.rings import RING_REMEDY, misplaced_rings
from xlvpa.tables.columns import Column
from xlvpa.tables.records import Records

SHEET, TITLE = "ring_radii", Text("Radii of otoliths or scales", "耳石・鱗の輪径データ")
RADIUS = Column(
    "radius",
    Text("Whole radius", "全径"),
    ("R", "diameter", "otolith radius", "scale radius", "耳石径", "耳石長", "耳石半径", "鱗径"),
)
RINGS = tuple(
    Column(
        f"ring_{n}",
        Text(f"Ring {n}", f"第{n}輪"),
        (f"r{n}", f"輪径{n}", f"第{n}輪径", f"anu{n}"),
        required=n == 1,
    )
    for n in (1, 2, 3)
)
RING_COUNT = Text("Rings", "輪紋数")


def read_radii(records: Records, column: str) -> tuple[Floats, Floats]:
    """The whole radius of each fish, and its ring radii. A radius of 0 is a ring not formed."""
    keys = sample.numbered_columns(
        records, [ring.key for ring in RINGS], r"(?:ring|r|anu|輪径)(\d+)|第(\d+)輪径?"
    )
    readers = {column: sample.positive} | dict.fromkeys(keys, sample.not_negative)
    found = sample.read_columns(records, **readers)
    empty = np.full(len(records), np.nan)
    rings = np.column_stack([empty if found[key] is None else found[key] for key in keys])
    rings[rings == 0] = np.nan
    wrong = zip(keys, misplaced_rings(found[column], rings).T, strict=True)
    sample.together(*(partial(records.refuse, rows, key, RING_REMEDY) for key, rows in wrong))
    return found[column], rings
