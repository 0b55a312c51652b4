"""Writes reference.md from the functions' declarations."""

import inspect
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from xlreliab.formulas import all_formulas
from xlreliab.formulas.engine.declaration import ColumnOption, Formula, Input
from xlreliab.formulas.engine.reading import ReadsTables
from xlreliab.formulas.engine.signature import parameters

PAGE = Path(__file__).with_name("reference.md")
_OPENING = """# Function reference

<!-- Written by docs/build_reference.py. Change the declarations in xlreliab/formulas instead. -->

Every function ends with two optional arguments.

- `show` is empty for the answer, `"report"` for everything, `"notes"` for the cautions, or the name of one
  result or table. A table has a header row.
- `options` is text such as `"shape=1.57; rate=0.000803"`, or a range of two columns with names and values.
  Blank values are ignored.

[Your data](data.md) describes the tables that the functions take. Every function has the option `errors`, and
every one that reads a table has the other three:
"""


def reference() -> str:
    formulas = all_formulas()
    links = " · ".join(f"[{name}](#{name.lower()})" for name in formulas)
    blocks = [_OPENING.strip(), _inputs("Option", ReadsTables.options.values()), links]
    return (
        "\n\n".join([*blocks, *(block for formula in formulas.values() for block in _section(formula))])
        + "\n"
    )


def _section(formula: type[Formula]) -> Iterator[str]:
    signature = ", ".join(p.name if p.required else f"[{p.name}]" for p in parameters(formula))
    yield f"## {formula.name}"
    yield f"`{formula.name}({signature})`"
    yield inspect.getdoc(formula) or ""
    yield f"**Answer:** {formula.answer_help}. **Example:** `{formula.example}`"
    yield _inputs("Argument", formula.arguments)
    outputs = ([f"`{name}`", "Table. " * out.is_table + out.label] for name, out in formula.outputs.items())
    yield _table(["`show`", "Gives"], outputs)
    own = [option for name, option in formula.options.items() if name not in ReadsTables.options]
    if settings := [option for option in own if not isinstance(option, ColumnOption)]:
        yield _inputs("Option", settings)
    if columns := [f"`{option.name}`" for option in own if isinstance(option, ColumnOption)]:
        yield f"Options that name a column by its header: {', '.join(columns)}."


def _inputs(title: str, inputs: Iterable[Input[Any]]) -> str:
    rows = ([f"`{i.name}`", i.help, i.kind.description if i.kind else "a range", _default(i)] for i in inputs)
    return _table([title, "Meaning", "Takes", "Default"], rows)


def _default(given: Input[Any]) -> str:
    if isinstance(given.default, bool):
        return "yes" if given.default else "no"
    if isinstance(given.default, float | int):
        return f"{given.default:g}"
    return given.default if isinstance(given.default, str) else ""


def _table(header: list[str], rows: Iterable[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
