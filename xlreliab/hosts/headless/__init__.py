"""Calculates a workbook with no spreadsheet program, and stores the values in its own XML."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from xlreliab.core.errors import InputError
from xlreliab.hosts.disk import replacing
from xlreliab.hosts.headless.addresses import area_at, split_sheet
from xlreliab.hosts.headless.book import Book, FormulaCell
from xlreliab.hosts.headless.cells import places_in
from xlreliab.hosts.headless.ordering import Pass, calculated
from xlreliab.hosts.headless.package import Package, opened, refusing_damage
from xlreliab.hosts.headless.patching import patched
from xlreliab.hosts.headless.values import CellError, Value, cell_address

__all__ = ["Calculation", "CellError", "CellProblem", "calculate_values", "calculate_workbook"]


@dataclass(frozen=True)
class CellProblem:
    """`address` is a range for an array formula."""

    sheet: str
    address: str
    reason: str


@dataclass(frozen=True)
class Calculation:
    formula_count: int  # of those that were calculated
    uncalculated: tuple[CellProblem, ...]  # these now hold #N/A
    refused: tuple[CellProblem, ...]  # one of our functions gave #INPUT! or #NOFIT!, shown or not
    outgrown: tuple[CellProblem, ...]  # the result is larger than the cells that show it
    values: Mapping[str, Mapping[str, Value]]  # of every cell that a formula fills, by sheet and address
    named: Mapping[str, Value]  # of every single cell with a name of the whole workbook, in lower case


def calculate_values(source: Path) -> Calculation:
    """Calculate the workbook, and write nothing."""
    with opened(source) as package:
        return _summary(calculated(_book(package, source)))


def calculate_workbook(source: Path, target: Path) -> Calculation:
    """Calculate the workbook and save it as `target`, which may be `source`."""
    if target.suffix.lower() != source.suffix.lower():
        raise InputError(
            f"{target.name} would hold the same kind of file as {source.name}, which Excel would not open",
            f"Give it the ending {source.suffix or '.xlsx'} too",
        )
    with replacing(target) as draft, opened(source) as package:
        book = _book(package, source)
        old_blocks = [[formula.block for formula in sheet.formulas] for sheet in book.sheets]
        finished = calculated(book)
        with refusing_damage(source):
            parts = {
                sheet.part: patched(package.read(sheet.part), sheet, blocks, finished.failures)
                for sheet, blocks in zip(book.sheets, old_blocks, strict=True)
                if blocks
            }
        with refusing_damage(source, is_writing=True):
            package.copy_to(draft, parts)
    return _summary(finished)


def _book(package: Package, source: Path) -> Book:
    with refusing_damage(source):
        book = package.book(source.name)
    if book.rounds_as_shown:
        raise InputError(
            f'{source.name} has "Set precision as displayed" on, which calc cannot follow',
            "Switch it off under File, Options, Advanced, or calculate the workbook in Excel",
        )
    return book


def _summary(finished: Pass) -> Calculation:
    sheets, formulas = finished.cells.book.sheets, finished.cells.formulas

    def problems(reasons: Mapping[FormulaCell, str]) -> tuple[CellProblem, ...]:
        listed = filter(reasons.__contains__, formulas)
        return tuple(CellProblem(sheets[f.block.sheet].name, f.block.address, reasons[f]) for f in listed)

    return Calculation(
        formula_count=len(formulas) - len(finished.failures),
        uncalculated=problems(finished.failures),
        refused=problems(finished.refusals),
        outgrown=problems(finished.outgrown),
        values={
            sheet.name: {
                cell_address(row, column): sheet.value(row, column)
                for formula in sheet.formulas
                for _, row, column in places_in(formula.block)
            }
            for sheet in sheets
        },
        named=dict(_named_values(finished.cells.book)),
    )


def _named_values(book: Book) -> Iterator[tuple[str, Value]]:
    for (scope, name), definition in book.names.items():
        sheet_name, address = split_sheet(definition)
        sheet = book.sheet_index(sheet_name) if sheet_name and scope is None else None
        if sheet is not None and (area := area_at(address, sheet, (0, 0))) and area.is_cell:
            yield name, book.sheets[sheet].value(area.top, area.left)
