"""The input cells that say how to read a work-order export."""

from collections.abc import Mapping

from xlreliab.workbooks.page import A_DATE, AS_DATE, AS_TEXT, WHOLE, Field, Pane
from xlreliab.workbooks.planner_page import more_options
from xlreliab.workbooks.sheet import Content

WORK_ORDERS = "work orders"
FROM_ORDERS = "from_orders"
_CODES = "Your order types, with commas between. Leave it empty to have the types in your export listed."
_TIME_UNIT = 'IF(OR(in_unit="km",in_unit="cycles"),"",in_unit)'  # these come from a meter


def order_inputs(
    pane: Pane, examples: Mapping[str, Content] | None = None, per_part: bool = True
) -> tuple[dict[str, object], str]:
    """Gives LIFE_DATA's options with their cells, and the cell of further options."""
    given = examples or {}
    fields = {
        "failure": ("Order types for a failure", "such as PM01", {}, AS_TEXT, _CODES),
        "preventive": ("Types for preventive work", "such as PM02", {}, AS_TEXT, _CODES),
        "start": ("All were new on", "if known", A_DATE, AS_DATE, ""),
        "end": ("Records are complete to", "else the last order", A_DATE, AS_DATE, ""),
    }
    if per_part:
        fields["only_part"] = ("Only this part", "if there are several", {}, AS_TEXT, "")
        fields["installed"] = ("Assets that carry it", "with or without orders", WHOLE, {}, "")
    cells: dict[str, object] = {
        option: pane.input(Field(f"in_orders_{option}", label, given.get(option), *rest))
        for option, (label, *rest) in fields.items()  # type: ignore[arg-type]
    }
    more = pane.input(more_options("in_orders_options", "date_order=dmy; merge=3"), (3, 3))
    return cells | {"time_unit": _TIME_UNIT}, more
