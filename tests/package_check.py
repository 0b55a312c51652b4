"""What Excel needs of a workbook's package before it opens it without a repair prompt."""

import posixpath
import re
import zipfile
from xml.etree import ElementTree

from openpyxl.utils import range_boundaries
from openpyxl.utils.cell import coordinate_to_tuple

_SHEET_ORDER = """
    sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection autoFilter
    mergeCells conditionalFormatting dataValidations hyperlinks printOptions pageMargins pageSetup
    headerFooter rowBreaks colBreaks ignoredErrors drawing legacyDrawing tableParts extLst
"""
_ERRORS = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"}


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        assert archive.testzip() is None
        assert len(set(map(str.lower, archive.namelist()))) == len(archive.namelist())
        return {name: archive.read(name) for name in archive.namelist()}


def check_package(path):
    trees = {
        n: ElementTree.fromstring(part) for n, part in parts_of(path).items() if n.endswith((".xml", ".rels"))
    }
    for override in trees["[Content_Types].xml"].iterfind("{*}Override"):
        assert override.get("PartName")[1:] in trees
    for name, tree in trees.items():
        if name.endswith(".rels"):
            folder = posixpath.dirname(posixpath.dirname(name))
            for link in tree:
                target = posixpath.normpath(posixpath.join("/", folder, link.get("Target")))[1:]
                assert link.get("TargetMode") == "External" or target in trees, (name, target)
    styles = len(trees["xl/styles.xml"].find("{*}cellXfs"))
    strings = len(trees.get("xl/sharedStrings.xml", ()))
    names = [
        (n.get("name").lower(), n.get("localSheetId"))
        for n in trees["xl/workbook.xml"].iter()
        if n.tag.endswith("}definedName")
    ]
    assert len(set(names)) == len(names)
    assert not [name for name, _ in names if re.fullmatch(r"[a-z]{1,3}\d+|r\d*c\d*|[rc]", name)]
    for name, tree in trees.items():
        if name.startswith("xl/worksheets/sheet"):
            _check_sheet(tree, styles, strings)


def _check_sheet(tree, styles, strings):
    places = [_SHEET_ORDER.split().index(child.tag.partition("}")[2]) for child in tree]
    assert places == sorted(places)
    cells = list(tree.iterfind("{*}sheetData/{*}row/{*}c"))
    positions = [coordinate_to_tuple(cell.get("r")) for cell in cells]
    assert positions == sorted(set(positions))
    for cell in cells:
        assert int(cell.get("s", 0)) < styles
        _check_value(cell.get("t", "n"), cell.findtext("{*}v"), strings)
        if formula := cell.findtext("{*}f"):
            assert len(formula) <= 8192
            assert all(len(text) <= 255 for text in re.findall(r'"((?:[^"]|"")*)"', formula))
    merged = [_cells_in(merge.get("ref")) for merge in tree.iterfind("{*}mergeCells/{*}mergeCell")]
    arrays = [_cells_in(f.get("ref")) for f in tree.iterfind(".//{*}f[@t='array']")]
    taken = [cell for block in merged + arrays for cell in block]
    assert len(set(taken)) == len(taken)
    for rule in tree.iterfind("{*}dataValidations/{*}dataValidation"):
        assert all(
            len(text or "") <= 255
            for text in (rule.get("prompt"), rule.get("error"), rule.findtext("{*}formula1"))
        )


def _check_value(kind, value, strings):
    if value is None or kind in {"str", "inlineStr"}:
        assert len(value or "") <= 32767
    elif kind == "n":
        assert value == "" or re.fullmatch(r"-?\d+(\.\d+)?(E[-+]?\d+)?", value, re.IGNORECASE), value
    elif kind == "s":
        assert int(value) < strings
    else:
        assert value in {"e": _ERRORS, "b": {"0", "1"}}[kind]


def _cells_in(address):
    left, top, right, bottom = range_boundaries(address)
    return [(row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)]
