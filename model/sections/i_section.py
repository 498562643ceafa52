"""A doubly symmetric I section. A table that derives from it also takes `section = "IPE 300"`."""

import math
from collections.abc import Iterator
from typing import Annotated

from shelljoint.model.params import Conflict, Length, NonNegative, Params, Thickness


class ISection(Params):
    """Outside dimensions in mm. The properties are about the major axis, and count the roots."""

    depth: Length
    """The overall depth of the section."""
    width: Length
    """The width of the flanges."""
    web_thickness: Thickness
    """The thickness of the web."""
    flange_thickness: Thickness
    """The thickness of each flange."""
    radius: Annotated[NonNegative, "mm"] = 0.0
    """The root radius between the web and the flanges. It is 0 for a welded section."""

    @property
    def mid_depth(self) -> float:
        """Distance in mm between the flanges' mid-planes."""
        return self.depth - self.flange_thickness

    @property
    def web_depth(self) -> float:
        """Distance in mm between the flanges' inner faces."""
        return self.depth - 2 * self.flange_thickness

    @property
    def straight_web_depth(self) -> float:
        """Distance in mm between the roots."""
        return self.web_depth - 2 * self.radius

    @property
    def root_area(self) -> float:
        """Of one root fillet, in mm²."""
        return (1 - math.pi / 4) * self.radius**2

    @property
    def A(self) -> float:
        """Area in mm²."""
        return 2 * self.width * self.flange_thickness + self.web_depth * self.web_thickness + 4 * self.root_area

    @property
    def shear_area(self) -> float:
        """In mm², for a load along the web (EN 1993-1-1, 6.2.6(3), with η = 1)."""
        web = self.web_depth * self.web_thickness
        if not self.radius:
            return web
        return web + 4 * self.root_area + (self.web_thickness + 2 * self.radius) * self.flange_thickness

    @property
    def I(self) -> float:  # noqa: E743
        """Second moment of area in mm⁴."""
        plates = (self.width * self.depth**3 - (self.width - self.web_thickness) * self.web_depth**3) / 12
        r, toe = self.radius, self.straight_web_depth / 2
        root = (1 / 3 - math.pi / 16) * r**4 + toe * r**3 / 3 + self.root_area * toe**2
        return plates + 4 * root

    @property
    def W(self) -> float:
        """Elastic section modulus in mm³."""
        return self.I / (self.depth / 2)

    @property
    def Wpl(self) -> float:
        """Plastic section modulus in mm³."""
        plates = self.width * self.flange_thickness * self.mid_depth + self.web_thickness * self.web_depth**2 / 4
        root = self.radius**3 / 6 + self.root_area * self.straight_web_depth / 2
        return plates + 4 * root

    def problems(self) -> Iterator[Conflict]:
        if self.web_depth <= 0:
            yield Conflict("flange_thickness", f"two of {self.flange_thickness:g} leave no web in {self.depth:g}")
        elif self.web_thickness >= self.width:
            yield Conflict("web_thickness", f"{self.web_thickness:g} is as wide as the flanges")
        elif self.straight_web_depth <= 0 or self.web_thickness + 2 * self.radius >= self.width:
            yield Conflict("radius", f"roots of {self.radius:g} leave no flat web or flange")
