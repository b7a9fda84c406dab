"""The choices of the methods here, apart from them so that listing options loads no scipy."""

from xlvpa.core.options import choice
from xlvpa.core.text import Text

DISTRIBUTION = choice("normal", "lognormal")
SPREAD = choice("cv", "linear", "free", best=Text("Best by BIC", "BIC で選択"))
DEPLETION_MODEL = choice("leslie", "delury", "likelihood")
