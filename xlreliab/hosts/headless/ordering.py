"""Every formula of a workbook, each calculated after those that it turns out to need."""

from xlreliab.core.errors import InputError
from xlreliab.hosts.headless.book import Book, FormulaCell
from xlreliab.hosts.headless.cells import Cells, DependsOnFailure, Waiting, overlap, places_in
from xlreliab.hosts.headless.interpreter import Interpreter
from xlreliab.hosts.headless.our_calls import OurCalls
from xlreliab.hosts.headless.values import (
    LAST_COLUMN,
    LAST_ROW,
    Area,
    Array,
    CellError,
    Uncalculable,
    stretched,
)

_MOST_PASSES = 20


class Pass:
    """One calculation of the whole workbook, and what it found to report about each formula."""

    def __init__(self, book: Book) -> None:
        self.cells = Cells(book)
        self.failures: dict[FormulaCell, str] = {}
        self.refusals: dict[FormulaCell, str] = {}
        self.outgrown: dict[FormulaCell, str] = {}
        self._book = book
        self._ours = OurCalls(self.cells)
        self._finished: set[FormulaCell] = set()

    def run(self) -> None:
        # A stack of our own, since a chain of formulas can be a million cells long.
        stack = self.cells.formulas[::-1]
        started: set[FormulaCell] = set()
        while stack:
            formula = stack[-1]
            if formula in self._finished:
                started.discard(stack.pop())
                continue
            started.add(formula)
            try:
                self._calculate(formula)
            except Waiting as waiting:
                if started.isdisjoint(waiting.formulas):
                    stack += reversed(waiting.formulas)
                else:
                    self._fail(formula, Uncalculable("it is part of a circular reference"))
            except Uncalculable as reason:
                self._fail(formula, reason)

    def _calculate(self, formula: FormulaCell) -> None:
        interpreter = Interpreter(self.cells, formula, self._ours)
        result = interpreter.result()
        rows = result if isinstance(result, list) else [[result]]
        block = formula.block
        if formula.kind == "spilling":
            block = block.resized(len(rows), len(rows[0]))
            if self._is_blocked(formula, block):
                self._fail(formula, Uncalculable(f"its result cannot spill into {block.address}"), 1, 1)
                return
        elif (interpreter.calls_ours or formula.kind == "array") and _loses_values(rows, block):
            needed = block.resized(len(rows), len(rows[0])).address
            self.outgrown[formula] = f"its result needs {needed}, and only {block.address} shows it"
        self.cells.fill(formula, stretched(rows, block.height, block.width))
        self._finished.add(formula)
        if interpreter.refusal:
            self.refusals[formula] = interpreter.refusal

    def _fail(self, formula: FormulaCell, reason: Uncalculable, height: int = 0, width: int = 0) -> None:
        own_place = self._book.place(formula.block.resized(1, 1))
        rows = stretched(CellError.NA, height or formula.block.height, width or formula.block.width)
        self.cells.fill(formula, rows, reason.origin if isinstance(reason, DependsOnFailure) else own_place)
        self._finished.add(formula)
        self.failures[formula] = str(reason)

    def _is_blocked(self, formula: FormulaCell, block: Area) -> bool:
        if block.is_cell:
            return False
        sheet = self._book.sheets[block.sheet]
        obstacles = [*sheet.merged, *(table.area for table in self._book.tables.values())]
        if block.bottom > LAST_ROW or block.right > LAST_COLUMN or any(overlap(block, o) for o in obstacles):
            return True
        owners = self.cells.owners
        return any(
            owners[place] is not formula if place in owners else sheet.value(*place[1:]) is not None
            for place in places_in(block)
        )


def _loses_values(rows: Array, block: Area) -> bool:
    beyond = [*rows[block.height :], *(row[block.width :] for row in rows[: block.height])]
    return any(value not in (None, "", CellError.NA) for row in beyond for value in row)


def calculated(book: Book) -> Pass:
    """Calculate until no spilled array changes its size, since others may have read its new cells."""
    for _ in range(_MOST_PASSES):
        latest = Pass(book)
        blocks = [formula.block for formula in latest.cells.formulas]
        latest.run()
        if blocks == [formula.block for formula in latest.cells.formulas]:
            return latest
    raise InputError(
        "The workbook's spilled arrays change their size on every calculation",
        "Look for one whose size depends on its own cells or on random numbers",
    )
