"""The workbook's cells during one calculation: which are ready, which still wait, and which failed."""

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Iterator

from xlreliab.hosts.headless.book import Book, FormulaCell
from xlreliab.hosts.headless.library import Library
from xlreliab.hosts.headless.values import Area, Array, Uncalculable, Value, check_array_size


class Waiting(Exception):
    """The formula needs these others first."""

    def __init__(self, formulas: list[FormulaCell]) -> None:
        self.formulas = formulas


class DependsOnFailure(Uncalculable):
    def __init__(self, origin: str) -> None:
        super().__init__(f"it depends on {origin}, which could not be calculated")
        self.origin = origin


class _Marks:
    """A set of cells that is quick to search by area. Rows are negated: the top one leaves most often."""

    def __init__(self) -> None:
        self._rows: dict[int, dict[int, list[int]]] = defaultdict(dict)

    def add(self, area: Area) -> None:
        for column in range(area.left, area.right + 1):
            rows = self._rows[area.sheet].setdefault(column, [])
            for row in range(area.bottom, area.top - 1, -1):
                insort(rows, -row)

    def remove(self, area: Area) -> None:
        for _, rows, span in self._spans(area):
            del rows[span]

    def within(self, area: Area) -> Iterator[tuple[int, int, int]]:
        for column, rows, span in self._spans(area):
            yield from ((area.sheet, -row, column) for row in reversed(rows[span]))

    def _spans(self, area: Area) -> Iterator[tuple[int, list[int], slice]]:
        columns = self._rows[area.sheet]
        for column in range(area.left, area.right + 1) if area.width < len(columns) else columns:
            if area.left <= column <= area.right and (rows := columns.get(column)):
                yield column, rows, slice(bisect_left(rows, -area.bottom), bisect_right(rows, -area.top))


class Cells:
    def __init__(self, book: Book) -> None:
        self.book = book
        self.library = Library(book)
        self.formulas = [formula for sheet in book.sheets for formula in sheet.formulas]
        self.owners: dict[tuple[int, int, int], FormulaCell] = {}
        self._waiting, self._failed = _Marks(), _Marks()
        self._failure_origins: dict[FormulaCell, str] = {}
        for formula in reversed(self.formulas):
            self.owners.update(dict.fromkeys(places_in(formula.block), formula))
            self._waiting.add(formula.block)

    def require(self, area: Area) -> None:
        """Return only if every cell of the area has its final value."""
        if waiting := dict.fromkeys(self.owners[place] for place in self._waiting.within(area)):
            raise Waiting(list(waiting))
        for place in self._failed.within(area):
            raise DependsOnFailure(self._failure_origins[self.owners[place]])

    def read(self, area: Area) -> Value | Array:
        self.require(area)
        sheet = self.book.sheets[area.sheet]
        if area.is_cell:
            return sheet.value(area.top, area.left)
        check_array_size(area.height, area.width)
        return sheet.rows(area)

    def fill(self, formula: FormulaCell, rows: Array, failure_origin: str | None = None) -> None:
        """Give the formula's cells their values. A spilling formula's block takes their size."""
        self._waiting.remove(formula.block)
        block = formula.block.resized(len(rows), len(rows[0]))
        if block != formula.block:
            for place in places_in(formula.block):
                self._store(place, None)
                self.owners.pop(place, None)
            self.owners.update(dict.fromkeys(places_in(block), formula))
            formula.block = block
        for place, value in zip(places_in(block), (value for row in rows for value in row), strict=True):
            self._store(place, 0.0 if value is None else value)
        if failure_origin:
            self._failed.add(block)
            self._failure_origins[formula] = failure_origin

    def _store(self, place: tuple[int, int, int], value: Value) -> None:
        sheet, row, column = place
        self.book.sheets[sheet].store(row, column, value)
        self.library.note_change(sheet, row, column, value)


def places_in(area: Area) -> Iterator[tuple[int, int, int]]:
    for row in range(area.top, area.bottom + 1):
        for column in range(area.left, area.right + 1):
            yield area.sheet, row, column


def overlap(one: Area, other: Area) -> Area | None:
    top, left = max(one.top, other.top), max(one.left, other.left)
    bottom, right = min(one.bottom, other.bottom), min(one.right, other.right)
    is_shared = one.sheet == other.sheet and top <= bottom and left <= right
    return Area(one.sheet, top, left, bottom, right) if is_shared else None
