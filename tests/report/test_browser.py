"""The report as headless Chromium lays it out and prints it."""

import json
import os
import re
import shutil
import subprocess

import pytest
from lxml import html

from tests.outside_programs import required
from tests.report.cases import HOSTILE, report

_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --no-pdf-header-footer"
)
# Added to a copy of the page. A missing glyph is drawn like a code point that no font has.
_PROBE = """<style>body { zoom: 1 !important; padding: 0 !important; width: 180mm }</style><script>
const inside = (a, b) => a.left >= b.left - 1 && a.right <= b.right + 1
  && a.top >= b.top - 1 && a.bottom <= b.bottom + 1;
const box = element => element.getBoundingClientRect();
const all = selector => [...document.querySelectorAll(selector)];
const pen = document.createElement("canvas").getContext("2d", {willReadFrequently: true});
pen.font = "20px " + getComputedStyle(document.body).fontFamily;
const drawn = letter => {
  pen.clearRect(0, 0, 40, 40);
  pen.fillText(letter, 5, 28);
  return pen.getImageData(0, 0, 40, 40).data.join();
};
const letters = [...new Set(document.body.innerText.replace(/\\s/g, ""))];
const absent = drawn("\\u0378");
const found = {
  letters: letters.length,
  missing: letters.filter(letter => drawn(letter) === absent),
  wide: all("table, figcaption, .legend, p, h1")
    .filter(one => !inside(box(one), box(document.body))).map(one => one.innerText.slice(0, 40)),
  clipped: all("svg text")
    .filter(one => one.textContent && !inside(box(one), box(one.closest("svg"))))
    .map(one => one.textContent),
};
document.documentElement.innerHTML = "<body>" + JSON.stringify(found);
</script>"""


def chromium(folder, page, option):
    program = required(shutil.which("chromium") or shutil.which("chromium-browser"), "Chromium")
    (folder / "page.html").write_text(page, encoding="utf-8")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [program, *_FLAGS.split(), *as_root, f"--user-data-dir={folder / 'profile'}", option]
    command.append((folder / "page.html").as_uri())
    return subprocess.run(command, capture_output=True, check=True, timeout=180).stdout.decode()


@pytest.mark.parametrize(("case", "language"), [("takabe", "ja"), ("large", "en")])
def test_nothing_is_too_wide_clipped_or_without_a_glyph(tmp_path, case, language):
    page = re.sub("<meta http-equiv.*", "", report(case, language)) + _PROBE
    found = json.loads(html.fromstring(chromium(tmp_path, page, "--dump-dom")).text_content())
    assert found.pop("letters") > (300 if language == "ja" else 60)
    assert found == {"missing": [], "wide": [], "clipped": []}


def test_it_prints_on_a4_with_each_chart_whole_and_its_words_as_text(tmp_path):
    pdftotext = required(shutil.which("pdftotext"), "pdftotext of poppler")
    chromium(tmp_path, report("takabe", "ja"), f"--print-to-pdf={tmp_path / 'page.pdf'}")
    command = [pdftotext, "-bbox", tmp_path / "page.pdf", "-"]
    pages = html.fromstring(
        subprocess.run(command, capture_output=True, check=True).stdout.decode()
    )
    pages = pages.findall(".//page")
    assert {(round(float(p.get("width"))), round(float(p.get("height")))) for p in pages} == {
        (595, 842)
    }
    words = ["".join(page.text_content().split()) for page in pages]
    assert HOSTILE.split()[0] in words[0]
    assert "資源の状態" in words[0]
    # A caption, and the axis title or legend at the foot of its chart.
    for top, foot in (
        ("再生産曲線", "加入尾数"),
        ("1994〜2003年", "親魚量/目標"),
        ("年齢別のF", "5歳以上"),
    ):
        assert any(top in page and foot in page for page in words)
