"""The limits of deformation and strain at which a resistance is read, which a case may move."""

from typing import Annotated

from pydantic import Field

from shelljoint.model.notices import Notice
from shelljoint.model.params import Params

_MOST_FOOT_ROTATION = 0.1  # rad (Yu, 1997), since a narrow brace would turn very far before its edge sank so much
_BOLTED_ROTATION = 20.0  # mrad, at which the commentary to AISC 360, B3.4, reads the strength of a joint with no peak


class Limits(Params):
    indentation: Annotated[float, Field(ge=0.002, le=0.1)] = 0.03
    """How far the foot of a brace or plate may indent a tube, as a fraction of the tube's width, from 0.002 to 0.1. The
    default is that of Lu and others (1994)."""
    strain: Annotated[float, Field(ge=0.001, le=0.3)] = 0.05
    """The limit on the equivalent plastic strain, averaged over five wall thicknesses, from 0.001 to 0.3. The default
    is that of EN 1993-1-5, C.8."""
    rotation: Annotated[float, Field(ge=1, le=200), "mrad"] | None = None
    """The limit of rotation. For a foot that is welded to a tube, the default is the rotation at which its edge reaches
    `indentation`, but at most 100. For a bolted joint, the default is 20."""

    @property
    def moved(self) -> dict[str, float]:
        return {key: value for key, value in self if value != type(self).model_fields[key].default}

    @property
    def indentation_words(self) -> str:
        return f"{100 * self.indentation:g} % indentation"

    @property
    def strain_words(self) -> str:
        return f"{100 * self.strain:g} % averaged strain"

    @property
    def bolted_rotation(self) -> float:
        """In mrad."""
        return self.rotation or _BOLTED_ROTATION

    def foot_rotation(self, width: float, lever: float) -> float:
        """Return the limit in radians: by default, where the edge of a foot `lever` wide reaches `indentation`."""
        if self.rotation:
            return self.rotation / 1000
        return min(_MOST_FOOT_ROTATION, self.indentation * width / (lever / 2))

    @property
    def notices(self) -> list[Notice]:
        keys = " and ".join(f"limits.{key} = {value:g}" for key, value in self.moved.items())
        text = f"The resistance is read with {keys}. The validation holds only for the default limits."
        return [Notice(text, code="limits-moved")] if keys else []
