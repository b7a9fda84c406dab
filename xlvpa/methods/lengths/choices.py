"""The choices of the methods here, apart from them so that listing options loads no scipy."""

from xlvpa.core.options import choice
from xlvpa.core.text import Text

DISTRIBUTION = choice("normal", "lognormal")
SPREAD = choice(
    best=Text("Best by BIC", "BIC で選択"),
    cv=Text("One CV", "変動係数が一定"),
    linear=Text("Linear in the mean", "平均体長の一次式"),
    free=Text("One for each age", "年齢ごとに推定"),
)
DEPLETION_MODEL = choice(
    leslie=Text("Leslie", "レスリー法"),
    delury=Text("DeLury", "デルーリー法"),
    likelihood=Text("Overdispersed likelihood", "過分散の最尤法"),
)
