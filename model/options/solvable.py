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

# Each level holds all that the next does. The last has only case.toml, result.json and the CSV tables.
Keep = Literal["all", "resistance", "numbers"]


class MeshOptions(Params):
    quality: Quality = "standard"
    refinement: Annotated[float, Field(ge=0.3, le=100)] = 1.0  # multiplies the divisions along every edge

    @property
    def is_solid(self) -> bool:
        return False


class TubeMeshOptions(MeshOptions):
    elements: Literal["shell", "solid"] = "shell"

    @property
    def is_solid(self) -> bool:
        return self.elements == "solid"


class SolverOptions(Params):
    time_limit: Positive = 7200.0  # seconds, for all the solves of one run
    threads: Annotated[int, Field(ge=1, le=256)] = 1  # left out, a single run takes the free cores
    convergence: Literal["relaxed", "strict"] = "relaxed"
    refinement: Annotated[int, Field(ge=1, le=32)] = 1  # multiplies the increments


class OutputOptions(Params):
    keep: Keep = "all"
    frames: Annotated[int, Field(ge=1, le=1000)] = 8  # in the ParaView series
    ccx2paraview: bool = False  # also write paraview/solver.pvd, with all of the solver's own fields
    measured: str | None = None  # a file with a measured curve; the loader turns it into measured_points
    measured_points: tuple[tuple[float, float], ...] | None = None  # in the units of curve.csv
    measured_origin: FileOrigin | None = None


class AnalysedCase(Case):
    """A case with a finite-element model."""

    mesh: MeshOptions = MeshOptions()
    solver: SolverOptions = SolverOptions()
    output: OutputOptions = OutputOptions()
    limits: Limits | None = None
    history: LoadHistory | None = None
    gauges: dict[str, Gauge] | None = None
    paths: dict[str, WallPath] | None = None

    @property
    def applied_limits(self) -> Limits:
        return self.limits or Limits()

    @model_validator(mode="after")
    def _refuse_what_its_kind_cannot_read(self) -> Self:
        found = [*name_problems("gauges", self.gauges or {}), *name_problems("paths", self.paths or {})]
        if found := [*found, *self._limit_problems(), *self._column_problems()]:
            raise ConflictError(*found)
        return self

    def _limit_problems(self) -> Iterator[Conflict]:
        for key in (key for key in self.applied_limits.moved if key not in KINDS[self.kind].limits):
            own = KINDS[self.kind].limits
            has = f"only {' and '.join(own)}" if own else "none"
            yield Conflict(f"limits.{key}", f"this kind's resistance has no such limit; it has {has}")

    def _column_problems(self) -> Iterator[Conflict]:
        """A history and a path name their loads after the columns of the curve."""
        if not self.history and not self.paths:
            return
        kind = KINDS[self.kind]
        columns = IN_MOMENTS if getattr(self, "is_bent", False) else kind.history_keys or IN_FORCES
        named = {f"paths.{name}": path.state for name, path in (self.paths or {}).items()}
        for table, keys in (named | {"history": self.history.given if self.history else {}}).items():
            for key in (key for key in keys if key not in columns):
                yield Conflict(table, f"this case's curve has no {key}; use {' or '.join(columns)}")
        analysis = getattr(getattr(self, "load", None), "analysis", None)
        if self.history and (not kind.history_keys or analysis in _ELASTIC_ANALYSES):
            yield Conflict("history", "this analysis is elastic, so it would unload along its own curve")

    @property
    def has_own_end(self) -> bool:
        """The case says how far to go, and so may stop short of its resistance on purpose."""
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
    """One whose parts name their steels in [materials]."""

    materials: dict[str, Material]

    def resolved(self) -> Self:
        return self.model_copy(update={"materials": {name: m.resolved() for name, m in self.materials.items()}})
