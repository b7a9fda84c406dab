"""Catch at age from lengths alone: by a mixture of age groups, or by slicing."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from xlvpa.analyses.ageing import catch_tables
from xlvpa.analyses.ageing.age_key import MEASURED
from xlvpa.analyses.ageing.catch_tables import Ages
from xlvpa.analyses.ageing.counts import WHOLE, Stratum, read_tally
from xlvpa.analyses.ageing.landings import LANDINGS, raised
from xlvpa.analyses.ageing.length_classes import WIDTH, frequencies
from xlvpa.analyses.by_age import age_fields
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.lengths.length_vpa import required
from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome, ResultTable
from xlvpa.analyses.sample_columns import FLEET, LENGTH
from xlvpa.analyses.sample_tables import FISH, table_of
from xlvpa.core import limits, terms
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.core.options import FLAG, Option, number, whole
from xlvpa.core.text import Text
from xlvpa.methods.lengths.choices import DISTRIBUTION, SPREAD
from xlvpa.methods.lengths.frequency import GROWTH_OPTIONS, Bertalanffy, frequency, slice_lengths
from xlvpa.spreadsheet.plot import Plot

if TYPE_CHECKING:
    from xlvpa.methods.lengths.mixture import Mixture

_MOST_CHARTS = 5
_SPREAD = Option(
    "spread", SPREAD, "best", Text("Spread of length at age", "年齢ごとの体長のばらつき")
)
_WHICH_METHOD = Text(
    "Give either the number of age groups, such as length_ages.components = 3, or a growth curve "
    "to slice by, in length_ages.Linf and length_ages.K.",
    "「年齢群の数（length_ages.components）」か、"
    "切断に使う成長式（length_ages.Linf と "
    "length_ages.K）のどちらか一方を指定してください。",
)
Split = tuple[Ages, dict[Stratum, Floats], Outcome]


def _run(request: Request) -> Outcome:
    options = request.options
    if bool(options["components"]) == bool(options["Linf"] or options["K"]):
        raise InputError(_WHICH_METHOD)
    measured = read_tally(request, MEASURED, "length")
    lower, counts = frequencies(measured, options["width"])
    split = _by_mixture if options["components"] else _by_slicing
    ages, at_age, own = split(request, lower, counts)
    return own + catch_tables.catch_outcome(
        request, ages, at_age, raised(request, at_age, measured)
    )


def _by_mixture(request: Request, lower: Floats, counts: Mapping[Stratum, Floats]) -> Split:
    """All the samples together say which component is which age, and how the spreads go."""
    from xlvpa.methods.lengths.mixture import fit_mixture

    components, first = request.options["components"], request.options["first_age"]
    model = {key: request.options[key] for key in ("distribution", "spread", "midpoints")}
    pooled = fit_mixture(lower, np.sum([*counts.values()], axis=0), components, **model)
    model["spread"], fits, warnings = pooled.spread, {}, []
    for done, (stratum, own) in enumerate(counts.items(), start=1):
        name = "" if stratum == WHOLE else f"{stratum}: "
        try:
            fits[stratum] = (
                fit_mixture(lower, own, components, near=pooled, **model)
                if len(counts) > 1
                else pooled
            )
            warnings += [name + warning for warning in fits[stratum].warnings]
        except InputError as error:
            warnings.append(name + error.problems[0].text)
        if request.progress:
            request.progress(done, len(counts))
    if not fits:
        raise InputError(*warnings)
    each = np.arange(first, first + components)
    # The last component holds the older fish too.
    ages = Ages.of(each, each[-1], request.options["plus_age"] or None)
    at_age = {stratum: ages.count(each, fit.numbers) for stratum, fit in fits.items()}
    request.warnings += warnings
    outcome = Outcome([Figure("spread", _SPREAD.name, pooled.spread)], _tables(fits, first))
    return ages, at_age, outcome + _charts(lower, counts, fits, each)


def _tables(fits: Mapping[Stratum, "Mixture"], first_age: int) -> list[ResultTable]:
    components, goodness = [], []
    for stratum, fit in fits.items():
        columns = zip(fit.mean, fit.sd, fit.share, fit.mean_se, fit.share_se, strict=True)
        components += [(*stratum.cells(), age, *row) for age, row in enumerate(columns, first_age)]
        goodness.append((*stratum.cells(), fit.numbers.sum(), fit.deviance, fit.df))
    labels = {"fleet": FLEET.label, "year": terms.YEAR}
    return [
        table_of(
            "components",
            Text("Age groups", "年齢群"),
            components,
            **labels,
            age=terms.AGE,
            mean=Text("Mean length", "平均体長"),
            sd=terms.SD,
            share=Text("Share", "割合"),
            mean_se=Text("SE of the mean", "平均の標準誤差"),
            share_se=Text("SE of the share", "割合の標準誤差"),
        ),
        table_of(
            "goodness",
            Text("Goodness of fit", "当てはまり"),
            goodness,
            **labels,
            fish=FISH,
            deviance=terms.DEVIANCE,
            df=terms.DEGREES_OF_FREEDOM,
        ),
    ]


def _charts(
    lower: Floats,
    counts: Mapping[Stratum, Floats],
    fits: Mapping[Stratum, "Mixture"],
    ages: Integers,
) -> Outcome:
    """The latest samples, each with its components."""
    tables, plots = [], []
    for place, stratum in enumerate(sorted(fits, key=lambda s: s.year)[-_MOST_CHARTS:], start=1):
        title, expected = Text("Length frequency", "体長組成"), fits[stratum].expected
        title += "" if stratum == WHOLE else f" {stratum}"
        edges, fish = frequency(lower, counts[stratum])
        lines = [Field("fitted", terms.FITTED, expected.sum(axis=0)), *age_fields(ages, expected)]
        middles = lower + np.diff(edges) / 2
        seen = Field("length", LENGTH.label, middles), Field("count", terms.OBSERVED, fish)
        tables.append(table := ResultTable(f"frequency_{place}", title, [*seen, *lines]))
        curves = [Curve(table.key, "length", "fitted", "dashed", colour="#000000")]
        curves += [Curve(table.key, "length", line.key) for line in lines[1:]]
        curves.append(Curve(table.key, "length", "count", "points", colour="#000000", size=3))
        plots.append(Plot(title, LENGTH.label, FISH, curves))
    return Outcome(tables=tables, plots=plots)


def _by_slicing(request: Request, lower: Floats, counts: Mapping[Stratum, Floats]) -> Split:
    options, curve = request.options, required(request, "Linf", "K")
    first, every = options["first_age"], np.sum([*counts.values()], axis=0)
    if every[lower >= curve["Linf"]].sum() > every.sum() / 2:
        raise InputError.saying(
            "Most fish are longer than Linf. Give it in the unit of the lengths.",
            "大半の個体が Linf を超えています。Linf を体長と同じ単位で指定してください。",
        )
    # From the length at which a year's growth is less than one class, length does not tell age.
    blurred = curve["Linf"] - np.diff(lower).min(initial=np.inf) / -np.expm1(-curve["K"])
    longest = np.clip([blurred, lower[every > 0][-1]], 0, None)
    told = options["t0"] + Bertalanffy(**curve).age_at(longest)
    usual = int(np.clip(told.min(), first + 1, limits.AGES))
    ages = Ages(first, max(options["plus_age"] or usual, first), plus=True)
    passed = curve | {key: options[key] for key in ("t0", "first_age", "whole_classes")}
    at_age = {
        key: slice_lengths(lower, own, plus_age=ages.last, **passed) for key, own in counts.items()
    }
    warning = Text(
        f"From age {int(told[0])} a year's growth is less than one class, so those ages cannot be "
        "told apart. Pool them.",
        f"{int(told[0])} 歳以上では1年の成長が階級の幅より小さいため、年齢を区別できません。"
        "まとめてください。",
    )
    request.warnings += [warning] if ages.last > told[0] + 1 else []
    return ages, at_age, Outcome()


ANALYSIS = Analysis(
    command="length_ages",
    title=Text("Ages from lengths", "体長組成の年齢分解"),
    help=Text(
        "Split length frequencies into ages, by a mixture of distributions or by slicing with a "
        "growth curve, and raise them to the catch.",
        "体長組成を混合分布または成長式による切断法で年齢に分解し、年齢別漁獲尾数に引き伸ばします。",
    ),
    inputs=(MEASURED, LANDINGS),
    options=(
        Option(
            "components",
            whole(1, limits.COMPONENTS),
            None,
            Text("Number of age groups", "年齢群の数"),
        ),
        Option(
            "distribution", DISTRIBUTION, "normal", Text("Distribution of length", "体長の分布")
        ),
        _SPREAD,
        Option(
            "midpoints",
            FLAG,
            False,
            Text(
                "Density at the class's middle: Hasselblad's method",
                "階級の中央の密度を使う。Hasselblad 法",
            ),
        ),
        Option(
            "first_age",
            whole(0, limits.AGES),
            0,
            Text("Age of the smallest fish", "最も小さい群の年齢"),
        ),
        *GROWTH_OPTIONS,
        Option("t0", number(), 0.0, Text("Age at length 0", "体長が 0 になる年齢 t0")),
        Option(
            "whole_classes",
            FLAG,
            False,
            Text(
                "Slice whole classes: each takes the age of its lower bound",
                "階級を分割しない。階級の下限の体長で年齢を決める",
            ),
        ),
        WIDTH,
        *catch_tables.OPTIONS,
    ),
    functions=(
        CellFunction(
            "VPA_LENGTH_COMPONENTS",
            Text(
                "Mean, SD and share of each age group in a length frequency",
                "体長組成の各年齢群の平均・標準偏差・割合",
            ),
            "components",
            ("components", "distribution", "spread"),
        ),
        CellFunction(
            "VPA_LENGTH_AGES",
            Text("Sampled fish by age, from lengths alone", "体長組成だけから求めた年齢別の標本数"),
            "sample",
            ("components", "first_age", "plus_age"),
        ),
        CellFunction(
            "VPA_LENGTH_AGES_CATCH",
            Text("Catch at age, from lengths alone", "体長組成だけから求めた年齢別漁獲尾数"),
            "catch",
            ("components", "first_age", "plus_age"),
        ),
    ),
    run=_run,
)
