"""`shelljoint cases`."""

from pathlib import Path


def cases() -> None:
    """List the bundled cases and studies."""
    from shelljoint.casefiles.bundled import bundled_cases, bundled_studies, description
    from shelljoint.casefiles.toml_text import read_toml
    from shelljoint.model.kinds import KINDS, TRUSS

    solvable, trusses, checked = (dict[str, Path]() for _ in range(3))
    for name, path in bundled_cases().items():
        kind = read_toml(path)["kind"]
        if kind == TRUSS:
            trusses[name] = path
        elif KINDS[kind].analysis:
            solvable[name] = path
        else:
            checked[name] = path
    groups = {
        "Cases to solve or check (shelljoint run NAME, shelljoint check NAME)": solvable,
        "Trusses (shelljoint check NAME, shelljoint verify NAME)": trusses,
        "Cases that can only be checked (shelljoint check NAME)": checked,
        "Studies (shelljoint sweep NAME)": bundled_studies(),
    }
    width = max((len(name) for files in groups.values() for name in files), default=0)
    for title, files in groups.items():
        if files:
            print(title)
            print(*(f"  {name:{width}}  {description(path)}" for name, path in files.items()), "", sep="\n")
    print("Copy one to edit with: shelljoint new NAME [FILE]")
