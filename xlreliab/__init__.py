"""Reliability formulas for maintenance planners."""

__version__ = "0.1.0"
