from tests.published_tables.row import Row
from xlvpa.examples import takabe
from xlvpa.methods.models.sensitivity import vary_m
from xlvpa.vpa.fitting import fit

SOURCE = "Watari (2006), figure 5.5, area 2-3"


def rows():
    base = fit(takabe.stock(), takabe.SETTINGS)
    lower, higher = ((s.fit.biomass / base.biomass).mean() for s in vary_m(base, (-20, 20)))
    note = "The thesis gives only the range over its areas, {}, in two digits."
    return [
        Row(
            SOURCE,
            "Biomass with M -20%, over the base",
            0.865,
            lower,
            absolute=0.02,
            note=note.format("0.85 to 0.88"),
        ),
        Row(
            SOURCE,
            "Biomass with M +20%, over the base",
            1.15,
            higher,
            absolute=0.05,
            note=note.format("1.1 to 1.2"),
        ),
    ]
