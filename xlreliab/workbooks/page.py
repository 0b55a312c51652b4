"""Laying a sheet out from the top down, in panes that may stand side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import ceil
from typing import Any

from xlreliab.workbooks import look
from xlreliab.workbooks.charts import Chart, add_chart
from xlreliab.workbooks.look import Style
from xlreliab.workbooks.sheet import Area, Content, Live, Sheet

COLUMNS = [68] * 12
_LINES_A_ROW = 1.25


@dataclass(frozen=True)
class Field:
    """An input cell. `rule` is a validation as XlsxWriter takes it."""

    name: str
    label: str
    example: Content = None
    unit: Content = None
    rule: dict[str, Any] = field(default_factory=dict)
    style: Style = field(default_factory=dict)
    hint: str = ""


def _rule(message: str, validate: str, criteria: str, **limits: float) -> dict[str, Any]:
    return {"validate": validate, "criteria": criteria, "error_message": f"Give {message}.", **limits}


def one_of(*choices: str, only: bool = True) -> dict[str, Any]:
    return {"validate": "list", "source": list(choices), "show_error": only}


ABOVE_ZERO = _rule("a number above 0", "decimal", ">", value=0)
ZERO_OR_MORE = _rule("a number of 0 or more", "decimal", ">=", value=0)
WHOLE = _rule("a whole number", "integer", ">=", value=0)
SHARE = _rule("a percentage, such as 5%", "decimal", "between", minimum=1e-9, maximum=1)
A_DATE = _rule("a date", "decimal", "between", minimum=10_000, maximum=100_000)
AS_PERCENT: Style = {"num_format": "0.0%"}
AS_MONEY: Style = {"num_format": "[>=1000]#,##0;General"}
AS_DATE: Style = {"num_format": "yyyy-mm-dd"}
AS_TEXT: Style = {"num_format": "@"}


@dataclass
class Pane:
    sheet: Sheet
    row: int
    column: int
    width: int
    inputs: dict[str, Field] = field(default_factory=dict)  # of the whole page, by name

    def split(self, *widths: int) -> list["Pane"]:
        starts = [self.column + sum(widths[:index]) for index in range(len(widths))]
        return [Pane(self.sheet, self.row, *place, self.inputs) for place in zip(starts, widths, strict=True)]

    def after(self, *panes: "Pane") -> None:
        self.row = max(pane.row for pane in panes)

    def put(self, content: Content, style: Style, rows: int = 1) -> Area:
        cell = self.sheet.put(self.row, self.column, content, style, self.width, rows)
        self.row += rows
        return cell

    def heading(self, text: str, indent: int = 0) -> None:
        self.row += 1
        self.put(text, look.HEADING | {"indent": indent})

    def paragraph(self, text: str, style: Style = look.QUIET) -> None:
        pixels = sum(self.sheet.column_pixels[self.column : self.column + self.width])
        lines = look.lines_needed(text, pixels * 10 / style.get("font_size", 10))
        self.put(text, style | look.PARAGRAPH, ceil(lines / _LINES_A_ROW))

    def input(self, item: Field, spans: tuple[int, int] = (3, 2)) -> str:
        """Gives the cell's name. What the label and the cell leave of the width is for the unit."""
        sheet, (label, across) = self.sheet, spans
        self.inputs[item.name] = item
        sheet.put(self.row, self.column, item.label, look.TEXT, label)
        cell = self.input_cell(item, self.column + label, across)
        if item.unit is not None:
            rest = self.width - label - across
            sheet.put(self.row, cell.column + across, item.unit, look.QUIET | {"indent": 1}, rest)
        self.row += 1
        return sheet.book.define(item.name, cell)

    def input_cell(self, item: Field, column: int, across: int = 1) -> Area:
        cell = self.sheet.put(self.row, column, item.example, look.INPUT | look.RIGHT | item.style, across)
        if item.rule or item.hint:
            rule = (item.rule or {"validate": "any"}) | ({"input_message": item.hint} if item.hint else {})
            self.sheet.worksheet.data_validation(cell.row, cell.column, cell.row, cell.column, rule)
        return cell

    def result(self, name: str, label: Content, formula: str, style: Style = look.FIGURE) -> str:
        """Gives the cell's name."""
        weight = {"bold": True} if style.get("bold") else {}
        self.sheet.put(self.row, self.column, label, look.CELL | weight | {"indent": 1}, self.width - 1)
        style = look.CELL | style | {"shrink": True}
        cell = self.sheet.put(self.row, self.column + self.width - 1, Live(formula), style)
        self.row += 1
        return self.sheet.book.define(name, cell)

    def table(
        self,
        header: Sequence[Content],
        rows: Sequence[Sequence[Content]],
        styles: Sequence[Style],
        spans: Sequence[int] = (),
        header_rows: int = 1,
    ) -> Area:
        body = self.sheet.table(self.row, self.column, header, rows, styles, spans, header_rows)
        self.row = body.row + body.height
        return body

    def groups(self, *titles: tuple[str, int]) -> None:
        """A header row above a table's own, with each title across several columns."""
        for pane, (title, _) in zip(self.split(*(span for _, span in titles)), titles, strict=True):
            pane.put(title, look.HEADER | {"align": "center", "left": 1, "left_color": "#FFFFFF"})
        self.row += 1

    def charts(self, *charts: Chart, rows: int = 13) -> None:
        for pane, chart in zip(self.split(*[self.width // len(charts)] * len(charts)), charts, strict=True):
            add_chart(self.sheet, Area(self.sheet.name, self.row, pane.column, rows, pane.width), chart)
        self.row += rows


class Page(Pane):
    def __init__(self, sheet: Sheet, title: str, subtitle: str) -> None:
        super().__init__(sheet, 0, 0, len(sheet.column_pixels))
        self._breaks: list[int] = []
        self.put(title, look.TITLE)
        self.paragraph(subtitle)

    def new_sheet_of_paper(self) -> None:
        self._breaks.append(self.row)

    def finish(self) -> None:
        worksheet = self.sheet.worksheet
        worksheet.print_area(0, 0, self.row - 1, self.width - 1)
        worksheet.center_horizontally()
        worksheet.set_h_pagebreaks(self._breaks)
        worksheet.fit_to_pages(1, 0 if self._breaks else 1)
