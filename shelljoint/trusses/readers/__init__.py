"""Reads the files that a truss's case names."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from shelljoint.model.errors import InputError
from shelljoint.model.kinds.truss import Truss
from shelljoint.model.notices import Notice
from shelljoint.trusses.equilibrium import misfit_of
from shelljoint.trusses.frame import Frame
from shelljoint.trusses.readers import plain
from shelljoint.trusses.readers.amending import amended
from shelljoint.trusses.readers.exports import Export, framed
from shelljoint.trusses.readers.saf import is_saf, read_saf
from shelljoint.trusses.readers.sap2000 import read_sap2000
from shelljoint.trusses.readers.sap_tables import Tables, tables_of_text, tables_of_workbook
from shelljoint.trusses.readers.workbooks import Workbook, is_workbook

_TRIED = ("joint", "right-handed", "sap2000", "saf")  # the first that fits best is taken


def read_frame(case: Truss, *, with_forces: bool = True) -> Frame:
    """Return the frame, which has no forces if the case gives only loads.

    Raises:
        InputError: a file is unreadable, or contradicts the case.
    """
    if case.model:
        export = _read_export(case, with_results=with_forces and not (case.forces or case.loads))
    else:
        export = plain.read_members(case.nodes or "", case.members or "")
    export = amended(export, case)
    if case.forces and with_forces:
        return _with_table_of_forces(export, case, plain.read_forces(case.forces, export, case.combinations))
    if export.readings and not {bar.name for bar in export.members}.intersection(export.readings.members):
        raise InputError(f"{export.source}: none of its results belongs to any of its members")
    return framed(plain.with_axes(export, "joint", case.up))


def _read_export(case: Truss, *, with_results: bool) -> Export:
    tables: Tables = {}
    for path in map(Path, case.model):
        if is_workbook(path):
            with closing(Workbook(path)) as book:
                if is_saf(book) and len(case.model) > 1:
                    raise InputError(f"model: {path} is a SAF workbook, which holds the whole model; give it alone")
                if is_saf(book):
                    return read_saf(book, case.combinations, with_results=with_results)
                own = tables_of_workbook(book)
        else:
            own = tables_of_text(path)
        if not own:
            raise InputError(
                f"{path}: it is no SAF workbook, and has none of SAP2000's tables; give any other program's export as "
                "the tables `nodes`, `members` and `forces`"
            )
        tables |= own
    return read_sap2000(", ".join(case.model), tables, case.combinations, with_results=with_results)


def _with_table_of_forces(export: Export, case: Truss, table: plain.ForceTable) -> Frame:
    """Without `convention`, equilibrium chooses the axes and signs of any shears and moments."""
    export = replace(export, notes=(*export.notes, *table.choice.notes), warnings=table.choice.warnings)

    def read_as(convention: str) -> Frame:
        frame = framed(replace(plain.with_axes(export, convention, case.up), readings=table.in_convention(convention)))
        return frame if table.has_shears else _with_shears(frame)

    first = read_as(case.convention or _TRIED[0])
    _refuse_opposite_ends(first, case)
    if case.convention or not table.readings.forces[:, 1:].any():
        return first
    frames = {_TRIED[0]: first} | {convention: read_as(convention) for convention in _TRIED[1:]}
    misfits = {convention: misfit_of(frame) for convention, frame in frames.items()}
    least_misfit = min(misfits.values())
    best, *equals = (convention for convention in _TRIED if misfits[convention] == least_misfit)
    frame = frames[best]
    if rivals := [name for name in equals if not np.allclose(frames[name].actions, frame.actions, equal_nan=True)]:
        text = (
            f'The forces balance as well in the convention "{rivals[0]}" as in "{best}", which is taken. Give '
            "`convention` to say which they have."
        )
        return replace(frame, warnings=(*frame.warnings, Notice(text, code="ambiguous-forces", severity="doubt")))
    note = f'The shears and moments are read in the convention "{best}", in which they balance best.'
    return replace(frame, notes=(*frame.notes, note))


def _with_shears(frame: Frame) -> Frame:
    """Return the frame with the shears that follow from its moments, assuming no load between the nodes."""
    forces = frame.forces.copy()
    slopes = np.nan_to_num(np.diff(forces[..., 4:], axis=2)) / frame.lengths[:, None, None]
    forces[..., 1:3] += slopes[..., ::-1] * [-1, 1]  # Vy = -dMz/dx and Vz = dMy/dx
    return replace(frame, forces=forces)


def _refuse_opposite_ends(frame: Frame, case: Truss) -> None:
    """Refuse a table in which N changes sign along most members. Equilibrium cannot tell which end has tension."""
    products = np.nan_to_num(frame.forces[..., 0].prod(axis=2))
    if (products < 0).sum() <= (products > 0).sum():
        return
    if case.convention == "staad":
        raise InputError('convention: in "staad" N has opposite signs at a member\'s two ends, and this table has not')
    advice = 'give convention = "staad" if these are the forces on the members\' ends'
    raise InputError(f"{case.forces}: N must have one sign at both ends of a member, with tension positive; {advice}")
