"""What each key of a case means, for the manual and for editors.

A key's description is the string under its field in the parameter class. It is read from the source only when it is
asked for, so that loading a case does not pay for it.
"""

import ast
import inspect
import sys
from functools import cache
from itertools import pairwise

from shelljoint.casefiles.name_keys import name_keys
from shelljoint.model.materials import Material
from shelljoint.model.params import Params

_OF_NAMES = {
    "section": "A section's name from the catalogue, which gives its dimensions.",
    "material": 'A steel grade from the catalogue, such as `"S355"`, which gives the strengths for this thickness.',
    "size": 'A bolt size from the catalogue, such as `"M20"`, which gives its dimensions.',
    "grade": 'A bolt grade from the catalogue, such as `"8.8"`, which gives its strengths.',
}
_OF_STEEL_GRADE = 'A steel or bolt grade from the catalogue, such as `"S355"`, which gives the strengths.'


def descriptions(table: type[Params]) -> dict[str, str]:
    """Return the description of each key of a table: first those that take a catalogue name, then its fields."""
    of_names = {"grade": _OF_STEEL_GRADE} if issubclass(table, Material) else _OF_NAMES
    described = {key: of_names[key] for key in name_keys(table)}
    for name, field in table.model_fields.items():
        described[field.alias or name] = _of_field(table, name)
    return described


def _of_field(table: type[Params], name: str) -> str:
    """A field that is declared again with no description keeps that of its base class."""
    for base in table.__mro__:
        if issubclass(base, Params) and (text := _in_module(base.__module__).get((base.__name__, name))):
            return text
    return ""


@cache
def _in_module(module: str) -> dict[tuple[str, str], str]:
    """Return the descriptions in one module, by class and field."""
    found = {}
    tree = ast.parse(inspect.getsource(sys.modules[module]))
    for table in (node for node in tree.body if isinstance(node, ast.ClassDef)):
        for statements in pairwise(table.body):
            match statements:
                case ast.AnnAssign(target=ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                    found[table.name, name] = " ".join(text.split())
    return found
