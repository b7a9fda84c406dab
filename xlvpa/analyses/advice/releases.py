"""The sheet of released fish, for a stocked species, and the table made from it."""

import unicodedata

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses.advice.labels import RECRUIT_YEAR
from xlvpa.analyses.declaration import Request
from xlvpa.analyses.outcome import Field, ResultTable
from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.methods.advice.recruitment.releases import Releases, Stocking
from xlvpa.tables.columns import Column, InputTable
from xlvpa.tables.records import Records
from xlvpa.tables.typed import to_number

WILD = Text("Wild recruits", "天然魚の加入量")
STOCKED = Text("Released recruits", "放流魚の加入量")
_RELEASED = Text("Fish released", "放流尾数")
_SHARE = Text("Share of recruits", "混入率")
RELEASE = InputTable(
    "release",
    Text("Released fish", "種苗放流"),
    (
        Column("year", terms.YEAR, ("yr", "年度")),
        Column("released", _RELEASED, ("release", "releases", "放流数", "種苗放流尾数"), False),
        Column("share", _SHARE, ("released share", "放流魚混入率", "補正混入率", "混獲率")),
    ),
    required=False,
)


def releases_from(request: Request) -> Releases | None:
    if not request.has(RELEASE):
        return None
    records = request.records(RELEASE)
    found = sample.read_columns(
        records, year=Records.whole_numbers, share=_shares, released=sample.not_negative
    )
    years = found.pop("year").tolist()
    records.refuse_repeats("year", years)
    known = {
        key: {year: one for year, one in zip(years, values, strict=True) if not np.isnan(one)}
        for key, values in found.items()
        if values is not None
    }
    return Releases(**known)


def stocking_table(stocking: Stocking) -> ResultTable:
    fields = [
        Field("year", RECRUIT_YEAR, stocking.years),
        Field("released", _RELEASED, stocking.released),
        Field("share", _SHARE, stocking.share),
        Field("stocked", STOCKED, stocking.stocked),
        Field("wild", WILD, stocking.recruits - stocking.stocked),
        Field("survival", Text("Survival to recruitment", "添加効率"), stocking.survival),
    ]
    return ResultTable("releases", RELEASE.title, fields)


def _shares(records: Records, column: str) -> Floats:
    cells = [unicodedata.normalize("NFKC", cell) for cell in records.labels(column, gaps=True)]
    if any(cell.endswith("%") for cell in cells):
        # As Excel saves them in a CSV file: 12%.
        typed = [to_number(cell[:-1]) if cell.endswith("%") else None for cell in cells]
        shares = np.array(typed, float) / 100
        records.refuse((np.array(cells) != "") & ~(shares >= 0), column, _ALL_PERCENTAGES)
    else:
        shares = sample.not_negative(records, column)
        if "%" in unicodedata.normalize("NFKC", records.name(column)):
            # A cell that shows 12% holds 0.12, so small numbers under this header could be either.
            if 0 < np.nanmax([0, *shares]) < 1:
                records.refuse([int(np.nanargmax(shares))], column, _PERCENT_OR_NOT)
            shares = shares / 100
    records.refuse(shares >= 1, column, _BELOW_1)
    return shares


_ALL_PERCENTAGES = Text(
    "Other shares are written like 12%. Write this one so too.",
    "ほかの混入率は 12% の形で入力されています。同じ形にそろえてください。",
)
_PERCENT_OR_NOT = Text(
    "Under a header with %, this could be a percentage or a fraction. Remove % from the header, "
    "and give fractions (0.12, or a cell that shows 12%).",
    "見出しに % があるため、百分率か割合か判断できません。見出しから % を消し、割合（0.12、"
    "または 12% と表示されるセル）で入力してください。",
)
_BELOW_1 = Text(
    "Some recruits must be wild. Give a fraction below 1, or head percentages with (%).",
    "天然魚が残るよう 1 未満の割合を入力してください。百分率なら見出しに (%) を付けてください。",
)
