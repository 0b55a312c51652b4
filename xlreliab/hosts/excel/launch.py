"""What the add-in must know about this Python: the command that starts it, and where its files are."""

import ctypes
import site
import sys
import sysconfig
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from xlreliab.core.errors import InputError
from xlreliab.hosts.disk import bundled_folder

SERVER_MODULE = "xlreliab.hosts.excel.server"
USE_ANOTHER_PYTHON = "Install Python from python.org, install xlreliab there, and run xlreliab install"


@dataclass(frozen=True)
class Launch:
    interpreter: Path
    flags: tuple[str, ...]
    dll_folder: Path
    xlwings_version: str
    template_folder: Path

    @property
    def command(self) -> str:
        """The DLL puts a new class id in place of `$(CLSID)`, and keeps one process per command."""
        return f'"{self.interpreter}" {" ".join(self.flags)} -m {SERVER_MODULE} $(CLSID)'

    def dll(self, bits: int) -> Path:
        return self.dll_folder / f"xlwings{bits}-{self.xlwings_version}.dll"


def this_python() -> Launch:
    version = metadata.version("xlwings")
    # Not resolved: a virtual environment's interpreter may be a link to the bare one.
    executable = Path(sys.executable)
    windowless = executable.with_name("pythonw.exe")
    name = windowless.name if windowless.is_file() else executable.name
    # Both keep the current folder and PYTHONPATH off the import path. -I would hide `pip install --user` too.
    flags = ("-E", "-P") if site.USER_SITE in sys.path else ("-I",)
    return Launch(
        _for_dll(executable.parent) / name,
        flags,
        _for_dll(_dll_folder(f"xlwings64-{version}.dll")),
        version,
        bundled_folder("workbook_templates"),
    )


def is_store_python() -> bool:
    """Windows keeps what a Store app writes to AppData, and its COM classes, out of Excel's sight."""
    return "windowsapps" in (part.casefold() for part in Path(sys.base_prefix).parts)


def _dll_folder(dll_name: str) -> Path:
    recorded = [Path(str(file.locate())) for file in metadata.files("xlwings") or () if file.name == dll_name]
    usual = [Path(sysconfig.get_path("data")), Path(sys.executable).parent]
    folders = [*(dll.resolve().parent for dll in recorded), *usual]
    return next((folder for folder in folders if (folder / dll_name).is_file()), usual[0])


def _for_dll(folder: Path) -> Path:
    """The DLL takes paths in the system's ANSI code page, and reads `$(` as the start of a variable."""
    if _suits_dll(str(folder)):
        return folder
    short = _short_name(folder)
    if not _suits_dll(short):
        raise InputError(
            f"Excel cannot start Python from {folder}: Windows cannot pass that name to xlwings",
            r"Install xlreliab in a folder with a plain name, such as C:\Users\Public\xlreliab",
        )
    return Path(short)


def _suits_dll(path: str) -> bool:
    try:
        path.encode("mbcs" if sys.platform == "win32" else "utf-8")
    except UnicodeEncodeError:
        return False
    return "$(" not in path


def _short_name(folder: Path) -> str:
    """The 8.3 name, where the disk keeps one."""
    short = ctypes.create_unicode_buffer(1024)
    if sys.platform == "win32":
        ctypes.windll.kernel32.GetShortPathNameW(str(folder), short, len(short))
    return str(short.value or folder)
