"""The tables shared by every case that CalculiX can solve."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from shelljoint.model.file_origin import FileOrigin
from shelljoint.model.kinds import IN_FORCES, IN_MOMENTS, KINDS
from shelljoint.model.materials import Material
from shelljoint.model.options.fatigue import HOT_SPOTS
from shelljoint.model.options.limits import Limits
from shelljoint.model.options.load_history import LoadHistory
from shelljoint.model.options.probes import Gauge, WallPath, name_problems
from shelljoint.model.params import Case, Conflict, ConflictError, Params, Positive, Quality

MAX_ELEMENTS = 30_000

_ELASTIC_ANALYSES = ("buckling", "stiffness", HOT_SPOTS)

# From the most files to the fewest. Each level includes the files of the next.
Keep = Literal["all", "resistance", "numbers"]


class MeshOptions(Params):
    quality: Quality = "standard"
    """The density of the mesh: `draft`, `standard` or `fine`. A coarser mesh is quicker to solve, but overestimates the
    resistance a little. The flag `--quality` also sets it."""
    refinement: Annotated[float, Field(ge=0.3, le=100)] = 1.0
    """A factor on the number of elements along every edge."""

    @property
    def is_solid(self) -> bool:
        return False


class TubeMeshOptions(MeshOptions):
    elements: Literal["shell", "solid"] = "shell"
    """Only for `tubular`, `k-joint`, `t-joint` and `x-joint`. With `shell` the tubes are shells on their mid-surfaces,
    unless the joint's geometry needs solids. With `solid` the walls are always two solid elements thick, which takes
    longer."""

    @property
    def is_solid(self) -> bool:
        return self.elements == "solid"


class SolverOptions(Params):
    time_limit: Positive = 7200.0
    """The time allowed for all the solves of one run together."""
    threads: Annotated[int, Field(ge=1, le=256)] = 1
    """The number of cores for one run, which has no effect on the results. If the key is left out, a single run takes
    the idle cores, up to 8 and up to `OMP_NUM_THREADS`, while the points of a sweep and a stock CalculiX take one. Only
    part of the work is parallel, so a sweep gains more from `--jobs`."""
    convergence: Literal["relaxed", "strict"] = "relaxed"
    """The tolerances on equilibrium. `strict` uses those of CalculiX, and `relaxed` uses looser ones, which is
    faster."""
    refinement: Annotated[int, Field(ge=1, le=32)] = 1
    """A factor on the number of load increments."""


class OutputOptions(Params):
    keep: Keep = "all"
    """Which files stay in the result folder. `all` keeps everything, and `numbers` keeps only `case.toml`,
    `result.json` and the CSV tables. `resistance` keeps those and the fields at the resistance."""
    frames: Annotated[int, Field(ge=1, le=1000)] = 8
    """The number of points on the curve whose fields are written for ParaView."""
    ccx2paraview: bool = False
    """Whether to write `paraview/solver.pvd` as well, with all of the solver's own fields. This needs the `vtk`
    extra."""
    measured: str | None = None
    """A data file with a measured curve, which is drawn beside the result. Give the file's name, or a table with `file`
    and the options for reading it."""
    measured_points: tuple[tuple[float, float], ...] | None = None
    """A measured curve as `[deformation, load]` pairs, in the units of `curve.csv`. Loading a case replaces `measured`
    by these points."""
    measured_origin: FileOrigin | None = None
    """A record of how the file in `measured` was read. shelljoint writes it, and it has no effect on the results."""


class AnalysedCase(Case):
    """A case with a finite-element model."""

    mesh: MeshOptions = MeshOptions()
    """The finite-element mesh."""
    solver: SolverOptions = SolverOptions()
    """The settings of the solver, CalculiX."""
    output: OutputOptions = OutputOptions()
    """What is written to the result folder."""
    limits: Limits | None = None
    """The limits of deformation and strain at which the resistance is read."""
    history: LoadHistory | None = None
    """A load history that unloads and reloads the joint, solved after the monotonic curve. Give one key, which must be
    the load or the deformation column of the case's `curve.csv`, with up to 20 values."""
    gauges: dict[str, Gauge] | None = None
    """Virtual gauges, each of which reads a strain, a stress or a displacement at one point and adds a column to
    `curve.csv`."""
    paths: dict[str, WallPath] | None = None
    """Lines on a wall along which displacements, strains and stresses are written to `path-NAME.csv`. A path is read at
    the resistance, unless it gives one value of the load or the deformation column of `curve.csv`."""

    @property
    def applied_limits(self) -> Limits:
        return self.limits or Limits()

    @model_validator(mode="after")
    def _refuse_what_its_kind_cannot_read(self) -> Self:
        found = [*name_problems("gauges", self.gauges or {}), *name_problems("paths", self.paths or {})]
        found += [*self._limit_problems(), *self._column_problems()]
        if found:
            raise ConflictError(*found)
        return self

    def _limit_problems(self) -> Iterator[Conflict]:
        for key in self.applied_limits.moved:
            own = KINDS[self.kind].limits
            if key not in own:
                has = f"only {' and '.join(own)}" if own else "none"
                yield Conflict(f"limits.{key}", f"this kind's resistance has no such limit; it has {has}")

    def _column_problems(self) -> Iterator[Conflict]:
        """Yield each key of a history or a path that is not a column of this case's curve."""
        if not self.history and not self.paths:
            return
        kind = KINDS[self.kind]
        columns = IN_MOMENTS if getattr(self, "is_bent", False) else kind.history_keys or IN_FORCES
        keys_by_table = {f"paths.{name}": list(path.state) for name, path in (self.paths or {}).items()}
        if self.history:
            keys_by_table["history"] = list(self.history.given)
        for table, keys in keys_by_table.items():
            for key in keys:
                if key not in columns:
                    yield Conflict(table, f"this case's curve has no {key}; use {' or '.join(columns)}")
        analysis = getattr(getattr(self, "load", None), "analysis", None)
        if self.history and (not kind.history_keys or analysis in _ELASTIC_ANALYSES):
            yield Conflict("history", "this analysis is elastic, so unloading would only retrace the loading curve")

    @property
    def has_own_end(self) -> bool:
        """Whether the case gives its final deformation, and so may end before its resistance on purpose."""
        load = getattr(self, "load", None)
        given = load.model_fields_set if load else ()
        return any(getattr(load, key) for key in ("displacement", "rotation") if key in given)

    @property
    def reads_hot_spots(self) -> bool:
        return getattr(getattr(self, "load", None), "analysis", None) == HOT_SPOTS

    def solving_problems(self) -> Iterable[Conflict]:
        """Yield what stops a solve of a case that can still be checked."""
        return ()


class SolvableCase(AnalysedCase):
    """A case with a finite-element model, whose parts take their steels from [materials]."""

    materials: dict[str, Material]
    """The steels, under the names that the parts give in `material`. Each takes one of `fy`, `points`, `curve` and
    `grade`. The short form `materials.steel = "S355"` gives a grade."""

    def resolved(self) -> Self:
        return self.model_copy(update={"materials": {name: m.resolved() for name, m in self.materials.items()}})
