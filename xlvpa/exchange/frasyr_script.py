"""The R script that repeats a fit in frasyr, and what frasyr has no equivalent for."""

import textwrap
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from xlvpa.core.options import as_cell
from xlvpa.core.settings import UNTUNED, Settings
from xlvpa.core.stock import Index, Stock
from xlvpa.core.text import Text
from xlvpa.vpa.ridge_search import ridge_peels, ridge_quantity

_OURS_ALONE = ("oldest_f_ages", "f_before_spawning", "m_before_spawning")
STAMP = "# Written by xlvpa export."
_METHODS = {"ml": "ml", "ls": "ls_nolog"}
_SCALES = {"oldest": "maxage", "sum": "mean"}
_MEASURES = {"numbers": "N", "biomass": "B", "ssb": "SSB"}
_TARGETS = {"N": "N", "biomass": "B", "ssb": "SSB", "recruitment": "R", "F": "F"}
_RULES = ("mean", "selectivity_update", "fixed_selectivity", "all")
# From its default of 0.2, frasyr's untuned VPA often slides to the false root at F = 0.
_START = 0.5


class _Code(str):
    """R that is written as it is, not as a string."""


def script(stock: Stock, settings: Settings, files: Collection[str], asked: Settings) -> str:
    """`stock` is as fitted, and `files` are the quantities that have a CSV.

    `settings` have the penalty that was chosen where those `asked` for have `auto`.
    """
    lines = [STAMP, _comment(_HOW_TO_RUN)]
    if notes := list(differences(stock, settings)):
        lines += ["#", _comment(_NEAREST), *(_comment("- " + note) for note in notes)]
    lines += [
        "library(frasyr)",
        "",
        'read <- function(name) read.csv(name, row.names = 1, fileEncoding = "UTF-8-BOM")',
        *(f'{name} <- read("{name}.csv")' for name in files),
    ]
    absent = [name for name in ("waa", "maa") if name not in files]
    lines += [f"{name} <- M * 0 + 1  {_comment(_PLACEHOLDER)}" for name in absent]
    data = ", ".join(f"{name} = {name}" for name in (*files, *absent) if name != "omega")
    given = "".join(f",\n  {k} = {_r(v)}" for k, v in arguments(stock, settings).items())
    lines += [f"dat <- data.handler({data})", "", f"res <- vpa(\n  dat{given}\n)"]
    lines += ["print(res$naa)", "print(res$faa)", ""]
    if asked.searched:
        target = _r(_TARGETS[ridge_quantity(stock, asked)])
        call = f"res$input, target_retro = {target}, n_retro = {ridge_peels(stock, asked)}"
        lines += [_comment(_SEARCH), f"print(autocalc_ridgevpa({call})$min_penalty)", ""]
    return "\n".join(lines)


_HOW_TO_RUN = Text(
    "Run it in R with this folder as the working directory.",
    "このフォルダーを作業ディレクトリにして R で実行してください。",
)
_NEAREST = Text(
    "The call below is only the nearest one, so expect other results:",
    "下の呼び出しは最も近い設定であり、結果は一致しません:",
)
_SEARCH = Text(
    "The penalty above is the one that xlvpa chose. frasyr's own search is slow, has another grid, "
    "and varies both lambda and eta whenever eta is given.",
    "上の罰則は xlvpa が選んだ値です。frasyr による探索は時間がかかり、刻みも異なります。eta を"
    "指定すると、lambda と eta の両方を探索します。",
)
_PLACEHOLDER = Text("not given: ignore the biomass", "データなし。重量の結果は無視してください")


def _comment(text: Text) -> str:
    return textwrap.fill(str(text), 96, initial_indent="# ", subsequent_indent="#   ")


def _r(value: Any) -> str:
    if isinstance(value, range):
        return f"{value[0]}:{value[-1]}"
    if isinstance(value, list):
        return f"c({', '.join(map(_r, value))})"
    if isinstance(value, str):
        return value if isinstance(value, _Code) else f'"{value}"'
    if isinstance(value, bool):
        return str(value).upper()
    return "NA" if value is None else f"{value:.15g}"


def arguments(stock: Stock, settings: Settings) -> dict[str, Any]:
    """The arguments of vpa(), leaving out those at frasyr's default."""
    given = _stated(_untuned_arguments(stock, settings))
    if settings.last_year in UNTUNED:
        return given
    rule = _last_year_arguments(stock, settings, given)
    tuning = {"tune": True} | rule | _index_arguments(stock) | _objective(stock, settings)
    return given | _stated(tuning)


def _stated(given: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in given.items() if value is not None}


def _untuned_arguments(stock: Stock, settings: Settings) -> dict[str, Any]:
    first, last = stock.first_year, stock.first_year + stock.catch_years - 1
    pope, timing = settings.catch_equation == "pope", float(np.mean(settings.catch_timing))
    return {
        "tf.year": range(max(first, last - settings.back_years), last),
        "fc.year": range(max(first, last - 2), last + 1),
        "p.init": _START,
        "Pope": None if pope else False,
        "p.pope": timing if pope and timing != 0.5 else None,
        "plus.group": False if settings.plus_group == "none" else None,
        "alpha": None if settings.alpha == 1 else settings.alpha,
        "last.catch.zero": stock.catch_years < len(stock.years) or None,
        "rec.new": settings.next_recruitment,
    }


def _last_year_arguments(
    stock: Stock, settings: Settings, untuned: dict[str, Any]
) -> dict[str, Any]:
    given: dict[str, Any] = {"sel.def": _SCALES.get(settings.selectivity_scale)}
    if settings.last_year == "all":
        given["term.F"] = "all"
    elif settings.last_year == "fixed_selectivity":
        first = ", ".join(f"{key} = {_r(value)}" for key, value in untuned.items())
        of_untuned = _Code(f"vpa(dat, {first})$saa[, {stock.catch_years}]")
        given["sel.f"] = list(settings.selectivity) if settings.selectivity else of_untuned
    else:
        given["sel.update"] = True
        if settings.last_year != "selectivity_update" or settings.selectivity_average == "mean_f":
            given |= {"sel.def": "maxage", "ave_S": False}
    return given


def _moment(index: Index) -> float:
    if index.timing is None:
        return 0.5 if index.fleet and not index.catch_share else 0.0
    return 0.5 if isinstance(index.timing, str) else index.timing


def _is_selected(index: Index) -> bool:
    return bool(index.selected or index.fleet or index.catch_share)


def omega_share(stock: Stock) -> int | tuple[float, ...] | None:
    """frasyr has one table of shares, omega, for all the indices that are weighted by one."""
    return next((i.catch_share for i in stock.indices if _abundance(i) == "Bo"), None)


def _omega(stock: Stock) -> _Code | None:
    share = omega_share(stock)
    if isinstance(share, tuple):
        return _Code(f"matrix({_r(list(share))}, nrow(caa), ncol(caa))")
    return None if share is None else _Code("as.matrix(omega)")


def _sigma_groups(stock: Stock) -> list[int] | None:
    """frasyr would pool an index even if it has no weight, so such a one stands alone."""
    groups = [
        -number if index.sigma_group is None or not index.weight else index.sigma_group
        for number, index in enumerate(stock.indices, start=1)
    ]
    distinct = list(dict.fromkeys(groups))
    return None if distinct == groups else [distinct.index(group) + 1 for group in groups]


def _abundance(index: Index) -> str:
    if index.catch_share and index.measures == "biomass":
        return "Bo"
    if _is_selected(index) and index.measures != "ssb":
        return _MEASURES[index.measures] + "s"
    return _MEASURES[index.measures] + ("m" if _moment(index) else "")


def _shared_moment(stock: Stock) -> float | None:
    """frasyr has one moment for all the indices that are not taken at the start of the year."""
    return next((_moment(i) for i in stock.indices if _abundance(i).endswith("m")), None)


def _index_arguments(stock: Stock) -> dict[str, Any]:
    indices, moment = stock.indices, _shared_moment(stock)
    # frasyr counts ages as rows from 0, whatever their labels.
    rows = [np.subtract(index.ages or stock.ages[[0, -1]], stock.first_age) for index in indices]
    weights, exponents = [i.weight for i in indices], [i.b for i in indices]
    return {
        "abund": [_abundance(index) for index in indices],
        "min.age": [int(youngest) for youngest, _ in rows],
        "max.age": [int(oldest) for _, oldest in rows],
        "af": None if moment is None else 1,
        "p.m": None if moment == 0.5 else moment,
        "omega": _omega(stock),
        "index.w": weights if set(weights) != {1} else None,
        "b.fix": exponents if any(exponents) else None,
    }


def _objective(stock: Stock, settings: Settings) -> dict[str, Any]:
    ridge = settings.ridge if isinstance(settings.ridge, float) and settings.ridge else None
    has_eta = ridge and settings.last_year == "all" and settings.ridge_eta != "auto"
    eta = settings.ridge_eta if has_eta else None
    rows = [age - stock.first_age for age in settings.ridge_ages or (stock.first_age,)]
    return {
        "est.method": _METHODS.get(settings.objective),
        "sigma.constraint": _sigma_groups(stock) if settings.objective == "ml" else None,
        "b.est": settings.estimate_b or None,
        "lambda": ridge,
        "eta": eta,
        "eta.age": None if eta is None else rows,
    }


def differences(stock: Stock, settings: Settings) -> Iterator[Text]:
    """Why the call of `arguments` would not give this fit."""
    if unmatched := ", ".join(_unmatched(stock, settings)):
        yield Text(
            f"frasyr has no equivalent for: {unmatched}.",
            f"frasyr には次の設定に当たるものがありません: {unmatched}。",
        )
    plus_has_own_M = settings.plus_group != "none" and (stock.M[-1] != stock.M[-2]).any()
    if settings.catch_equation == "baranov" and plus_has_own_M:
        yield Text(
            "With Baranov, frasyr lets the plus group die at the M of the age below it.",
            "Baranov 式では、frasyr はプラスグループに1歳下の M を使います。",
        )


def _unmatched(stock: Stock, settings: Settings) -> Iterator[str]:
    pope, tuned = settings.catch_equation == "pope", settings.last_year not in UNTUNED
    timing, changing_ages = settings.catch_timing, np.isnan(stock.catch[:, : stock.catch_years])
    plus_groups = ("dynamic", "none") if pope else ("dynamic", "none", "dynamic_exact")
    lacks = {
        "last_year": settings.last_year not in _RULES,
        "oldest_f": settings.oldest_f != "ratio",
        "plus_group": settings.plus_group not in plus_groups,
        "catch_timing": pope and (isinstance(timing, tuple) or (timing != 0.5 and not tuned)),
        "catch_equation": not pope and changing_ages.any(),
        "weighting": tuned and settings.weighting != "equal",
        **dict.fromkeys(settings.searched, True),
        **{key: bool(getattr(settings, key)) for key in _OURS_ALONE},
        "mode": settings.mode in (1, 3, 4),
    }
    yield from (f"{key} = {as_cell(getattr(settings, key))}" for key in lacks if lacks[key])
    for number, index in enumerate(stock.indices if tuned else (), start=1):
        for key in _unmatched_of_index(index, stock, settings):
            value = getattr(index, key)
            yield f"index.{number}.{key} = {'mean' if value is None else as_cell(value)}"


def _unmatched_of_index(index: Index, stock: Stock, settings: Settings) -> Iterator[str]:
    if index.catch_share:
        # frasyr's sum over the ages is NA in a year with a younger plus group.
        changing_ages = np.isnan(stock.catch[:, : stock.catch_years]).any()
        if _abundance(index) != "Bo" or index.catch_share != omega_share(stock) or changing_ages:
            yield "catch_share"
    elif index.fleet and (len(stock.fleet_catch) > 1 or settings.selectivity_scale != "max"):
        yield "fleet"
    if _is_selected(index) and index.measures == "ssb":
        yield "measures"
    exact = _moment(index) == (_shared_moment(stock) if _abundance(index).endswith("m") else 0)
    if index.timing == "mean" or not exact:
        yield "timing"
    if index.measures == "ssb" and index.ages and stock.maturity is not None:
        outside = (stock.ages < index.ages[0]) | (stock.ages > index.ages[1])
        if stock.maturity[outside].any():
            yield "ages"
