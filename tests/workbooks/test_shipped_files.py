"""The built workbooks: current, sound, and within what Excel 2016 can open and enter again."""

import re

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula

from tests.package_check import check_package, parts_of
from xlreliab.formulas import all_formulas
from xlreliab.workbooks.building import build
from xlreliab.workbooks.catalogue import SHIPPED, TEMPLATES, template_file

IN_EXCEL_2016 = """
    ABS AND CHAR COUNT COUNTA COUNTIF EXP FIND FIXED IF IFERROR INDEX INT ISERROR ISNUMBER ISTEXT LEFT LEN
    LOG10 MAX MID N NA NOT NOW OR ROUND SUM SUMPRODUCT VLOOKUP
"""
REBUILD = "stale: run python -m xlreliab.workbooks.building"


def cells_of(path, stored):
    book = openpyxl.load_workbook(path, data_only=stored)
    return {
        (sheet.title, cell.coordinate): cell.value
        for sheet in book
        for cell in sheet._cells.values()
        if cell.value is not None
    }


@pytest.mark.parametrize("name", SHIPPED)
def test_it_is_what_the_code_builds(name, tmp_path):
    build(name, tmp_path / "built.xlsx")
    built, shipped = parts_of(tmp_path / "built.xlsx"), parts_of(template_file(name))
    assert built.keys() == shipped.keys(), REBUILD
    # The last digits of a value, and the library's own boilerplate, differ from machine to machine.
    for part in (part for part in built if re.match("xl/(worksheets|charts)/|xl/(workbook|shared)", part)):
        layouts = [re.sub(rb"<(c:)?v[ >][^<]*</(c:)?v>", b"", parts[part]) for parts in (built, shipped)]
        assert (part, layouts[0] == layouts[1]) == (part, True), REBUILD
    stored = cells_of(template_file(name), stored=True)
    allowed = 0.01 if name == "warranty" else 1e-5  # its evolutionary search depends on scipy's version
    for place, value in cells_of(tmp_path / "built.xlsx", stored=True).items():
        wanted = pytest.approx(value, rel=allowed, abs=1e-9) if isinstance(value, int | float) else value
        assert stored[place] == wanted, (place, REBUILD)


@pytest.mark.parametrize("name", SHIPPED)
def test_excel_2016_can_open_it_and_enter_every_formula_again(name):
    check_package(template_file(name))
    assert not [part for part in parts_of(template_file(name)) if "vba" in part.lower()]
    for place, value in cells_of(template_file(name), stored=False).items():
        formula = value.text if isinstance(value, ArrayFormula) else str(value)
        if formula.startswith("="):
            used = set(re.findall(r"([A-Z][A-Z0-9_.]*)\(", re.sub(r'"[^"]*"', "", formula)))
            assert used <= {*IN_EXCEL_2016.split(), *all_formulas()}, place
            assert not isinstance(value, ArrayFormula) or len(formula) <= 255, place


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_preview_shows_the_decision_on_one_page_and_no_error(name):
    book = openpyxl.load_workbook(template_file(name), data_only=True)
    first = book.worksheets[0]
    assert book.active is first
    assert re.search(r"\d", first["A3"].value)
    assert first.sheet_properties.pageSetUpPr.fitToPage
    assert first.page_setup.fitToHeight in {None, 1}
    shown = [
        value for (sheet, _), value in cells_of(template_file(name), True).items() if sheet != "Workings"
    ]
    assert not [value for value in shown if str(value).startswith("#")]
    charts = [part for path, part in parts_of(template_file(name)).items() if path.startswith("xl/charts/")]
    assert charts
    assert all(b"<c:pt " in chart and chart.count(b"<c:title>") >= 3 for chart in charts)


@pytest.mark.parametrize("name", TEMPLATES)
def test_the_report_has_room_for_every_result(name):
    book = openpyxl.load_workbook(template_file(name), data_only=True)
    column = next(cell.column for cell in book["Workings"][1] if cell.value == "report")
    labels = [row[0] for row in book["Workings"].iter_rows(2, 71, column, column, values_only=True)]
    assert set(labels) - {"Note", "#N/A"} <= {cell.value for cell in book["Report"]["A"]}
