"""A function's outward face, the same for every host."""

import inspect
from dataclasses import dataclass

from xlreliab.formulas.engine.declaration import Formula, TableArgument


@dataclass(frozen=True)
class Parameter:
    name: str
    help: str
    required: bool
    takes_range: bool


_SHOW = Parameter(
    "show",
    'Empty for the answer; "report" for everything; "notes" for the cautions; '
    "or the name of one result or table",
    required=False,
    takes_range=False,
)
_OPTIONS = Parameter(
    "options",
    'A range of two columns with names and values, or text such as "name=value; name=value"',
    required=False,
    takes_range=True,
)


def parameters(formula: type[Formula]) -> tuple[Parameter, ...]:
    own = (Parameter(a.name, a.help, a.required, isinstance(a, TableArgument)) for a in formula.arguments)
    return (*own, _SHOW, _OPTIONS)


def summary(formula: type[Formula]) -> str:
    """The first paragraph of the function's help, on one line."""
    return " ".join((inspect.getdoc(formula) or "").split("\n\n")[0].split())
