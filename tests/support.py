"""Helpers that many tests share."""

import csv
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
_PUBLIC_DATA = Path(os.environ.get("XLRELIAB_PUBLIC_DATA", ROOT.parent / "shared" / "data" / "public"))


def public_file(name):
    """Other people's data, which the repository does not hold."""
    path = _PUBLIC_DATA / name
    if not path.is_file():
        pytest.skip(f"needs the public data set {name}: set XLRELIAB_PUBLIC_DATA to its folder")
    return path


def public_cells(name):
    """A public data set as a spreadsheet would hand it over."""
    with public_file(name).open(encoding="utf-8", newline="") as lines:
        return [[_as_cell(text) for text in row] for row in csv.reader(lines)]


def _as_cell(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def assert_refused(shown, *words, tag=("#INPUT!", "#NOFIT!")):
    assert isinstance(shown, str), shown
    assert shown.startswith(tag), shown
    assert len(shown) <= 255
    for word in words:
        assert word.lower() in shown.lower(), shown


def notes_text(shown):
    assert isinstance(shown, list), shown
    return " ".join(row[0] for row in shown)
