"""What every case has in common."""

import datetime
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator
from pydantic.fields import FieldInfo

CASE_FORMAT = 1

Quality = Literal["draft", "standard", "fine"]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
# The bounds catch a value that was given in another unit. The last item is the unit that the error message names.
Length = Annotated[float, Field(ge=2, le=200_000), "mm"]
Thickness = Annotated[float, Field(ge=0.1, le=200), "mm"]
Angle = Annotated[float, Field(ge=15, le=90), "degrees"]
Strength = Annotated[float, Field(ge=80, le=3000), "MPa"]
Modulus = Annotated[float, Field(ge=50_000, le=500_000), "MPa"]
Coordinate = Annotated[float, Field(ge=-200_000, le=200_000)]
Point = Annotated[tuple[Coordinate, Coordinate, Coordinate], "mm"]
Direction = tuple[float, float, float]
Turn = Annotated[float, Field(ge=-360, le=360), "degrees"]


class Conflict(str):
    """What is wrong with one key, given the others. As text it reads "key: cause"."""

    key: str  # dotted, and relative to its table
    cause: str

    def __new__(cls, key: str, cause: str) -> Self:
        conflict = super().__new__(cls, f"{key}: {cause}")
        conflict.key, conflict.cause = key, cause
        return conflict

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return self.key, self.cause


class ConflictError(ValueError):
    """Its arguments are all of a table's conflicts."""

    def __str__(self) -> str:
        return "\n".join(self.args)


class Params(BaseModel):
    """A frozen table of a case file, in N, mm, MPa and degrees. Strict: neither true nor "6" is a number."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", strict=True, allow_inf_nan=False, defer_build=True, serialize_by_alias=True
    )

    @classmethod
    def file_keys(cls) -> dict[str, FieldInfo]:
        """Return the fields under the names that they have in a case file."""
        return dict(_file_keys(cls))

    def problems(self) -> Iterable[Conflict]:
        """Yield each conflict between keys."""
        return ()

    @model_validator(mode="before")
    @classmethod
    def _plain_values(cls, data: Any) -> Any:
        return {key: plain_value(value) for key, value in data.items()} if isinstance(data, Mapping) else data

    @model_validator(mode="after")
    def _refuse_problems(self) -> Self:
        if found := list(self.problems()):
            raise ConflictError(*found)
        return self

    def with_defaults(self, **defaults: object) -> Self:
        """Return a copy in which each named key that was left out has the given value."""
        missing = {key: value for key, value in defaults.items() if getattr(self, key) is None}
        copy = self.model_copy(update=missing)
        copy.model_fields_set.difference_update(missing)  # so that derived_keys can tell them from the user's
        return copy

    def derived_keys(self) -> Iterator[tuple[str, ...]]:
        """Yield the path of each key that `with_defaults` worked out from other keys."""
        fields = type(self).model_fields
        given = self.model_fields_set
        for key, value in vars(self).items():
            if value is None:
                continue
            if key not in given and fields[key].default is None:
                yield (key,)
            elif isinstance(value, float | str | int | tuple):  # tested first: isinstance is slow for Params
                continue
            elif isinstance(value, Params):
                yield from ((key, *path) for path in value.derived_keys())
            elif isinstance(value, dict):
                for name, table in value.items():
                    if isinstance(table, Params):
                        yield from ((key, name, *path) for path in table.derived_keys())


@cache
def _file_keys(table: type[Params]) -> dict[str, FieldInfo]:
    return {field.alias or name: field for name, field in table.model_fields.items()}


class NamedNumbers(Params):
    """A record of the numbers that the loader took from a catalogue for one name. It does not affect the results."""

    name: str
    """The catalogue name, in its usual spelling."""
    source: str
    """The standard or the table from which the numbers come."""
    numbers: dict[str, float]
    """The values that the name gave, by key."""


class Project(Params):
    """The title block of a calculation report. It does not affect the results."""

    name: str = ""
    """The name of the project."""
    number: str = ""
    """The project's number. Put a number with a decimal point in quotes."""
    client: str = ""
    """The name of the client."""
    joint: str = ""
    """The joint's mark or its place in the structure, which is the title of the report. By default, the case's name."""
    author: str = ""
    """The person who made the calculation."""
    checker: str = ""
    """The person who checks the calculation."""
    date: str = ""
    """The date of the calculation, as text or as a TOML date."""
    revision: str = ""
    """The revision mark of the calculation."""

    @field_validator("*", mode="before")
    @classmethod
    def _as_text(cls, value: Any) -> Any:
        """Accept a date or a whole number without quotes. A decimal is refused, since 24.10 would print as 24.1."""
        return str(value) if type(value) is int or isinstance(value, datetime.date) else value


@dataclass(frozen=True)
class _Wording:
    """The text in which a case's numbers were written. It is ignored when two cases are compared."""

    stated: Mapping[str, str] = field(default_factory=dict, compare=False)


class Case(Params):
    """Anything that a case file can describe. It is frozen, and its attributes are the file's keys and tables.

    Example:
        >>> case = shelljoint.load("yt-joint")
        >>> case.kind, case.brace1.angle
        ('tubular', 90.0)
    """

    format: Literal[1] = 1
    """The version of the case-file format. A file of a newer format is refused."""
    kind: str
    """The type of joint, such as `t-joint`, `t-stub` or `stub`. It decides which other keys the case takes."""
    name: str = ""
    """The name of the case, which may be any text. By default, the file's name without its extension, or the kind if
    there is no file."""
    project: Project | None = None
    """The title block of a calculation report. It has no effect on the results."""
    catalogue: dict[str, NamedNumbers] | None = None
    """A record of the numbers that each catalogue name gave, under the dotted key that held the name. shelljoint writes
    it into a stored case, and it has no effect on the results."""
    _wording: _Wording = _Wording()

    @property
    def stated(self) -> Mapping[str, str]:
        """The text of each value that was given with its unit, by dotted key, if a check could question that unit."""
        return self._wording.stated

    def with_stated(self, texts: Mapping[str, str]) -> Self:
        copy = self.model_copy()
        copy._wording = _Wording(texts)
        return copy

    def resolved(self) -> Self:
        """Return a copy with every default that depends on the geometry written out."""
        return self

    def ratios(self) -> dict[str, float | None]:
        """Return β, γ, τ and n under their names in model.planar.joint_ratios, if this is a joint on a hollow chord."""
        return {}

    def checking_problems(self) -> Iterable[Conflict]:
        """Yield what stops the design check of a case that can still be solved."""
        return ()


def plain_value(value: Any) -> Any:
    """Return what strict validation accepts in place of a list, a numpy value or a count such as 3.0."""
    if type(value) in (str, int, bool, dict):
        return value
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return tuple(map(plain_value, value))
    is_whole_number = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return int(value) if is_whole_number else value


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """Return the choice that `word` most likely misspells, if any is near."""
    folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(word.casefold(), folded, n=1)
    return folded[matches[0]] if matches else None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return the advice that ends an error message: the nearest choice, or else all of them."""
    choices = list(choices)
    near = nearest(word, choices)
    return f'did you mean "{near}"?' if near else f"choose from {', '.join(choices) or 'nothing'}"


def unknown_materials(known: Iterable[str], used: Mapping[str, str | None]) -> Iterator[Conflict]:
    """Yield a problem for each key in `used` that names a material which is not defined."""
    names = list(known)
    for key, name in used.items():
        if name is not None and name not in names:
            yield Conflict(key, f"there is no [materials.{name}] table (defined: {', '.join(names) or 'none'})")
