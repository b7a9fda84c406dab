"""Words that several analyses show."""

from xlvpa.core.text import Text
from xlvpa.vpa.results import Fit
from xlvpa.workbook import headline

YEAR, BIOMASS, SSB = headline.YEAR, headline.BIOMASS.label, headline.SSB.label
AGE = Text("Age", "年齢")
NUMBERS = Text("Stock in numbers", "資源尾数")
SE = Text("SE", "標準誤差")
RESIDUAL = Text("Residual", "残差")
MEAN = Text("Mean", "平均")
SQUARES = Text("Sum of squares", "残差平方和")
BY_YEAR = Text("By year", "年別の値")
OBSERVED = Text("Observed", "観測値")


def size_of(fit: Fit) -> headline.Quantity:
    """What refits are compared by: biomass or, with no weights, numbers."""
    return headline.TOTAL_N if fit.stock.weight is None else headline.BIOMASS


def last_year(label: Text) -> Text:
    return Text(f"Last-year {label.en.lower()}", f"最近年の{label.ja}")
