"""What a title says that a table holds, in English or Japanese."""

import re
from enum import Enum
from functools import lru_cache

from xlvpa.core.text import Text
from xlvpa.tables.words import BRACKETS, count_unit, plain, weight_unit


class Kind(Enum):
    CATCH = Text("catch in numbers", "漁獲尾数")
    LANDED = Text("catch, in numbers or in weight", "漁獲量（尾数か重量か不明）")
    YIELD = Text("catch in weight", "漁獲重量")
    NUMBERS = Text("stock numbers", "資源尾数")
    BIOMASS = Text("biomass", "資源重量")
    F = Text("F or another rate", "漁獲係数などの率")
    M = Text("natural mortality", "自然死亡係数")
    WEIGHT = Text("weight at age", "体重")
    CATCH_WEIGHT = Text("weight at age in the catch", "漁獲物の体重")
    MATURITY = Text("maturity at age", "成熟率")
    INDEX = Text("abundance index", "資源量指標値")
    SHARE = Text("shares", "組成（割合）")
    DERIVED = Text("fitted values or errors", "計算値・誤差")
    PROJECTED = Text("projection", "将来予測")
    SEASONAL = Text("by month or season", "月別・季節別")
    OTHER = Text("something else", "その他")
    UNKNOWN = Text("not known", "不明")


_SYMBOLS = {
    Kind.CATCH: "c caa canum cn catchn catage",
    Kind.YIELD: "y wcaa caton cw",
    Kind.NUMBERS: "n naa stockn",
    Kind.BIOMASS: "b baa tsb ssb",
    Kind.F: "f faa z u s sel saa fbar fmult harvest",
    Kind.M: "m natmor natm nm",
    Kind.WEIGHT: "w wa wt waa west stockwt stockwts sw wts meanwt bw",
    Kind.CATCH_WEIGHT: "weca catchwt catchwts waacatch",
    Kind.MATURITY: "mat maa matprop propmat pmat mo",
    Kind.INDEX: "i",
    Kind.OTHER: "l e q x",
}
_SYMBOL_KINDS = {symbol: kind for kind, listed in _SYMBOLS.items() for symbol in listed.split()}
_SUBSCRIPT = re.compile(r"(?:[ay]|ay|ya|at|t|obs|table|matrix)$")

# Japanese puts the head noun last, so the match that ends last decides.
_JAPANESE = {
    Kind.CATCH: "(?:漁獲|捕獲|採捕|水揚げ?|釣獲|漁獲物の?)(?:尾|個体|匹)?数",
    Kind.LANDED: "漁獲量?|水揚げ?量?|漁獲データ",
    Kind.YIELD: "(?:漁獲|水揚げ?)重量",
    Kind.NUMBERS: "(?:資源|現存|生残|残存|加入|親魚|初期)(?:尾|個体)数|個体群サイズ|加入量",
    Kind.BIOMASS: "資源重?量|親魚重?量|バイオマス|現存量",
    Kind.F: "漁獲(?:死亡)?係数|漁獲(?:率|割合|圧)|選択[率性]|生残率|全減少係数|全死亡係数|f値",
    Kind.M: "自然死亡(?:係数|率)?",
    Kind.CATCH_WEIGHT: "漁獲物の?(?:年齢別)?(?:平均)?(?:体重|重量)",
    Kind.WEIGHT: "体重|平均重量|個体重量?",
    Kind.MATURITY: "成熟(?:率|割合|度)?",
    Kind.INDEX: "cpue|指数|指標値?|(?:あたり|当た?り)の?漁獲(?:量|尾数)",
    Kind.SHARE: "割合|組成|比率|構成比",
    Kind.DERIVED: "残差|[計理][算論]値|期待値|偏差|誤差"
    "|分散|変動係数|信頼区間|[上下]限|[2二]乗|重み",
    Kind.OTHER: "[体全叉]長|努力量|[隻網日回]数"
    "|(?:標本|測定|査定|放流|投棄|調査|採集)尾?数|金額|単価|水温",
}
# English puts it anywhere, so the first kind that matches decides.
_ENGLISH = {
    Kind.DERIVED: r"resid|\bres\d?\b|\bfit(ted)?\b|\bpred(icted)?\b|expected|\b[cin] ?hat\b|\bcv\b"
    r"|variance|\b(s\.?[ed]|var|ssq|rss)\b|error|deviat|squared|modell?ed|lower|upper|weighting",
    Kind.INDEX: r"[cl]pue|\bind(ex|ices|exes)\b|survey|catch rate|per (unit|hour|tow|haul|day)",
    Kind.M: r"\bnat(ural|\.)? ?mort",
    Kind.F: r"mortality|selectivit|exploitation|harvest rate|survival|catchability|\bf at age",
    Kind.MATURITY: r"\bmatur(ity|e)\b(?! (weight|biomass))|ogive",
    Kind.SHARE: r"proportion|percent|share|fraction|composition",
    Kind.YIELD: r"yield|(catch|landings?)( at age)? (in|by) (weight|biomass)|catch biomass",
    Kind.CATCH_WEIGHT: r"(catch|landings?) (mean )?weights?|weights?.* (the )?(catch|landings)",
    Kind.WEIGHT: r"weight|\bmass\b|\bwt at age",
    Kind.BIOMASS: r"biomass|\bssb\b",
    Kind.OTHER: r"length|effort|price|sample|\baged\b|temperature|^discard|stocked|released",
    Kind.CATCH: r"catch|caught|land(ings?|ed)|removals|harvest|\bcanum\b|\bcaa\b",
    Kind.NUMBERS: r"(stock|population) (in )?(numbers?|size)|abundance|population|survivors"
    r"|\bn at age|recruit",
}
_PURPOSE = re.compile(r" (used|for|from|based|assuming|with) .*")
# 資源量推定 is the heading of a whole study, and not of a table of biomass.
_STUDY = re.compile(r"(推定|計算|解析|評価)(法|シート)?$|estimation|assessment|analysis")
_FORMULA = re.compile(r"\S*\s*=.*")


@lru_cache(maxsize=4096)
def kind_of(title: str) -> Kind:
    text = plain(title)
    main = BRACKETS.sub(" ", text).strip()
    if "=" in main.rstrip("=: "):
        main = _FORMULA.sub("", main)
    kind = _named(main.rstrip("=: "))
    if kind in (Kind.NUMBERS, Kind.BIOMASS) and _STUDY.search(main):
        return Kind.UNKNOWN
    aside = _named(" ".join(found[1:-1] for found in BRACKETS.findall(text) if "=" not in found))
    if aside is Kind.M and kind in (Kind.UNKNOWN, Kind.F):
        return kind if re.search("[(（][mｍ][)）]", title) else aside  # metres
    if kind is Kind.UNKNOWN and aside not in (Kind.F, Kind.OTHER, Kind.YIELD):
        return aside
    if aside is Kind.DERIVED or (kind in (Kind.CATCH, Kind.LANDED) and aside is Kind.INDEX):
        return aside
    return kind


def _named(text: str) -> Kind:
    symbol = re.sub(r"[\s,.]|^年齢?別+(年齢別)?の?", "", text)
    for spelt in (symbol, _SUBSCRIPT.sub("", symbol)):
        if spelt in _SYMBOL_KINDS:
            return _SYMBOL_KINDS[spelt]
    if re.fullmatch(r"(log|ln)[cnfqs]", symbol):
        return Kind.DERIVED
    if not text.isascii():
        first_clause = re.split("[、,]|および|及び|と(?!し)", text)[0]
        for words in (first_clause, text):
            matches = [
                (match.end(), -match.start(), kind)
                for kind, pattern in _JAPANESE.items()
                for match in re.finditer(pattern, words)
            ]
            if matches:
                return max(matches, key=lambda match: match[:2])[2]
    for words in (_PURPOSE.sub("", text), text):
        for kind, pattern in _ENGLISH.items():
            if re.search(pattern, words):
                return kind
    return Kind.UNKNOWN


def says_numbers(title: str) -> bool:
    return bool(count_unit(title) or re.search(r"尾数|個体数|\bnumbers?\b", plain(title)))


def says_weight(title: str) -> bool:
    return bool(weight_unit(title) or re.search(r"重量|\bweight\b", plain(title)))


def says_catch(title: str) -> bool:
    return bool(re.search("漁獲|水揚|catch|landing", plain(title)))


def says_year_class(title: str) -> bool:
    return bool(re.search(r"(^|[\\/ ])(年級群?|year ?class|cohort)($|[\\/])", plain(title)))


def subject(title: str) -> str:
    """What a title is about, so that the pages of one table can be recognised."""
    text = BRACKETS.sub("", plain(title))
    filler = (
        r"続き|つづき|cont(inued|\.|'d)?|table|補?足?表|年[齢令度]?|years?|ages?|単位.*|[\d\W_]"
    )
    return re.sub(filler, "", text)
