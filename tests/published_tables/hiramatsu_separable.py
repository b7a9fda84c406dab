from tests.published import published
from tests.published_tables.row import Row
from xlvpa.examples import hiramatsu
from xlvpa.methods.models.separable import separable

SOURCE = "Hiramatsu (1999), table 1"


def rows():
    truth = published("hiramatsu1999")["table1"]
    result = separable(hiramatsu.stock(), hiramatsu.SETTINGS)
    return [
        Row(
            SOURCE,
            "True N, by separable VPA of the catch",
            truth["true_N"],
            result.N,
            relative=1e-6,
        ),
        Row(
            SOURCE,
            "True F, by separable VPA of the catch",
            truth["true_F"],
            result.F,
            relative=1e-6,
        ),
    ]
