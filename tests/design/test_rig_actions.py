"""The check of a joint in a test rig, for every shape and action, against statics and the other form of file."""

import pytest
from pytest import approx

from shelljoint import InputError, check, load
from shelljoint.design.hollow.rig_statics import frame_forces

SIZES = {
    "circular": ({"diameter": 168.3}, {"diameter": 88.9}),
    "square": ({"width": 150}, {"width": 90}),
    "equal": ({"width": 150, "depth": 200}, {"width": 150, "depth": 100}),
    "mixed": ({"width": 150}, {"diameter": 88.9}),
}
LAYOUTS = {"T": None, "Y": None, "X": None, "gap": 35, "overlap": -80}
ACTIONS = "compression", "tension", "moment", "out-of-plane-moment"


def rig(shape="circular", layout="T", action="compression", ends=("pinned", "roller"), preload=0.0):
    chord, brace = SIZES[shape]
    brace = brace | {"thickness": 5, "length": 800, "angle": 90 if layout == "T" else 50}
    case = {
        "kind": "tubular",
        "chord": chord | {"thickness": 6.3, "length": 1600},
        "brace1": brace | {"through": layout == "X"},
        "supports": {"chord_left": ends[0], "chord_right": ends[1]},
        "load": {"action": action, "chord_preload": preload},
        "materials": {"steel": {"fy": 355}},
    }
    return case | ({"brace2": brace, "gap": LAYOUTS[layout]} if LAYOUTS[layout] else {})


def with_forces(case, size):
    """Return the same joint as a frame analysis would give it, under `size` N or N·mm."""
    preload, per_load = frame_forces(load(case))
    forces = preload.plus(per_load, size)
    moment = "moment_out_of_plane" if case["load"]["action"] == "out-of-plane-moment" else "moment"

    def tube(name, **loads):
        return (
            {key: value for key, value in case[name].items() if key not in ("length", "through")} | loads | {"fy": 355}
        )

    sides = {"force_left": forces.N_left, "force_right": forces.N_right}
    twin = {
        "kind": "x-joint" if case["brace1"]["through"] else "t-joint",
        "chord": tube("chord", **sides, moment_left=forces.M_left, moment_right=forces.M_right),
        "brace1": tube("brace1", force=forces.brace1, **{moment: forces.M1}),
    }
    if "brace2" in case:
        twin |= {"kind": "k-joint", "gap": case["gap"], "brace2": tube("brace2", force=forces.brace2, moment=forces.M2)}
    return twin


@pytest.mark.parametrize("action", ACTIONS)
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("shape", SIZES)
def test_both_forms_of_file_give_one_value(shape, layout, action):
    case = rig(shape, layout, action, preload=-200e3)
    found = check(case).quantities
    size = 1e6 * found["design_moment_kNm"] if "moment" in action else 1e3 * found["design_load_kN"]
    assert check(with_forces(case, size)).quantities["design_load_factor"] == approx(1)


@pytest.mark.parametrize("action", ["compression", "moment"])
@pytest.mark.parametrize("code", ["cidect", "en1993", "cidect-2008", "en1993-2024"])
def test_each_code_has_its_quantity(code, action):
    case, (stem, unit, size) = rig(action=action), ("moment", "kNm", 1e6) if action == "moment" else ("load", "kN", 1e3)
    value = check(case).quantities[f"design_{stem}_{code.replace('-', '_')}_{unit}"]
    assert check(case, overrides={"design.code": code}).quantities[f"design_{stem}_{unit}"] == approx(value)
    assert check(with_forces(case, value * size) | {"code": code}).quantities["design_load_factor"] == approx(1)


@pytest.mark.parametrize("ends", [("pinned", "roller"), ("roller", "roller"), ("fixed", "fixed")])
def test_a_couple_at_midspan_gives_each_side_half(ends):
    """An anticlockwise couple sags the chord on its left."""
    _, unit = frame_forces(load(rig(action="moment", ends=ends)))
    assert (unit.M_left, unit.M_right, unit.N_left, unit.brace1, unit.M1) == approx((0.5, -0.5, 0, 0, 1), abs=1e-9)


def test_brace2_takes_its_share_of_a_couple():
    """With the axes meeting and long members, the fixed ends share it as I/L; half comes back at the far end."""
    case = load(rig(layout="gap", action="moment", ends=("fixed", "fixed")))
    concentric = {"gap": case.gap - case.brace2_offset, "chord.length": 40_000, "brace2.length": 20_000}
    _, unit = frame_forces(load(case, overrides=concentric))
    share = case.brace2.inertia / (case.brace2.inertia + 2 * case.chord.inertia)
    assert approx(-share * (1 - 1.5 * 109.85 / 20_000), rel=1e-3) == unit.M2


def test_an_x_joint_does_not_bend_its_chord():
    face = check(rig(layout="X")).modes[0]
    assert (face.values["N0_kN"], face.values["M0_kNm"]) == (0, 0)
    assert face.resistance == approx(5.2 / (1 - 0.81 * 88.9 / 168.3) * 0.355 * 6.3**2 / 0.766044, rel=1e-5)


def test_gamma_m5_and_a_code_that_does_not_apply():
    plain, factored = (check(rig(layout="X"), overrides={"design.gamma_M5": g}).quantities for g in (1, 1.1))
    assert factored == approx(
        {name: value / (1.1 if name.startswith("design_") else 1) for name, value in plain.items()}
    )
    with pytest.raises(InputError, match=r"design\.code: on a rectangular chord"):
        check(rig("square"), overrides={"design.code": "cidect-2008"})
