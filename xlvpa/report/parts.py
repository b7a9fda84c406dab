"""What a report is made of: sections whose sentences refer to numbered figures and tables."""

import re
from collections import Counter
from dataclasses import dataclass, field

from xlvpa.analyses.outcome import ResultTable
from xlvpa.core.text import Text
from xlvpa.spreadsheet.plot import Plot

FIGURE, TABLE = Text("Figure ", "図 "), Text("Table ", "表 ")


@dataclass
class Section:
    key: str
    title: Text
    sentences: list[Text] = field(default_factory=list)
    #: In smaller type, such as what the intervals leave out.
    notes: list[Text] = field(default_factory=list)
    #: Each under its number, such as "Figure 3".
    plots: dict[Text, Plot] = field(default_factory=dict)
    tables: dict[Text, ResultTable] = field(default_factory=dict)


class Outline:
    """A report as it is written, from the first section to the last."""

    def __init__(self) -> None:
        self.sections: list[Section] = []
        self._counts: Counter[Text] = Counter()

    def begin(self, key: str, title: Text) -> None:
        self.sections.append(Section(key, title))

    def note(self, *notes: Text) -> None:
        self.sections[-1].notes += notes

    def say(self, sentence: Text, *shown: Plot | ResultTable) -> None:
        """Add words, whose first sentence refers to the figures and tables that they bring."""
        section = self.sections[-1]
        plots = [one for one in shown if isinstance(one, Plot) and one.with_values]
        tables = [one for one in shown if isinstance(one, ResultTable)]
        figure_names, table_names = self._names(FIGURE, len(plots)), self._names(TABLE, len(tables))
        section.plots |= zip(figure_names, plots, strict=True)
        section.tables |= zip(table_names, tables, strict=True)
        if spans := [_span(names) for names in (figure_names, table_names) if names]:
            listed = Text.join(spans)
            sentence = Text(
                re.sub(r"\.(?= |$)", f" ({listed.en}).", sentence.en, count=1),
                sentence.ja.replace("。", f"（{listed.ja}）。", 1),
            )
        section.sentences.append(sentence)

    def _names(self, kind: Text, count: int) -> list[Text]:
        self._counts[kind] += count
        return [kind + str(self._counts[kind] - back) for back in reversed(range(count))]


def _span(names: list[Text]) -> Text:
    if len(names) == 1:
        return names[0]
    (kind, first), (_, last) = names[0].en.split(), names[-1].en.split()
    return Text(f"{kind}s {first}-{last}", f"{names[0].ja}〜{last}")
