"""shelljoint post"""

from pathlib import Path
from typing import Annotated

import typer

from shelljoint.cli.options import SetOption, StrictOption
from shelljoint.cli.summary import finish


def post(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.")],
    settings: SetOption = None,
    strict: StrictOption = False,
) -> None:
    """Extract the results again from a folder's solver files, without solving."""
    from shelljoint import pipeline
    from shelljoint.casefiles.loading import parse_settings

    finish(pipeline.post(folder, overrides=parse_settings(settings or [])), strict=strict)
