"""Growth beyond the last ring through the year."""

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses import sample_tables as shown
from xlvpa.analyses.ageing import ring_columns
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Outcome
from xlvpa.analyses.sample_columns import MONTH
from xlvpa.core import limits
from xlvpa.core.options import Option, whole
from xlvpa.core.text import Text
from xlvpa.methods.ageing.rings import marginal_growth_rate
from xlvpa.tables.columns import InputTable

RADII = InputTable(
    ring_columns.SHEET,
    ring_columns.TITLE,
    (sample.required(MONTH), ring_columns.RADIUS, *ring_columns.RINGS),
)


def _run(request: Request) -> Outcome:
    records, most = request.records(RADII), request.options["plus_rings"]
    fish = sample.read_columns(records, "month", radius=ring_columns.read_radii)
    radius, rings = fish["radius"]
    counts = np.minimum((~np.isnan(rings)).sum(axis=1), most)
    labels = [f"{count}+" if count == most else str(count) for count in counts]
    groups = [ring_columns.RING_COUNT + f" {label}" for label in labels]
    rates = marginal_growth_rate(radius, rings)
    return shown.monthly_outcome(ANALYSIS.title, rates, fish["month"], groups)


ANALYSIS = Analysis(
    command="marginal_growth",
    title=Text("Marginal growth rate", "縁辺成長率"),
    help=Text(
        "Give the mean marginal growth rate by month and number of rings, which shows when "
        "rings form.",
        "月別・輪紋数別の縁辺成長率の平均を求め、輪紋の形成時期を調べます。",
    ),
    inputs=(RADII,),
    options=(
        Option(
            "plus_rings",
            whole(1, limits.AGES),
            5,
            Text("Fish with this many rings or more are pooled", "この輪紋数以上の個体をまとめる"),
        ),
    ),
    functions=(
        CellFunction(
            "VPA_MARGINAL_GROWTH",
            Text("Mean marginal growth rate by month", "月別の縁辺成長率の平均"),
            "by_month",
        ),
    ),
    run=_run,
)
