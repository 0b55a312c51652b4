"""The spares template."""

from xlreliab.examples import example_rows
from xlreliab.workbooks import look
from xlreliab.workbooks.formula_text import Call, Either, as_count, as_figure, as_percent, literal, sentence
from xlreliab.workbooks.orders_input import FROM_ORDERS, ORDERS_HINT, WORK_ORDERS, order_inputs
from xlreliab.workbooks.page import ABOVE_ZERO, AS_PERCENT, SHARE, WHOLE, Field, Pane, one_of
from xlreliab.workbooks.paste_area import PasteArea
from xlreliab.workbooks.planner_page import ANSWERED, PlannerPage, more_options, time_unit
from xlreliab.workbooks.sheet import Book, Live
from xlreliab.workbooks.templates import spares_paper
from xlreliab.workbooks.templates.life_charts import probability_plot, risk_chart

_PASTE = (
    "Paste a life table with its header: age, status (failed, running or removed) and count. Include the "
    "parts that have not failed. Or paste work orders as exported, and choose that on the left."
)
_EMPTY, _SHORT = "using the last spare", "running short"
_METHOD = "renewal counts replacements that fail again. paper and poisson do not. Spares to hold always does."
_SHAPE = "Above 1 the part wears out. Most wear-out lies between 1.5 and 4."


def build(book: Book) -> None:
    page = PlannerPage(book, "Spares", "How many spares to hold", "Paper")
    page.paste(PasteArea("pasted", "Your data", _PASTE, example_rows("photon_stops")))
    inputs, results = page.split(7, 5)
    spares, fit, lives = _inputs(page, inputs)
    page.ask(spares, "spares_safe", ["COUNTA(pasted)>0", 'in_horizon<>""'])
    # With no failure and a known shape there is a safe stock, but no best estimate.
    estimate = page.workings.named("estimate", f'IF({ANSWERED},{spares.show()},"")')
    fitted = page.workings.named("fitted", f"ISNUMBER({estimate})")

    results.heading("Stock", indent=1)
    safe = page.result_of(results, spares, "spares_safe", "Spares to hold", look.COUNT | look.STRONG)
    plain = page.result_of(results, spares, "spares", "Spares if the estimate is exact", look.COUNT, fitted)
    real = page.result_of(
        results, spares, "real_risk", "Real risk of that smaller stock", look.PERCENT, fitted
    )
    page.result_of(results, spares, "expected", "Failures expected", when=fitted)
    page.result_of(results, spares, "positions", "Parts in service", look.COUNT)
    results.heading("Life of the part", indent=1)
    page.result_of(results, fit, "failures", "Failures seen", look.COUNT)
    page.result_of(results, fit, "shape", "Weibull shape (above 1: wear-out)", look.decimals(3))
    free = f'AND({fitted},in_shape="")'
    page.result_of(results, fit, "shape_lower", "    from (95% bounds)", when=free)
    page.result_of(results, fit, "shape_upper", "    to", when=free)
    page.result_of(results, fit, "scale", "Scale: age by which 63% fail", when=fitted)
    page.result_of(results, fit, "b10", "B10: age by which 10% fail", when=fitted)
    page.result_of(results, fit, "mean_life", "Mean life", when=fitted)

    page.after(inputs, results)
    page.row += 1
    page.charts(
        risk_chart(page.workings, spares, "in_risk", fitted),
        probability_plot(page.workings, fit, fitted),
        rows=18,
    )
    decision = sentence(
        "Hold {} spares for the next {} {}, for a {} risk of {}. {}",
        as_count(safe),
        "in_horizon",
        "in_unit",
        as_percent('IF(in_risk="",0.05,in_risk)', 2),
        f'IF(in_rule="{_SHORT}",in_rule,"{_EMPTY}")',
        f"IF({fitted},IF({plain}<{safe},"
        + sentence(
            "The best estimate alone gives {}, but its real risk is {}.", as_count(plain), as_percent(real)
        )
        + ',""),'
        + sentence("Nothing has failed yet, so this rests on the shape of {}.", as_figure("in_shape"))
        + ")",
    )
    page.example("Example: the photon stops of Yeom and Jun. Replace them with your own data.")
    page.decide(
        decision,
        "Paste your data in the yellow area on the right, and give the time to cover.",
        spares,
        reported=14,
        when=fitted,
        source=(f"OR({FROM_ORDERS},NOT({fitted}))", Either(fitted, lives, fit)),
        hint=ORDERS_HINT,
    )
    spares_paper.build(page.other_sheet, page.workings)


def _inputs(page: PlannerPage, pane: Pane) -> tuple[Either, Either, Call]:
    workings = page.workings
    pane.heading("Your question")
    pane.input(
        Field("in_source", "The pasted data are *", "a life table", None, one_of("a life table", WORK_ORDERS))
    )
    pane.input(time_unit("months"))
    pane.input(Field("in_horizon", "Time to cover *", 36, Live('in_unit&""'), ABOVE_ZERO))
    pane.input(Field("in_risk", "Accepted risk", 0.05, "else 5%", SHARE, AS_PERCENT))
    pane.input(Field("in_rule", "That is the risk of", _EMPTY, None, one_of(_EMPTY, _SHORT)))
    known = {
        "method": Field(
            "in_method", "Counting", None, "else renewal", one_of("renewal", "paper", "poisson"), {}, _METHOD
        ),
        "installed": Field("in_installed", "Positions to serve", None, "else those running", WHOLE),
        "shape_min": Field("in_shape_min", "Shape is at least", None, "if known", ABOVE_ZERO, {}, _SHAPE),
        "shape_max": Field("in_shape_max", "Shape is at most", None, "if known", ABOVE_ZERO, {}, _SHAPE),
        "shape": Field("in_shape", "Shape is exactly", None, "if known", ABOVE_ZERO, {}, _SHAPE),
    }
    cells: dict[str, object] = {option: pane.input(field) for option, field in known.items()}
    cells["rule"] = f'IF(in_rule="{_SHORT}","shortage","empty")'
    more = pane.input(more_options("in_options", "age=Betriebsstunden; bad_rows=skip"), (3, 3))
    pane.heading("For work orders")
    lives = Call("LIFE_DATA", ("pasted",), workings.settings("order_settings", *order_inputs(pane)))
    workings.named(FROM_ORDERS, f"in_source={literal(WORK_ORDERS)}")
    # Assets whose part is of unknown age still need spares.
    cells["installed"] = f'IF(AND({FROM_ORDERS},in_installed=""),in_orders_installed&"",in_installed&"")'

    def either(name: str, settings: str, *others: str) -> Either:
        return Either(
            FROM_ORDERS, *(Call(name, (data, *others), settings) for data in (lives.show(), "pasted"))
        )

    return (
        either("SPARES", workings.settings("settings", cells, more), "in_horizon", "in_risk"),
        either("WEIBULL_MLE", workings.settings("fit_settings", {"shape": "in_shape"}, more)),
        lives,
    )
