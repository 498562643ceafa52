"""Draws a flange, a gusset or a base as its formulas idealise it, or as a general joint if they do not cover it."""

from contextlib import suppress

from shelljoint.model.errors import InputError
from shelljoint.model.kinds.column_base import ColumnBase
from shelljoint.model.kinds.flange import Flange
from shelljoint.model.kinds.gusset import Gusset
from shelljoint.pipeline.expanding import joint_of
from shelljoint.postproc.report.sketches import assembly, connections
from shelljoint.postproc.report.sketches.sheet import Sketch


def _in_general(case: Flange | Gusset | ColumnBase) -> Sketch | None:
    with suppress(InputError):  # formulas accept bolts that a model has no room for
        return assembly.joint(joint_of(case))
    return None


def flange(case: Flange) -> Sketch:
    return (_in_general(case) if case.is_bent or case.ribs else None) or connections.flange(case)


def gusset(case: Gusset) -> Sketch:
    return (_in_general(case) if any(case.checking_problems()) else None) or connections.gusset(case)


def column_base(case: ColumnBase) -> Sketch:
    return (_in_general(case) if case.load.shear or case.column.i_section else None) or connections.column_base(case)
