"""`shelljoint new`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from shelljoint.model.errors import InputError
from shelljoint.model.kinds import KINDS


def new(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A name from `shelljoint cases`.")],
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="The copy; NAME.toml by default.")] = None,
) -> None:
    """Copy a bundled case or study, with its comments, to edit."""
    from shelljoint.casefiles.attached_files import named_files
    from shelljoint.casefiles.bundled import bundled_cases, bundled_studies
    from shelljoint.casefiles.toml_text import read_toml
    from shelljoint.model.params import suggestion

    cases = bundled_cases()
    bundled = bundled_studies() | cases
    if name not in bundled:
        raise InputError(f"{name} is not a bundled case or study; {suggestion(name, bundled)}")
    source = bundled[name]
    if file and not file.is_dir():
        target = file
    else:
        folder = file or Path()
        target = folder / source.name
    data_files = {target.parent / data: source.parent / data for data in named_files(read_toml(source))}
    copies = {target: source} | {copy: data for copy, data in data_files.items() if not _same(copy, data)}
    if taken := [copy for copy in copies if copy.exists()]:
        raise InputError(f"{taken[0]} already exists; give another file name or folder")
    for copy, original in copies.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        with copy.open("xb") as stream:
            stream.write(original.read_bytes())
        print(f"Wrote {copy}")
    if name in cases:
        kind = KINDS[read_toml(source)["kind"]]
        verb = "run" if kind.analysis else "check"
    else:
        verb = "sweep"
    print(f"Edit it, then: shelljoint {verb} {shlex.quote(str(target))}")


def _same(copy: Path, original: Path) -> bool:
    return copy.is_file() and copy.read_bytes() == original.read_bytes()
