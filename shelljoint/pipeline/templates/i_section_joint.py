"""An end-plate joint of I sections, with its column upright and its first beam along x."""

from shelljoint.model.assembly.bodies import root_leg
from shelljoint.model.assembly.templates import TEST_MOMENT
from shelljoint.model.errors import InputError
from shelljoint.model.kinds.i_section_joint import ISectionJoint
from shelljoint.model.sections.i_section import ISection
from shelljoint.pipeline.templates.fasteners import Tables, bolt_rows, steels_in_use

_ANGLES = {"": 0, "other ": 180}  # of each beam, by the start of its parts' names


def tables(case: ISectionJoint) -> Tables:
    sides = list(_ANGLES) if case.load.sides == "both" else [""]
    beams = {f"{side}beam": _beam(case) | {"angle": _ANGLES[side], "on": f"{side}plate"} for side in sides}
    return {
        "materials": steels_in_use(case, case.steels.values()),
        "members": {"column": _column(case), **beams},
        "end_plates": {f"{side}plate": _plate(case) for side in sides},
        "stiffeners": _stiffeners(case),
        "bolts": {f"the {side}rows": bolt_rows(case.bolts) | {"through": [f"{side}plate", "column"]} for side in sides},
        "loads": {"given": _loads(case, sides)},
        **case.design.model_dump(include={"gamma_M0", "gamma_M2"}, exclude_defaults=True),
    }


def _section(section: ISection) -> Tables:
    return section.model_dump(include=set(ISection.model_fields))


def _column(case: ISectionJoint) -> Tables:
    """Its axis points down. A welded section's fillets become roots of the same area."""
    column = case.column
    extent = {"through": True} if column.above is None else {"start": -case.column_top}
    radius = column.radius or column.weld / root_leg(1.0)
    return _section(column) | extent | {"radius": radius, "angle": -90, "material": column.material}


def _beam(case: ISectionJoint) -> Tables:
    """Both flanges have the weld of the one in tension."""
    beam, flange = case.beam, case.flanges[1].fillet
    if flange and not beam.web.fillet:
        raise InputError("beam.web_weld: in a general joint a web is butt welded only if its flanges are too")
    welds = {"weld": flange or "butt"} | ({"web_weld": beam.web.fillet} if beam.web.fillet != flange else {})
    return _section(beam) | welds | {"width": case.welded_width, "material": beam.material}


def _plate(case: ISectionJoint) -> Tables:
    plate = case.plate
    edges = {"above": max(plate.above, 0.0), "below": max(plate.below, 0.0)}
    return plate.model_dump() | edges | {"against": "column"}


def _stiffeners(case: ISectionJoint) -> Tables:
    if not (table := case.stiffeners):
        return {}
    if table.width and table.width < case.outstand:
        raise InputError("stiffeners.width: in a general joint a stiffener reaches the flanges' tips; remove this key")
    plate = {"shape": "diaphragm", "on": "column", "thickness": table.thickness, "weld": table.weld or "butt"}
    return {
        f"{'upper' if level > 0 else 'lower'} stiffener": plate | {"at": -level, "material": case.steels["stiffeners"]}
        for level in case.stiffener_levels
    }


def _loads(case: ISectionJoint, sides: list[str]) -> Tables:
    """The column's two lengths share one beam's moment, as they do between pins. The upper one is supported."""
    at_the_face = case.pulled_side * (case.load.moment_size or TEST_MOMENT)
    shear = at_the_face / case.arm if case.load.shear is None else case.pulled_side * case.load.shear_size
    at_the_node = at_the_face + shear * case.column.depth / 2
    signs = {"": -1, "other ": 1}  # the second beam's own y points down
    loads: Tables = {f"{side}beam": {"Vy": signs[side] * shear, "Mz": signs[side] * at_the_node} for side in sides}
    if case.column.above is not None:
        if case.load.column_axial:
            raise InputError("load.column_axial: the column ends at the joint, so it has no load from above")
        return loads
    assert case.column.length
    unbalanced = at_the_node * (len(sides) == 1)
    below = case.load.column_axial - len(sides) * shear
    return loads | {"column.end": {"N": below, "Vy": unbalanced / case.column.length, "Mz": unbalanced / 2}}
