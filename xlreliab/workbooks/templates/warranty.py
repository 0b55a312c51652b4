"""The warranty template."""

from datetime import datetime

from xlreliab.examples import example_rows
from xlreliab.workbooks import look
from xlreliab.workbooks.formula_text import Call, as_count, as_percent, sentence
from xlreliab.workbooks.page import A_DATE, ABOVE_ZERO, AS_DATE, AS_MONEY, AS_PERCENT, SHARE, Field, one_of
from xlreliab.workbooks.paste_area import PasteArea
from xlreliab.workbooks.planner_page import ANSWERED, PlannerPage, more_options
from xlreliab.workbooks.sheet import Book
from xlreliab.workbooks.templates import warranty_charts, warranty_paper

_CLAIMS = (
    "One row per warranty claim for one part, under a header: in-service date, failure date and mileage. "
    "Other columns are ignored."
)
_MONTH = "A date, or the month's number, where the first production month is 1."
_AS_MONTH = {"num_format": "[>=10000]yyyy-mm-dd;0"}


def build(book: Book) -> None:
    page = PlannerPage(book, "Warranty", "How many parts to make before production ends", "Paper")
    built = example_rows("simulated_warranty_production")
    page.paste(
        PasteArea("production", "Vehicles built", "Month and quantity, under a header.", built, width=3)
    )
    page.paste(PasteArea("claims", "Your claims", _CLAIMS, example_rows("simulated_warranty_claims")))
    inputs, results = page.split(7, 5)
    inputs.heading("Your question")
    terms = [
        inputs.input(Field("in_warranty", "Warranty *", 24, "months", ABOVE_ZERO)),
        inputs.input(
            Field(
                "in_last_order",
                "Last order *",
                datetime(2019, 12, 31),
                "date or month",
                ABOVE_ZERO,
                _AS_MONTH,
                _MONTH,
            )
        ),
        inputs.input(
            Field(
                "in_service_end",
                "Supply ends *",
                datetime(2029, 12, 31),
                "date or month",
                ABOVE_ZERO,
                _AS_MONTH,
                _MONTH,
            )
        ),
    ]
    fields = {
        "as_of": Field(
            "in_as_of",
            "Claims are complete to",
            datetime(2021, 8, 31),
            "else the last claim",
            A_DATE,
            AS_DATE,
        ),
        "warranty_km": Field(
            "in_warranty_km", "Warranty ends at", None, "km, if limited", ABOVE_ZERO, AS_MONEY
        ),
        "risk": Field("in_risk", "Accepted risk of too few", 0.05, "else 5%", SHARE, AS_PERCENT),
        "repeats": Field("in_repeats", "Count repeat failures", "no", "of replacements", one_of("yes", "no")),
        "vehicle_life": Field(
            "in_vehicle_life", "Vehicles are scrapped at", None, "months, else never", ABOVE_ZERO
        ),
        "life_dist": Field(
            "in_life_dist", "Distribution of life", "weibull", None, one_of("weibull", "lognormal")
        ),
    }
    cells: dict[str, object] = {option: inputs.input(field) for option, field in fields.items()}
    more = inputs.input(more_options("in_options", "date_order=dmy; only_part=pump"), (3, 3))
    call = Call(
        "EOL_DEMAND", ("claims", "production", *terms), page.workings.settings("settings", cells, more)
    )
    page.ask(call, "order", ["COUNTA(claims)>0", "COUNTA(production)>0", f"COUNTA({','.join(terms)})=3"])

    results.heading("Demand", indent=1)
    order = page.result_of(results, call, "order", "Parts to order", look.COUNT | look.STRONG)
    demand = page.result_of(results, call, "demand", "Expected demand", look.COUNT)
    page.result_of(results, call, "lower", "    from (95% bounds)", look.COUNT)
    page.result_of(results, call, "upper", "    to", look.COUNT)
    results.heading("The fit", indent=1)
    page.result_of(results, call, "claims_used", "Claims used", look.COUNT)
    page.result_of(results, call, "vehicles", "Vehicles built", look.COUNT)
    page.result_of(results, call, "mileage_median", "Median km a year", look.COUNT)
    page.result_of(results, call, "shape", "Shape of the life")
    page.result_of(results, call, "scale", "Scale of the life, km", look.COUNT)
    page.after(inputs, results)
    page.row += 1
    workings = page.workings
    curve = warranty_charts.km_block(workings, call, ANSWERED)
    page.charts(warranty_charts.km_chart(workings, curve, "Share failed by mileage"), rows=13)
    page.charts(warranty_charts.demand_chart(workings, [("Demand", call, look.BLUE)], ANSWERED), rows=12)
    decision = sentence(
        "Order {} parts, for a {} risk of too few before supply ends. The expected demand is {}.",
        as_count(order),
        as_percent('IF(in_risk="",0.05,in_risk)', 2),
        as_count(demand),
    )
    page.example(
        "Example: a simulated fleet. Replace it with your own data.",
        ["in_last_order", "in_service_end", "in_as_of"],
    )
    page.decide(
        decision,
        "Paste production and claims in the yellow areas on the right, and give the warranty and both dates.",
        call,
        reported=24,
    )
    warranty_paper.build(page.other_sheet, workings, call, cells, more)
