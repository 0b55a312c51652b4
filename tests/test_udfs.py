"""`xlreliab.udfs` through xlwings' own decorators, converters, `CallUDF` and VBA generator.

Those load only beside pywin32, so stand-ins take its place. They are never asked for a value.
"""

import ctypes
import importlib
import io
import re
import sys
from datetime import UTC, datetime
from decimal import Decimal
from types import SimpleNamespace
from unittest import mock

import pytest
import pyvbaanalysis
import xlwings

import xlreliab
from tests.support import assert_refused
from xlreliab.formulas import all_formulas
from xlreliab.formulas.engine.signature import parameters

MISSING = -2147352572
NOT_AVAILABLE, SPILL = -2146826246, -2146826243
LIVES = (("age", "status"), (100.0, "failed"), (None, None), (200.0, "running"), (600.0, "failed"))
PYWIN32 = """
    pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com
    win32com.client win32com.server win32com.server.dispatcher win32com.server.policy win32com.server.util
    xlwings._win32patch
"""


@pytest.fixture(scope="module")
def windows():
    """xlwings' COM server and our module, both imported as on Windows."""
    stand_ins = {name: mock.MagicMock() for name in PYWIN32.split()}
    stand_ins["pywintypes"].TimeType = datetime
    stand_ins["pythoncom"].__file__ = "pythoncom.dll"
    stand_ins["win32com"].server.util.unwrap.side_effect = ValueError
    # Not patch.dict on sys.modules, which would also unload what the tests import meanwhile.
    reloaded = [*stand_ins, "xlwings._xlwindows", "xlwings.udfs", "xlwings.com_server", "xlreliab.udfs"]
    before = {name: sys.modules.pop(name) for name in reloaded if name in sys.modules}
    sys.modules.update(stand_ins)
    with (
        mock.patch.dict(vars(xlwings)),
        mock.patch.dict(vars(xlreliab)),
        mock.patch.multiple(
            ctypes, create=True, oledll=mock.DEFAULT, windll=mock.DEFAULT, PyDLL=mock.DEFAULT
        ),
        mock.patch("atexit.register"),
    ):
        engine = xlwings.Engine(impl=importlib.import_module("xlwings._xlwindows").engine)
        com_server = importlib.import_module("xlwings.com_server")
        xlwings.func, xlwings.arg = xlwings.udfs.xlfunc, xlwings.udfs.xlarg
        with mock.patch.dict(xlwings.engines.engines_by_name, excel=engine):
            yield SimpleNamespace(server=com_server.XLPython(), udfs=importlib.import_module("xlreliab.udfs"))
        com_server.loop.close()
    for name in reloaded:
        del sys.modules[name]
    sys.modules.update(before)


@pytest.fixture
def call(windows):
    def call_udf(name, *values):
        omitted = [MISSING] * (len(parameters(all_formulas()[name])) - len(values))
        return windows.server.CallUDF("xlreliab.udfs", name, (*values, *omitted))

    return call_udf


def test_blanks_and_omitted_arguments(call):
    assert call("WEIBULL_MLE", LIVES, "scale", "shape=1") == pytest.approx(900 / 2)
    assert call("WEIBULL_MLE", LIVES, MISSING, (("shape", 1.0), ("at", ""))) == pytest.approx([1, 450])
    assert_refused(call("SPARES", LIVES, None), "horizon")


def test_a_row_is_not_taken_for_a_column(call):
    assert call("WEIBULL_MLE", ((100.0,), (1.0,), (4.0,)), "units", "shape=1") == 3
    assert call("WEIBULL_MLE", ((100.0, 1.0, 4.0),), "units", "shape=1") == 4  # age, status, count


@pytest.mark.parametrize(("code", "name"), [(NOT_AVAILABLE, "#N/A"), (SPILL, "#SPILL!")])
def test_an_error_cell_is_not_a_blank(call, code, name):
    assert_refused(call("WEIBULL_MLE", ((100.0,), (code,), (600.0,))), "row 2", name)
    assert_refused(call("SPARES", LIVES, 36.0, code), "risk", name)


def test_currency_cells(call):
    # Equation 8 of Jun, Park, Hwang and Ju with a shape of 2: the scale times the root of the costs' ratio.
    interval = call("PM_INTERVAL", "", Decimal("100.0000"), Decimal("400.0000"), "", "shape=2; scale=1000")
    assert interval == pytest.approx(500)


def test_date_cells(call):
    day = [datetime(2021, 1, number, tzinfo=UTC) for number in (1, 11, 31)]
    options = (("failure", "CM"), ("start", day[0]), ("end", day[2]))
    header, *rows = call("LIFE_DATA", (("asset", "date", "type"), (4711.0, day[1], "CM")), MISSING, options)
    assert sorted(row[header.index("age")] for row in rows) == [10, 20]


def test_import_functions_writes_sound_vba_with_help_for_every_function(windows):
    source = io.StringIO()
    xlwings.udfs.generate_vba_wrapper("xlreliab.udfs", windows.udfs, source, SimpleNamespace(Name="a.xlsm"))
    assert re.findall(r"(?m)^Function (\w+)\(", source.getvalue()) == list(all_formulas())
    assert (
        "Function SPARES(data, horizon, Optional risk, Optional show, Optional options)" in source.getvalue()
    )
    module = '#Const App = "Microsoft Excel"\nDim XLPy\n' + source.getvalue()
    assert [p.message for p in pyvbaanalysis.analyze_module(module) if p.severity.value == "error"] == []
    for name in all_formulas():
        declared = getattr(windows.udfs, name).__xlfunc__
        assert declared["category"] == "xlreliab"
        assert all(0 < len(part["doc"]) <= 255 for part in [declared["ret"], *declared["args"]])
