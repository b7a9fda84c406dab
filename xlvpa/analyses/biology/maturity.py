"""The share of mature fish at each age."""

from collections.abc import Mapping

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses import sample_tables as shown
from xlvpa.analyses.biology.gonad_index import GONAD_WEIGHT, read_gonad_index
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Figure, Outcome, ResultTable
from xlvpa.analyses.sample_columns import COUNT, MONTH, SEX, WEIGHT
from xlvpa.analyses.sample_tables import group_name, table_of
from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.core.options import Option, number, several, whole
from xlvpa.core.text import Text
from xlvpa.methods.biology.maturity import Maturity, maturity_at_age
from xlvpa.methods.numerics.sample_checks import FEMALE, MALE, left_out, some
from xlvpa.spreadsheet.grid import loose
from xlvpa.spreadsheet.plot import Plot
from xlvpa.tables.columns import AGE, Column, InputTable
from xlvpa.tables.typed import to_number

_MATURE = Column(
    "mature",
    Text("Mature", "成熟個体数"),
    ("maturity", "number mature", "成熟", "成熟状態", "成熟の有無"),
    required=False,
)
SAMPLES = InputTable(
    "maturity_samples",
    Text("Fish examined for maturity", "成熟の調査データ"),
    (AGE, _MATURE, COUNT, SEX, MONTH, sample.optional(GONAD_WEIGHT), sample.optional(WEIGHT)),
)
_SHARE = Text("Share mature", "成熟率")
_AGE_50 = Text("Age at 50% maturity", "50% 成熟年齢")
_NO_AGE_50 = Text(
    "There is no age at 50% maturity. It needs a share that clearly rises through one half "
    "within the sampled ages, and ages at which mature and immature fish overlap.",
    "50% 成熟年齢は求められません。標本の年齢の範囲内で成熟率が 50% をはっきり超えて上がり、"
    "成熟個体と未成熟個体の年齢が重なっている必要があります。",
)
_STATES = {
    **dict.fromkeys(("mature", "yes", "y", "true", "成熟", "有", "○"), 1.0),
    **dict.fromkeys(("immature", "no", "n", "false", "未成熟", "未熟", "無", "×"), 0.0),
    "": np.nan,
}


def _run(request: Request) -> Outcome:
    records, months = request.records(SAMPLES), request.options["months"]
    fish = sample.read_columns(records, "age", "count", "sex", "month")
    count = np.ones(len(records)) if fish["count"] is None else fish["count"]
    mature = _mature(request, count)
    taken = np.full(len(count), True)
    if months:
        taken = np.isin(sample.months(records, "month"), months)
    if not taken.any():
        raise InputError.saying(
            f"No fish was taken in the months {some(months)}. Change `months`.",
            f"{some(months)} 月の個体がありません。months を見直してください。",
        )
    age = np.floor(fish["age"] + 1e-9)
    known = ~np.isnan(age + mature + count)
    groups = {"": taken}
    for sex in (MALE, FEMALE) if fish["sex"] else ():
        if (own := taken & known & (count > 0) & (np.array(fish["sex"]) == sex)).any():
            groups[sex] = own
    found = {sex: maturity_at_age(age[own], mature[own], count[own]) for sex, own in groups.items()}
    if without := [group_name(sex) for sex in found if np.isnan(found[sex].age_50)]:
        request.warnings.append(Text.join(without) + ": " + _NO_AGE_50)
    lines = {group_name(sex): dict(zip(m.ages, m.share, strict=True)) for sex, m in found.items()}
    shares, curves = shown.wide("shares", _SHARE, AGE, lines)
    plot = Plot(ANALYSIS.title, AGE.label, _SHARE, curves)
    return Outcome(_figures(found), [_table(found), shares], [plot], left_out(taken & ~known))


def _mature(request: Request, count: Floats) -> Floats:
    records, threshold = request.records(SAMPLES), request.options["mature_index"]
    if threshold is not None:
        index = read_gonad_index(records, request.warnings)
        return np.where(np.isnan(index), np.nan, index > threshold * (1 + 1e-12)) * count
    if not records.has("mature"):
        raise InputError.saying(
            f"'{records.grid.name}' has no column 'mature'. Add it, or give gonad and body "
            "weights and the gonad index above which a fish is mature (`mature_index`).",
            f"'{records.grid.name}' に列（成熟個体数 または mature）がありません。"
            "この列を加えるか、"
            "生殖腺重量と体重、成熟とみなす生殖腺指数（mature_index）を指定してください。",
        )
    remedy = Text(
        "Give 1 or 0 for one fish, or how many of that row's fish are mature (not a share).",
        "個体ごとに 1（成熟）か 0（未成熟）、またはその行の個体数のうちの成熟個体数"
        "（割合ではなく）を入力してください。",
    )

    def state(label: str) -> float | None:
        return _STATES.get(loose(label), to_number(label))

    mature = np.array(sample.parsed(records, "mature", state, remedy))
    records.refuse((mature < 0) | (mature > count) | (mature % 1 > 0), "mature", remedy)
    # A word describes every fish of its row.
    worded = [loose(label) in _STATES for label in records.labels("mature", gaps=True)]
    return np.where(worded, mature * count, mature)


def _figures(found: Mapping[str, Maturity]) -> list[Figure]:
    figures = [Figure("fish", shown.FISH, found[""].fish.sum())]
    for sex, maturity in found.items():
        key, whose = f"{sex}_age_50".lstrip("_"), " (" + group_name(sex) + ")"
        figures.append(Figure(key, _AGE_50 + whose, maturity.age_50))
        figures.append(Figure(f"{key}_se", terms.SE + whose, maturity.age_50_se))
    return figures


def _table(found: Mapping[str, Maturity]) -> ResultTable:
    rows = [
        (group_name(sex), *row)
        for sex, m in found.items()
        for row in zip(m.ages, m.fish, m.mature, m.share, m.se, m.lower, m.upper, strict=True)
    ]
    labels = {"sex": SEX.label, "age": AGE.label, "fish": shown.FISH, "mature": _MATURE.label}
    labels |= {"share": _SHARE, "se": terms.SE, "lower": shown.LOWER, "upper": shown.UPPER}
    return table_of("at_age", ANALYSIS.title, rows, **labels)


ANALYSIS = Analysis(
    command="maturity",
    title=Text("Maturity at age", "年齢別成熟率"),
    help=Text(
        "Give the share of mature fish by age and sex, with standard errors.",
        "雌雄別・年齢別の成熟率と、その標準誤差を求めます。",
    ),
    inputs=(SAMPLES,),
    options=(
        Option(
            "months",
            several(whole(1, 12)),
            None,
            Text("Months whose fish are used (all)", "使う月（省略時はすべて）"),
        ),
        Option(
            "mature_index",
            number(0, 100),
            None,
            Text(
                "Gonad index (%) above which a fish is mature, in place of the column",
                "成熟とみなす生殖腺指数（%）。成熟の列の代わりに使用",
            ),
        ),
    ),
    functions=(
        CellFunction(
            "VPA_MATURITY",
            Text("Maturity at age with standard errors", "年齢別成熟率と標準誤差"),
            "at_age",
            ("mature_index",),
        ),
    ),
    run=_run,
)
