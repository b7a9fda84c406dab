"""The fit to each index, and the objective, as formulas of the audit sheet."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.spreadsheet.page import INPUT, PLAIN, Style
from xlvpa.workbook.audit.cohorts import RATE, Cohorts
from xlvpa.workbook.audit.terms import EXP, IF, LN, MAX, PI, SUM, SUMPRODUCT, Cells, Term
from xlvpa.workbook.headline import index_titles

PRECISE = Style("plain", "0.000000000")
_LARGE_OR_SMALL = Style("plain", "0.0000E+00")
#: As in the engine, where it keeps the likelihood of an exact fit finite.
_LEAST_VARIANCE = 1e-18


class Objective:
    def __init__(self, cohorts: Cohorts) -> None:
        self.cohorts, self.sheet, self.model = cohorts, cohorts.sheet, cohorts.model
        self.kind = cohorts.settings.objective
        # Each table is put once, when an index first needs it.
        self._mean_alive, self._own_F = cache(self._put_mean_alive), cache(self._put_own_F)

    def put(self) -> Term:
        sheet, model = self.sheet, self.model
        squares = {
            row: self._put_index(row) for row in np.flatnonzero(model.misfit.counts).tolist()
        }
        sheet.title(terms.OBJECTIVE)
        parts = [self._put_part(row, squares) for row in squares]
        total = sheet.figure(Text("Sum over the indices", "指標値の合計"), SUM(*parts), PRECISE)
        if not model.ridge:
            return total
        ridge = sheet.figure("ridge", model.ridge, INPUT)
        penalties = []
        for weight, unknown in zip(model.penalty.weights[:, 0], self._unknowns(), strict=True):
            f = sheet.figure(Text("Unknown F", "未知数の F"), unknown, RATE)
            share = sheet.figure(Text("Its weight in the penalty", "罰則での重み"), weight, INPUT)
            penalties.append(share * f * f)
        return sheet.figure(terms.OBJECTIVE, (1 - ridge) * total + ridge * SUM(*penalties), PRECISE)

    def _unknowns(self) -> list[Term | float]:
        """Each as a multiple of the last-year F that it scales, where the sheet shows one."""
        last_F, found = self.cohorts.last_F, list[Term | float]()
        if self.model.unknowns == 1:
            last_F = [max(last_F, key=lambda F: F.value)]
        for f, F in zip(self.cohorts.fit.terminal_F, last_F, strict=False):
            found.append(
                f if not F.value else F if np.isclose(f, F.value, 1e-14, 0) else F * (f / F.value)
            )
        return found

    def _put_mean_alive(self) -> Cells:
        cohorts = self.cohorts
        table = self.sheet.table(Text("Mean share alive (1-e^-Z)/Z", "平均生残率 (1-e^-Z)/Z"), RATE)
        for year in range(len(cohorts.fit.stock.years)):
            for age in range(cohorts.oldest[min(year, cohorts.last)] + 1):
                Z = cohorts.F[age, year] + cohorts.M[age, year]
                table[age, year] = IF(Z > 0, (1 - EXP(-Z)) / Z, 1)
        return table

    def _put_own_F(self, fleet: int | None, given_share: tuple[float, ...]) -> Cells:
        cohorts = self.cohorts
        if set(given_share) != {1}:
            self.sheet.header(terms.AGE, [Text("Share of the catch", "漁獲の割合")])
            shares = self.sheet.lines(self.sheet.ages, INPUT, 1).fill(np.c_[list(given_share)])
            table = self.sheet.table(Text("F times that share", "F×漁獲の割合"), RATE)
            for age, year in cohorts.cells:
                table[age, year] = cohorts.F[age, year] * shares[age, 0]
            return table
        if fleet is None or len(cohorts.fleets) == 1:
            return cohorts.F
        table = self.sheet.table(Text(f"F of fleet {fleet + 1}", f"漁業 {fleet + 1} の F"), RATE)
        for cell in cohorts.cells:
            C = cohorts.C[cell]
            table[cell] = IF(C > 0, cohorts.F[cell] * cohorts.fleets[fleet][cell] / C, 0)
        return table

    def _abundances(self, row: int, years: list[int]) -> list[Term]:
        cohorts, index, about = self.cohorts, self.model.stock.indices[row], self.model.indices[row]
        tables = [
            cohorts.N,
            *cohorts.per_fish[: ("numbers", "biomass", "ssb").index(index.measures)],
        ]
        tables += [self._mean_alive()] if about.timing == "mean" else []
        given_share = tuple(about.given_share[:, 0])
        tables += [own := self._own_F(about.fleet, given_share)] if about.selected else []
        timing = None
        if isinstance(about.timing, float) and about.timing:
            self.sheet.row += 1
            timing = self.sheet.figure("timing", about.timing, INPUT)
        found = []
        for year in years:
            cells = (about.ages, year)
            ranges = [table[cells] for table in tables]
            if timing is not None:
                ranges.append(EXP(-timing * (cohorts.F[cells] + cohorts.M[cells])))
            if about.timing == "spawning":
                ranges.append(cohorts.alive_at_spawning(cells))
            X = SUMPRODUCT(*ranges)
            if about.selected and about.scale == "oldest":
                X /= own[cohorts.oldest[year], year]
            elif about.selected:
                X /= (MAX if about.scale == "max" else SUM)(own[:, year])
            found.append(X)
        return found

    def _put_index(self, row: int) -> Term:
        """Gives the index's sum of squares."""
        sheet, index, misfit = self.sheet, self.model.stock.indices[row], self.model.misfit
        sheet.title(index_titles(self.cohorts.fit)[row])
        years = np.flatnonzero(misfit.used[row]).tolist()
        abundances = self._abundances(row, years)
        sheet.header(terms.YEAR)

        def line(label: Text | str, contents: Iterable[Term | float], style: Style = RATE) -> Cells:
            cells = sheet.lines([label], style)
            for year, content in zip(years, contents, strict=True):
                cells[0, year] = content
            return cells

        y = line(
            "ln I" if index.logged else Text("Index I", "指標値 I"), index.values[years], INPUT
        )
        if not index.logged:
            y = line("ln I", [LN(y[0, year]) for year in years])
        X = line(Text("Abundance X", "対応する資源量 X"), abundances, _LARGE_OR_SMALL)
        x = line("ln X", [LN(X[0, year]) for year in years])
        weights: list[Term] | list[float] = [1.0] * len(years)
        if self.cohorts.settings.weighting == "variance" and index.variance is not None:
            variance = line(terms.VARIANCE, index.variance[years], INPUT)
            weights = [1 / variance[0, year] for year in years]
        w = line(Text("Weight w", "重み w"), weights)
        b, log_q = self._put_line_of_fit(row, x[0, :], y[0, :], w[0, :])
        fitted = line(
            Text("Fitted ln I", "ln I の予測値"), [log_q + b * x[0, year] for year in years]
        )
        scale = EXP if self.kind == "ls" else lambda log: log
        residuals = [scale(y[0, year]) - scale(fitted[0, year]) for year in years]
        r = line(Text("Residual r", "残差 r"), residuals)[0, :]
        return sheet.figure("Σ w r^2", SUMPRODUCT(w[0, :], r, r), PRECISE)

    def _put_part(self, row: int, squares: dict[int, Term]) -> Term:
        """Gives the index's part of the objective."""
        sheet, misfit, part = self.sheet, self.model.misfit, squares[row]
        sheet.header(index_titles(self.cohorts.fit)[row], [terms.VALUE])
        if self.kind == "ml":
            n = sheet.figure("n", misfit.counts[row], PLAIN)
            group = np.flatnonzero(misfit.same_variance[row]).tolist()
            pooled = SUM(*(squares[one] for one in group)) / misfit.counts[group].sum()
            variance = sheet.figure(terms.VARIANCE, pooled + _LEAST_VARIANCE, PRECISE)
            part = n / 2 * (LN(2 * PI() * variance) + (part / n + _LEAST_VARIANCE) / variance)
        weight = self.model.stock.indices[row].weight
        part *= sheet.figure(Text("Weight of the index", "指標値の重み"), weight, INPUT)
        return sheet.figure(Text("Part of the objective", "目的関数への寄与"), part, PRECISE)

    def _put_line_of_fit(self, row: int, x: Term, y: Term, w: Term) -> tuple[Term, Term]:
        """b and ln q. A year that takes no part has no w, which the sums read as 0."""
        sheet, misfit = self.sheet, self.model.misfit
        if self.kind == "ls":
            b = sheet.figure("b", misfit.fixed_b[row], INPUT)
            log_q = LN(SUMPRODUCT(w, EXP(y + b * x)) / SUMPRODUCT(w, EXP(2 * b * x)))
        else:
            mean_x, mean_y = (
                sheet.figure(
                    Text(f"Mean of {name}", f"{name} の平均"), SUMPRODUCT(w, logs) / SUM(w), RATE
                )
                for name, logs in (("ln X", x), ("ln I", y))
            )
            if misfit.free_b[row]:
                dx = x - mean_x
                b = sheet.figure("b", SUMPRODUCT(w, dx, y - mean_y) / SUMPRODUCT(w, dx, dx), RATE)
            else:
                b = sheet.figure("b", misfit.fixed_b[row], INPUT)
            log_q = mean_y - b * mean_x
        log_q = sheet.figure("ln q", log_q, RATE)
        sheet.figure("q", EXP(log_q), _LARGE_OR_SMALL)
        return b, log_q
