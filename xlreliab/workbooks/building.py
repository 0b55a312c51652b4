"""Builds the workbooks that ship. Run `python -m xlreliab.workbooks.building` after changing one."""

import sys
import tempfile
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

from xlreliab.hosts.disk import replacing
from xlreliab.hosts.headless import calculate_values, calculate_workbook
from xlreliab.workbooks.catalogue import SHIPPED, template_file
from xlreliab.workbooks.sheet import new_book


def build(name: str, target: Path) -> None:
    if name == "self_check":  # a stored PASS would show in a preview, where nothing runs
        with replacing(target) as draft:
            _write(name, draft, {})
        return
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, target.name)
        _write(name, draft, {})
        _write(name, draft, calculate_values(draft).values)  # again, for the charts' stored copies
        calculation = calculate_workbook(draft, target)
    if problems := (*calculation.uncalculated, *calculation.refused, *calculation.outgrown):
        raise ValueError(f"{name}: {problems[:5]}")


def _write(name: str, path: Path, values: Mapping[str, Mapping[str, object]]) -> None:
    with new_book(path, f"xlreliab {name.replace('_', '-')}", values) as book:
        import_module(f"xlreliab.workbooks.templates.{name}").build(book)


if __name__ == "__main__":
    for chosen in sys.argv[1:] or SHIPPED:
        build(chosen, template_file(chosen))
        print(f"Built {template_file(chosen)}")
