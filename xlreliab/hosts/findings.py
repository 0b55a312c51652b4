"""What `xlreliab doctor` reports about each program that calls the formulas."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    """One check: what was looked at, what was seen, and what to do (empty when it passed)."""

    passed: bool
    check: str
    detail: str
    cure: str
