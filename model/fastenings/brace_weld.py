"""The weld round the foot of a brace, as either form of case file gives it."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, TypeAdapter, WrapValidator

from shelljoint.model.params import Conflict, NonNegative, Params, Positive

_LEG: TypeAdapter[float] = TypeAdapter(Annotated[NonNegative, Field(allow_inf_nan=False)])


class FilletSize(Params):
    leg: Annotated[Positive | None, "mm"] = None
    """The leg length of the fillet weld. Give either this or `throat`."""
    throat: Annotated[Positive | None, "mm"] = None
    """The throat thickness of the fillet weld. The leg is √2 times the throat."""

    def problems(self) -> Iterator[Conflict]:
        if (self.leg is None) == (self.throat is None):
            yield Conflict("leg", "give either the fillet's leg or its throat")


def _one_form(value: Any, _: Any) -> Any:
    """Validate a weld in the form that it has, so that a mistake gets one message and not one for each form."""
    if isinstance(value, Mapping | FilletSize):
        return FilletSize.model_validate(value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _LEG.validate_python(value)
    if value != "butt":
        raise ValueError('must be the leg of a fillet as a number, { leg = 7 }, { throat = 5 } or "butt"')
    return value


Weld = Annotated[NonNegative | FilletSize | Literal["butt"], WrapValidator(_one_form), "mm"]


class WeldedFoot(Params):
    # `weld` in a case file, where a bare number is the leg, and 0 is a weld that is not given.
    given_weld: Annotated[Weld, Field(alias="weld")] = 0.0
    """The weld that attaches this part: a fillet's leg as a number, `{ leg = 7 }`, `{ throat = 5 }`, or `"butt"` for
    full penetration. With 0, the weld is assumed to be full-strength, and no fillet is modelled."""

    @property
    def weld(self) -> float:
        """The fillet's leg in mm; 0 for a butt weld, or one that is not given."""
        if isinstance(self.given_weld, FilletSize):
            return self.given_weld.leg or math.sqrt(2) * (self.given_weld.throat or 0.0)
        return 0.0 if self.given_weld == "butt" else self.given_weld

    @property
    def is_butt_welded(self) -> bool:
        return self.given_weld == "butt"
