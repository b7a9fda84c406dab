"""What was found for one catch table, as the input of a VPA."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from xlvpa.convert.search import indices
from xlvpa.convert.search.choosing import FoundStock
from xlvpa.convert.search.naming import unit_of_weights, unit_setting
from xlvpa.convert.search.sources import BIOLOGY, Source
from xlvpa.convert.search.table import AgeYearTable
from xlvpa.convert.search.vocabulary import Kind
from xlvpa.core.arrays import Floats
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index
from xlvpa.core.text import Text
from xlvpa.core.units import Units
from xlvpa.tables.by_year import are_counted
from xlvpa.tables.typed import to_number
from xlvpa.tables.words import is_summary
from xlvpa.workbook.inputs.indices import UndescribedIndex
from xlvpa.workbook.inputs.pages import Draft

_NEEDS = {"numbers": (), "biomass": (Kind.WEIGHT,), "ssb": (Kind.WEIGHT, Kind.MATURITY)}
#: In tonnes.
_HEAVIEST_FISH = 1
_SHORT_YEARS = Text(
    "The years are kept as they are written, since their era or century is not stated.",
    "年号や世紀が書かれていないため、年は書かれたままの数にしています。",
)


def draft_of(found: FoundStock, file_name: str) -> Draft:
    catch = found.catch
    series = [_index(found, taken) for taken in found.indices]
    settings = Settings(
        name=found.name and found.name[0],
        catch_unit=unit_setting("catch_unit", catch.unit),
        weight_unit=_weight_unit(found),
        plus_group="dynamic" if found.plus else "none",
        last_year="ratio" if any(index.weight for index in series) else "mean",
        back_years=min(Settings().back_years, len(catch.years) - 1),
    )
    note = Text(f"From {file_name}, {catch.reference}.", f"{file_name} の {catch.reference} から。")
    if catch.unit:
        note += Text(f" Unit of the catch: {catch.unit}.", f"漁獲尾数の単位: {catch.unit}")
    biology: dict[str, Any] = {
        BIOLOGY[kind]: np.broadcast_to(taken.values, catch.values.shape)
        for kind, taken in found.biology.items()
    }
    return Draft(
        catch=catch.values,
        first_year=catch.years[0],
        first_age=catch.ages[0],
        **biology,
        indices=series,
        settings=settings,
        note=note,
    )


def _weights(found: FoundStock) -> list[Source]:
    return list(filter(None, map(found.biology.get, (Kind.WEIGHT, Kind.CATCH_WEIGHT))))


def _weight_units(found: FoundStock) -> list[str]:
    """As written for the weights in the stock and in the catch: each unit once."""
    written = filter(None, (unit_of_weights(taken.description) for taken in _weights(found)))
    return list(dict.fromkeys(unit_setting("weight_unit", unit) or unit for unit in written))


def _weight_unit(found: FoundStock) -> Any:
    units = _weight_units(found)
    unit = unit_setting("weight_unit", units[0]) if len(units) == 1 else None
    heaviest = max((np.nanmax(taken.values) for taken in _weights(found)), default=0)
    # A note such as 単位：千尾、トン may be about another table.
    return unit if heaviest * Units("fish", unit).weight_factor <= _HEAVIEST_FISH else None


def _lacking(found: FoundStock, taken: Source) -> list[Kind]:
    """What an index would need, and the workbook does not have."""
    return [kind for kind in _NEEDS[indices.measures(taken)] if kind not in found.biology]


def _index(found: FoundStock, source: Source) -> Index:
    ages = found.catch.ages
    covers = source.covers and (source.covers[0], min(source.covers[1], ages[-1]))
    if covers is None and indices.is_of_recruits(source):
        covers = ages[0], ages[0]
    # One that cannot be predicted yet is kept with a weight of 0, so that the rest can run.
    usable = not _lacking(found, source)
    kind = Index if indices.says_what_it_measures(source) else UndescribedIndex
    return kind(
        source.values[0],
        name=str(source.title),
        logged=indices.log_base(source) == "e",
        measures=indices.measures(source) if usable else "numbers",
        ages=covers,
        weight=float(usable and not source.doubt),
    )


def cautions(found: FoundStock) -> list[Text]:
    """All that the user should check before trusting the workbook."""
    notes = [*found.notes, *_unread_neighbours(found.catch)]
    if are_counted(found.catch.years):
        notes.append(_SHORT_YEARS)
    return [*notes, *_weight_notes(found), *_labelled_but_unread(found), *_idle_indices(found)]


def _weight_notes(found: FoundStock) -> Iterator[Text]:
    if len(units := _weight_units(found)) > 1:
        yield Text(
            f"The weights in the stock are in {units[0]}, and those in the catch in {units[1]}. "
            "Put them in one unit, and give it as weight_unit.",
            f"体重の単位は {units[0]}、漁獲物の体重の単位は {units[1]} です。単位をそろえ、"
            f"{said('weight_unit').ja}に指定してください。",
        )
    if (taken := found.biology.get(Kind.WEIGHT)) and (zeros := int((taken.values == 0).sum())):
        where = taken.reference
        yield Text(
            f"{zeros} weight(s) in {where} are 0, so those fish add nothing to the biomass.",
            f"{where} の体重のうち {zeros} 個が 0 です。その魚は資源量に入りません。",
        )
    oldest = found.catch.ages[-1]
    if taken and found.plus and max(taken.ages) > oldest:
        yield Text(
            f"The plus group has the weight of age {oldest}, not a mean with the older ages.",
            f"プラスグループの体重は {oldest}歳の値で、それより高齢の体重は含めていません。",
        )


def _labelled_but_unread(found: FoundStock) -> Iterator[Text]:
    """Numbers with the label of something that the workbook still lacks."""
    has = {source.kind for source in (*found.sources, *found.explained)}
    unused = [block for block in found.unused if not block.sheet.is_forecast]
    for kind in (Kind.INDEX, *BIOLOGY):
        blocks = [block for block in unused if any(label.kind is kind for label in block.labels)]
        if blocks and kind not in has:
            name, listed = kind.value, ", ".join(block.reference for block in blocks[:5])
            yield Text(
                f"The numbers in {listed} are labelled as {name.en}, but were not taken, since "
                "their layout is not clear. Type them in if they are needed.",
                f"{listed} の数値には{name.ja}の見出しがありますが、並び方を判断できないため"
                "使いませんでした。必要であれば入力してください。",
            )


def _idle_indices(found: FoundStock) -> Iterator[Text]:
    for why in dict.fromkeys(source.doubt for source in found.indices if source.doubt):
        names = ", ".join(str(source.title) for source in found.indices if source.doubt == why)
        yield Text(
            f"Each of the indices {names} has a weight of 0, since {why.en}. To use one, set its "
            "weight to 1 in 'indices', and last_year = ratio.",
            f"指標値（{names}）は、{why.ja}ため、重みを 0 にしています。"
            f"使うには 'indices' で重みを 1 にし、{said('last_year', 'ratio').ja}としてください。",
        )
    for taken in found.indices:
        if needs := _lacking(found, taken):
            what, name = Text.join((kind.value for kind in needs), " and ", "と"), taken.title
            setting = f"measures = {indices.measures(taken)}, weight = 1"
            yield Text(
                f'The index "{name}" has a weight of 0, since it needs the {what.en}. To use '
                f"it, fill that in, and set {setting} in 'indices' and a tuned last_year rule.",
                f"指標値「{name}」には{what.ja}が必要なので、重みを 0 にしています。"
                f"使うにはそれを入力し、'indices' で {setting} とし、"
                f"{said('last_year').ja}をチューニング用の値にしてください。",
            )


def _unread_neighbours(catch: AgeYearTable) -> Iterator[Text]:
    """A full row or column beside the table may be an age or a year with an odd label, or none."""
    if not catch.label_column:
        return  # Beside a column of a list stand its other columns.
    data, grid = catch.data, catch.sheet.grid
    rows, columns = (data.top - 1, data.bottom + 1), (data.left - 1, data.right + 1)
    edges = [((r, catch.label_column), replace(data, top=r, bottom=r)) for r in rows]
    edges += [((catch.header_row, c), replace(data, left=c, right=c)) for c in columns]
    for label, edge in edges:
        numbers = np.array([to_number(x) for line in grid.within(edge) for x in line], dtype=float)
        if label == (catch.header_row, catch.label_column) or np.isnan(numbers).any():
            continue
        if title := catch.sheet.title_at(*label):
            if title.kind is not Kind.UNKNOWN or is_summary(title.text):
                continue
            what = Text(f'labelled "{title}" ({title.cell})', f"「{title}」（{title.cell}）")
        # The next cell of a list, or of another subheading, is another table's.
        elif len(numbers) == 1 or catch.subheading or _are_labels_or_totals(numbers, catch):
            continue
        else:
            what = Text(f"in {edge}", f"{edge} ")
        yield Text(
            f"The numbers {what.en} were left out. If that is an age or a year, label it as one "
            "and convert again.",
            f"{what.ja}の数値は除きました。年齢または年であれば、"
            "見出しを直してから変換し直してください。",
        )


def _are_labels_or_totals(numbers: Floats, catch: AgeYearTable) -> bool:
    sums = [np.nansum(catch.values, axis=axis) for axis in (0, 1)]
    sums = [total for total in sums if len(total) == len(numbers)]
    is_total = any(np.allclose(np.sort(numbers), np.sort(total), rtol=0.01) for total in sums)
    return is_total or not numbers.any() or np.median(np.abs(np.diff(numbers))) == 1


def unknowns(found: FoundStock) -> list[Text]:
    """What must be filled in before the workbook can be run."""
    needed = [] if Kind.M in found.biology else [Text.of("M")]
    tables = {Kind.CATCH: found.catch.values} | {k: t.values for k, t in found.biology.items()}
    for kind, values in tables.items():
        if count := int(np.isnan(values).sum()):
            en, ja = kind.value.en, kind.value.ja
            needed.append(Text(f"{count} empty cell(s) of {en}", f"{ja}の空欄 {count} 個"))
    return needed
