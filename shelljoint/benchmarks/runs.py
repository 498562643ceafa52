"""What one run costs: against a conventional deck, with tighter controls, and at ten times the elements."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from shelljoint.benchmarks.conventional import conventional_model
from shelljoint.casefiles.loading import load, parse_settings
from shelljoint.model.errors import AnalysisError
from shelljoint.model.kinds.rig_joint import TubularJoint
from shelljoint.pipeline.machine import usable_cores
from shelljoint.pipeline.results import open_result
from shelljoint.postproc.criteria.rig_axial import curve_of
from shelljoint.solvers.dat import read_history
from shelljoint.solvers.locate import CCX_VARIABLE
from shelljoint.solvers.runner import solve

BUNDLED = ("yt-joint", "end-plate", "stub-2u", "i-section-end-plate")
FIXED_YT = (
    *(f"supports.{end}=fixed" for end in ("chord_left", "chord_right", "brace2")),
    "supports.brace1=guided",
    "load.displacement=30",
)


@dataclass(frozen=True)
class Cost:
    name: str
    elements: int
    iterations: int
    seconds: float  # for a run, from the start of the command to its finished folder
    ccx_seconds: float
    ccx_memory_mb: float
    python_memory_mb: float | None
    folder_mb: float
    quantities: dict[str, float | None]

    @property
    def outside_seconds(self) -> float:
        return self.seconds - self.ccx_seconds


def run_cost(name: str, case: str, settings: Sequence[str], ccx: Path, *, other: Path | None = None) -> Cost:
    """Time `shelljoint run` as a new process; or the `other` installation's command, with its own solver.

    Raises:
        AnalysisError: the run is not complete, so its time says nothing.
    """
    with tempfile.TemporaryDirectory() as out:
        program = [str(other)] if other else [sys.executable, "-m", "shelljoint"]
        command = [*program, "run", case, "--out", out, *(f"--set={setting}" for setting in settings)]
        environment = {key: value for key, value in os.environ.items() if key != CCX_VARIABLE}
        environment |= {} if other else {CCX_VARIABLE: str(ccx)}
        started = time.perf_counter()
        process = subprocess.run(command, capture_output=True, text=True, env=environment)
        seconds = time.perf_counter() - started
        if process.returncode:
            raise AnalysisError(f"The benchmark's run {name} is not complete:\n{process.stdout}{process.stderr[-500:]}")
        result = open_result(out)
        solves = [*result.provenance["solves"].values(), *result.provenance["discarded_solves"]]
        return Cost(
            name,
            result.provenance["mesh"]["elements"],
            sum(cost["iterations"] for cost in solves),
            seconds,
            sum(cost["seconds"] for cost in solves),
            max(cost["memory_mb"] for cost in solves),
            result.provenance["memory_mb"],
            _size_mb(out),
            result.quantities,
        )


def conventional_cost(ccx: Path) -> Cost:
    """Time the conventional deck's solve alone, with CalculiX's own tolerances."""
    joint = load("yt-joint", overrides=parse_settings(FIXED_YT)).resolved()
    assert isinstance(joint, TubularJoint)
    full, model = conventional_model(joint)
    with tempfile.TemporaryDirectory() as out:
        record = solve(model, Path(out, "model.inp"), ccx, strict=True)
        if record.ending != "finished":
            raise AnalysisError(f"The conventional deck did not finish. {record.explanation}")
        load_kN = float(curve_of(full, model, read_history(Path(out, "model.dat"), model)).y.max())
        times = record.seconds, record.seconds, record.memory_mb
        size = _size_mb(out)
    return Cost("conventional", model.element_count, record.iterations, *times, None, size, {"max_load_kN": load_kN})


def speed(ccx: Path) -> Iterator[Cost]:
    """Yield the conventional deck, then each quality from the finest, for one joint, supports, steel and travel."""
    yield conventional_cost(ccx)
    for quality in ("fine", "standard", "draft"):
        yield run_cost(quality, "yt-joint", [*FIXED_YT, f"mesh.quality={quality}"], ccx)


def bundled(ccx: Path, other: Path | None = None) -> Iterator[list[Cost]]:
    """Yield each bundled joint on one core, on two, and by any other installation. They take turns, as speeds drift."""
    for case in BUNDLED:
        costs = [run_cost(f"{case}, one core", case, ["solver.threads=1"], ccx)]
        if usable_cores() > 1:
            costs.append(run_cost(f"{case}, two cores", case, ["solver.threads=2"], ccx))
        yield [*costs, run_cost(f"{case}, the other", case, ["solver.threads=1"], ccx, other=other)] if other else costs


def scaling(ccx: Path) -> Iterator[Cost]:
    """Yield a short push of the YT joint on the standard mesh, and on about three and ten times its elements."""
    for refinement in (1, 1.8, 3.3):
        settings = ["load.displacement=6", f"mesh.refinement={refinement}"]
        yield run_cost(f"refinement {refinement}", "yt-joint", settings, ccx)


def controls(ccx: Path) -> Iterator[tuple[Cost, Cost]]:
    """Yield a draft stub and a draft end-plate joint, each with CalculiX's own tolerances and then with ours."""
    for case, settings in (("stub-2u", ["length=240", "screws.count=2"]), ("end-plate", ["load.rotation=10"])):
        strict, relaxed = (
            run_cost(f"{case}, {kind}", case, [*settings, "mesh.quality=draft", f"solver.convergence={kind}"], ccx)
            for kind in ("strict", "relaxed")
        )
        yield strict, relaxed


def _size_mb(folder: str) -> float:
    return sum(path.stat().st_size for path in Path(folder).rglob("*") if path.is_file()) / 1e6
