"""The add-in for Excel on Windows. Imports wait, because Excel's Python process starts through here too."""

from pathlib import Path

from xlreliab.hosts.findings import Finding


def install(to: Path | None = None) -> list[str]:
    """Put the add-in where Excel loads it, or only build it into the folder `to`. Gives lines to print."""
    from xlreliab.hosts.excel import installing

    return installing.install() if to is None else installing.build_into(to)


def uninstall() -> list[str]:
    from xlreliab.hosts.excel import installing

    return installing.uninstall()


def doctor() -> list[Finding]:
    from xlreliab.hosts.excel import checks

    return checks.findings()
