"""A column's base as an upright member on a plate. Its moment turns about z."""

from collections.abc import Iterator

from shelljoint.model.fastenings.bolt import Bolt
from shelljoint.model.kinds.column_base import ColumnBase
from shelljoint.model.materials import STEEL_MODULUS
from shelljoint.pipeline.templates import fasteners
from shelljoint.pipeline.templates.fasteners import Tables

_USUAL_SLENDERNESS = 16  # of a column whose wall is not given


def _wall(case: ColumnBase) -> float:
    return case.column.thickness or round(min(case.column.b, case.column.h) / _USUAL_SLENDERNESS, 1)


def tables(case: ColumnBase) -> Tables:
    column, plate, load = case.column, case.plate, case.load
    outline = column.model_dump(include={"diameter", "width", "depth"}, exclude_none=True)
    section = column.i_section.model_dump() if column.i_section else outline | {"thickness": _wall(case)}
    beyond = (plate.length - column.h) / 2
    weld = {"weld": case.weld.size} if case.weld else {}
    block = case.concrete.model_dump(include={"fck", "area"}, exclude_none=True) | {"shear": case.shear_path}
    found: Tables = {
        "materials": {
            "plate": fasteners.steel(plate.fy, plate.fu),
            "column": fasteners.steel(column.fy or plate.fy, None),
        },
        "members": {"column": section | weld | {"angle": 90, "on": "plate", "material": "column"}},
        "end_plates": {
            "plate": {
                "thickness": plate.thickness,
                "width": plate.width,
                "above": beyond,
                "below": beyond,
                "material": "plate",
            }
        },
        "concrete": {"concrete": block | {"under": "plate"}},
        "loads": {"given": {"column": {"N": -load.compression, "Vy": load.shear or 0.0, "Mz": load.moment}}},
    }
    if anchors := case.anchors:
        xs = [plate.width * ((number + 0.5) / anchors.count - 0.5) for number in range(anchors.count)]
        places = [[x, side * anchors.offset] for side in (1, -1) for x in xs]
        hold = {"capacity": anchors.capacity} if anchors.capacity else {}
        found["bolts"] = {"anchors": fasteners.bolt(anchors) | hold | {"through": ["plate", "concrete"], "at": places}}
        found["concrete"]["concrete"]["stiffness"] = _bed_stiffness(case)
    return found


def _bed_stiffness(case: ColumnBase) -> float:
    """Return the concrete's stiffness that gives the hand calculation's modular ratio, on the anchors' gross area."""
    assert case.anchors
    bolt = Bolt.model_construct(**fasteners.bolt(case.anchors))
    stiffness = STEEL_MODULUS * bolt.stress_area / bolt.anchor_length(case.plate.thickness)
    return stiffness / (case.concrete.modular_ratio * case.anchors.area)


def assumptions(case: ColumnBase) -> Iterator[str]:
    if case.column.i_section and not case.column.fy:
        yield "The case gives no steel for the column, so the plate's steel is used."
    elif not (case.column.i_section or case.column.thickness):
        yield f"The case gives no wall thickness for the column, so {_wall(case):g} mm is used, with the plate's steel."
    if case.anchors:
        yield (
            "Both sides have the same anchors, evenly spaced across the plate's width. The concrete's stiffness is "
            "chosen so that the anchors and the concrete have the case's modular ratio."
        )
        yield from fasteners.assumed_of_bolts("anchors", case.anchors)
    yield from fasteners.assumed_of_steels([(case.plate.fy, case.plate.fu)])
    yield from fasteners.assumed_of_weld(case.weld)
