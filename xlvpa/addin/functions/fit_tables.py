"""The tables of a fit as cells show them: whole, or for the age, year or index asked for."""

from functools import partial

import numpy as np

from xlvpa.addin.functions.declaration import Arguments, Shown
from xlvpa.addin.functions.fit_arguments import QUANTITY
from xlvpa.addin.functions.ranges import NO_AGE_LABELS, JobWithoutAges
from xlvpa.assessment.checks.catalogue import cautions_on
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.core.options import Option, choice
from xlvpa.core.text import Text
from xlvpa.tables.typed import to_age, to_number, to_year
from xlvpa.vpa.retrospective import QUANTITIES
from xlvpa.vpa.validation import refuse_xsa
from xlvpa.workbook.cached_results import Study

_NEEDS = {"biomass": ["weight"], "ssb": ["weight", "maturity"]}


class FitTables:
    def __init__(self, study: Study, arguments: Arguments) -> None:
        self._study, self._fit, self._arguments = study, study.fit, arguments

    def numbers(self) -> Shown:
        N, next_N = self._fit.N, self._fit.next_N
        return self._at_age(np.column_stack([N, next_N]) if self._picks("year") else N)

    def mortality(self) -> Shown:
        return self._at_age(self._fit.F)

    def biomass(self) -> Shown:
        return self._weighed("biomass", self._fit.weight)

    def ssb(self) -> Shown:
        return self._weighed("ssb", self._fit.spawning_weight)

    def catchability(self) -> Shown:
        return self._shown(self._fit.q[None, self._series()])

    def objective(self) -> Shown:
        refuse_xsa(self._fit.settings, Text("a sum of squares", "残差平方和"))
        self._require_index()
        return self._shown(np.array([[self._fit.objective]]))

    def fitted_indices(self) -> Shown:
        series, fit = self._series(), self._fit
        logged = np.array([[index.logged] for index in fit.stock.indices])
        return self._shown(np.where(logged, fit.log_fitted, np.exp(fit.log_fitted))[series])

    def interval(self) -> Shown:
        name, bootstrap = QUANTITIES[self._quantity()], self._study.bootstrap
        spread = bootstrap.spread(getattr(bootstrap, name))
        shown = self._shown(np.array([spread.lower, spread.upper]), *bootstrap.warnings)
        cautions = partial(cautions_on, self._study, with_intervals=True)
        return shown._replace(scope=[bootstrap.scope], cautions=cautions)

    def peels(self) -> Shown:
        name, retrospective = QUANTITIES[self._quantity()], self._study.retrospective
        fits = (self._fit, *retrospective.peels)
        table = np.full((len(fits), len(self._fit.years)), np.nan)
        for row, fit in zip(table, fits, strict=True):
            if fit is not None:
                row[: len(fit.years)] = getattr(fit, name)
        return self._shown(table, *retrospective.warnings)

    def rho(self) -> Shown:
        quantity, retrospective = self._quantity(), self._study.retrospective
        return self._shown(np.array([[retrospective.rho[quantity]]]), *retrospective.warnings)

    def _shown(self, table: Floats, *warnings: Text) -> Shown:
        """The columns are years, for a function that has that argument."""
        if self._picks("year"):
            table = table[:, self._pick("year", self._fit.years[0] + np.arange(table.shape[1]))]
        study = self._study
        return Shown(
            table.tolist(), study.warnings + warnings, cautions=partial(cautions_on, study)
        )

    def _at_age(self, table: Floats) -> Shown:
        if "age" in self._arguments and isinstance(self._study.job, JobWithoutAges):
            raise InputError(NO_AGE_LABELS)
        return self._shown(table[self._pick("age", self._fit.ages)])

    def _weighed(self, quantity: str, per_fish: Floats) -> Shown:
        self._require_biology(quantity)
        if self._picks("age"):
            return self._at_age(self._fit.N * per_fish)
        return self._shown(getattr(self._fit, quantity)[None])

    def _series(self) -> slice:
        self._require_index()
        return self._pick("series", np.arange(1, len(self._fit.q) + 1))

    def _quantity(self) -> str:
        usual = "N" if self._study.job.stock.weight is None else "biomass"
        given = self._arguments.get("quantity")
        option = Option("quantity", choice(*QUANTITIES), usual, QUANTITY.help)
        quantity = option.parse(given and given.value)
        self._require_biology(quantity)
        return quantity

    def _picks(self, name: str) -> bool:
        return name in self._arguments and not self._arguments[name].blank

    def _pick(self, name: str, labels: Integers) -> slice:
        """The place among the labels that an argument asks for; all of them if it is left out."""
        if not self._picks(name):
            return slice(None)
        given = self._arguments[name]
        label, age = given.value, to_age(given.value)
        number = age[0] if name == "age" and age else to_year(label) or to_number(label)
        if not given.single or number is None or number not in labels:
            first, last = labels[0], labels[-1]
            remedy = Text(
                f"Give one {name} from {first} to {last}.",
                f"{name} には {first}〜{last} の値を1つ指定してください。",
            )
            raise InputError(given.problem(0, 0, remedy))
        return slice(int(number - labels[0]), int(number - labels[0]) + 1)

    def _require_biology(self, quantity: str) -> None:
        for name in _NEEDS.get(quantity, []):
            if getattr(self._fit.stock, name) is None:
                raise InputError.saying(
                    f"There is no {name} at age. Give the argument {name} with the catch, or "
                    "fill it in on the input sheets.",
                    f"年齢別の{'体重' if name == 'weight' else '成熟率'}がありません。catch と"
                    f"ともに引数 {name} を指定するか、入力シートに入力してください。",
                )

    def _require_index(self) -> None:
        if not self._fit.stock.indices:
            raise InputError.saying(
                "There is no index. Give one as the third argument, or on the input sheets.",
                "指標値がありません。3番目の引数か、入力シートで指定してください。",
            )
