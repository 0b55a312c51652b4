"""The worksheet functions as xlwings sees them. Python can call them too, with values and lists of rows."""

import inspect
from collections.abc import Callable

import xlwings as xw

from xlreliab.formulas import all_formulas
from xlreliab.formulas.engine.declaration import Formula
from xlreliab.formulas.engine.evaluation import evaluate
from xlreliab.formulas.engine.showing import Shown
from xlreliab.formulas.engine.signature import parameters, summary

_CATEGORY = "xlreliab"


def _worksheet_function(formula: type[Formula]) -> Callable[..., Shown]:
    signature = inspect.Signature(
        [
            inspect.Parameter(
                parameter.name,
                inspect.Parameter.POSITIONAL_OR_KEYWORD,
                default=inspect.Parameter.empty if parameter.required else None,
            )
            for parameter in parameters(formula)
        ]
    )

    def function(*values, **named):  # type: ignore[no-untyped-def]  # xlwings reads hints as converters
        call = signature.bind(*values, **named)
        call.apply_defaults()
        return evaluate(formula, call.args)

    function.__name__ = function.__qualname__ = formula.name
    function.__doc__ = summary(formula)
    function.__signature__ = signature  # type: ignore[attr-defined]
    decorated: Callable[..., Shown] = xw.func(function)
    for parameter in parameters(formula):
        # Without these a row looks like a column, and #N/A like a blank.
        decorated = xw.arg(parameter.name, ndim=2, err_to_str=True, doc=parameter.help)(decorated)
    decorated = xw.func(category=_CATEGORY)(decorated)  # last, since xw.arg resets the category
    return decorated  # noqa: RET504


globals().update({name: _worksheet_function(formula) for name, formula in all_formulas().items()})
__all__ = list(all_formulas())
