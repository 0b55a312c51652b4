"""A template's first sheet: the decision with its cautions, the inputs, and the paste areas."""

from collections.abc import Sequence

from xlreliab.formulas.engine.showing import NO_NOTES
from xlreliab.workbooks import look
from xlreliab.workbooks.formula_text import (
    NOTHING,
    Showable,
    constant,
    first_that_holds,
    literal,
    sentence,
    to_five_digits,
)
from xlreliab.workbooks.look import Style
from xlreliab.workbooks.page import AS_TEXT, COLUMNS, Field, Page, Pane, one_of
from xlreliab.workbooks.paste_area import PasteArea
from xlreliab.workbooks.sheet import Area, Book, Live, Sheet
from xlreliab.workbooks.workings import Workings

ANSWERED = "answered"  # the name of the cell that says whether there is an answer
_NOTE_ROWS = 30
_REPORT_ROWS = 70
_CAUTIONS_ON_TOP = 3
_OUTGROWN = (
    "The pasted table does not fit its yellow area. Clear it, and paste only the columns and rows needed."
)
_NO_ADD_IN = (
    "The xlreliab formulas are not running here. Press Repair formulas on the xlreliab tab, or run "
    "xlreliab install. With no add-in, save this file and run xlreliab calc on it."
)
_LEFTOVER = (
    "• The example's last row is still in the paste area. If you pasted over the example, clear the area "
    "and paste again."
)


def time_unit(example: str) -> Field:
    units = one_of("hours", "days", "months", "years", "meter hours", "km", "cycles", only=False)
    return Field("in_unit", "Unit of time", example, "of all ages and times", units)


def more_options(name: str, example: str) -> Field:
    hint = f"Any option in the function reference, with semicolons between, such as: {example}"
    return Field(name, "More options", None, None, {}, AS_TEXT | look.TEXT, hint)


class PlannerPage(Page):
    """Call `paste`, lay out the inputs, then `ask`, lay out the results, then `example` and `decide`."""

    def __init__(self, book: Book, name: str, title: str, other_sheet: str) -> None:
        sheet = book.sheet(name, COLUMNS)
        super().__init__(
            sheet, title, "Fill in the yellow cells; * is needed. Paste your data on the right →"
        )
        self._report = book.sheet("Report", [400, 460])
        self.other_sheet: Sheet = book.sheet(other_sheet)
        self.workings = Workings(book.sheet("Workings"))
        self._top = Pane(sheet, self.row, 0, self.width)
        self.row += 10
        self._areas: list[PasteArea] = []
        self._beyond: list[Area] = []
        self._free_column = self.width

    def paste(self, pasted: PasteArea) -> Area:
        area, beyond = pasted.write(self.sheet, self._free_column)
        self._areas.append(pasted)
        self._beyond += beyond
        self._free_column = area.column + area.width
        return area

    def ask(self, call: Showable, show: str, needed: Sequence[str]) -> str:
        """Makes the call on which all else waits, once every one of `needed` holds. Gives its cell's name."""
        workings = self.workings
        beyond = ",".join(map(str, dict.fromkeys(self._beyond)))
        workings.named("outgrown", f"COUNTA({beyond})>0")
        workings.named("filled_in", f"AND({','.join(needed)})")
        answer = workings.named("answer", f'IF(AND(filled_in,NOT(outgrown)),{call.show(show)},"")')
        workings.named(ANSWERED, f'IF(ISERROR({answer}),FALSE,AND({answer}<>"",LEFT({answer},1)<>"#"))')
        return answer

    def result_of(
        self, pane: Pane, call: Showable, name: str, label: str, style: Style = look.FIGURE, when: str = ""
    ) -> str:
        condition = f"AND({ANSWERED},{when})" if when else ANSWERED
        return pane.result(f"result_{name}", label, f'IF({condition},{call.show(name)},"")', style)

    def decide(
        self,
        decision: str,
        prompt: str,
        call: Showable,
        reported: int,
        when: str = ANSWERED,
        source: tuple[str, Showable] | None = None,
        hint: str = NOTHING,
    ) -> None:
        """`reported` is the rows of the call's report before its notes. `source` is a call that feeds it,
        with the condition under which it does. `hint` is a formula whose text follows an error."""
        formula = first_that_holds(
            ("outgrown", literal(_OUTGROWN)),
            ("NOT(filled_in)", literal(prompt)),
            ("ISERROR(answer)", literal(_NO_ADD_IN)),
            (f"NOT({ANSWERED})", f"answer&{hint}"),
            otherwise=decision,
        )
        cell = self._top.put(Live(formula), look.DECISION, 3)
        self.sheet.book.define("decision", cell)
        self.sheet.highlight(cell, f"OR(outgrown,AND(filled_in,NOT({ANSWERED})))", look.TROUBLE)
        notes = [self._notes(call, when)]
        if source:
            notes.append(self._notes(source[1], f"AND({ANSWERED},{source[0]})"))
        self._cautions(notes)
        self._write_report(call, reported, when, notes)
        self.finish()

    def _notes(self, call: Showable, when: str) -> Area:
        """A line for each note, or no text. A lone note fills the whole block, so repeats are dropped."""
        block = self.workings.block("notes", call.show("notes"), _NOTE_ROWS, 1, when)
        lines = []
        for row in range(_NOTE_ROWS):
            note, above = block.cell(row).address, block.cell(row - 1).address
            is_new = f'AND({note}<>{above},{note}<>"{NO_NOTES}")'
            lines.append(f'IF(ISTEXT({note}),IF({is_new},"• "&{note}&CHAR(10),""),"")')
        return self.workings.rows("lines", [[Live(line)] for line in lines])

    def example(self, credit: str, own_inputs: Sequence[str] = (), needs_data: bool = True) -> None:
        """Says when the page shows the example, or remains of it. `own_inputs` suit the example alone."""
        main = self._areas[-1]
        unchanged = {
            self.inputs[name].label.rstrip(" *"): f"{name}={constant(self.inputs[name].example)}"
            for name in own_inputs
        }
        tests = [main.still_holds(1), main.still_holds(-1)] if needs_data else unchanged.values()
        self.workings.named("is_example", f"AND({','.join(tests)})")
        leftovers = ",".join(f"AND({a.still_holds(-1)},NOT({a.still_holds(1)}))" for a in self._areas)
        labels = "&".join(f'IF({test},{literal(f"; {label}")},"")' for label, test in unchanged.items())
        left = self.workings.named("example_inputs", labels or NOTHING)
        remains = sentence("• Still as in the example, so check: {}.", f"MID({left},3,999)")
        caution = first_that_holds(
            (f"OR({leftovers})", f"{literal(_LEFTOVER)}&CHAR(10)"),
            ("is_example", f"{literal(f'• {credit}')}&CHAR(10)"),
            (f'AND(filled_in,{left}<>"")', f"{remains}&CHAR(10)"),
        )
        self.workings.named("on_example", caution)

    def _cautions(self, notes: list[Area]) -> None:
        first = [*map(notes[0].cell, range(_CAUTIONS_ON_TOP)), *(lines.cell(0) for lines in notes[1:])]
        total = "+".join(f"SUMPRODUCT(--(LEN({lines})>0))" for lines in notes)
        others = self.workings.named("other_notes", total + "".join(f'-IF({c}="",0,1)' for c in first))
        rest = f'IF({others}>0,{sentence("More notes on the sheet Report: {}.", others)},"")'
        style = look.PARAGRAPH | {"valign": "vcenter"}
        text = "&".join(["on_example", *map(str, first), rest])
        cell = self._top.put(Live(text), style, 7)
        self.sheet.book.define("cautions", cell)

    def _write_report(self, call: Showable, reported: int, when: str, notes: list[Area]) -> None:
        block = self.workings.block("report", call.show("report"), _REPORT_ROWS, 2, when)
        page = Page(self._report, "Report", "Every result and note. A name in brackets is what show takes.")
        value = look.TEXT | {"shrink": True}
        rows = [
            [
                Live(f'IF(ISERROR({label}),"",IF({label}="Note","",{content}))')
                for content in (label, to_five_digits(block.cell(row, 1)))
            ]
            for row, label in enumerate(map(block.cell, range(reported)))
        ]
        page.table(["Result", "Value"], rows, [value, value])
        page.heading("Notes")
        text = "&".join(str(lines.cell(row)) for lines in notes for row in range(_NOTE_ROWS))
        self.sheet.book.define("all_notes", page.put(Live(text), look.PARAGRAPH, 58 - reported))
        page.finish()
