"""shelljoint export"""

import textwrap
from pathlib import Path
from typing import Annotated

import typer

from shelljoint.cli.options import QualityOption, SetOption
from shelljoint.model.text import printable


def export(
    case: Annotated[
        str, typer.Argument(metavar="CASE", help="A case file, a bundled name, or a result folder.", show_default=False)
    ],
    out: Annotated[Path | None, typer.Option("--out", metavar="FILE|DIR", help="By default results/NAME.inp.")] = None,
    quality: QualityOption = None,
    settings: SetOption = None,
    load_case: Annotated[
        str | None,
        typer.Option("--load-case", metavar="NAME", help="General joint: the load case; by default the first."),
    ] = None,
) -> None:
    """Write the model as an input file for Abaqus, with its parts and steels named."""
    from shelljoint.casefiles.loading import parse_settings
    from shelljoint.pipeline.exporting import write_export

    exported = write_export(case, out, parse_settings(settings or []), quality, load_case)
    for note in exported.notes:
        print(textwrap.fill(printable(note), 116, initial_indent="- ", subsequent_indent="  "))
    print(f"The deck is {exported.path}")
