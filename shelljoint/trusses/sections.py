"""A member's section as an export names it, and as a joint's table needs it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from shelljoint.model.assembly.parts import Member
from shelljoint.model.errors import InputError
from shelljoint.model.sections.i_section import ISection
from shelljoint.model.sections.tube_properties import HollowSection

_SIZE_KEYS = {"diameter", "width", "depth", "thickness", "finish", "radius", "web_thickness", "flange_thickness"}


@dataclass(frozen=True, eq=False)
class Section:
    """A section's sizes in mm, under the keys of a joint's member. Only tubes and I sections have sizes."""

    name: str
    sizes: Mapping[str, Any] = field(default_factory=dict)
    why_unknown: str = "it is no tube and no I section"

    @cached_property
    def shape(self) -> HollowSection | ISection | None:
        found = Member.model_construct(**self.sizes).cross_section if self.sizes else None
        return found if isinstance(found, HollowSection | ISection) else None

    @property
    def tube(self) -> HollowSection | None:
        return self.shape if isinstance(self.shape, HollowSection) else None

    @property
    def depth(self) -> float:
        return float(self.sizes.get("diameter") or self.sizes.get("depth", 0.0))

    @property
    def width(self) -> float:
        return float(self.sizes.get("diameter") or self.sizes.get("width", 0.0))

    @property
    def area(self) -> float:
        return self.shape.A if self.shape else 0.0

    def with_finish(self, finish: str | None) -> "Section":
        if not finish or not self.tube or self.tube.circular or self.sizes.keys() & {"finish", "radius"}:
            return self
        return replace(self, sizes={**self.sizes, "finish": finish})


def section_of(label: str, /, **keys: Any) -> Section:
    """Return a section from the keys of a joint's member: its sizes, or a catalogue name as `section`."""
    rounded: dict[str, Any] = {key: round(size, 3) if isinstance(size, float) else size for key, size in keys.items()}
    try:
        member = Member(**rounded)
    except InputError as error:
        return Section(label, why_unknown=" ".join(str(error).split()))
    if not isinstance(member.cross_section, HollowSection | ISection):
        return Section(label)
    return Section(label, member.model_dump(include=_SIZE_KEYS, exclude_none=True))
