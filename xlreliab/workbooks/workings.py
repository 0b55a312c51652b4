"""A template's hidden sheet: its settings blocks, its switches, and the tables behind its charts."""

from collections.abc import Mapping

from xlreliab.workbooks import look
from xlreliab.workbooks.formula_text import blank_kept
from xlreliab.workbooks.sheet import Area, Content, Live, Sheet


class Workings:
    """Blocks stand side by side, each under its title."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        sheet.worksheet.hide()
        sheet.worksheet.set_column_pixels(0, 0, 140)
        self._next_row, self._next_column = 0, 3

    def named(self, name: str, formula: str) -> str:
        self.sheet.put(self._next_row, 0, name)
        cell = self.sheet.put(self._next_row, 1, Live(formula))
        self._next_row += 1
        return self.sheet.book.define(name, cell)

    def rows(self, title: str, rows: list[list[Content]]) -> Area:
        area = self._room(title, len(rows), max(map(len, rows)))
        for row, cells in enumerate(rows, area.row):
            for column, content in enumerate(cells, area.column):
                self.sheet.put(row, column, content)
        return area

    def settings(self, name: str, inputs: Mapping[str, object], more: str = "") -> str:
        return self.sheet.book.define(name, self.rows(name, settings_rows(inputs, more)))

    def block(self, title: str, formula: str, height: int, width: int, when: str = "") -> Area:
        """A table from one of our functions. Rows that it does not fill hold #N/A."""
        area = self._room(title, height, width)
        return self.sheet.put_array(area, f"IF({when},{formula},NA())" if when else formula)

    def for_chart(self, block: Area, column: int, transform: str = "{}") -> Area:
        """A column below its header. Charts skip #N/A, but draw text as 0.

        Not an array formula: LibreOffice drops the stored values of those, even where it lacks our functions.
        """
        cells = (block.cell(row, column).address for row in range(1, block.height))
        return self.rows("chart", [[Live(f"IF(ISNUMBER({c}),{transform.format(c)},NA())")] for c in cells])

    def labels_for_chart(self, block: Area, column: int) -> Area:
        return self.rows("chart", [[shown(block.cell(row, column))] for row in range(1, block.height)])

    def _room(self, title: str, height: int, width: int) -> Area:
        area = Area(self.sheet.name, 1, self._next_column, height, width)
        self.sheet.put(0, area.column, title, look.STRONG)
        self._next_column += width + 1
        return area


def settings_rows(inputs: Mapping[str, object], more: str = "") -> list[list[Content]]:
    """Each option with the cell or formula that gives it. `more` is a cell of options as text."""
    rows: list[list[Content]] = [[option, Live(blank_kept(source))] for option, source in inputs.items()]
    return [*rows, [Live(f'{more}&";"'), None]] if more else rows


def shown(cell: Area) -> Live:
    """A block's cell for a page, without the padding."""
    return Live(f'IF(ISERROR({cell}),"",{cell})')
