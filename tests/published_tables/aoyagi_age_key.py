import numpy as np

from tests.published import published
from tests.published_tables.row import Row
from xlvpa.analyses.ageing.age_key import ANALYSIS
from xlvpa.analyses.pages import outcome_json
from xlvpa.analyses.request import make_request, perform
from xlvpa.examples import saiko


def rows():
    tables = {page.name: page.grid() for page in saiko.sample_pages()}
    result = outcome_json(perform(make_request(ANALYSIS, tables=tables)))
    sample, catch = (
        np.array([result[table][f"age_{age}"] for age in range(7)]) for table in ("sample", "catch")
    )
    years = published("aoyagi_saiko_samples")["years"].values()
    printed = np.transpose([year["ages_0_to_6"] for year in years])
    # Keys printed to 0.01 move an age by up to 0.005 of the fish measured.
    totals = np.array([sum(year["frequency"]) for year in years])
    printed_catch = np.array(published("aoyagi_saiko")["catch"])[:, 3:]
    catch = np.vstack([catch[:5], catch[5:].sum(axis=0)])
    note = "The printed keys are rounded to two decimals."
    return [
        Row(
            "Aoyagi et al., table 1",
            "Age shares from the age-length keys, 2015-2018",
            printed / totals,
            sample / totals,
            absolute=0.005,
            note=note,
        ),
        Row(
            "Aoyagi et al., table 2",
            "Catch at age, 2015-2018",
            printed_catch,
            catch,
            note=f"{note} That matters most for the rare ages.",
        ),
    ]
