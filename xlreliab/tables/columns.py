"""One column of cells as numbers, dates or labels. A cell that cannot be read becomes NaN."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlreliab.core.arrays import Flags, Floats, Ints
from xlreliab.tables import dates, numbers
from xlreliab.tables.cells import ERROR_OF_COM_CODE, Cell, as_text, is_blank

_LEAST_ERROR_CODE, _MOST_ERROR_CODE = min(ERROR_OF_COM_CODE), max(ERROR_OF_COM_CODE)


@dataclass(frozen=True)
class Labels:
    """Row i reads `names[codes[i]]`. Names come in the order of first appearance."""

    codes: Ints
    names: list[str]


class Cells:
    """Work is done once per distinct text, and not at all per cell where a column holds only numbers."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self.cells = cells
        self.types = set(map(type, cells))

    @cached_property
    def distinct(self) -> dict[Cell, None]:
        return dict.fromkeys(self.cells)

    def texts(self) -> list[str]:
        if not any(issubclass(kind, str) for kind in self.types):
            return []
        return [cell for cell in self.distinct if isinstance(cell, str)]

    def rows_holding(self, wanted: set[Cell]) -> Flags:
        if not wanted:
            return np.zeros(len(self.cells), dtype=bool)
        return np.fromiter(map(wanted.__contains__, self.cells), dtype=bool, count=len(self.cells))

    def blanks(self) -> Flags:
        none: set[Cell] = {None} if type(None) in self.types else set()
        return self.rows_holding(none.union(filter(is_blank, self.texts())))

    def numbers(self, mark: str) -> Floats:
        if (values := self._plain_numbers()) is not None:
            return values
        return self._converted(lambda text: numbers.number_in_text(text, mark), numbers.number_in_cell)

    def dates(self, order: str, from_1904: bool) -> Floats:
        if (values := self._plain_numbers()) is not None:
            values += dates.DAYS_FROM_1900_TO_1904 * from_1904
            if not np.any((values < dates.LEAST_DATE_SERIAL) | (values > dates.MOST_DATE_SERIAL)):
                return values
        return self._converted(
            lambda text: dates.date_in_text(text, order), lambda cell: dates.date_in_cell(cell, from_1904)
        )

    def labels(self) -> Labels:
        code_of_name: dict[str, int] = {}
        cells, distinct = self.cells, self.distinct
        if bool in self.types:  # to a dictionary, TRUE is 1
            cells = [as_text(cell) if isinstance(cell, bool) else cell for cell in cells]
            distinct = dict.fromkeys(cells)
        code_of = {cell: code_of_name.setdefault(as_text(cell), len(code_of_name)) for cell in distinct}
        codes = np.fromiter(map(code_of.__getitem__, cells), dtype=np.intp, count=len(cells))
        return Labels(codes, list(code_of_name))

    def _plain_numbers(self) -> Floats | None:
        if not self.types <= {float, int, type(None)}:
            return None
        try:
            values = np.array(self.cells, dtype=np.float64)
        except OverflowError:
            return None
        values[np.isinf(values) | ((values >= _LEAST_ERROR_CODE) & (values <= _MOST_ERROR_CODE))] = np.nan
        return values

    def _converted(
        self, from_text: Callable[[str], float | None], from_other: Callable[[Cell], float | None]
    ) -> Floats:
        of_text = {text: from_text(text) for text in self.texts()}
        values = [of_text[cell] if isinstance(cell, str) else from_other(cell) for cell in self.cells]
        return np.array(values, dtype=np.float64)
