"""Live formulas in LibreOffice Calc: Basic functions call an extension, which asks a worker process."""

from xlreliab.hosts.libreoffice.diagnosis import doctor
from xlreliab.hosts.libreoffice.installation import install, uninstall

__all__ = ["doctor", "install", "uninstall"]
