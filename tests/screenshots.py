"""Retake the pictures of the READMEs: python -m tests.screenshots docs/images

It presses the real buttons and answers the real dialogs. Beside what the tests need, it needs
Xvfb, xdotool, ImageMagick, a Japanese font and LibreOffice's Japanese language pack.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

from tests.addin.calc import running
from tests.report.chromium import chromium
from xlvpa.addin.libreoffice import install
from xlvpa.core.text import speaking

WORKBOOKS = Path(__file__).parents[1] / "workbooks"
WIDTH, HEIGHT, TALL = 1100, 760, 1180
_MENUS = (
    '<item oor:path="/org.openoffice.Office.Linguistic/General">'
    '<prop oor:name="UILocale" oor:op="fuse"><value>{}</value></prop></item>'
)
_SMALL_PNG = ("-strip", "+dither", "-colors", "96")


@contextmanager
def screen(home, language):
    """LibreOffice with the add-in, on a screen of its own."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{WIDTH}x{TALL}x24", "-noreset"]
    command += ["-dpi", "96"]
    profile = home / f"profile-{language}"
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        place = {"DISPLAY": f":{server.stdout.readline().strip()}", "HOME": str(home)}
        place |= {"BROWSER": "true", "LC_ALL": "C.UTF-8"}
        try:
            with mock.patch.dict(os.environ, place):
                with mock.patch.object(install, "profile", lambda: profile), speaking(language):
                    install.install()
                settings = profile / "user/registrymodifications.xcu"
                menus = _MENUS.format({"en": "en-US"}.get(language, language)) + "</oor:items>"
                settings.write_text(settings.read_text().replace("</oor:items>", menus))
                with running(profile, "--nologo", "--nodefault") as calc:
                    calc.quieten()
                    yield calc
        finally:
            server.terminate()


def shoot(target, height=HEIGHT, window="root"):
    time.sleep(1.5)
    crop = ("-crop", f"{WIDTH}x{height}+0+0", "+repage")
    subprocess.run(["import", "-window", window, *crop, *_SMALL_PNG, f"PNG8:{target}"], check=True)


def press(calc, book, title, *pictures, key="Return"):
    """Click a button and accept each dialog, taking the first ones as `pictures`."""
    pictures = list(pictures)
    with ThreadPoolExecutor() as pool:
        pressed = pool.submit(calc.click, book, title)
        while not pressed.done():
            search = ["xdotool", "search", "--onlyvisible", "--name", "^xlvpa$"]
            for window in subprocess.run(search, capture_output=True, text=True).stdout.split():
                if pictures:
                    shoot(pictures.pop(0), window=window)
                subprocess.run(["xdotool", "windowfocus", "--sync", window, "key", *key.split()])
            time.sleep(0.5)
        pressed.result()


def opened(calc, workbook, home):
    book = calc.open(shutil.copy(WORKBOOKS / workbook, home))
    calc.fill_screen(book, WIDTH, HEIGHT)
    return book


def tutorial(folder, home):
    with screen(home, "ja") as calc:
        own = opened(calc, "ja/flounder_sheet.xlsx", home)
        shoot(folder / "own-sheet.png")
        press(calc, own, "この表から作成", folder / "from-table.png")
        book = calc.newest()
        calc.save_as(book, home / "ヒラメ.xlsx")
        calc.fill_screen(book, WIDTH, HEIGHT)
        calc.select(book, "model_info!B2")
        shoot(folder / "settings.png")
        press(calc, book, "資源評価を実行")
        calc.fill_screen(book, WIDTH, TALL, 90)
        shoot(folder / "overview.png", TALL)
        press(calc, book, "レポート")
        calc.fill_screen(book, WIDTH, HEIGHT)
        press(calc, book, "年を追加", key="alt+y Return")
        shoot(folder / "add-year.png")
    with chromium(home) as browser:
        browser.open((home / "ヒラメ.report.html").read_text("utf-8"))
        first_page = ["pdftoppm", "-png", "-r", "100", "-l", "1", "-"]
        page = subprocess.run(first_page, input=browser.pdf(), capture_output=True).stdout
    shrink = ["convert", "-", *_SMALL_PNG, f"PNG8:{folder / 'report.png'}"]
    subprocess.run(shrink, input=page, check=True)


def manual(folder, home):
    with screen(home, "en") as calc:
        book = opened(calc, "flounder.xlsx", home)
        press(calc, book, "Run assessment")
        calc.fill_screen(book, WIDTH, TALL, 90)
        shoot(folder / "libreoffice.png", TALL)


if __name__ == "__main__":
    images = Path(sys.argv[1]).resolve()
    (images / "ja").mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        tutorial(images / "ja", Path(scratch))
        manual(images, Path(scratch))
