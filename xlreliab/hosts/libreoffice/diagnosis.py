"""Why the formulas do not work in Calc, ending with one real calculation there."""

import math
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from xlreliab.core.errors import InputError
from xlreliab.formulas import all_formulas
from xlreliab.formulas.engine.evaluation import evaluate
from xlreliab.hosts.findings import Finding
from xlreliab.hosts.libreoffice.basic import StandardLibrary
from xlreliab.hosts.libreoffice.installation import NEEDS_PYTHON_SUPPORT, has_extension
from xlreliab.hosts.libreoffice.office import Office, find_office

_INSTALL = "Close LibreOffice and run xlreliab install --libreoffice"
_TRIAL = "A formula in Calc"
_AGES = (120.0, 340.0, 410.0, 575.0)
_OFFICE = "urn:oasis:names:tc:opendocument:xmlns:office:1.0"
_WORKBOOK = f"""<?xml version="1.0" encoding="UTF-8"?>
<office:document xmlns:office="{_OFFICE}" xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
 xmlns:of="urn:oasis:names:tc:opendocument:xmlns:of:1.2" office:version="1.2"
 office:mimetype="application/vnd.oasis.opendocument.spreadsheet">
<office:body><office:spreadsheet><table:table table:name="Trial">{{rows}}
<table:table-row><table:table-cell table:formula='of:=WEIBULL_MLE([.A1:.A{len(_AGES)}];"shape")'/>
</table:table-row></table:table></office:spreadsheet></office:body></office:document>"""
_ROW = '<table:table-row><table:table-cell office:value-type="float" office:value="{}"/></table:table-row>'


def doctor() -> list[Finding]:
    findings = []
    try:
        office = find_office()
        findings.append(Finding(True, "LibreOffice", str(office.programs), ""))
        library = StandardLibrary(office.profile)
        rivals = ", ".join(library.rivals())
        findings += [
            _finding(library.is_current(), "Basic module", str(library.folder), "missing or out of date"),
            _finding(
                not rivals, "Function names", "none is taken", f"you also have {rivals}", "Rename yours"
            ),
        ]
        if office.lock.exists():
            cure = f"Close it and run this again. If it is not open, delete {office.lock}"
            return [*findings, Finding(False, _TRIAL, "not tried, since LibreOffice is open", cure)]
        findings.append(_finding(has_extension(office), "Extension", "installed", "not installed"))
        if all(finding.passed for finding in findings):
            findings.append(_trial(office))
    except InputError as error:
        findings.append(Finding(False, "LibreOffice", error.cause, error.cure))
    return findings


def _finding(passed: bool, check: str, good: str, bad: str, cure: str = _INSTALL) -> Finding:
    return Finding(passed, check, good if passed else bad, "" if passed else cure)


def _trial(office: Office) -> Finding:
    with tempfile.TemporaryDirectory() as name:
        source, calculated = Path(name, "trial.fods"), Path(name, "out", "trial.fods")
        source.write_text(_WORKBOOK.format(rows="".join(map(_ROW.format, _AGES))), encoding="utf-8")
        office.run(
            "soffice", "--headless", "--convert-to", "fods", "--outdir", str(calculated.parent), str(source)
        )
        if not calculated.is_file():
            return Finding(False, _TRIAL, "Calc did not open the workbook", "Install LibreOffice's Calc part")
        cells = ElementTree.parse(calculated).iterfind(".//{*}table-cell")
    cell = next(cell for cell in cells if any(key.endswith("}formula") for key in cell.attrib))
    expected = evaluate(all_formulas()["WEIBULL_MLE"], [_AGES, "shape"])
    shape = float(cell.get(f"{{{_OFFICE}}}value", "nan"))
    return _finding(
        isinstance(expected, float) and math.isclose(shape, expected),
        _TRIAL,
        f"WEIBULL_MLE gave the shape {shape:.4g}, as it does here",
        f"WEIBULL_MLE gave {''.join(cell.itertext()).strip() or 'nothing'}",
        f"{_INSTALL}. Macros must not be switched off. {NEEDS_PYTHON_SUPPORT}",
    )
