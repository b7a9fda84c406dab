"""Catch at age from lengths, through an age-length key."""

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses.ageing import catch_tables
from xlvpa.analyses.ageing.counts import read_tally
from xlvpa.analyses.ageing.keyed_ages import keyed_ages
from xlvpa.analyses.ageing.landings import LANDINGS, raised
from xlvpa.analyses.ageing.length_classes import WIDTH, length_classes
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Outcome
from xlvpa.analyses.sample_columns import COUNT, FLEET, LENGTH, WEIGHT
from xlvpa.core.text import Text
from xlvpa.tables.columns import AGE, YEAR, InputTable

AGED = InputTable(
    "aged_fish",
    Text("Fish of known length and age", "体長と年齢の査定データ"),
    (LENGTH, sample.optional(AGE), COUNT, YEAR, FLEET),
)
MEASURED = InputTable(
    "length_samples",
    Text("Length samples", "体長組成"),
    (LENGTH, COUNT, YEAR, FLEET, sample.optional(WEIGHT)),
)


def _run(request: Request) -> Outcome:
    aged, measured = sample.together(
        lambda: read_tally(request, AGED, "length", "age"),
        lambda: read_tally(request, MEASURED, "length"),
    )
    classes = length_classes([measured, aged], request.options["width"])
    ages, at_age, key = keyed_ages(request, measured, aged, classes)
    return catch_tables.catch_outcome(request, ages, at_age, raised(request, at_age, measured), key)


ANALYSIS = Analysis(
    command="age_key",
    title=Text("Age-length key", "年齢-体長キー"),
    help=Text(
        "Turn length samples into ages with a key of aged fish, and raise them to the catch.",
        "年齢-体長キーで体長組成を年齢組成に変換し、年齢別漁獲尾数に引き伸ばします。",
    ),
    inputs=(AGED, MEASURED, LANDINGS),
    options=(WIDTH, *catch_tables.OPTIONS),
    functions=(
        CellFunction(
            "VPA_AGE_KEY",
            Text(
                "Sampled fish by age, through an age-length key",
                "年齢-体長キーによる年齢別の標本数",
            ),
            "sample",
            ("width", "plus_age"),
        ),
        CellFunction(
            "VPA_AGE_KEY_CATCH",
            Text("Catch at age, through an age-length key", "年齢-体長キーによる年齢別漁獲尾数"),
            "catch",
            ("width", "plus_age"),
        ),
    ),
    run=_run,
)
