"""shelljoint sweep"""

import shlex
import sys
from typing import TYPE_CHECKING

import typer

from shelljoint.cli import sweep_options as o
from shelljoint.cli.options import CcxOption, OutOption, QualityOption, SetOption
from shelljoint.cli.sweep_display import finish_sweep, print_rows, sweep_progress
from shelljoint.model.errors import InputError

if TYPE_CHECKING:
    from shelljoint.sweeps.tables.result import SweepResult

_MOST_LISTED = 1000  # by a dry run; of more points it lists the invalid ones


def sweep(
    case: o.StudyArgument,
    vary: o.Vary = None,
    points: o.PointsFile = None,
    out: OutOption = None,
    quality: QualityOption = None,
    settings: SetOption = None,
    jobs: o.Jobs = None,
    keep: o.Keep = None,
    against: o.Against = None,
    no_plots: o.NoPlots = False,
    dry_run: o.DryRun = False,
    check_only: o.CheckOnly = False,
    retry: o.Retry = False,
    ccx: CcxOption = None,
    executor: o.Executor = "local",
    partition: o.Partition = None,
    account: o.Account = None,
    time: o.Time = None,
    memory: o.Memory = None,
    setup: o.Setup = None,
    sbatch: o.Sbatch = None,
    scratch: o.Scratch = None,
    no_wait: o.NoWait = False,
    script_only: o.ScriptOnly = False,
    solve: o.Solve = False,
    strict: o.Strict = False,
    points_per_task: o.PointsPerTask = 1,
    add: o.Add = False,
    condition: o.Condition = None,
    column: o.Column = None,
    seed: o.Seed = None,
    count: o.Count = None,
) -> None:
    """Vary any keys of a case, and write one table, its plots and a report.

    Each variant of the case is a point. Repeating the command solves only the points that are missing or have changed.
    """
    from shelljoint.casefiles.loading import parse_settings
    from shelljoint.sweeps import api
    from shelljoint.sweeps.tables.rows import UNFINISHED

    slurm = api.SlurmOptions(
        partition,
        account,
        time,
        memory,
        setup=tuple(setup or ()),
        sbatch=tuple(sbatch or ()),
        scratch=scratch,
        wait=not no_wait,
        script_only=script_only,
        points_per_task=points_per_task,
    )
    keep_setting = [f"output.keep={keep}"] if keep else []
    overrides = parse_settings([*(settings or []), *keep_setting])
    sample = {key: value for key, value in (("seed", seed), ("count", count)) if value is not None}
    try:
        with sweep_progress() as progress:
            result = api.sweep(
                case,
                vary,
                points=points,
                out=out,
                overrides=overrides,
                quality=quality,
                jobs=jobs,
                executor=executor,
                ccx=ccx,
                progress=progress,
                slurm=slurm,
                against=against,
                plots=not no_plots,
                retry=retry,
                check_only=check_only,
                dry_run=dry_run,
                solve=solve,
                sample=sample or None,
                conditions=condition,
                columns=o.columns_of(column),
                add=add,
            )
    except KeyboardInterrupt:
        jobs_go_on = " Submitted jobs go on; `shelljoint cancel DIR` ends them." if executor == "slurm" else ""
        print(f"Stopped. Finished points are kept, and the same command resumes.{jobs_go_on}", file=sys.stderr)
        raise
    if dry_run:
        _finish_dry_run(result)
    elif (no_wait or script_only) and result.counts.keys() & UNFINISHED:
        folder = shlex.quote(str(result.folder))
        print_rows(result, closing=[f"Later: shelljoint {verb} {folder}" for verb in ("status", "collect")])
    else:
        finish_sweep(result, strict=strict)


def _finish_dry_run(result: "SweepResult") -> None:
    forecast = [str(result.forecast)] if result.forecast else []
    to_solve = result.forecast.points if result.forecast else 0
    print_rows(
        result, every=len(result) <= _MOST_LISTED, closing=[*forecast, f"To solve: {to_solve}, in {result.folder}"]
    )
    if "invalid" in result.counts:
        raise typer.Exit(InputError.exit_status)
