import pytest

from tests.hosts.excel.stand_in import Excel
from xlreliab.hosts import excel as excel_host


@pytest.fixture(scope="session")
def add_in(tmp_path_factory):
    folder = tmp_path_factory.mktemp("add_in")
    excel_host.install(folder)
    return folder / "xlreliab.xlam"


@pytest.fixture
def excel(add_in):
    return Excel(add_in)
