"""The macro's model in plain scalar Python: the tests' oracle and the benchmark's baseline.

It shares no code and no method with the engine. Roots are bracketed, the last year's F is found
by substitution, and the minimum by a scan followed by Brent's search.
"""

import math
from dataclasses import dataclass

from scipy.optimize import brentq, minimize_scalar


class Infeasible(Exception):
    pass


@dataclass
class ScalarVPA:
    catch: list  # by fleet, age and year
    ln_cpue: list  # by fleet and year; NaN for a gap
    M: float
    constant_oldest: bool = False
    alpha: float = 1.0
    by_fleet: bool = True
    k: int = 3
    variance: list | None = None

    def __post_init__(self):
        self.ages, self.years = len(self.catch[0]), len(self.catch[0][0])
        self.total = [
            [sum(fleet[a][y] for fleet in self.catch) for y in range(self.years)]
            for a in range(self.ages)
        ]

    def rate(self, F):
        return F / (F + self.M) * (1 - math.exp(-F - self.M))

    def survivors(self, catch, F):
        return catch / self.rate(F) * math.exp(-F - self.M)

    def root(self, gap):
        if gap(1e-9) * gap(40) > 0:
            raise Infeasible
        return brentq(gap, 1e-9, 40, xtol=1e-13)

    def step_back(self, N, F, y, f):
        C, top = self.total, self.ages - 1
        pool = N[top][y + 1]
        if self.constant_oldest:
            F[top][y] = f
            left = pool - self.survivors(C[top][y], f)
            F[top - 1][y] = self.root(lambda x: self.survivors(C[top - 1][y], x) - left)
        else:
            F[top - 1][y] = self.root(
                lambda x: (
                    self.survivors(C[top - 1][y], x)
                    + self.survivors(C[top][y], self.alpha * x)
                    - pool
                )
            )
            F[top][y] = self.alpha * F[top - 1][y]
        for a in range(top - 1):
            F[a][y] = C[a][y] and self.root(
                lambda x, a=a: self.survivors(C[a][y], x) - N[a + 1][y + 1]
            )
        for a in range(self.ages):
            N[a][y] = (
                C[a][y] / self.rate(F[a][y]) if C[a][y] else N[a + 1][y + 1] * math.exp(self.M)
            )

    def share(self, fleet, a, y):
        return fleet[a][y] / self.total[a][y] if self.total[a][y] else 0

    def relative_F(self, F, a, r):
        past = range(self.years - 1 - self.k, self.years - 1)
        if not self.by_fleet:
            return sum(F[a][y] for y in past) / sum(F[r][y] for y in past)
        return sum(
            self.share(fleet, a, -1)
            * sum(F[a][y] * self.share(fleet, a, y) for y in past)
            / sum(F[r][y] * self.share(fleet, r, y) for y in past)
            for fleet in self.catch
        )

    def tables(self, f):
        N, F = ([[f] * self.years for _ in range(self.ages)] for _ in range(2))
        r = self.ages - (1 if self.constant_oldest else 2)
        F[-1][-1] = f if self.constant_oldest else self.alpha * f
        # Each age's F depends on older ages alone, so one round settles one more age.
        for round_ in range(r + 1):
            for a in range(self.ages):
                N[a][-1] = self.total[a][-1] / self.rate(F[a][-1])
            first = 0 if round_ == r else self.years - 1 - self.k
            for y in range(self.years - 2, first - 1, -1):
                self.step_back(N, F, y, f)
            for a in range(r if round_ < r else 0):
                F[a][-1] = f * self.relative_F(F, a, r)
        return N, F

    def ssq_and_q(self, f):
        N, F = self.tables(f)
        ssq, qs = 0.0, []
        for i, observed in enumerate(self.ln_cpue):
            gaps = []
            for y, value in enumerate(observed):
                if math.isnan(value):
                    continue
                own = [F[a][y] * self.share(self.catch[i], a, y) for a in range(self.ages)]
                Z = [F[a][y] + self.M for a in range(self.ages)]
                mean_N = [N[a][y] * (1 - math.exp(-Z[a])) / Z[a] for a in range(self.ages)]
                abundance = sum(s * n for s, n in zip(own, mean_N, strict=True)) / max(own)
                weight = 1 / self.variance[i][y] if self.variance else 1
                gaps.append((value - math.log(abundance), weight))
            ln_q = sum(gap * weight for gap, weight in gaps) / sum(weight for _, weight in gaps)
            ssq += sum(weight * (gap - ln_q) ** 2 for gap, weight in gaps)
            qs.append(math.exp(ln_q))
        return ssq, qs

    def ssq(self, ln_f):
        try:
            return self.ssq_and_q(math.exp(ln_f))[0]
        except Infeasible:
            return 1e9

    def fit(self):
        # A constant oldest F gives many small valleys, and nothing feasible far below them.
        low, high, points = (0.3, 4, 65) if self.constant_oldest else (0.02, 8, 25)
        grid = [math.log(low) + i * math.log(high / low) / (points - 1) for i in range(points)]
        values = [self.ssq(x) for x in grid]
        valleys = [i for i in range(1, points - 1) if values[i - 1] > values[i] < values[i + 1]]
        ends = [
            minimize_scalar(
                self.ssq,
                bounds=(grid[i - 1], grid[i + 1]),
                method="bounded",
                options={"xatol": 1e-7},
            )
            for i in valleys
        ]
        return math.exp(min(ends, key=lambda end: end.fun).x)


def scalar_model(stock, settings, log_indices=None, catch=None):
    logs = [index.log_values for index in stock.indices] if log_indices is None else log_indices
    weighted = settings.weighting == "variance"
    return ScalarVPA(
        (stock.fleet_catch if catch is None else catch).tolist(),
        [row.tolist() for row in logs],
        float(stock.M[0, 0]),
        constant_oldest=settings.oldest_f == "constant",
        alpha=settings.alpha,
        by_fleet=settings.last_year == "fleet_ratio",
        k=settings.back_years,
        variance=[index.variance.tolist() for index in stock.indices] if weighted else None,
    )
