"""Reads the tables of sections' dimensions. Each names its source in its first line."""

import csv
from functools import cache
from pathlib import Path

_FOLDER = Path(__file__).with_name("tables")


@cache
def rows_of(file: str) -> list[dict[str, str]]:
    lines = (_FOLDER / file).read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))
