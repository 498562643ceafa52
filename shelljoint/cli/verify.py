"""shelljoint verify"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from shelljoint.cli import sweep_options as o
from shelljoint.cli.options import CaseArgument, CcxOption, OutOption, QualityOption, SetOption, load_case
from shelljoint.cli.run import combine, progress_display
from shelljoint.cli.summary import finish
from shelljoint.cli.sweep_display import sweep_progress
from shelljoint.cli.truss_display import print_truss
from shelljoint.model.errors import InputError
from shelljoint.model.kinds import TRUSS
from shelljoint.model.verdicts import Verdict

if TYPE_CHECKING:
    from shelljoint.model.params import Case

_NODE = "Truss: solve this node, instead of those that the code's formulas cannot decide. Repeat for more."
_COMBINATIONS = "Verify each load combination, and name the governing one."


def verify(
    case: CaseArgument,
    out: OutOption = None,
    quality: QualityOption = None,
    settings: SetOption = None,
    ccx: CcxOption = None,
    combinations: Annotated[
        Path | None, typer.Option("--combinations", metavar="TABLE.csv", help=_COMBINATIONS)
    ] = None,
    node: Annotated[list[str] | None, typer.Option("--node", metavar="NAME", help=_NODE)] = None,
    every: Annotated[
        bool, typer.Option("--all", help="Truss: solve every node, even if the formulas pass it.")
    ] = False,
    jobs: o.Jobs = None,
    keep: o.Keep = None,
    retry: o.Retry = False,
    executor: o.Executor = "local",
    partition: o.Partition = None,
    account: o.Account = None,
    time: o.Time = None,
    memory: o.Memory = None,
    setup: o.Setup = None,
    sbatch: o.Sbatch = None,
    no_wait: o.NoWait = False,
) -> None:
    """Verify a joint under its design loads by finite elements, and write the calculation report.

    Exits with 0 only if the verdict is "passes". The options from --node onwards are only for a truss, whose nodes
    are solved as a sweep.
    """
    loaded = load_case(case, settings, quality)
    from shelljoint.pipeline.verification import api
    from shelljoint.sweeps.running.slurm.jobscript import SlurmOptions

    slurm = SlurmOptions(
        partition, account, time, memory, setup=tuple(setup or ()), sbatch=tuple(sbatch or ()), wait=not no_wait
    )
    if loaded.kind == TRUSS:
        if combinations:
            raise InputError("--combinations: a truss has its combinations in its own files")
        options = {"jobs": jobs, "keep": keep, "retry": retry, "executor": executor, "slurm": slurm, "ccx": ccx}
        verdicts = [_verify_truss(loaded, out, nodes=["*"] if every else node, **options)]
    elif node or every or jobs or keep or retry or executor != "local" or slurm != SlurmOptions():
        raise InputError(f'kind: the options from --node on are for a truss, and this case is of kind "{loaded.kind}"')
    elif combinations:
        verdicts = [row.verdict for row in combine(api.to_verify(loaded), combinations, out, ccx)]
    else:
        with progress_display() as progress:
            result = api.verify(loaded, out, ccx=ccx, progress=progress)
        finish(result)
        verdicts = [result.verdict]
    if set(verdicts) != {"passes"}:
        raise typer.Exit(1)


def _verify_truss(case: "Case", out: Path | None, **options: Any) -> Verdict:
    from shelljoint.pipeline.preparing import default_folder
    from shelljoint.trusses.verifying import verify_truss

    folder = out or default_folder(case, "-verified")
    with sweep_progress() as progress:
        report = verify_truss(case, folder, progress=progress, **options)
    print_truss(case.name, report, folder / "report.html")
    return report.verdict
