"""The input cells that say how to read a work-order export."""

from collections.abc import Mapping
from dataclasses import replace

from xlreliab.workbooks.page import A_DATE, AS_DATE, AS_TEXT, WHOLE, Field, Pane
from xlreliab.workbooks.planner_page import more_options
from xlreliab.workbooks.sheet import Content

WORK_ORDERS = "work orders"
FROM_ORDERS = "from_orders"
ORDERS_HINT = 'IF(ISNUMBER(FIND("No age column",answer))," If these are work orders, choose that below.","")'
_CODES = "Your order types, with commas between. Leave it empty to have the types in your export listed."
_TIME_UNIT = 'IF(OR(in_unit="km",in_unit="cycles",LEFT(in_unit,5)="meter"),"meter",in_unit)'
_FIELDS = {
    "failure": Field(
        "in_orders_failure", "Order types for a failure", None, "such as PM01", {}, AS_TEXT, _CODES
    ),
    "preventive": Field(
        "in_orders_preventive", "Types for preventive work", None, "such as PM02", {}, AS_TEXT, _CODES
    ),
    "start": Field("in_orders_start", "All were new on", None, "if known", A_DATE, AS_DATE),
    "end": Field("in_orders_end", "Records are complete to", None, "else the last order", A_DATE, AS_DATE),
}
_ONE_PART_FIELDS = {
    "only_part": Field("in_orders_only_part", "Only this part", None, "if there are several", {}, AS_TEXT),
    "installed": Field("in_orders_installed", "Assets that carry it", None, "with or without orders", WHOLE),
}


def order_inputs(
    pane: Pane, examples: Mapping[str, Content] | None = None, per_part: bool = True
) -> tuple[dict[str, object], str]:
    """Gives LIFE_DATA's options with their cells, and the cell of further options."""
    cells: dict[str, object] = {
        option: pane.input(replace(field, example=(examples or {}).get(option)))
        for option, field in (_FIELDS | _ONE_PART_FIELDS if per_part else _FIELDS).items()
    }
    more = pane.input(more_options("in_orders_options", "date_order=dmy; merge=3"), (3, 3))
    return cells | {"time_unit": _TIME_UNIT}, more
