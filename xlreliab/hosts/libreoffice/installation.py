"""Adds the formulas to LibreOffice Calc for this user, and takes them away again."""

import sys
import tempfile
from pathlib import Path

from xlreliab.core.errors import InputError, shorten
from xlreliab.formulas import all_formulas
from xlreliab.hosts.libreoffice import extension
from xlreliab.hosts.libreoffice.basic import StandardLibrary
from xlreliab.hosts.libreoffice.office import Office, find_office, is_root

NEEDS_PYTHON_SUPPORT = (
    "LibreOffice needs its Python support: python3-uno on Debian, libreoffice-pyuno on Fedora"
)


def install() -> list[str]:
    office = _closed_office()
    library = StandardLibrary(office.profile)
    if not library.index.is_file():
        # The first start fills the profile, and would write over a library made before it.
        office.run("soffice", "--headless", "--terminate_after_init")
    if not library.index.is_file():
        raise InputError(
            f"LibreOffice has no profile in {office.profile}", "Start Calc once, close it, and install again"
        )
    library.check_room()
    with tempfile.TemporaryDirectory() as folder:
        added = office.unopkg("add", "--force", str(extension.build(Path(folder))))
    if added.returncode:
        raise InputError(f"LibreOffice refused the extension ({_brief(added.stdout)})", NEEDS_PYTHON_SUPPORT)
    library.add()
    lines = [
        f"Installed {len(all_formulas())} formulas for LibreOffice Calc in {office.profile}.",
        f"They run in {sys.executable}. Install again if you move or upgrade xlreliab.",
        "Start Calc from your desktop's menu. In a workbook, Ctrl+Shift+F9 calculates everything afresh.",
    ]
    if is_root():
        lines.append("You ran this as root, so only root has the formulas. Each user runs it without sudo.")
    if rivals := library.rivals():
        lines.append(f"Your own {', '.join(rivals)} may answer in place of ours. Rename them.")
    return lines


def uninstall() -> list[str]:
    office = _closed_office()
    had_extension = has_extension(office)
    if had_extension and (removed := office.unopkg("remove", extension.IDENTIFIER)).returncode:
        raise InputError(
            f"LibreOffice kept the extension ({_brief(removed.stdout)})",
            "Remove xlreliab under Tools, Extensions, and run this again",
        )
    if StandardLibrary(office.profile).remove() or had_extension:
        return ["Removed the formulas from LibreOffice Calc."]
    return ["The formulas were not installed in LibreOffice Calc."]


def has_extension(office: Office) -> bool:
    return office.profile.is_dir() and office.unopkg("list", extension.IDENTIFIER).returncode == 0


def _closed_office() -> Office:
    office = find_office()
    if office.lock.exists():
        raise InputError(
            "LibreOffice is open, and would undo the change when it closes",
            f"Close it, with its Quickstarter, and try again. If it is not open, delete {office.lock}",
        )
    return office


def _brief(output: str) -> str:
    return shorten(" ".join(output.split()), 300)
