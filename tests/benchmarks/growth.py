"""17,000 fish, 12 growth and 4 weight models, beside a general optimiser. Target: 2 s."""

import time

import numpy as np
from scipy import optimize

from xlvpa.analyses.biology.growth import ANALYSIS, FISH
from xlvpa.analyses.pages import input_page, outcome_json, outcome_pages
from xlvpa.analyses.request import make_request, perform
from xlvpa.examples.takabe_simulation import measured_fish

SIZE = 17_000


def baseline(fish):
    """Only the fullest von Bertalanffy model, by BFGS from a good start."""
    age, length = fish["age"], fish["length"]
    sex, area = (np.unique(fish[key], return_inverse=True)[1] for key in ("sex", "area"))
    male = np.array([0, 1, np.mean(sex[sex < 2])])[sex]

    def deviance(p):
        females, males = (p[3 * s + area] * (1 - np.exp(-p[6 + s] * (age - p[8]))) for s in (0, 1))
        sigma = p[9 + 3 * sex + area]
        residuals = length - male * males - (1 - male) * females
        return np.sum(np.log(2 * np.pi * sigma**2) + (residuals / sigma) ** 2)

    return optimize.minimize(deviance, [190] * 6 + [1.5, 1.5, 0.3] + [10] * 9).fun + 2 * 18


def main():
    fish = measured_fish(np.random.default_rng(1), SIZE)
    grid = input_page(FISH, fish).grid()
    started = time.perf_counter()
    request = make_request(ANALYSIS, tables={FISH.sheet: grid})
    outcome = perform(request)
    outcome_pages(ANALYSIS, request, outcome)
    seconds = time.perf_counter() - started
    result = outcome_json(outcome)
    models = len(result["models"]["aic"])
    print(
        f"{SIZE:,} fish, {models} models and weight at age, cells to result page: {seconds:.2f} s"
    )
    started = time.perf_counter()
    gap = abs(baseline(fish) - result["aic"])
    print(f"BFGS, one of the models: {time.perf_counter() - started:.2f} s, AIC within {gap:.0e}")


if __name__ == "__main__":
    main()
