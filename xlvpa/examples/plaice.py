"""Western Channel plaice by XSA. The data are ICES's, under the MIT licence that is beside them."""

from pathlib import Path

from xlvpa.assessment.opening import open_job
from xlvpa.core.text import Text
from xlvpa.spreadsheet.page import Page
from xlvpa.workbook.inputs.pages import input_pages

FILES = Path(__file__).with_name("plaice_data")
KEYS = {
    "last_year": "xsa",
    "catch_unit": "thousands",
    "weight_unit": "kg",
    "mean_f_ages": (3, 6),
    "xsa.plateau_age": 6,
    "xsa.f_shrink_se": 1,
    "xsa.f_shrink_years": 3,
    "xsa.f_shrink_ages": 3,
    "xsa.p_shrink": False,
    "xsa.taper_years": 100,
    "xsa.taper_power": 0,
}
_NAME = Text("Western Channel plaice", "イギリス海峡西部のプレイス（カレイ類）")
_SOURCE = Text(
    "Real data, landings only, from the ICES benchmark of 2024 (ple.27.7e). See 'licence'.",
    "ICES の 2024年のベンチマーク（ple.27.7e）の実データ（水揚げのみ）。'licence' を参照。",
)


def pages() -> list[Page]:
    job = open_job(FILES / "index.dat", KEYS | {"name": str(_NAME)})
    licence = Page("licence", widths={1: 90})
    licence.down(1, 1, (FILES / "LICENSE").read_text("utf-8").splitlines())
    return [*input_pages(job.given, job.settings, note=_SOURCE), licence]
