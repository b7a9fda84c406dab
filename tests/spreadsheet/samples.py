"""Small workbooks in each format, built in the tests."""

import struct
import subprocess
import zipfile

import xlsxwriter

from tests.outside_programs import required
from xlvpa.spreadsheet.office import find_libreoffice

RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_OASIS = "urn:oasis:names:tc:opendocument:xmlns"


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(path, contents):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return path


def patched(path, part, old, new):
    contents = parts(path)
    assert old.encode() in contents[part]
    return zipped(path, contents | {part: contents[part].replace(old.encode(), new.encode())})


def xlsx(path, rows_xml):
    """A workbook whose sheet `data` has these `row` elements."""
    with xlsxwriter.Workbook(path) as workbook:
        workbook.add_worksheet("data")
    sheet_data = f"<sheetData>{rows_xml}</sheetData>"
    return patched(path, "xl/worksheets/sheet1.xml", "<sheetData/>", sheet_data)


def ods(path, rows_xml, manifest="<manifest/>"):
    spaces = " ".join(f'xmlns:{n}="{_OASIS}:{n}:1.0"' for n in ("office", "table", "text"))
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="data">{rows_xml}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped(path, {"META-INF/manifest.xml": manifest, "content.xml": content})


def links(*entries):
    listed = "".join(
        f'<Relationship Id="rId{number}" Type="{RELATIONS}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(entries, start=1)
    )
    space = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{space}">{listed}</Relationships>'


def record(kind, body=b""):
    head = bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])
    return head + bytes([len(body)]) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb(path, rows, strings):
    """`rows` maps a row number to its cells, each a column, a record type and the value's bytes."""
    cells = b"".join(
        record(0, struct.pack("<I13x", row - 1))
        + b"".join(record(kind, struct.pack("<II", c - 1, 0) + body) for c, kind, body in line)
        for row, line in rows.items()
    )
    extent = record(148, struct.pack("<4I", 0, max(rows), 0, 20))
    sheets = record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide("data"))
    table = record(159, struct.pack("<II", len(strings), len(strings)))
    return zipped(
        path,
        {
            "_rels/.rels": links(("officeDocument", "xl/workbook.bin")),
            "xl/_rels/workbook.bin.rels": links(
                ("worksheet", "worksheets/sheet1.bin"), ("sharedStrings", "sharedStrings.bin")
            ),
            "xl/workbook.bin": record(131) + record(143) + sheets + record(144) + record(132),
            "xl/worksheets/sheet1.bin": record(129) + extent + record(145) + cells + record(146),
            "xl/sharedStrings.bin": table + b"".join(record(19, b"\0" + wide(s)) for s in strings),
        },
    )


def saved_by_libreoffice(source, suffix, profile):
    program = required(find_libreoffice(), "LibreOffice")
    folder = source.parent / "libreoffice"
    options = [f"-env:UserInstallation={profile.as_uri()}", "--headless", "--convert-to", suffix]
    subprocess.run(
        [program, *options, "--outdir", folder, source],
        check=True,
        capture_output=True,
        timeout=180,
    )
    return folder / f"{source.stem}.{suffix}"
