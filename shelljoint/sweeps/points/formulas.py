"""Keys whose values are expressions of a study's variables, of one another and of the case's own keys."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property, lru_cache
from typing import Any

from shelljoint.casefiles.keys import split_key
from shelljoint.casefiles.overrides import takes_text
from shelljoint.datafiles.expressions import CONSTANTS, Expression
from shelljoint.model.errors import InputError, UnknownKeyError
from shelljoint.model.params import nearest, plain_value
from shelljoint.sweeps.points.values import in_own_unit

_OWN_COLUMNS = ("point", "status", "reason", "warnings", "folder", "governing", "verdict", "name", "case", "sample")
_MOST_LINKS = 100  # expressions that wait for one another
_NAME = re.compile(r"=\s*([^\W\d]\w*)\s*")


@lru_cache(maxsize=4096)
def parsed(key: str, text: str) -> Expression:
    """Return the expression of a text, with or without its leading =. Raises InputError, which names the key."""
    try:
        return Expression(text.strip().removeprefix("="))
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def refuse_bad_name(table: str, name: object) -> None:
    """Raise InputError unless an expression can use this name, and a table's column can have it."""
    if not isinstance(name, str) or not name.isidentifier() or len(name) > 60:
        raise InputError(f"{table}.{name}: a name has letters, digits and _ only, and does not start with a digit")
    if name in (*_OWN_COLUMNS, *CONSTANTS, "and", "or", "not", "if", "else"):
        raise InputError(f"{table}.{name}: this name has a meaning already; choose another")


def expressions_in(key: str, value: object) -> Iterator[Expression]:
    """Yield those of a value, which may be a list or a table."""
    if isinstance(value, str):
        if _is_expression(key, value):
            yield parsed(key, value)
    elif isinstance(value, Mapping):
        for inner, item in value.items():
            yield from expressions_in(f"{key}.{inner}", item)
    elif isinstance(value, list | tuple):
        for item in value:
            yield from expressions_in(key, item)


def has_expression(key: str, value: object) -> bool:
    return _is_expression(key, value) if isinstance(value, str) else any(expressions_in(key, value))


def names_in(values: Iterable[tuple[str, object]]) -> set[str]:
    """Return every name that these keys' expressions use."""
    return {name for key, value in values for found in expressions_in(key, value) for name in found.names}


@lru_cache(maxsize=4096)
def _is_expression(key: str, text: str) -> bool:
    """Text such as a title may start with =. For a key that takes text, only "= NAME" is an expression."""
    if not text.startswith("=") or key in ("name", "case") or key.startswith(("project.", "case.")):
        return False
    return not takes_text(split_key(key)) or _NAME.fullmatch(text) is not None


class Working:
    """Works out one point's expressions, each after those that it needs.

    Attributes:
        read: the values that were taken from the case, since the point does not give them.
    """

    def __init__(self, given: Mapping[str, Any], of_case: Callable[[], Mapping[str, Any]]) -> None:
        self.given, self._of_case = given, of_case
        self.read: dict[str, Any] = {}
        self._done: dict[str, Any] = {}
        self._waiting: list[str] = []

    @cached_property
    def _case_values(self) -> Mapping[str, Any]:
        return self._of_case()

    def values(self) -> dict[str, Any]:
        """Return every given key with its number. Raises InputError, which names the key."""
        return {key: self.value_of(key) for key in self.given}

    def value_of(self, key: str) -> Any:
        if key not in self._done:
            if key in self._waiting:
                circle = " → ".join([*self._waiting[self._waiting.index(key) :], key])
                raise InputError(f"{key}: it depends on itself ({circle}); give one of these a number")
            if len(self._waiting) > _MOST_LINKS:
                raise InputError(f"{self._waiting[0]}: it depends on a chain of more than {_MOST_LINKS} expressions")
            self._waiting.append(key)
            self._done[key] = self._worked_out(key, self.given[key])
            self._waiting.pop()
        return self._done[key]

    def _worked_out(self, key: str, value: Any) -> Any:
        if isinstance(value, int | float) or not has_expression(key, value):
            return value
        if isinstance(value, Mapping):
            return {inner: self._worked_out(f"{key}.{inner}", item) for inner, item in value.items()}
        if not isinstance(value, str):
            return [self._worked_out(key, item) for item in value]
        expression = parsed(key, value)
        operands = {name: self._operand(name, expression) for name in expression.names}
        if expression.text in operands:  # a bare name, whose value may be text
            return operands[expression.text]
        try:
            number = expression.number(operands)
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
        return bool(number) if expression.is_condition else plain_value(float(f"{number:.12g}"))

    def _operand(self, name: str, expression: Expression) -> Any:
        if name in self.given:
            return in_own_unit(name, self.value_of(name))
        known, key = self._case_values, self._waiting[-1]
        if name not in known:
            near = nearest(name, [*self.given, *known])
            advice = f'did you mean "{near}"?' if near else "define it under [parameters]"
            cause = f"{name} is no variable of the study, and no key that has a value; {advice}"
            raise UnknownKeyError(f'{key}: in "{expression.text[:80]}", {cause}', [key])
        self.read[name] = known[name]
        return known[name]
