"""What the analyses that refit the VPA compare."""

from xlvpa.core.text import Text
from xlvpa.vpa.results import Fit
from xlvpa.workbook import headline


def size_of(fit: Fit) -> headline.Quantity:
    """What refits are compared by: biomass or, with no weights, numbers."""
    return headline.TOTAL_N if fit.stock.weight is None else headline.BIOMASS


def last_year(label: Text) -> Text:
    return Text(f"Last-year {label.en.lower()}", f"最近年の{label.ja}")
