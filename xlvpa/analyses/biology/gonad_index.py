"""The gonad index through the year."""

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses import sample_tables as shown
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Outcome
from xlvpa.analyses.sample_columns import AREA, MONTH, SEX, WEIGHT
from xlvpa.analyses.sample_tables import group_name
from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.methods.biology.maturity import gonad_index
from xlvpa.tables.columns import Column, InputTable
from xlvpa.tables.records import Records

GONAD_WEIGHT = Column(
    "gonad_weight", Text("Gonad weight", "生殖腺重量"), ("gonad", "gw", "生殖腺重", "卵巣重量")
)
FISH = InputTable(
    sample.FISH_SHEET, sample.FISH_TITLE, (sample.required(MONTH), GONAD_WEIGHT, WEIGHT, SEX, AREA)
)


def read_gonad_index(records: Records, warnings: list[Text]) -> Floats:
    gonad, body = sample.together(
        lambda: sample.not_negative(records, "gonad_weight"),
        lambda: sample.positive(records, "weight"),
    )
    units = [sample.grams_per_unit(records, key) for key in ("gonad_weight", "weight")]
    gonad *= sample.unit_ratio(*units)
    warnings += sample.lone_unit_warning(records, "weight", GONAD_WEIGHT, units[0])
    remedy = Text(
        "The gonad is heavier than the fish. Correct it, or put each unit in its header, as in "
        "'Weight (kg)'.",
        "生殖腺重量が体重を超えています。値を直すか、「体重(kg)」のように両方の見出しに単位を"
        "書いてください。",
    )
    records.refuse(gonad > body, "gonad_weight", remedy)
    return gonad_index(gonad, body)


def _run(request: Request) -> Outcome:
    records = request.records(FISH)
    fish, index = sample.together(
        lambda: sample.read_columns(records, "month", "sex", "area"),
        lambda: read_gonad_index(records, request.warnings),
    )
    pooled = [""] * len(records)
    groups = list(map(group_name, fish["sex"] or pooled, fish["area"] or pooled))
    measure = Text("Gonad index (%)", "生殖腺指数（%）")
    return shown.monthly_outcome(measure, index, fish["month"], groups)


ANALYSIS = Analysis(
    command="gonad_index",
    title=Text("Gonad index", "生殖腺指数"),
    help=Text(
        "Give the mean gonad index by month, sex and area, which shows the spawning season.",
        "月別・雌雄別・海域別の生殖腺指数（GSI）の平均を求め、産卵期を調べます。",
    ),
    inputs=(FISH,),
    functions=(
        CellFunction(
            "VPA_GONAD_INDEX",
            Text("Mean gonad index by month", "月別の生殖腺指数の平均"),
            "by_month",
        ),
    ),
    run=_run,
)
