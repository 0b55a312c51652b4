"""Workbooks calculated with no spreadsheet program, against hand calculation and against Calc."""

import zipfile
from datetime import date
from importlib import resources

import openpyxl
import pytest
import xlsxwriter

from tests.hosts.libreoffice.driver import CalcError
from tests.package_check import check_package, parts_of
from xlreliab.core.errors import InputError
from xlreliab.hosts.headless import CellError, calculate_values, calculate_workbook

SHEET = "설비's data"
LIVES = [["age", "status"], [100, "failed"], [200, "running"], [600, "failed"]]
MEAN = '"scale","shape=1"'  # 900 / 2


def workbook(path, formulas=(), more=None, **options):
    with xlsxwriter.Workbook(path, options) as book:
        results, data = book.add_worksheet("Results"), book.add_worksheet(SHEET)
        data.add_table(
            "A1:B4", {"name": "Lives", "data": LIVES[1:], "columns": [{"header": h} for h in LIVES[0]]}
        )
        book.define_name("history", "='설비''s data'!$A$1:$B$4")
        for row, formula in enumerate(formulas):
            results.write_formula(row, 0, formula)
        if more:
            more(book, results)
    return path


def rewritten(path, part, old, new):
    parts = parts_of(path)
    assert old in parts[part]
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (parts | {part: parts[part].replace(old, new)}).items():
            archive.writestr(name, content)
    return path


def stored(path):
    return openpyxl.load_workbook(path, data_only=True)["Results"]


@pytest.mark.parametrize(
    "call",
    [
        "WEIBULL_MLE('설비''s data'!A1:B4",
        "weibull_mle('설비''s data'!A:B",
        "WEIBULL_MLE(history",
        "WEIBULL_MLE(Lives[#All]",
        "WEIBULL_MLE(Lives[[age]:[status]]",
        "[1]!WEIBULL_MLE(history",
        "_xludf.WEIBULL_MLE(history",
        r"'C:\Users\kim\XLSTART\xlreliab.xlam'!WEIBULL_MLE(history",
        'WEIBULL_MLE({100,"F";200,"S";600,"F"}',
    ],
)
def test_every_way_to_name_a_function_and_its_table(tmp_path, call):
    calculation = calculate_values(workbook(tmp_path / "a.xlsx", [f"={call},{MEAN})"]))
    assert calculation.uncalculated == ()
    assert calculation.values["Results"]["A1"] == pytest.approx(450)


def test_shared_formulas_as_excel_saves_them(tmp_path):
    path = workbook(tmp_path / "a.xlsx", ["=1", "=2"], lambda _, sheet: sheet.write_column("B1", [6, 12]))
    first = b'<f t="shared" ref="A1:A2" si="0">[1]!PM_INTERVAL("",1,1,,"shape=2; scale="&amp;B1)</f>'
    rewritten(path, "xl/worksheets/sheet1.xml", b"<f>1</f>", first)
    rewritten(path, "xl/worksheets/sheet1.xml", b"<f>2</f>", b'<f t="shared" si="0"/>')
    calculate_workbook(path, path)
    assert [stored(path)[cell].value for cell in ("A1", "A2")] == pytest.approx([6, 12])
    check_package(path)


def test_a_file_that_excel_saved_keeps_every_other_part(tmp_path):
    source = resources.files("xlwings") / "quickstart.xlsm"
    path = tmp_path / "a.xlsm"
    path.write_bytes(source.read_bytes())
    formula = (
        b'<sheetData><row r="1"><c r="A1"><f>[1]!INSPECT_T(0.5,0.1,1,50,30,"cost")</f></c></row></sheetData>'
    )
    before = parts_of(rewritten(path, "xl/worksheets/sheet1.xml", b"<sheetData/>", formula))
    calculate_workbook(path, path)
    assert openpyxl.load_workbook(path, data_only=True).worksheets[0]["A1"].value == pytest.approx(
        41.64, abs=0.005
    )
    assert "xl/vbaProject.bin" in before
    assert [name for name, part in parts_of(path).items() if part != before[name]] == [
        "xl/worksheets/sheet1.xml"
    ]


def test_arrays_are_cropped_padded_or_spilled_and_charts_are_kept(tmp_path):
    def arrays(book, sheet):
        sheet.write_array_formula("C1:E1", '{=WEIBULL_MLE(history,"","shape=1")}')
        sheet.write_array_formula("C3:D4", '{=WEIBULL_MLE(history,"report")}')
        sheet.write_dynamic_array_formula("G1", '=WEIBULL_MLE(history,"","shape=1")')
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Results!$C$1:$D$1"})
        sheet.insert_chart("J1", chart)

    source, target = (
        workbook(tmp_path / "a.xlsx", ["=SUM(_xlfn.ANCHORARRAY(G1))", "=H1*2"], arrays),
        tmp_path / "b.xlsx",
    )
    calculation = calculate_workbook(source, target)
    sheet = stored(target)
    assert [sheet[cell].value for cell in ("A1", "A2", "C1", "D1", "H1")] == pytest.approx(
        [451, 900, 1, 450, 450]
    )
    assert sheet["E1"].value == "#N/A"
    assert [problem.address for problem in calculation.outgrown] == ["C3:D4"]
    assert [n for n, part in parts_of(target).items() if part != parts_of(source)[n]] == [
        "xl/worksheets/sheet1.xml"
    ]
    check_package(target)


def test_each_cell_that_cannot_be_calculated_is_named_and_holds_no_stale_value(tmp_path):
    formulas = ["=NO_SUCH(1)", "=A1+1", "=A3", "=[2]Other!A1", "=IFERROR(A1,7)", "=WEIBULL_MLE(-1)", "=1+1"]
    path = workbook(tmp_path / "a.xlsx", formulas)
    calculation = calculate_workbook(path, path)
    assert [problem.address for problem in calculation.uncalculated] == ["A1", "A2", "A3", "A4", "A5"]
    assert "circular" in calculation.uncalculated[2].reason
    assert [problem.address for problem in calculation.refused] == ["A6"]
    assert [cell.value for cell in stored(path)["A"]][:5] == ["#N/A"] * 5
    assert stored(path)["A7"].value == 2


@pytest.mark.parametrize("from_1904", [False, True])
def test_either_date_system_and_text_that_stays_text(tmp_path, from_1904):
    def orders(book, sheet):
        sheet.write_row("C1", ["asset", "date"])
        sheet.write_string("C2", "=1+1 <&>")
        sheet.write_datetime("D2", date(2021, 1, 11))
        sheet.write_array_formula(
            "F1:J3", '{=LIFE_DATA(C:D,"","failure=*; start=2021-01-01; end=2021-01-31")}'
        )

    path = workbook(tmp_path / "a.xlsx", more=orders, date_1904=from_1904)
    calculate_workbook(path, path)
    assert [stored(path)[cell].value for cell in ("F2", "H2", "H3")] == ["=1+1 <&>", 10, 20]


def test_a_failure_leaves_the_only_copy_as_it_was(tmp_path):
    path = rewritten(workbook(tmp_path / "a.xlsx", ["=1"]), "xl/worksheets/sheet2.xml", b"</sheetData>", b"")
    before = path.read_bytes()
    with pytest.raises(InputError, match="not a sound"):
        calculate_workbook(path, path)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


@pytest.mark.xdist_group("calc")
def test_ordinary_formulas_agree_with_calc(calc, tmp_path):
    data = "'설비''s data'!"
    formulas = [
        "=-2^2+10%*3",
        '="a"&1.5&(1/3>0.3)*1',
        '="B">"a"',
        "=1/0",
        "=IFERROR(1/0,5)",
        "=ROUND(2.675,2)",
        "=ROUNDUP(-2.01,1)",
        "=MOD(-7,3)",
        "=INT(-1.5)",
        "=SUM(history)",
        f"=AVERAGE({data}A:A)",
        f'=COUNTIF({data}B:B,"fail*")',
        f'=SUMIFS({data}A:A,{data}B:B,"failed",{data}A:A,">150")',
        "=VLOOKUP(250,history,2)",
        "=VLOOKUP(250,history,2,FALSE)",
        f'=INDEX({data}A:A,MATCH("running",{data}B:B,0))',
        f'=SUMPRODUCT({data}A2:A4*({data}B2:B4="failed"))',
        f"=SUM(OFFSET({data}A1,1,0,2))",
        '=TEXT(0.256,"0.0%")',
        '=TEXT(DATE(2021,3,4),"yyyy-mm-dd")',
        "=FIXED(1234.567,1)",
        "=EDATE(DATE(2020,1,31),1)",
        "=Z99+1",
        '=Z99=""',
        '=MID(TRIM("  a  bc "),2,2)',
        "=CEILING(7.2,5)",
        "=MAX(Z1:Z9)",
        "=STDEV(history)",
        '=CHOOSE(2,"a","b")',
    ]
    path = workbook(tmp_path / "a.xlsx", formulas)
    ours = calculate_values(path).values["Results"]
    with calc.open(path) as book:
        book.recalculate()
        theirs = book.sheet_values("Results")
    for row, formula in enumerate(formulas, 1):
        value = ours[f"A{row}"]
        wanted = CalcError(value.value) if isinstance(value, CellError) else value
        assert theirs[f"A{row}"] == (pytest.approx(wanted) if isinstance(wanted, float) else wanted), formula
