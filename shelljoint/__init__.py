"""Shell finite-element analysis of steel joints with gmsh and CalculiX.

The names in `__all__` are the public API. The modules below this one are internal.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from shelljoint.compat.former_names import FormerModules

if TYPE_CHECKING:
    from shelljoint.casefiles.loading import load
    from shelljoint.fitting.api import fit
    from shelljoint.fitting.result import Agreement, Fit
    from shelljoint.model.assembly.actions import Load, LoadCase, Support
    from shelljoint.model.assembly.bolted_parts import Bearing, BoltGroup, Concrete, EndPlate, Haunch
    from shelljoint.model.assembly.joint import Assembly
    from shelljoint.model.assembly.parts import Cap, Doubler, Member, Plate, Stiffener
    from shelljoint.model.assembly.walls import Weld
    from shelljoint.model.checks import CheckReport, Mode
    from shelljoint.model.errors import AnalysisError, InputError, SetupError, ShelljointError
    from shelljoint.model.notices import Notice
    from shelljoint.model.params import Case
    from shelljoint.pipeline.checking import check
    from shelljoint.pipeline.expanding import expand
    from shelljoint.pipeline.exporting import export
    from shelljoint.pipeline.extracting import post
    from shelljoint.pipeline.results import Result, open_result
    from shelljoint.pipeline.running import deck, run
    from shelljoint.pipeline.solving import Progress
    from shelljoint.pipeline.verification.api import verify
    from shelljoint.sweeps.api import cancel, collect, status, sweep
    from shelljoint.sweeps.running.slurm.jobscript import SlurmOptions
    from shelljoint.sweeps.tables.result import SweepResult
    from shelljoint.sweeps.tables.rows import Row, SweepProgress
    from shelljoint.trusses.comparing import FrameComparison, compare_frames
    from shelljoint.trusses.results import NodeCheck, TrussReport
    from shelljoint.trusses.verifying import verify_truss
    from shelljoint.validation.api import Validation, validate
    from shelljoint.validation.comparisons import Comparison
    from shelljoint.validation.convergence import Convergence, converge
    from shelljoint.validation.movements import Movement

sys.meta_path.insert(0, FormerModules())

__version__ = "0.2.0"
__all__ = [
    "Agreement",
    "AnalysisError",
    "Assembly",
    "Bearing",
    "BoltGroup",
    "Cap",
    "Case",
    "CheckReport",
    "Comparison",
    "Concrete",
    "Convergence",
    "Doubler",
    "EndPlate",
    "Fit",
    "FrameComparison",
    "Haunch",
    "InputError",
    "Load",
    "LoadCase",
    "Member",
    "Mode",
    "Movement",
    "NodeCheck",
    "Notice",
    "Plate",
    "Progress",
    "Result",
    "Row",
    "SetupError",
    "ShelljointError",
    "SlurmOptions",
    "Stiffener",
    "Support",
    "SweepProgress",
    "SweepResult",
    "TrussReport",
    "Validation",
    "Weld",
    "cancel",
    "check",
    "collect",
    "compare_frames",
    "converge",
    "deck",
    "expand",
    "export",
    "fit",
    "load",
    "open_result",
    "post",
    "run",
    "status",
    "sweep",
    "validate",
    "verify",
    "verify_truss",
]

# Imported on first use, so that the command line starts without numpy or gmsh.
_HOMES = {
    "casefiles.loading": ("load",),
    "fitting.api": ("fit",),
    "fitting.result": ("Agreement", "Fit"),
    "model.assembly.actions": ("Load", "LoadCase", "Support"),
    "model.assembly.joint": ("Assembly",),
    "model.assembly.bolted_parts": ("Bearing", "BoltGroup", "Concrete", "EndPlate", "Haunch"),
    "model.assembly.parts": ("Cap", "Doubler", "Member", "Plate", "Stiffener"),
    "model.assembly.walls": ("Weld",),
    "model.checks": ("CheckReport", "Mode"),
    "model.errors": ("AnalysisError", "InputError", "SetupError", "ShelljointError"),
    "model.notices": ("Notice",),
    "model.params": ("Case",),
    "pipeline.checking": ("check",),
    "pipeline.expanding": ("expand",),
    "pipeline.exporting": ("export",),
    "pipeline.extracting": ("post",),
    "pipeline.results": ("Result", "open_result"),
    "pipeline.running": ("deck", "run"),
    "pipeline.solving": ("Progress",),
    "pipeline.verification.api": ("verify",),
    "sweeps.api": ("cancel", "collect", "status", "sweep"),
    "sweeps.running.slurm.jobscript": ("SlurmOptions",),
    "sweeps.tables.rows": ("Row", "SweepProgress"),
    "sweeps.tables.result": ("SweepResult",),
    "trusses.comparing": ("FrameComparison", "compare_frames"),
    "trusses.results": ("NodeCheck", "TrussReport"),
    "trusses.verifying": ("verify_truss",),
    "validation.api": ("Validation", "validate"),
    "validation.comparisons": ("Comparison",),
    "validation.convergence": ("Convergence", "converge"),
    "validation.movements": ("Movement",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"shelljoint.{module}"), name)
    raise AttributeError(f"module 'shelljoint' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
