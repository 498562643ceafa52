"""shelljoint status"""

import json
from typing import Annotated

import typer

from shelljoint.cli.sweep_display import print_rows
from shelljoint.cli.sweep_options import SweepArgument


def status(
    folder: SweepArgument,
    every: Annotated[bool, typer.Option("--all", help="List every point, however many.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")] = False,
) -> None:
    """Show the status of each point of a sweep."""
    from shelljoint.sweeps import api

    result = api.status(folder)
    if as_json:
        fields = ("name", "keys", "status", "reason", "quantities", "folder", "warnings", "notices")
        points = [{name: getattr(row, name) for name in fields} for row in result.rows]
        record = {"format": 1, "counts": result.counts, "notices": result.notices, "points": points}
        print(json.dumps(record, default=str))
    else:
        print_rows(result, every=every)
