import numpy as np

from tests.published import published
from tests.published_tables.row import Row
from xlvpa.examples import biwa
from xlvpa.methods.models.discrete_vpa import discrete_vpa
from xlvpa.methods.models.matrix_model import MatrixModel
from xlvpa.methods.numerics.regression import regress

TABLE = "Tanaka, table"
YEARS_TO_2013 = 51
ROUNDED = (15.288, -4.929, -0.009)


def rows():
    data = published("tanaka_biwa")
    N, biomass = np.array(data["N"], dtype=float), np.array(data["biomass_t"], dtype=float)
    model, catch = MatrixModel(data["D"], data["v"]), biwa.catch()
    b, age, known = model.efficiency(N), model.mean_age(N), slice(YEARS_TO_2013)
    line, printed = regress(b[known], age[known], biomass[known]), data["regression_1963_2013"]
    rates = data["b_for_lambda_1"]
    shares = np.array(rates["recruited_share"])
    replacement = [model.replacement_b(rate * shares) for rate in rates["exploitation"]]
    weight, start = np.outer(biwa.weight(), biomass / (biwa.weight() @ N)), YEARS_TO_2013 - 1
    ahead = model.forward(N[:, start], catch[:, start:], weight[:, start:], ROUNDED)
    fitted = model.forward(N[:, start], catch[:, start:], weight[:, start:], line.coefficients)
    return [
        Row(
            f"{TABLE} 5",
            "N of the discrete VPA",
            N,
            discrete_vpa(catch, data["D"], next_N=N[:, -1]).N,
            relative=0.001,
            note="A round trip and no independent check: the catch comes from this table.",
        ),
        Row(f"{TABLE} 7", "Reproductive efficiency b", data["b"], b[:-1], absolute=0.002),
        Row(f"{TABLE} 8", "Mean age", data["mean_age"], age, absolute=0.001),
        Row(
            f"{TABLE} 9",
            "Regression of b: intercept, mean age, biomass",
            [printed["intercept"], printed["mean_age"], printed["biomass"]],
            line.coefficients,
            relative=0.005,
            note="Biomass is printed in whole tonnes. The paper rounds the last slope to -0.009.",
        ),
        Row(f"{TABLE} 9", "Its standard errors", [2.815, 1.630], line.se[:2], relative=0.005),
        Row(f"{TABLE} 9", "Residual SS", printed["residual_ss"], line.residual_ss, relative=0.001),
        Row(f"{TABLE} 9", "R²", printed["R2"], line.r2, absolute=0.0005),
        Row(
            f"{TABLE} 9",
            "VIF",
            2.376,
            line.vif[0],
            note="The paper uses the multiple correlation with b. The VIF takes the correlation "
            "between the two predictors.",
        ),
        Row(
            "Tanaka, figure 9",
            "b for an eigenvalue of 1, at exploitation 0.1, 0.2 and 0.27",
            rates["b"][1:],
            replacement[1:],
            absolute=0.001,
        ),
        Row(
            "Tanaka, equation 8",
            "b for an eigenvalue of 1, with no fishing",
            2.249,
            replacement[0],
            note="The paper reads it off a fitted power curve. Ours is the exact root.",
        ),
        Row(
            f"{TABLE} 10",
            "Forward estimate of 2014, with the paper's rounded coefficients",
            data["forecast_2014"]["N"],
            ahead.N[:, 1],
            relative=0.001,
        ),
        Row(
            f"{TABLE} 10",
            "Forward estimate of age 0 in 2015 to 2019, with those coefficients",
            [772741, 759527, 720244, 723237, 738866],
            ahead.N[0, 2:],
            note="Each year's weights at age are not printed. We use mean weights from table 11, "
            "scaled to each year's biomass.",
        ),
        Row(
            f"{TABLE} 10",
            "Forward estimate of age 0 in 2014, with the fitted coefficients",
            data["forecast_2014"]["N"][0],
            fitted.N[0, 1],
            note="The paper rounds the slope on biomass from -0.0085 to -0.009.",
        ),
    ]
