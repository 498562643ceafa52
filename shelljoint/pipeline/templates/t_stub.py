"""A pair of T-stubs as two flat bars along x, each on its plate."""

from shelljoint.model.assembly.bodies import root_leg
from shelljoint.model.assembly.templates import TEST_FORCE
from shelljoint.model.kinds.t_stub import TStubPair
from shelljoint.pipeline.templates.fasteners import Tables, bolt_rows, steels_in_use


def tables(case: TStubPair) -> Tables:
    """A rolled section's root becomes a fillet of the same area."""
    flange, leg = case.flange, case.web.weld or root_leg(case.web.radius)
    web = {"breadth": flange.length, "thickness": case.web.thickness, "weld": leg or "butt"}
    plate = {"thickness": flange.thickness, "width": flange.width, "overhang": 0, "material": flange.material}
    return {
        "materials": steels_in_use(case, [flange.material, case.web_material]),
        "members": {
            f"{side} web": web | {"angle": angle, "on": f"{side} flange", "material": case.web_material}
            for side, angle in (("left", 180), ("right", 0))
        },
        "end_plates": {"left flange": plate | {"against": "right flange"}, "right flange": plate},
        "bolts": {"the rows": bolt_rows(case.bolts) | {"through": ["right flange", "left flange"]}},
        "loads": {"given": {"right web": {"N": case.load.tension or TEST_FORCE}}},
        **case.design.model_dump(include={"gamma_M0", "gamma_M2"}, exclude_defaults=True),
    }
