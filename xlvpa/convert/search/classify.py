"""Deciding what each table holds: from its titles, then its numbers, then its neighbours."""

from collections.abc import Sequence

from xlvpa.convert.search import number_checks
from xlvpa.convert.search import vocabulary as words
from xlvpa.convert.search.sheet import Title
from xlvpa.convert.search.table import AgeYearTable
from xlvpa.convert.search.vocabulary import Kind
from xlvpa.core.text import Text
from xlvpa.tables.words import says_age, says_forecast, says_other_axis, says_season, weight_unit

Verdict = tuple[Kind, Text]
#: A table of these kinds may be the catch, but only the user can say.
DOUBTFUL = (Kind.UNKNOWN, Kind.LANDED)
_CATCH_LIKE = (Kind.CATCH, *DOUBTFUL)
_MOST_COMPARED = 30
_NO_TITLE = Text("no title says what it holds", "内容を示す表題がありません")


def classify_tables(tables: Sequence[AgeYearTable]) -> None:
    """Set the `kind` and `reason` of every table of a workbook."""
    for table in tables:
        table.kind, table.reason = _by_itself(table)
    _by_cohorts(tables)
    _drop_forecasts(tables)
    for table in tables:
        if table.kind is Kind.CATCH and (doubt := _doubt(table, tables)):
            table.kind, table.reason = Kind.UNKNOWN, doubt
    _by_elimination(tables)


def _by_itself(table: AgeYearTable) -> Verdict:
    """What a table's titles and numbers say, before it is compared with the others."""
    if verdict := _not_by_age(table):
        return verdict
    own = table.own_title
    title = own or next(filter(table.is_named_by, table.sheet.headings), None)
    kind, reason = _by_title(table, title) if title else (Kind.UNKNOWN, _NO_TITLE)
    if kind in _CATCH_LIKE:
        for near in table.relevant_titles:
            if says_forecast(near.text) and (near == own or near not in table.sheet.headings):
                return Kind.PROJECTED, near.quoted
        return _by_numbers(table, titled=own is not None and kind is Kind.CATCH) or (kind, reason)
    # The name of a sheet describes its first table, and not the working that follows.
    return (kind if own or _fits(table, kind) else Kind.OTHER), reason


def _by_title(table: AgeYearTable, title: Title) -> Verdict:
    """Words that are used loosely are settled by the unit or the numbers."""
    kind, reason = title.kind, title.quoted
    if kind in (Kind.CATCH, Kind.LANDED):
        kind = _by_unit(table, title)
    elif kind is Kind.SHARE and table.is_large:
        # 年齢組成 is also said of counts, whether of the catch or of a sample.
        kind = Kind.CATCH if words.says_catch(title.text) and _counted(table) else Kind.UNKNOWN
    elif kind is Kind.BIOMASS and _counted(table):
        kind = Kind.NUMBERS
    elif kind is Kind.NUMBERS and number_checks.a_cohort_grows(table):
        return Kind.UNKNOWN, reason + Text(", but a cohort grows", "だが、年級群の尾数が増えている")
    elif kind is Kind.CATCH_WEIGHT and not number_checks.mostly_rise(table.values, 0.8):
        kind = Kind.YIELD
    return kind, reason


def _counted(table: AgeYearTable) -> bool:
    counted = any(words.says_numbers(title.text) for title in table.relevant_titles)
    return counted and not table.has_weight_unit


def _fits(table: AgeYearTable, kind: Kind) -> bool:
    if kind is Kind.M:
        return number_checks.are_small(table)
    if kind is Kind.MATURITY and (table.values == 1).all():
        return True
    return kind not in (Kind.MATURITY, Kind.WEIGHT) or number_checks.mostly_rise(table.values)


def _not_by_age(table: AgeYearTable) -> Verdict | None:
    seasonal = [title for title in table.relevant_titles if says_season(title.text)]
    heading = table.age_heading
    by_age = table.ages_marked or says_age(heading)
    if seasonal and (not by_age or len(seasonal[0].text) <= 4 or seasonal[0] == table.titles[0]):
        return Kind.SEASONAL, seasonal[0].quoted
    if words.says_year_class(heading) or (not by_age and says_other_axis(heading)):
        return Kind.OTHER, Text(f'its labels are headed "{heading}"', f"見出しが「{heading}」")
    return None


def _by_unit(table: AgeYearTable, title: Title) -> Kind:
    if words.says_weight(table.subheading):
        return Kind.YIELD
    for near in (title, *table.relevant_titles):
        if words.says_numbers(near.text):
            return Kind.CATCH
        if weight_unit(near.text):
            return Kind.YIELD
    return title.kind


def _by_numbers(table: AgeYearTable, titled: bool) -> Verdict | None:
    """Why the numbers cannot be a catch. If `titled` as one, only strong evidence counts."""
    if number_checks.are_shares(table):
        return Kind.SHARE, Text("each year adds up to 1 or 100", "各年の合計が 1 または 100")
    if number_checks.are_often_negative(table):
        return Kind.DERIVED, Text("many values are negative", "負の値が多い")
    if titled:
        return None
    if number_checks.are_small(table) and not (table.unit or number_checks.fades_with_age(table)):
        return Kind.OTHER, Text("the values are as small as rates", "値が率のように小さい")
    if number_checks.mostly_rise(table.values, 0.9):
        return Kind.OTHER, Text("the values rise with age", "値が年齢とともに増える")
    if number_checks.same_every_year(table):
        return Kind.OTHER, Text("every year is the same", "どの年も同じ値")
    if table.has_weight_unit and not table.unit:
        return Kind.OTHER, Text("its unit is a weight", "単位が重量")
    return None


def _by_cohorts(tables: Sequence[AgeYearTable]) -> None:
    """Tell untitled tables apart by the arithmetic that links them to the others."""
    unsure = [table for table in tables if table.kind in _CATCH_LIKE][:_MOST_COMPARED]
    for test in (_as_stock_numbers, _as_catch, _as_weighed):
        # A table titled as the catch may still be N, under the title of the table above it.
        for table in [t for t in unsure if test is _as_stock_numbers or not _titled_catch(t)]:
            near = sorted(tables, key=lambda other: other.sheet is not table.sheet)
            others = (other for other in near[:_MOST_COMPARED] if other is not table)
            if verdict := next(filter(None, (test(table, other) for other in others)), None):
                table.kind, table.reason = verdict
                table.ages_marked = True
                unsure.remove(table)


def _titled_catch(table: AgeYearTable) -> bool:
    return table.kind is Kind.CATCH and table.own_title is not None


def _as_stock_numbers(table: AgeYearTable, other: AgeYearTable) -> Verdict | None:
    if other.kind not in _CATCH_LIKE or number_checks.implied_m(table, other) is None:
        return None
    return Kind.NUMBERS, Text(
        f"its cohorts decline by the catch in {other.reference}",
        f"年級群が {other.reference} の漁獲に従って減っている",
    )


def _as_catch(table: AgeYearTable, other: AgeYearTable) -> Verdict | None:
    is_stock = other.kind in (Kind.NUMBERS, Kind.BIOMASS)
    if not is_stock or number_checks.implied_m(other, table) is None:
        return None
    return Kind.CATCH, Text(
        f"it accounts for the decline of the cohorts in {other.reference}",
        f"{other.reference} の年級群の減り方と一致する",
    )


def _as_weighed(table: AgeYearTable, other: AgeYearTable) -> Verdict | None:
    # The catches of two fleets can stand in such a ratio too, but they have names.
    named = table.kind is Kind.CATCH and any(words.subject(title.text) for title in table.titles)
    if named or other.kind not in _CATCH_LIKE or not number_checks.is_weighed(table, other):
        return None
    return Kind.UNKNOWN, Text(
        f"it may be the weight of the fish in {other.reference}",
        f"{other.reference} を重量にしたものの可能性がある",
    )


def _drop_forecasts(tables: Sequence[AgeYearTable]) -> None:
    """On a sheet of forecasts, a catch is a forecast if it starts where a real one ends."""
    real = [table for table in tables if table.kind is Kind.CATCH and not table.sheet.is_forecast]
    for table in tables:
        if table.kind in _CATCH_LIKE and table.sheet.is_forecast:
            heading = next(t for t in table.sheet.headings if says_forecast(t.text))
            follows = any(table.years[0] >= other.years[-1] for other in real)
            table.kind = Kind.PROJECTED if follows else Kind.UNKNOWN
            table.reason = heading.quoted


def _labels_are_ages(table: AgeYearTable, tables: Sequence[AgeYearTable]) -> bool:
    texts = (table.age_heading, *(title.text for title in table.relevant_titles))
    twins = (other for other in tables if other.sheet is table.sheet and other.ages == table.ages)
    return (
        table.ages[0] == 0
        or any(map(says_age, texts))
        or any(twin.ages_marked for twin in twins)
        or (table.ages != range(1, 13) and number_checks.fades_with_age(table))
    )


def _doubt(table: AgeYearTable, tables: Sequence[AgeYearTable]) -> Text | None:
    if table.divided:
        return Text(
            "each year or age has several numbers, with no label to choose by",
            "各年または各年齢に複数の数値があり、どれを使うか決められません",
        )
    if not _labels_are_ages(table, tables):
        return Text("nothing says that its labels are ages", "見出しが年齢かどうか分かりません")
    if table.own_title is None and number_checks.are_small(table) and not table.unit:
        return _NO_TITLE
    return None


def _by_elimination(tables: Sequence[AgeYearTable]) -> None:
    """With no better table in the workbook, take a lone one that cannot be stock numbers."""
    left = [table for table in tables if table.kind in _CATCH_LIKE]
    if len(left) != 1 or left[0].kind is not Kind.UNKNOWN or left[0].reason != _NO_TITLE:
        return
    table = left[0]
    if number_checks.a_cohort_grows(table) and not _doubt(table, tables):
        table.kind = Kind.CATCH
        table.reason = Text(
            "it is the only table that can be a catch", "漁獲尾数でありうる唯一の表"
        )
        table.notes.append(
            Text(
                "No title says that this is the catch in numbers: check that it is.",
                "漁獲尾数であることを示す表題がありません。漁獲尾数かどうか確かめてください。",
            )
        )
