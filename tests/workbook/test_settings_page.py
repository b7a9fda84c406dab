import re

from tests.workbook.settings_page import PAGE, page
from xlvpa.exchange.settings_file import read_keys


def test_the_page_is_current():
    assert PAGE.read_text("utf-8") == page(), "run: python -m tests.sheets.settings_page"


def test_its_toml_example_is_read(tmp_path):
    (path := tmp_path / "s.toml").write_text(
        re.search(r"```toml(.*?)```", page(), re.S)[1], "utf-8"
    )
    assert read_keys(path)["index.1.ages"] == [1, 1]
