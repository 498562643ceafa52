"""The YT joint's curve and strains against those that Vieira (2007) measured (Annexes 3 to 5)."""

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from shelljoint.casefiles.bundled import FOLDER
from shelljoint.casefiles.loading import load
from shelljoint.model.fe import Floats
from shelljoint.model.kinds.rig_joint import TubularJoint
from shelljoint.pipeline.results import open_result
from shelljoint.postproc.report.plots import save

_CURVES = {"yt": "calibrated springs", "yt-welds": "the same with fillet welds", "yt-fixed": "fixed ends"}
_GAUGES = {
    "side_wall_axial": "Chord side wall, axial (rosette 1)",
    "side_wall_hoop": "Chord side wall, hoop (rosette 1)",
    "brace1": "Brace 1, mean of four",
    "brace2": "Brace 2, mean of four",
    "chord_left": "Left chord, mean of four",
    "chord_right": "Right chord, mean of four",
}
CAPTIONS = {
    "yt-curve.png": "Load against the travel of brace 1. The transducers ran out of range before the tests' peaks.",
    "yt-strains.png": "Strains in test III, at positions inferred from the thesis's text. The members' strains were "
    "used in the calibration, and the rosette's were not. The model misses the rosette: in the elastic range its axial "
    "strain is about 40 % high and its hoop strain 30 % low, and once the wall yields the two part. The strain there "
    "changes fast from point to point, and neither the rosette's position nor the welds' size is known.",
}


def plot_yt(out: Path, folders: Mapping[str, Path]) -> dict[Path, str]:
    """Draw the plots from the complete points' folders, and return each one's caption."""
    if "yt" not in folders:
        return {}
    curve, strains = (out / name for name in CAPTIONS)
    save(_curve_figure(folders), curve)
    save(_strain_figure(folders["yt"]), strains)
    return {out / name: caption for name, caption in CAPTIONS.items()}


def _measured(name: str) -> np.ndarray:
    return np.genfromtxt(FOLDER / "validation" / name, delimiter=",", names=True, dtype=None, encoding="utf-8")


def _curve_figure(folders: Mapping[str, Path]) -> Figure:
    figure = Figure(figsize=(8, 4.6), dpi=100, layout="constrained")
    axes, tests = figure.add_subplot(), _measured("yt-test-curves.csv")
    for test, marker in zip(("I", "II", "III"), "^so", strict=True):
        readings = tests[tests["test"] == test]
        axes.plot(
            readings["displacement_mm"], readings["load_kN"], marker, c="0.4", ms=4, mfc="none", label=f"test {test}"
        )
    for point in filter(folders.__contains__, _CURVES):
        curve = open_result(folders[point]).curve
        axes.plot(curve["displacement_mm"], curve["load_kN"], label=f"shelljoint, {_CURVES[point]}")
    axes.set(xlabel="Displacement (mm)", ylabel="Load (kN)", xlim=(0, None), ylim=(0, None))
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    return figure


def model_strains(folder: Path) -> dict[str, Floats]:
    """Return the microstrain of each gauge or ring of gauges at each point of a result's curve."""
    joint, result = load(folder / "case.toml"), open_result(folder)
    assert isinstance(joint, TubularJoint) and joint.brace2
    z, R, angle = np.array([0.0, 0, 1]), joint.chord.b / 2, math.radians(joint.brace2.angle)

    def ring(part: str, centre: Floats, axis: Floats) -> Floats:
        radius, across = getattr(joint, part).diameter / 2, np.cross(z, axis)
        points = [(centre + radius * arm).tolist() for arm in (across, z, -across, -z)]
        return np.mean([result.gauge(part, point, "outer") for point in points], axis=0)

    x, y, diagonal = np.array([1.0, 0, 0]), np.array([0.0, 1, 0]), np.array([math.cos(angle), math.sin(angle), 0])
    return {
        "side_wall_axial": np.array(result.gauge("chord", [0, 0, R], "outer")),
        "side_wall_hoop": np.array(result.gauge("chord", [0, 0, R], "outer", angle=90)),
        "brace1": ring("brace1", y * (joint.brace1.length + R) / 2, y),
        "brace2": ring("brace2", x * joint.brace2_offset + diagonal * joint.brace2.length / 2, diagonal),
        "chord_left": ring("chord", -x * joint.chord.length / 4, x),
        "chord_right": ring("chord", x * joint.chord.length / 4, x),
    }


def _strain_figure(folder: Path) -> Figure:
    figure = Figure(figsize=(9, 5.6), dpi=100, layout="constrained")
    test, strains = _measured("yt-test-strains.csv"), model_strains(folder)
    loads = np.array(open_result(folder).curve["load_kN"])
    shown = slice(int(np.argmax(loads > test["load_kN"].max())) + 1)
    for axes, (name, title) in zip(figure.subplots(2, 3, sharey=True).flat, _GAUGES.items(), strict=True):
        axes.plot(test[name], test["load_kN"], "o", c="0.4", ms=4, mfc="none", label="test III")
        axes.plot(strains[name][shown], loads[shown], label="shelljoint")
        axes.set_title(title, fontsize=10)
        axes.locator_params("x", nbins=4)
        axes.grid(alpha=0.3)
    figure.axes[0].legend()
    figure.supxlabel("Microstrain")
    figure.supylabel("Load (kN)")
    return figure
