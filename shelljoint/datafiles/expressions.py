"""Users' formulas: arithmetic and conditions on named numbers or arrays, and nothing else.

simpleeval evaluates them. Every number is a float, there is no loop and the text is short, so no formula can take long.
"""

import ast
import math
import operator
import re
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from simpleeval import SimpleEval

from shelljoint.model.errors import InputError
from shelljoint.model.params import nearest, suggestion

MOST_CHARACTERS = 1000
MOST_LEVELS = 60  # of operations within one another

CONSTANTS = {"pi": math.pi, "true": 1.0, "false": 0.0, "True": 1.0, "False": 0.0}


class Function(NamedTuple):
    apply: Callable[..., Any]
    arguments: int | None = 1  # None for two or more


FUNCTIONS = {
    "abs": Function(np.abs),
    "sqrt": Function(np.sqrt),
    "exp": Function(np.exp),
    "ln": Function(np.log),
    "log": Function(np.log),
    "log10": Function(np.log10),
    "min": Function(lambda *values: reduce(np.minimum, values), None),
    "max": Function(lambda *values: reduce(np.maximum, values), None),
    "round": Function(np.round),
    "floor": Function(np.floor),
    "ceil": Function(np.ceil),
    "sign": Function(np.sign),
    "hypot": Function(np.hypot, 2),
    "radians": Function(np.radians),
    "degrees": Function(np.degrees),
    "sin": Function(np.sin),
    "cos": Function(np.cos),
    "tan": Function(np.tan),
    "asin": Function(np.arcsin),
    "acos": Function(np.arccos),
    "atan": Function(np.arctan),
    "atan2": Function(np.arctan2, 2),
    "sind": Function(lambda angle: np.sin(np.radians(angle))),
    "cosd": Function(lambda angle: np.cos(np.radians(angle))),
    "tand": Function(lambda angle: np.tan(np.radians(angle))),
    "asind": Function(lambda ratio: np.degrees(np.arcsin(ratio))),
    "acosd": Function(lambda ratio: np.degrees(np.arccos(ratio))),
    "atand": Function(lambda ratio: np.degrees(np.arctan(ratio))),
    "sinh": Function(np.sinh),
    "cosh": Function(np.cosh),
    "tanh": Function(np.tanh),
}
_OF_RADIANS = ("sin", "cos", "tan")

_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.FloorDiv: np.floor_divide,
    ast.Mod: np.mod,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Not: lambda value: _as_float(np.equal(value, 0)),
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_STRUCTURE = (ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.And, ast.Or, ast.Compare, ast.IfExp, ast.Name, ast.Load)
_REFUSED: dict[type[ast.AST], str] = {
    ast.Attribute: "an attribute",
    ast.Subscript: "an index in square brackets",
    ast.List: "a list in square brackets",
    ast.Tuple: "a comma outside a function's brackets (write decimals with a point)",
    ast.Dict: "a table in braces",
    ast.Set: "a set in braces",
    ast.NamedExpr: "an assignment",
    ast.keyword: "a named argument",
    ast.Starred: "a starred argument",
    ast.BitAnd: '& (write "and")',
    ast.BitOr: '| (write "or")',
    ast.Invert: '~ (write "not")',
    ast.LShift: "<<",
    ast.RShift: ">>",
    ast.MatMult: "@",
}

_WORDS = ("and", "or", "not", "if", "else")
_SIGNS = {"^": "**", "×": "*", "·": "*", "−": "-", "≤": "<=", "≥": ">=", "≠": "!=", "²": "**2", "³": "**3"}
_TOKEN = re.compile(
    r"""(?P<kept>"[^"]*"|'[^']*'|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"""
    r"|`(?P<quoted>[^`]+)`|(?P<name>[^\W\d²³][^\W²³]*(?:\.[^\W²³]+)*)|(?P<other>.)",
    re.DOTALL,
)


class Expression:
    """A formula that has been parsed, and found to be arithmetic.

    A name may have dots, as `chord.diameter` has. Any other, such as a column's header, goes between backticks.
    A condition gives 1 or 0. Text in quotes may only be compared, with == or !=.

    Attributes:
        text: as it was written.
        names: its variables, in the order in which they first appear, without functions and constants.

    Raises:
        InputError: it is too large, cannot be read, or holds something that is not arithmetic.
    """

    def __init__(self, text: str) -> None:
        self.text = text.strip()
        if len(self.text) > MOST_CHARACTERS:
            raise InputError(f"the expression has {len(self.text):,} characters, over the limit of {MOST_CHARACTERS:,}")
        # Python reads only stand-ins such as _0, so that a name may be dotted, or be "lambda".
        self._written: dict[str, str] = {}
        self._variables: dict[str, str] = {}
        self._in_arithmetic: set[str] = set()
        self._angles: dict[str, str] = {}  # each name that goes straight into a function of radians, and that function
        self._functions: dict[str, Callable[..., Any]] = {}
        self._tree = self._parse()
        self._inspect(self._tree, level=1)
        self.names = tuple(
            name for symbol, name in self._written.items() if symbol in self._variables and name not in CONSTANTS
        )

    def __repr__(self) -> str:
        return f"Expression({self.text!r})"

    @property
    def is_condition(self) -> bool:
        """Whether it is a comparison, or joins some with and, or and not."""
        is_negated = isinstance(self._tree, ast.UnaryOp) and isinstance(self._tree.op, ast.Not)
        return is_negated or isinstance(self._tree, ast.Compare | ast.BoolOp)

    @property
    def numeric_names(self) -> tuple[str, ...]:
        """Those of its names that must be numbers. The others are only compared, and may be text."""
        return tuple(name for name in self.names if name in self._in_arithmetic)

    def text_with(self, numbers: Mapping[str, float]) -> str:
        """Return its text with these numbers, to six figures, in place of their names."""

        def written(token: re.Match[str]) -> str:
            name = token["quoted"] or token["name"]
            if name not in numbers or self.text[token.end() :].lstrip().startswith("("):
                return token[0]
            return f"({numbers[name]:.6g})" if numbers[name] < 0 else f"{numbers[name]:.6g}"

        return _TOKEN.sub(written, self.text)

    def refuse_unknown(self, known: Iterable[str]) -> None:
        """Raise InputError for the first of its names that is not among these."""
        known = list(known)
        for name in self.names:
            if name not in known:
                near = nearest(name, known)
                raise self._refusal(f"{name} is not known" + (f'; did you mean "{near}"?' if near else ""))

    def evaluate(self, values: Mapping[str, Any]) -> Any:
        """Return a float, or an array if any value is one. None counts as NaN, and 1 / 0 gives inf without a warning.

        Raises:
            InputError: a name has no value, or text is used as a number.
        """
        if any(name not in values for name in self.names):
            self.refuse_unknown(values)
        operands = {
            symbol: self._operand(name, CONSTANTS[name] if name in CONSTANTS else values[name])
            for symbol, name in self._variables.items()
        }
        try:
            with np.errstate(all="ignore"):
                result = _evaluator(self._functions, operands).eval(self.text, self._tree)
        except ValueError:
            raise self._refusal("its lists of values have different lengths") from None
        return float(result) if isinstance(result, float) or np.ndim(result) == 0 else result

    def number(self, values: Mapping[str, Any]) -> float:
        """Return its value for single numbers. Raises InputError, with those numbers, unless that is finite."""
        result = self.evaluate(values)
        if not isinstance(result, float):
            listed = next(name for name in self.names if np.ndim(values[name]))
            raise self._refusal(f"{listed} is a list, not one number")
        if not math.isfinite(result):
            given = ", ".join(f"{name} = {values[name]}" for name in self.names)
            raise self._refusal("it has no finite value" + (f" for {given}" if given else ""))
        return result

    def holds(self, values: Mapping[str, Any]) -> Any:
        """Return whether a condition is met, as a bool or an array of them."""
        is_met = _is_true(self.evaluate(values))
        return bool(is_met) if np.ndim(is_met) == 0 else is_met

    def _parse(self) -> ast.expr:
        if not self.text:
            raise InputError("the expression is empty")
        source = "".join(map(self._as_python, _TOKEN.finditer(self.text))).strip()
        try:
            with warnings.catch_warnings(action="ignore"):
                return ast.parse(source, mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise self._refusal(f"it cannot be read; {_advice_on_syntax(source)}") from None

    def _as_python(self, token: re.Match[str]) -> str:
        if token["other"]:
            if token["other"] in "#\\;":
                raise self._refusal(f"{token['other']} is not allowed")
            return " " if token["other"].isspace() else _SIGNS.get(token["other"], token["other"])
        if token["kept"] or token["name"] in _WORDS:
            return token[0]
        name = token["quoted"] or token["name"]
        symbol = next((s for s, written in self._written.items() if written == name), f"_{len(self._written)}")
        self._written[symbol] = name
        return f" {symbol} "

    def _inspect(self, node: ast.AST, level: int, may_be_text: bool = False) -> None:
        """Refuse all but arithmetic, and note the names and functions."""
        if level > MOST_LEVELS:
            raise self._refusal(f"it has more than {MOST_LEVELS} operations within one another")
        children = list(ast.iter_child_nodes(node))
        if isinstance(node, ast.Call):
            self._inspect_call(node)
            children.remove(node.func)
        elif isinstance(node, ast.Constant):
            self._inspect_constant(node, may_be_text)
        elif isinstance(node, ast.Name):
            self._inspect_name(node, may_be_text)
        elif not isinstance(node, _STRUCTURE) and type(node) not in _OPERATORS:
            raise self._refusal(f"{_REFUSED.get(type(node), type(node).__name__)} is not allowed, only arithmetic")
        is_equality = isinstance(node, ast.Compare) and all(isinstance(op, ast.Eq | ast.NotEq) for op in node.ops)
        for child in children:
            self._inspect(child, level + 1, is_equality)

    def _inspect_call(self, call: ast.Call) -> None:
        if not isinstance(call.func, ast.Name) or call.func.id not in self._written:
            raise self._refusal("only a function's name may stand before a bracket; write * for a product")
        name = self._written[call.func.id]
        if name not in FUNCTIONS:
            raise self._refusal(f"{name} is not a known function; {suggestion(name, FUNCTIONS)}")
        wanted = FUNCTIONS[name].arguments
        given = len(call.args)
        is_wrong_count = given != wanted if wanted else given < 2
        if is_wrong_count and not call.keywords:
            count = {1: "one argument", 2: "two arguments", None: "two or more arguments"}[wanted]
            raise self._refusal(f"{name} takes {count}, not {given}")
        self._functions[call.func.id] = FUNCTIONS[name].apply
        if name in _OF_RADIANS and call.args and isinstance(angle := call.args[0], ast.Name):
            self._angles[self._written.get(angle.id, "")] = name

    def _inspect_constant(self, node: ast.Constant, may_be_text: bool) -> None:
        if isinstance(node.value, str):
            if not may_be_text:
                raise self._refusal(f'the text "{node.value}" is not a number; text may only be compared by == or !=')
        elif isinstance(node.value, int | float):
            node.value = float(str(node.value))  # whole numbers have no bound, and their powers could take for ever
        else:
            raise self._refusal(f"{ast.unparse(node)} is not a number")

    def _inspect_name(self, node: ast.Name, may_be_text: bool) -> None:
        if node.id not in self._written:
            raise self._refusal(f"{node.id} cannot be read")
        name = self._variables[node.id] = self._written[node.id]
        if "__" in name and any(re.fullmatch(r"__\w+__", part) for part in name.split(".")):
            raise self._refusal(f"{name} is not allowed, only arithmetic")
        if not may_be_text:
            self._in_arithmetic.add(name)

    def _operand(self, name: str, value: Any) -> Any:
        if type(value) is float and name not in self._angles:
            return value
        if not _is_text(value):
            try:
                value = _as_float(value)
            except (TypeError, ValueError, OverflowError):
                raise self._refusal(f"{name} is not a number") from None
        elif name in self._in_arithmetic:
            shown = f'the text "{value}"' if isinstance(value, str) else "text"
            raise self._refusal(f"{name} is {shown}, not a number")
        if (function := self._angles.get(name)) and np.any(np.abs(value) > 2 * math.pi):
            raise self._refusal(f"{function} takes radians, but {name} seems to be degrees; write {function}d({name})")
        return value if isinstance(value, str | float) else np.asarray(value)

    def _refusal(self, cause: str) -> InputError:
        shown = self.text if len(self.text) <= 80 else f"{self.text[:77]}..."
        return InputError(f'in "{shown}", {cause}')


class _ArrayEval(SimpleEval):
    """Decides conditions element by element, where simpleeval asks a whole array whether it is true."""

    def _eval_boolop(self, node: ast.BoolOp) -> Any:
        join = np.logical_and if isinstance(node.op, ast.And) else np.logical_or
        return _as_float(reduce(join, (_is_true(self._eval(value)) for value in node.values)))

    def _eval_compare(self, node: ast.Compare) -> Any:
        sides = [self._eval(side) for side in (node.left, *node.comparators)]
        links = (_OPERATORS[type(op)](sides[i], sides[i + 1]) for i, op in enumerate(node.ops))
        return _as_float(reduce(np.logical_and, links))

    def _eval_ifexp(self, node: ast.IfExp) -> Any:
        return np.where(_is_true(self._eval(node.test)), self._eval(node.body), self._eval(node.orelse))[()]


_IN_THIS_THREAD = threading.local()


def _evaluator(functions: dict[str, Callable[..., Any]], names: dict[str, Any]) -> _ArrayEval:
    """Return this thread's evaluator. It is reused, since making one takes longer than evaluating most formulas."""
    if not hasattr(_IN_THIS_THREAD, "evaluator"):
        _IN_THIS_THREAD.evaluator = _ArrayEval(_OPERATORS, {}, {})
    evaluator: _ArrayEval = _IN_THIS_THREAD.evaluator
    evaluator.functions, evaluator.names = functions, names
    return evaluator


def _advice_on_syntax(source: str) -> str:
    unquoted = re.sub(r""""[^"]*"|'[^']*'""", "0", source)
    if unquoted.count("(") != unquoted.count(")"):
        return "its brackets do not match"
    if re.search(r"(?<![=<>!])=(?!=)", unquoted):
        return "write == to compare two values"
    if re.search(r"[\d)]\s+_\d", unquoted) and not re.search(r"[:\[{]", unquoted):
        return "write * between factors, and numbers without units"
    return "write arithmetic, as in 0.5 * chord.diameter / sqrt(beta)"


def _is_text(value: Any) -> bool:
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.dtype.kind in "US"
    is_many = isinstance(value, list | tuple | np.ndarray)
    return any(isinstance(item, str) for item in value) if is_many else isinstance(value, str)


def _as_float(value: Any) -> Any:
    return float(value) if isinstance(value, int | float) else np.asarray(value, dtype=float)[()]


def _is_true(value: Any) -> Any:
    return np.abs(value) > 0  # NaN is not
