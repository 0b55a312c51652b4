import logging
import os
import sys

import pytest
from hypothesis import HealthCheck, settings

from tests.hosts.libreoffice.driver import installed_profile, running_calc
from xlreliab import cli
from xlreliab.formulas.engine.evaluation import recent_calls

settings.register_profile(
    "quick", max_examples=40, deadline=None, derandomize=True, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def no_hidden_faults(caplog):
    """A cell turns an unexpected exception into a message, which must not pass for a clear error."""
    recent_calls.clear()
    yield
    faults = [r for r in caplog.get_records("call") if r.name == "xlreliab" and r.levelno >= logging.ERROR]
    assert not faults, logging.Formatter().format(faults[0])


@pytest.fixture(scope="session")
def calc(tmp_path_factory):
    """Real LibreOffice Calc, with our formulas installed in a profile of its own."""
    with running_calc(installed_profile(tmp_path_factory.mktemp("calc"))) as running:
        yield running


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """The command line, in an empty folder. Gives the exit status, the output and the error output."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["xlreliab", *map(str, words)])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        return ended.value.code, *capsys.readouterr()

    return run


def _fail_skip_in_ci(report):
    if report.skipped and os.environ.get("CI") == "true" and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"Nothing may be skipped in CI: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_skip_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_skip_in_ci((yield))
