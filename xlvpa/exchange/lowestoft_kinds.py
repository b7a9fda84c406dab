"""What a Lowestoft file holds, as told by its code, its title and its name."""

import re
import unicodedata
from collections import Counter
from enum import Enum, IntEnum
from pathlib import Path

from xlvpa.core import terms
from xlvpa.core.text import Text


class Kind(Enum):
    """A quantity, by its code in Darby and Flatman (1994) or, past 8, in FLR."""

    TONNES = 1, Text("the yield", "漁獲量")
    NUMBERS = 2, Text("catch numbers", "漁獲尾数")
    CATCH_WEIGHT = 3, Text("weights in the catch", "漁獲物の体重")
    STOCK_WEIGHT = 4, Text("weights in the stock", "資源の体重")
    M = 5, terms.M
    MATURITY = 6, Text("maturity at age", "年齢別成熟率")
    F_BEFORE_SPAWNING = 7, Text("the share of F before spawning", "産卵前の F の割合")
    M_BEFORE_SPAWNING = 8, Text("the share of M before spawning", "産卵前の M の割合")
    F = 27, Text("fishing mortality", "漁獲係数 F")
    N = 28, Text("stock numbers at age", "年齢別資源尾数")

    def __init__(self, code: int, words: Text) -> None:
        self.code, self.words = code, words


class Part(IntEnum):
    """Which part of the catch a file is of. The highest is the one to assess."""

    DISCARDS = 0
    LANDINGS = 1
    UNSTATED = 2
    CATCH = 3
    CODED_TOTAL = 4


UNUSED = frozenset({Kind.TONNES, Kind.F, Kind.N})
#: One file is often copied to make the other, and keeps its code or its title.
TWINS = {Kind.CATCH_WEIGHT: Kind.STOCK_WEIGHT, Kind.F_BEFORE_SPAWNING: Kind.M_BEFORE_SPAWNING}
TWINS |= {other: one for one, other in TWINS.items()}

# FLR repeats codes 1 to 3 for the discards from 21, and for the whole catch from 24.
_DISCARD_CODES, _TOTAL_CODES = (21, 22, 23), (24, 25, 26)
_CODES = {kind.code: kind for kind in Kind} | {9: Kind.F, 10: Kind.F, 11: Kind.F, 12: Kind.N}
_CODES |= {code: _CODES[1 + place % 3] for place, code in enumerate(_DISCARD_CODES + _TOTAL_CODES)}

# The names that working groups, FLR and SAM give to the files.
_NAMES = {
    (Kind.TONNES, Part.UNSTATED): "caton laton diston diton la",
    (Kind.NUMBERS, Part.CATCH): "canum cn catchn",
    (Kind.NUMBERS, Part.LANDINGS): "lanum ln landingsn",
    (Kind.NUMBERS, Part.DISCARDS): "disnum dinum dn discardsn",
    (Kind.CATCH_WEIGHT, Part.CATCH): "weca cw catchwt",
    (Kind.CATCH_WEIGHT, Part.LANDINGS): "wela welan weland lw landingswt",
    (Kind.CATCH_WEIGHT, Part.DISCARDS): "wedi wedis dw discardswt",
    (Kind.STOCK_WEIGHT, Part.UNSTATED): "west sw stockwt",
    (Kind.M, Part.UNSTATED): "natmor natmort nm m",
    (Kind.MATURITY, Part.UNSTATED): "matprop propmat maturity mat mo",
    (Kind.F_BEFORE_SPAWNING, Part.UNSTATED): "fprop propf pf harvestspwn",
    (Kind.M_BEFORE_SPAWNING, Part.UNSTATED): "mprop propm pm mspwn",
    (Kind.F, Part.UNSTATED): "f harvest",
    (Kind.N, Part.UNSTATED): "n stockn",
}
_BY_NAME = {name: meaning for meaning, names in _NAMES.items() for name in names.split()}

_WEIGHT = r"(?:weight|\bwts?\b|体重)"
_FISHERY = r"(?:catch|land|discard|漁獲|水揚|投棄)"
_TITLES = {
    Kind.TONNES: r"tonnes|\btons\b|yield|\b[cl]aton\b|漁獲量|水揚げ?量",
    Kind.NUMBERS: rf"{_FISHERY}.*(?:number|\bn\b|尾数)|number.*(?:{_FISHERY}|caught)|\b[cl]anum\b",
    Kind.CATCH_WEIGHT: rf"{_FISHERY}.*{_WEIGHT}|{_WEIGHT}.*{_FISHERY}|\bweca\b",
    Kind.STOCK_WEIGHT: rf"(?:stock|資源)の?(?: mean |平均| )?{_WEIGHT}|(?:^|: )west$"
    rf"|{_WEIGHT}.*(?:\b(?:in|of) (?:the )?|\()(?:stock|sea|population)",
    Kind.M: r"\bnat\w* ?mor|自然死亡|(?:^|[:,] )m(?: at age)?$",
    Kind.MATURITY: r"\bmatur|ogive|\bmatprop\b|成熟",
    Kind.F: r"fishing mortalit|漁獲係数|漁獲死亡|(?:^|[:,] )f(?: at age)?$",
    Kind.N: r"(?:stock|population) (?:number|n\b)|numbers? (?:at age )?in the stock|資源尾数",
}
_SPAWNING = r"(?:before|prior to|pre) ?spawn|spwn|\b[fm]prop\b|産卵前"
_SHARES = {
    Kind.F_BEFORE_SPAWNING: r"(?<![a-z])f(?![a-z])|fishing|harvest|fprop|漁獲",
    Kind.M_BEFORE_SPAWNING: r"(?<![a-z])m(?![a-z])|natural|mprop|自然",
}
_NO_DISCARDS = r"\b(?:no|without|excl\w*) discard\w*|discards? (?:not incl|excl)\w*"


class Evidence:
    """The kinds that each of three witnesses allows. A witness that says nothing allows none."""

    def __init__(self, path: Path, title: str, code: int, by_age: bool) -> None:
        words = re.sub(r"[\s._\-]+", " ", unicodedata.normalize("NFKC", title).lower()).strip()
        coded, named = _CODES.get(code), by_name(path)
        # SAM's generated files all have the code 1, though a yield has no ages.
        self.code = set() if coded is None or (coded is Kind.TONNES and by_age) else {coded}
        self.title = _by_title(words, by_age)
        self.name = {named[0]} if named else set()
        self.part = _part(code, _part_in_title(words), named[1] if named else Part.UNSTATED)
        votes = Counter([*self.code, *self.title, *self.name])
        #: The kinds that most witnesses allow. More than one is a contradiction.
        self.likeliest = {kind for kind, count in votes.items() if count == max(votes.values())}

    def is_unanimous(self, kind: Kind) -> bool:
        """Whether the code says so, and the title does not say otherwise."""
        return kind in self.code and (kind in self.title or not self.title)


def by_name(path: Path) -> tuple[Kind, Part] | None:
    """The meaning of a name such as CANUM.TXT, cod_weca.dat or catch.n.txt."""
    stem = unicodedata.normalize("NFKC", path.stem).lower()
    if whole := _BY_NAME.get(re.sub(r"[\W_]", "", stem)):
        return whole
    # Within a longer name, west and sw may well be an area, and m a sex.
    words = [word for word in re.findall("[a-z]+", stem) if len(word) > 3 or word == "cn"]
    found = {_BY_NAME[word] for word in words if word in _BY_NAME and word != "west"}
    return found.pop() if len(found) == 1 else None


def _by_title(words: str, by_age: bool) -> set[Kind]:
    kinds = {kind for kind, pattern in _TITLES.items() if re.search(pattern, words)}
    if re.search(_SPAWNING, words):
        shares = {kind for kind, pattern in _SHARES.items() if re.search(pattern, words)}
        kinds = kinds - {Kind.F, Kind.M} | (shares or set(_SHARES))
    if re.search(_WEIGHT, words):
        if not kinds & {Kind.CATCH_WEIGHT, Kind.STOCK_WEIGHT}:
            kinds |= {Kind.CATCH_WEIGHT, Kind.STOCK_WEIGHT}
        kinds.add(Kind.TONNES)  # "total weight of the catch"
    elif re.search(rf"{_FISHERY}\w* at age", words) and not kinds - {Kind.TONNES}:
        kinds.add(Kind.NUMBERS)
    return kinds - {Kind.TONNES} if by_age else kinds


def _part_in_title(words: str) -> Part:
    words, without = re.subn(_NO_DISCARDS, "", words)
    landed = re.search(r"\bland(?:ing|ed|\b)|水揚", words)
    caught = re.search("catch|caught|漁獲", words)
    if re.search("discard|投棄", words):
        added = landed or re.search(r"(?:\bincl\w*|\bwith|\band|\bplus|[+&]) ?discard|含|込", words)
        return Part.CATCH if added or "discards incl" in words else Part.DISCARDS
    return Part.LANDINGS if landed or without else Part.CATCH if caught else Part.UNSTATED


def _part(code: int, titled: Part, named: Part) -> Part:
    # The other files are often copies of the catch's, with its title left as it was.
    if code in _DISCARD_CODES or named is Part.DISCARDS:
        return Part.DISCARDS
    if titled is Part.DISCARDS:
        return titled
    if code in _TOTAL_CODES:
        return Part.CODED_TOTAL
    return Part.LANDINGS if Part.LANDINGS in (titled, named) else max(titled, named)
