"""What the benchmarks share: Markdown tables, and running a page's studies."""

import argparse
import os
import platform
from collections.abc import Sequence
from importlib import import_module, metadata


def markdown_table(header: str | Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A header may be one text with | between its names."""
    names = header.split("|") if isinstance(header, str) else header
    return "\n".join(f"| {' | '.join(row)} |" for row in [names, ["---"] * len(names), *rows])


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:,.0f}" if seconds >= 0.1 else f"{seconds * 1000:.3g}"


def print_studies(package: str, names: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(prog=f"python -m {package}")
    parser.add_argument("study", nargs="*", help=f"any of: {', '.join(names)}; by default all")
    parser.add_argument("--quick", action="store_true", help="a few runs only, to see that it works")
    asked = parser.parse_args()
    versions = ", ".join(f"{name} {metadata.version(name)}" for name in ("numpy", "scipy"))
    system = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"Measured on {system}, with Python {platform.python_version()}, {versions}.\n")
    for name in asked.study or names:
        print(import_module(f"{package}.{name}").study(asked.quick), end="\n\n", flush=True)
