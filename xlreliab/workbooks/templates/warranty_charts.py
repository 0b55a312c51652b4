"""The charts that the warranty template has on both its sheets."""

from collections.abc import Sequence
from dataclasses import replace

from xlreliab.workbooks import look
from xlreliab.workbooks.charts import Axis, Chart, Series
from xlreliab.workbooks.formula_text import Call
from xlreliab.workbooks.sheet import Area
from xlreliab.workbooks.workings import Workings

POINTS = 40
_MOST_YEARS, _YEARS_DRAWN = 100, 20


def km_block(workings: Workings, call: Call, when: str) -> Area:
    return workings.block("km curve", call.show("km_curve"), POINTS + 1, 6, when)


def km_chart(workings: Workings, curve: Area, title: str, line: str = "Fit") -> Chart:
    km, raw, corrected, lower, upper, fitted = (workings.for_chart(curve, column) for column in range(6))
    return Chart(
        title,
        Axis("km", "#,##0", least=0),
        Axis("Share failed", "0.0%", least=0),
        [
            Series("Raw", km, raw, colour=look.GREY),
            Series("Corrected", km, corrected, "points", look.ORANGE),
            Series("Band", km, lower, "dashes", look.ORANGE),
            Series("", km, upper, "dashes", look.ORANGE),
            Series(line, km, fitted),
        ],
    )


def demand_chart(workings: Workings, calls: Sequence[tuple[str, Call, str]], when: str) -> Chart:
    bars = []
    for name, call, colour in calls:
        years = workings.block("by year", call.show("by_year"), _MOST_YEARS + 1, 6, when)
        drawn = replace(years, height=_YEARS_DRAWN + 1)
        bars.append(
            Series(name, workings.labels_for_chart(drawn, 0), workings.for_chart(drawn, 3), "bars", colour)
        )
    x = Axis(f"Year after the last order (the first {_YEARS_DRAWN})")
    return Chart("Expected demand by year", x, Axis("Parts", "#,##0", least=0), bars)
