"""N and F in the audit sheet: worked out by formulas if they can be, and else checked by them."""

import numpy as np

from xlvpa.core import terms
from xlvpa.core.setting_keys import option_for
from xlvpa.core.text import Text
from xlvpa.core.units import labelled
from xlvpa.spreadsheet.page import INPUT, Style, style_for
from xlvpa.vpa.catch_equations import Baranov, mortality_for_exploitation
from xlvpa.vpa.model import Model
from xlvpa.vpa.parts.ages import before_spawning, rows_of
from xlvpa.vpa.parts.catches import NEIGHBOURS
from xlvpa.vpa.results import Fit
from xlvpa.workbook.audit.terms import (
    ABS,
    AND,
    AVERAGE,
    EXP,
    IF,
    LN,
    MAX,
    MIN,
    SUM,
    SUMPRODUCT,
    Cells,
    Sheet,
    Term,
    term,
)
from xlvpa.workbook.headline import BIOMASS, SSB, TOTAL_N

RATE, GIVEN_RATE = Style("plain", "0.0000"), Style("input", "0.0000")
TINY_ERROR = Style("plain", "0.0E+00")


class Cohorts:
    """Puts the data, then N and F, on the sheet. Ages and years are positions from 0."""

    def __init__(self, sheet: Sheet, fit: Fit, model: Model) -> None:
        self.sheet, self.fit, self.model, self.settings = sheet, fit, model, fit.settings
        self.oldest: list[int] = model.backward.oldest.tolist()
        self.last = len(self.oldest) - 1
        self.cells = [(a, y) for y, oldest in enumerate(self.oldest) for a in range(oldest + 1)]
        self.ratio = fit.settings.oldest_f == "ratio"
        self.pope = fit.settings.catch_equation == "pope"
        self.dynamic = fit.settings.plus_group.startswith("dynamic")
        #: Whether the oldest ages share next year's plus group, rather than one being read from C.
        self.shared = self.ratio and self.dynamic
        self.of_mean = model.backward.oldest_weights is not None
        self.live = self.pope and not self.of_mean and not self._needs_a_root()
        self._put_data()
        numbers = style_for(fit.N, "plain" if self.live else "input")
        (self._work_out if self.live else self._state)(numbers)
        self._put_next_year()

    def _first_pooled(self, year: int) -> int:
        """The youngest age that enters next year's oldest."""
        return min(self.oldest[year : year + 2]) - 1

    def _needs_a_root(self) -> bool:
        if not (self.shared and self.settings.plus_group == "dynamic_exact"):
            return False
        M = (self.fit.M[self._first_pooled(y) : self.oldest[y] + 1, y] for y in range(self.last))
        return self.settings.alpha != 1 or any(np.ptp(pooled) for pooled in M)

    def _put_data(self) -> None:
        sheet, stock = self.sheet, self.fit.stock
        units = self.settings.units
        sheet.title(Text("Data", "データ"))
        if self.ratio:
            self.alpha = sheet.figure("alpha", self.settings.alpha, INPUT)
        moments = np.atleast_1d(self.settings.catch_timing)[: 2 * self.pope]
        timing = [sheet.figure("catch_timing", moment, INPUT) for moment in moments]
        title, self.fleets = labelled(Text("Catch C", "漁獲尾数 C"), units.numbers), list[Cells]()
        for number, catch in enumerate(stock.fleet_catch, start=1):
            fleet = Text(f", fleet {number}", f"（漁業 {number}）") if stock.fleet_names[1:] else ""
            self.fleets.append(sheet.table(title + fleet, style_for(catch, "input")).fill(catch))
        self.C = self.fleets[0]
        if len(self.fleets) > 1:
            self.C = sheet.table(title + Text(", all fleets", "（合計）"), style_for(stock.catch))
            for cell in self.cells:
                self.C[cell] = SUM(*(fleet[cell] for fleet in self.fleets))
        self.M = sheet.table(Text("Natural mortality M", "自然死亡係数 M"), GIVEN_RATE).fill(
            stock.M
        )
        self.per_fish: list[Cells] = []
        weight = labelled(terms.BODY_WEIGHT, units.per_recruit or units.body_weight)
        for words, table in ((weight, stock.weight), (terms.MATURITY, stock.maturity)):
            if table is not None and stock.weight is not None:
                self.per_fish.append(sheet.table(words, INPUT).fill(table))
        #: The shares of F and of M before spawning, if there are any.
        self.before_spawning = [
            sheet.table(option_for(key).name, INPUT).fill(share * np.ones(stock.M.shape))
            for key, share in zip(_SHARES, before_spawning(stock, self.settings), strict=True)
            if self.settings.spawns_later
        ]
        sheet.title(Text("Numbers and F", "資源尾数と F"))
        if self.pope:
            self.k = sheet.table(Text("k, where C = N(1-e^-F)/k", "k（C = N(1-e^-F)/k）"), RATE)
            for cell in self.cells:
                self.k[cell] = _catch_factor(self.M[cell], *timing)

    def _exploitation(self, F: Term, cell: tuple[int, int]) -> Term:
        M = self.M[cell]
        if self.pope and not self._steady_oldest(cell):
            return (1 - EXP(-F)) / self.k[cell]
        return F / (F + M) * (1 - EXP(-F - M))

    def _steady_oldest(self, cell: tuple[int, int]) -> bool:
        return self.settings.plus_group == "steady" and cell[0] == self.oldest[cell[1]]

    def _assumed(self, cell: tuple[int, int]) -> float:
        return float(self.model.catches.assumed[cell[1], cell[0], 0])

    def _sizing_F(self, cell: tuple[int, int]) -> float:
        """The F that a cohort's size was read from, which the fit shows as 0 without a catch."""
        if self.fit.catch[cell] > 0 or not self._assumed(cell):
            return self.fit.F[cell]
        equation = Baranov() if self._steady_oldest(cell) else self.model.backward.equation
        share = self._assumed(cell) / self.fit.N[cell]
        return float(mortality_for_exploitation(equation, share, self.fit.M[cell]))

    def _put_sizing_catch(self) -> Cells:
        catch = self.fit.catch
        stand_ins = [cell for cell in self.cells if self._assumed(cell) != catch[cell]]
        if not stand_ins:
            return self.C
        title = Text("C that sizes a cohort", "尾数の算出に使う C")
        sizing = self.sheet.table(title, style_for(catch))
        for cell in self.cells:
            sizing[cell] = self.C[cell]
        for age, year in stand_ins:
            fished = np.flatnonzero(catch[age] > 0)
            nearest = fished[np.argsort(abs(fished - year), kind="stable")][:NEIGHBOURS]
            own, mean = self.C[age, year], AVERAGE(*(self.C[age, y] for y in nearest.tolist()))
            sizing[age, year] = IF(own > 0, own, mean)
        return sizing

    def _work_out(self, numbers: Style) -> None:
        sheet, last, ages = self.sheet, self.last, range(self.oldest[-1] + 1)
        self.sizing = self._put_sizing_catch()
        sheet.header(Text("Fitted F of the last year", "最近年の F（推定値）"), [sheet.years[last]])
        self.last_F = [
            sheet.figure(sheet.ages[a], self._sizing_F((a, last)), GIVEN_RATE) for a in ages
        ]
        self.S = sheet.table(Text("Survivors at the year's end", "年末の生残尾数"), numbers)
        self.N = sheet.table(labelled(_NUMBERS, self.settings.units.numbers), numbers)
        self.F = sheet.table(terms.FISHING_MORTALITY, RATE)
        if not self.shared:
            self.anchor = sheet.lines([_ANCHOR], RATE)
            self.anchor[0, last] = self.last_F[-1]
        for age in ages:
            self._from_mortality((age, last), self.last_F[age])
        for year in reversed(range(last)):
            for age in range(self._first_pooled(year)):
                self._from_survivors((age, year), self.N[age + 1, year + 1])
            (self._share_the_pool if self.shared else self._anchor_the_oldest)(year)

    def _from_mortality(self, cell: tuple[int, int], F: Term) -> None:
        # An age that is no longer fished has no F to divide by.
        self.N[cell] = self.sizing[cell] / self._exploitation(F, cell) if F.value else term(0)
        self.F[cell] = F if self.fit.catch[cell] > 0 else IF(self.C[cell] > 0, F, 0)

    def _pope_F(self, catch: Term, cell: tuple[int, int]) -> Term:
        return LN(1 + catch * self.k[cell] / (self.S[cell] * EXP(self.M[cell])))

    def _from_survivors(self, cell: tuple[int, int], survivors: Term) -> None:
        self.S[cell], C = survivors, self.C[cell]
        self.N[cell] = self.S[cell] * EXP(self.M[cell]) + C * self.k[cell]
        self.F[cell] = self._fished(cell)

    def _fished(self, cell: tuple[int, int]) -> Term:
        return IF(self.C[cell] > 0, self._pope_F(self.C[cell], cell), 0)

    def _pool(self, year: int) -> Term:
        """Next year's N of the ages that the oldest ones enter."""
        return _total(self.N, self._first_pooled(year) + 1, self.oldest[year + 1], year + 1)

    def _share_the_pool(self, year: int) -> None:
        first, oldest = self._first_pooled(year), self.oldest[year]
        plus = self.sizing[oldest, year] / self.alpha
        total = _total(self.sizing, first, oldest - 1, year) + plus
        for age in range(first, oldest + 1):
            weight = plus if age == oldest else self.sizing[age, year]
            self._from_survivors((age, year), self._pool(year) * (weight / total))
        both = AND(self.C[oldest - 1, year] > 0, self.C[oldest, year] > 0)
        below = self.alpha * self.F[oldest - 1, year]
        self.F[oldest, year] = IF(both, below, self._fished((oldest, year)))

    def _entrants(self, year: int) -> Term:
        """Those of next year's oldest age that were a year younger, unless `dynamic`."""
        later = (self.oldest[year], year + 1)
        if self.settings.plus_group.startswith("steady"):
            return self.N[later] * (1 - EXP(-self.anchor[0, year + 1] - self.M[later]))
        return self.N[later]

    def _anchor_the_oldest(self, year: int) -> None:
        below, oldest = (self.oldest[year] - 1, year), (self.oldest[year], year)
        self.S[below] = entrants = self._entrants(year)
        self.anchor[0, year] = (
            self.alpha * self._pope_F(self.sizing[below], below) if self.ratio else self.last_F[-1]
        )
        self._from_mortality(oldest, self.anchor[0, year])
        self._from_survivors(below, entrants - self._left(oldest) if self.dynamic else entrants)

    def _left(self, cell: tuple[int, int]) -> Term:
        return self.N[cell] * EXP(-self.F[cell] - self.M[cell])

    def _state(self, numbers: Style) -> None:
        self.N = self.sheet.table(labelled(_NUMBERS, self.settings.units.numbers), numbers).fill(
            self.fit.N
        )
        self.F = self.sheet.table(terms.FISHING_MORTALITY, GIVEN_RATE).fill(self.fit.F)
        if self.settings.plus_group.startswith("steady") or not self.ratio:
            self.anchor = self.sheet.lines([_ANCHOR], RATE)
            for year, oldest in enumerate(self.oldest):
                fished = self.fit.catch[oldest, year] > 0
                self.anchor[0, year] = (
                    self.F[oldest, year] if fished else self._sizing_F((oldest, year))
                )
        self.last_F = [self.F[age, self.last] for age in range(self.oldest[-1] + 1)]

    def _put_next_year(self) -> None:
        oldest, after = self.oldest[-1], self.last + 1
        self.N[0, after] = self.settings.next_recruitment or np.nan
        for age in range(1, oldest + 1):
            left = self._left((age - 1, self.last))
            joined = age == oldest and self.settings.plus_group != "none"
            self.N[age, after] = left + self._left((age, self.last)) if joined else left
        for age in range(oldest + 1) if len(self.fit.stock.years) > after else ():
            self.F[age, after] = 0

    def put_totals(self) -> None:
        self.sheet.header(Text("Totals", "合計"))
        for count, total in enumerate((TOTAL_N, BIOMASS, SSB)[: len(self.per_fish) + 1]):
            line = self.sheet.lines(
                [labelled(total.label, total.unit(self.fit))], total.style(self.fit)
            )
            for year in range(self.last + 1):
                ranges = [table[:, year] for table in (self.N, *self.per_fish[:count])]
                if total is SSB and self.before_spawning:
                    ranges.append(self.alive_at_spawning((slice(None), year)))
                line[0, year] = SUMPRODUCT(*ranges)

    def alive_at_spawning(self, cells: tuple[slice, int]) -> Term:
        of_F, of_M = self.before_spawning
        return EXP(-of_F[cells] * self.F[cells] - of_M[cells] * self.M[cells])

    def put_checks(self) -> Term:
        """Gives the largest relative error. Where a 0 is expected, the error is absolute."""
        sheet = self.sheet
        sheet.title(Text("Checks: each should be 0", "検算（すべて 0 になるはずです）"))
        catch = sheet.table(
            Text("Catch from N and F / C - 1", "N と F による漁獲 / C - 1"), TINY_ERROR
        )
        for cell in self.cells:
            C, N, F = self.C[cell], self.N[cell], self.F[cell]
            catch[cell] = IF(C > 0, N * self._exploitation(F, cell) / C - 1, F)
        alive = sheet.table(
            Text("Survivors / next year's N - 1", "生残尾数 / 翌年の N - 1"), TINY_ERROR
        )
        sheet.header(terms.OLDEST_F)
        rule = sheet.lines([Text("F / that of its rule - 1", "F / 仮定による F - 1")], TINY_ERROR)
        for year, oldest in enumerate(self.oldest[:-1]):
            first = self._first_pooled(year)
            for age in range(first):
                alive[age, year] = _error(self._left((age, year)), self.N[age + 1, year + 1])
            if self.dynamic:
                left = SUM(*(self._left((age, year)) for age in range(first, oldest + 1)))
                alive[first, year] = _error(left, self._pool(year))
            else:
                alive[first, year] = _error(self._left((first, year)), self._entrants(year))
            below = self.F[oldest - 1, year]
            if self.of_mean:
                below = AVERAGE(self.F[rows_of(self.settings.oldest_f_ages, self.fit.stock), year])
            ruled = self.alpha * below if self.ratio else self.anchor[0, self.last]
            F = self.F[oldest, year]
            rule[0, year] = IF(AND(F > 0, ruled > 0), F / ruled - 1, 0)
        ranges = [cells[:, :] for cells in (catch, alive, rule)]
        return MAX(ABS(MAX(*ranges)), ABS(MIN(*ranges)))


def _total(table: Cells, first: int, last: int, year: int) -> Term:
    return table[first, year] if first == last else SUM(table[first : last + 1, year])


def _error(found: Term, expected: Term) -> Term:
    return IF(expected > 0, found / expected - 1, found)


def _catch_factor(M: Term, start: Term, end: Term | None = None) -> Term:
    if end is None:
        return EXP(M * start)
    span = M * (end - start)
    return EXP(M * start) * IF(span > 0, (EXP(span) - 1) / span, 1)


_SHARES = ("f_before_spawning", "m_before_spawning")
_NUMBERS = Text("Numbers N", "資源尾数 N")
_ANCHOR = Text("F that sizes the oldest age", "最高齢の尾数の算出に使う F")
