"""Changes to a case whose effect on its answer is known without solving: none, a fixed factor, or no loss."""

from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from shelljoint.benchmarks.random_cases import Tables
from shelljoint.casefiles.key_units import is_action_in, unit_in
from shelljoint.casefiles.keys import KeyPath
from shelljoint.casefiles.loading import load
from shelljoint.model.planar.member_lengths import LengthFactors

_FRAMES = ("k-joint", "t-joint", "x-joint")
_LARGER, _BETTER, _MORE_FORCE = 1.25, 1.1, 3.0
# The power of a length in each unit, where stresses stay as they are.
_POWERS = {"mm": 1, "mm²": 2, "mm⁴": 4, "N": 2, "Nmm": 3, "N/mm": 1, "N/mm³": -1, "Nmm/rad": 3}
_WALLS = ("chord", "channel", "plate", "flange")  # the first that a case has decides its strength
_DESIGN_KEYS = ("gamma_M5", "gamma_M0", "gamma_M2")
_STRENGTH_KEYS = ("fy", "fu", "capacity")  # a bolt's capacity is a share of its fu
_WELD_KEYS = ("weld", "flange_weld", "web_weld")
_NOISE = 1e-8  # N or N·mm


@dataclass(frozen=True)
class Variant:
    name: str
    tables: Tables
    force_factor: float = 1.0  # by which an answer in kN changes
    length_factor: float = 1.0  # by which one in kN·m changes further
    load_factor: float = 1.0  # by which a multiple of the given forces changes
    is_stronger: bool = False  # its answer may be any higher

    def expected(self, answer: str, value: float) -> float:
        if answer == "load_factor":
            return value * self.load_factor
        return value * self.force_factor * (self.length_factor if answer.endswith("kNm") else 1)


def _mapped(tables: Any, change: Callable[[KeyPath, float], float], path: KeyPath = ()) -> Any:
    """Return a copy with each number changed."""
    if isinstance(tables, dict):
        return {key: _mapped(value, change, (*path, key)) for key, value in tables.items()}
    if isinstance(tables, list | tuple):
        return [_mapped(value, change, path) for value in tables]
    return change(path, tables) if isinstance(tables, float) else tables


def _in_numbers(tables: Tables) -> Tables:
    """Return a case with numbers for its names, and with its defaults written out."""
    return load(tables).resolved().model_dump(mode="json", exclude_none=True, exclude={"catalogue"})


def property_variants(given: Tables) -> Iterator[Variant]:
    """Yield each that applies to a case."""
    case, kind = _in_numbers(given), given["kind"]
    wall = next(name for name in _WALLS if "thickness" in case.get(name, {}))

    def times(factor: float, is_chosen: Callable[[KeyPath], bool]) -> Tables:
        return _mapped(case, lambda path, value: value * factor if is_chosen(path) else value)

    larger = _mapped(case, lambda path, value: value * _LARGER ** _POWERS.get(unit_in(kind, path) or "", 0))
    found = [
        *_mirror_images(case),
        Variant("geometry scaled", larger, _LARGER**2, _LARGER),
        Variant("design key changed", times(_LARGER, lambda path: path[-1] in _DESIGN_KEYS)),
        Variant("negligible load added", _with_noise(case)),
        Variant("thicker wall", times(_BETTER, lambda path: path == (wall, "thickness")), is_stronger=True),
        Variant("stronger steel", times(_BETTER, lambda path: path[-1] in _STRENGTH_KEYS), is_stronger=True),
        Variant("larger weld", times(_LARGER, lambda path: path[-1] in _WELD_KEYS), is_stronger=True),
    ]
    if kind in _FRAMES:
        more = times(_MORE_FORCE, lambda path: is_action_in(kind, path))
        found.append(Variant("forces scaled", more, load_factor=1 / _MORE_FORCE))
    return (variant for variant in found if variant.tables != case)


def length_variants(given: Tables) -> Iterator[Variant]:
    """Yield a case with each length that the program chose for it doubled."""
    if given["kind"] in _FRAMES:
        for name in LengthFactors.model_fields:
            yield Variant(f"length_factors.{name} doubled", given | {"length_factors": {name: 2}})
    column = _in_numbers(given).get("column", {})
    for name in {"length", "extension"} & column.keys() - given.get("column", {}).keys():
        yield Variant(f"column.{name} doubled", given | {"column": given["column"] | {name: 2 * column[name]}})


def _with_noise(case: Tables) -> Tables:
    noisy = deepcopy(case)
    for table, key in (("brace1", "moment_out_of_plane"), ("load", "chord_preload"), ("load", "column_axial")):
        if noisy.get(table, {}).get(key) == 0:
            noisy[table][key] = -_NOISE
    return noisy


def _mirror_images(case: Tables) -> Iterator[Variant]:
    image, kind = deepcopy(case), case["kind"]
    if "rows" in image.get("bolts", {}):
        image["bolts"]["rows"] = [-level for level in reversed(image["bolts"]["rows"])]
    if kind == "i-section-end-plate":
        image["plate"] |= {"above": case["plate"]["below"], "below": case["plate"]["above"]}
        image["load"]["direction"] = "sagging" if case["load"]["direction"] == "hogging" else "hogging"
    if kind in _FRAMES:
        sides = {"left": "right", "right": "left"}
        image["chord"] = {
            "_".join(sides.get(word, word) for word in key.split("_")): v for key, v in case["chord"].items()
        }
        for name in {"brace1", "brace2"} & image.keys():
            image[name]["moment"] = -image[name]["moment"]
    # Nothing in an inclined X joint's forces shows which way it leans, so its image is another joint.
    if kind != "x-joint" or case["brace1"]["angle"] == 90:
        yield Variant("mirrored", image)
    if kind == "k-joint" and case.get("gap", 0) > 0:
        yield Variant("braces exchanged", image | {"brace1": image["brace2"], "brace2": image["brace1"]})
