"""5,000 trips and over 100 candidate models, beside a statsmodels fit of each. Target: 10 s."""

import time

import numpy as np
import pandas as pd
import statsmodels.formula.api as smf

from xlvpa.analyses.cpue.cpue import ANALYSIS
from xlvpa.analyses.cpue.trip_columns import TRIPS
from xlvpa.analyses.pages import input_page, outcome_pages
from xlvpa.analyses.request import make_request, perform

SIZE = 5000
PAIRS = "year*fleet, year*month, year*temperature, fleet*month, fleet*area, month*area"


def trips():
    random = np.random.default_rng(1)
    levels = {"year": range(1991, 2004), "fleet": range(1, 4), "month": range(1, 13)}
    data = pd.DataFrame({key: random.choice(values, SIZE) for key, values in levels.items()})
    data["area"], data["temperature"] = random.integers(1, 5, SIZE), random.normal(22, 2, SIZE)
    mean = np.sin(data.year * data.fleet) + 0.2 * np.cos(data.month) + 0.05 * data.temperature
    return data.assign(catch=random.lognormal(mean, 0.7))


def main():
    data = trips()
    grid = input_page(TRIPS, data.to_dict("list")).grid()
    started = time.perf_counter()
    request = make_request(ANALYSIS, tables={TRIPS.sheet: grid}, options={"interactions": PAIRS})
    outcome = perform(request)
    outcome_pages(ANALYSIS, request, outcome)
    seconds = time.perf_counter() - started
    table = next(table for table in outcome.tables if table.key == "models")
    models = {field.key: field.values for field in table.fields}
    print(f"{SIZE:,} trips, {len(models['aic'])} models, cells to result page: {seconds:.2f} s")

    data = data.astype(dict.fromkeys(("year", "fleet", "month", "area"), "category"))
    started = time.perf_counter()
    formulas = [f"np.log(catch) ~ {model.en.lower()}" for model in models["model"]]
    aic = np.array([smf.ols(formula, data).fit().aic + 2 for formula in formulas])
    baseline = time.perf_counter() - started
    gap = np.abs(aic - models["aic"]).max()
    print(f"statsmodels, the fits alone: {baseline:.1f} s, {baseline / seconds:.0f} times as long")
    print(f"largest difference in AIC: {gap:.0e}")


if __name__ == "__main__":
    main()
