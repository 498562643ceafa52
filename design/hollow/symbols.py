"""The symbols that the formulas of welded joints share. The index 0 is the chord's, and i that of the checked brace."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from shelljoint.model.planar.description import BraceMember, HollowJoint, Member

_OF_A_TUBE: dict[str, Callable[[Member], float]] = {
    "fy{}_MPa": lambda tube: tube.fy,
    "t{}_mm": lambda tube: tube.thickness,
    "d{}_mm": lambda tube: tube.b,
    "b{}_mm": lambda tube: tube.b,
    "h{}_mm": lambda tube: tube.h,
    "A{}_mm2": lambda tube: tube.A,
    "W{}_mm3": lambda tube: tube.W,
    "W_pl{}_mm3": lambda tube: tube.Wpl,
    "theta{}_deg": lambda tube: tube.angle if isinstance(tube, BraceMember) else 0.0,
}
_NAMES = {name.format(index): (index, read) for index in ("0", "1", "2", "_i") for name, read in _OF_A_TUBE.items()}
SYMBOLS = tuple(_NAMES)


@dataclass(frozen=True, eq=False)
class Symbols(Mapping[str, float]):
    """Each value is found only when a formula asks for it."""

    joint: HollowJoint
    brace: str = "brace1"

    def __getitem__(self, name: str) -> float:
        index, read = _NAMES[name]
        member = {"0": "chord", "1": "brace1", "2": "brace2", "_i": self.brace}[index]
        return read(self.joint.members[member])

    def __iter__(self) -> Iterator[str]:
        return iter(SYMBOLS)

    def __len__(self) -> int:
        return len(SYMBOLS)
