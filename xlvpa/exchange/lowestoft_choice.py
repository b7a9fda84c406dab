"""Which file of a Lowestoft set gives each quantity. Its place in a list counts for nothing."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from xlvpa.core.errors import InputError, Problem, Problems
from xlvpa.core.text import Text
from xlvpa.exchange.lowestoft_file import TUNING, DataFile, Records
from xlvpa.exchange.lowestoft_kinds import TWINS, UNUSED, Evidence, Kind, Part


@dataclass
class Choice:
    files: dict[Kind, DataFile] = field(default_factory=dict)
    tuning: list[Records] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)

    @property
    def paths(self) -> set[Path]:
        return {one.path for one in (*self.tuning, *(f.records for f in self.files.values()))}


def choose(paths: Sequence[Path]) -> Choice:
    """Raises InputError for each file that cannot be read, and each contradiction."""
    choice, problems, files = Choice(), Problems(), list[DataFile]()
    for path in dict.fromkeys(paths):
        with problems.collecting():
            if (records := Records(path)).code > TUNING:
                choice.tuning.append(records)
            else:
                files += _with_values(records, choice.warnings)
    candidates: dict[Kind, list[DataFile]] = {}
    for file in files:
        with problems.collecting():
            if kind := _kind_of(file, files):
                candidates.setdefault(kind, []).append(file)
    _share_twins(candidates, paths)
    numbers = candidates.get(Kind.NUMBERS, [])
    for kind, rivals in candidates.items():
        with problems.collecting():
            if best := _best(kind, rivals, numbers):
                choice.files[kind] = best
                if not best.evidence.is_unanimous(kind):
                    choice.warnings.append(_taken_as(best, kind))
    problems.raise_any()
    choice.warnings += _parts_left_out(choice, numbers)
    return choice


def _with_values(records: Records, warnings: list[Text]) -> list[DataFile]:
    """Nothing for a file that is blank, or is not used anyway and so may have any layout."""
    try:
        file = DataFile(records)
    except InputError:
        if Evidence(records.path, records.title, records.code, by_age=False).likeliest <= UNUSED:
            return []
        raise
    # FLR writes a file for every quantity, whether or not it has values.
    if file.is_blank and not file.evidence.likeliest <= UNUSED:
        en = f"{file.name} has nothing but missing values, and is not used."
        warnings.append(Text(en, f"{file.name} の値はすべて欠測のため、使いません。"))
    return [] if file.is_blank else [file]


def _kind_of(file: DataFile, files: Iterable[DataFile]) -> Kind | None:
    kinds = file.evidence.likeliest
    if kinds <= UNUSED:
        return None
    if len(kinds) == 2 and {TWINS.get(kind) for kind in kinds} == kinds:
        others = [other.evidence for other in files if other is not file]
        settled = (other.likeliest for other in others if other.part is not Part.DISCARDS)
        kinds = kinds.difference(*(taken for taken in settled if len(taken) == 1)) or kinds
    if len(kinds) > 1:
        raise InputError(_contradiction(file))
    return next(iter(kinds))


def _share_twins(candidates: dict[Kind, list[DataFile]], paths: Sequence[Path]) -> None:
    """Where one of the two weights or shares has no file, a second of the other may be it."""
    for kind, twin in TWINS.items():
        if twin in candidates:
            continue
        files = candidates.get(kind, [])
        if named := [file for file in files if twin in file.evidence.name and len(files) > 1]:
            candidates[twin], candidates[kind] = named, [f for f in files if f not in named]
        elif doubled := [file for file in files if _is_doubled(file, files, paths)]:
            candidates[twin] = doubled[-1:]


def _is_doubled(file: DataFile, files: list[DataFile], paths: Sequence[Path]) -> bool:
    copies = [other for other in files if other.evidence.part == file.evidence.part]
    return sum(paths.count(copy.records.path) for copy in copies if copy.is_copy_of(file)) > 1


def _best(kind: Kind, rivals: list[DataFile], numbers: list[DataFile]) -> DataFile | None:
    if kind in (Kind.NUMBERS, Kind.CATCH_WEIGHT):
        parts = {file.evidence.part for file in rivals} - {Part.DISCARDS}
        landed = max((file.evidence.part for file in numbers), default=None) is Part.LANDINGS
        part = Part.LANDINGS if landed and Part.LANDINGS in parts else max(parts, default=None)
        # A file that says nothing of its part is no less the catch than one that says "catch".
        alike = {Part.UNSTATED, Part.CATCH} if part is Part.CATCH else {part}
        rivals = [file for file in rivals if file.evidence.part in alike]
    for other in rivals[1:]:
        if not other.is_copy_of(rivals[0]):
            raise InputError(_both(rivals[0].records, other.records, kind))
    return max(rivals, key=lambda file: file.evidence.is_unanimous(kind), default=None)


def _parts_left_out(choice: Choice, numbers: list[DataFile]) -> Iterable[Text]:
    catch, weights = choice.files.get(Kind.NUMBERS), choice.files.get(Kind.CATCH_WEIGHT)
    if catch is None:
        return
    discards = [file for file in numbers if file.evidence.part is Part.DISCARDS]
    # To FLR, which gives discards the code 22, code 2 is always the landings.
    for file in discards:
        if catch.evidence.part < (Part.CODED_TOTAL if file.records.code > 20 else Part.CATCH):
            yield Text(
                f"The discards in {file.name} are not added to the catch. To include them, "
                "give a file of total catch numbers (code 25).",
                f"{file.name} の投棄尾数は漁獲尾数に加えていません。含めるには、"
                "総漁獲尾数のファイル（コード 25）を加えてください。",
            )
    if discards and weights and weights.evidence.part is Part.LANDINGS < catch.evidence.part:
        yield Text(
            f"The weights of the landings in {weights.name} are used for the whole catch.",
            f"{weights.name} の水揚げ物の体重を、漁獲物全体の体重として使います。",
        )


def _either(kinds: Iterable[Kind]) -> Text:
    return Text.join((kind.words for kind in sorted(kinds, key=lambda k: k.code)), " or ", "か")


def _contradiction(file: DataFile) -> Problem:
    name, evidence, code, line = file.name, file.evidence, file.records.code, file.records.code_line
    coded = _either(evidence.code) if evidence.code else Text("nothing here", "該当なし")
    said = evidence.title or evidence.name
    witness = Text("name", "ファイル名")
    if evidence.title and (title := file.records.title[:80]):
        witness = Text(f'title ("{title}")', f"表題（{title}）")
    codes = Text.join(map(str, sorted(kind.code for kind in said)), " or ", " か ")
    text = Text(
        f"Line {line} of {name} has the code {code}, which means {coded.en}, but its "
        f"{witness.en} says {_either(said).en}. Change the code to {codes.en}, or correct the "
        f"{witness.en.split()[0]}.",
        f"{name} の {line} 行目のコードは {code}（{coded.ja}）ですが、{witness.ja}では"
        f"{_either(said).ja}です。コードを {codes.ja} にするか、表題やファイル名を直してください。",
    )
    return Problem(text, name)


def _taken_as(file: DataFile, kind: Kind) -> Text:
    name, code, line = file.name, file.records.code, file.records.code_line
    title = file.records.title[:80]
    against = Text(f"the code {code} on line {line}", f"{line} 行目のコード {code} ")
    if kind in file.evidence.code:
        against = Text(f'its title ("{title}")', f"表題（{title}）")
    return Text(
        f"{name} is taken as {kind.words.en} (code {kind.code}), in spite of {against.en}.",
        f"{name} は、{against.ja}とは合いませんが、{kind.words.ja}（コード {kind.code}）として"
        "使います。",
    )


def _both(one: Records, other: Records, kind: Kind) -> Problem:
    text = Text(
        f"{one.name} (code {one.code} on line {one.code_line}) and {other.name} (code {other.code} "
        f"on line {other.code_line}) both give {kind.words.en}, and they differ. Correct the code "
        "and title of one, or take it out of the index file or the folder.",
        f"{one.name}（{one.code_line} 行目のコード {one.code}）と {other.name}（{other.code_line} "
        f"行目のコード {other.code}）はどちらも{kind.words.ja}で、値が異なります。"
        "一方のコードと表題を直すか、インデックスファイルまたはフォルダーから外してください。",
    )
    return Problem(text, other.name)
