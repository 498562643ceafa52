"""Arguments and options of the sweep verbs."""

from pathlib import Path
from typing import Annotated, Any

import typer

from shelljoint.model.errors import InputError


def _text(flag: str, metavar: str, words: str, *aliases: str) -> Any:
    return typer.Option(flag, *aliases, metavar=metavar, help=words, show_default=False)


def columns_of(options: list[str] | None) -> dict[str, str]:
    columns = {}
    for option in options or ():
        name, equals, text = (part.strip() for part in option.partition("="))
        if not equals or name in columns:
            raise InputError(f'--column {option}: write each name once, as in "ratio = resistance_kN / design_load_kN"')
        columns[name] = text
    return columns


SweepArgument = Annotated[Path, typer.Argument(metavar="DIR", help="A sweep's folder.", show_default=False)]
StudyArgument = Annotated[
    str,
    typer.Argument(
        metavar="CASE", help="A case or a study: a file, or a name from `shelljoint cases`.", show_default=False
    ),
]
Vary = Annotated[
    list[str] | None, _text("--vary", "KEY=A,B,C", "Values, or a range START:STOP:STEP. Repeat for a grid.")
]
PointsFile = Annotated[Path | None, _text("--points", "FILE", "A CSV with a column per key and a row per point.")]
Jobs = Annotated[int | None, _text("--jobs", "N", "Points solved at once; by default as many as fit.", "-j")]
Executor = Annotated[str, _text("--executor", "local|slurm", "Where to solve; local by default.")]
Keep = Annotated[
    str | None,
    _text("--keep", "LEVEL", "Files to keep: all, numbers (curve and results), or resistance (also its fields)."),
]
Against = Annotated[str | None, _text("--against", "NAME", "The varied key, ratio or column on the plots' x-axis.")]
NoPlots = Annotated[bool, typer.Option("--no-plots", help="Draw no plots.")]
DryRun = Annotated[
    bool, typer.Option("--dry-run", help="Validate every point, and forecast time and disk; write nothing.")
]
CheckOnly = Annotated[bool, typer.Option("--check-only", help="Give only the design code's values; solve nothing.")]
Solve = Annotated[
    bool, typer.Option("--solve", help="Also solve K, T and X joints, gussets, flanges and column bases.")
]
Strict = Annotated[bool, typer.Option("--strict", help="Also exit with 1 unless each loaded point passes its check.")]
Retry = Annotated[bool, typer.Option("--retry", help="Also solve again the points that diverged or timed out.")]
Add = Annotated[bool, typer.Option("--add", help="Keep the folder's earlier points in its table.")]
Condition = Annotated[list[str] | None, _text("--condition", "TEXT", 'Select points, as in "beta < 0.85".')]
Column = Annotated[list[str] | None, _text("--column", "NAME=EXPRESSION", "Add a column. Repeat for more.")]
Seed = Annotated[int | None, _text("--seed", "N", "Another seed for the study's sample.")]
Count = Annotated[int | None, _text("--count", "N", "Another number of points for the study's sample.")]

Partition = Annotated[str | None, _text("--partition", "NAME", "Slurm: the partition.")]
Account = Annotated[str | None, _text("--account", "NAME", "Slurm: the account to charge.")]
Time = Annotated[str | None, _text("--time", "HH:MM:SS", "Slurm: the time limit of one point.")]
Memory = Annotated[str | None, _text("--memory", "SIZE", "Slurm: the memory of one point, as in 4G.", "--mem")]
Setup = Annotated[list[str] | None, _text("--setup", "LINE", "Slurm: a shell line to run first. Repeat for more.")]
Sbatch = Annotated[list[str] | None, _text("--sbatch", "OPTION", "Slurm: another option, as in --sbatch=--qos=long.")]
Scratch = Annotated[str | None, _text("--scratch", "DIR|none", "Slurm: the node's folder to solve in.")]
PointsPerTask = Annotated[
    int, _text("--points-per-task", "N", "Slurm: points that one task solves in turn; 1 by default.")
]
NoWait = Annotated[bool, typer.Option("--no-wait", help="Slurm: submit and exit.")]
ScriptOnly = Annotated[bool, typer.Option("--script-only", help="Slurm: write the job script, and submit nothing.")]
