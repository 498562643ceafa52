"""The JSON Schema of a case file, with which an editor completes and checks it.

pydantic's own schema describes a case after loading. A file may also hold catalogue names, values with units and the
short forms of tables, so the schema is built here. It accepts every valid case. It leaves missing keys and conflicts
between keys to the loader, since a name can stand for many keys.
"""

from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BeforeValidator
from pydantic.fields import FieldInfo

from shelljoint.casefiles.descriptions import descriptions
from shelljoint.casefiles.key_units import unit_in
from shelljoint.casefiles.keys import KeyPath, alternatives
from shelljoint.casefiles.overrides import FILE_KEYS
from shelljoint.casefiles.toml_text import DERIVED, STATED
from shelljoint.datafiles.columns import DataFile
from shelljoint.model.assembly.actions import Support
from shelljoint.model.kinds import KINDS, resolve
from shelljoint.model.materials import Material
from shelljoint.model.params import Params, Project

Schema = dict[str, Any]

_PLAIN_TYPES = {str: "string", bool: "boolean", int: "integer", float: "number"}
_BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}
_ONE_VALUE: Schema = {"type": ["string", "number"]}
_WITH_UNIT: Schema = {"type": "string", "pattern": r"\d"}  # such as "250 kN"
_OF_STORED_CASES: Schema = {
    DERIVED: {"type": "array", "description": "shelljoint lists here the defaults that it wrote into a stored case."},
    STATED: {"type": "object", "description": "shelljoint keeps here the forces that were given with a unit."},
}


def case_schema() -> Schema:
    """Return one schema for all kinds, in which `kind` chooses the keys."""
    tables: dict[str, Schema] = {}
    kinds = [_with_references(_of_kind(kind), tables) for kind in KINDS]
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A shelljoint case file",
        "type": "object",
        "required": ["kind"],
        "properties": {"kind": {"enum": list(KINDS), "description": "The kind of joint, which decides the keys."}},
        "oneOf": kinds,
        "definitions": tables,
    }


def _with_references(schema: Any, tables: dict[str, Schema]) -> Any:
    """Move each table's schema into `tables`, where equal ones are kept once, and refer to it there."""
    if isinstance(schema, list):
        return [_with_references(item, tables) for item in schema]
    if not isinstance(schema, dict):
        return schema
    schema = {word: _with_references(value, tables) for word, value in schema.items()}
    if schema.get("additionalProperties") is not False:
        return schema
    description = {"description": schema.pop("description")} if "description" in schema else {}
    equal_names = (name for name, table in tables.items() if table == schema)
    name = next(equal_names, f"{schema['title']}-{len(tables)}")
    tables[name] = schema
    return {"allOf": [{"$ref": f"#/definitions/{name}"}], **description}


def _of_kind(kind: str) -> Schema:
    schema = _of_table(resolve(KINDS[kind].parameters), kind, ())
    schema["properties"] |= {"kind": {"const": kind}, **_OF_STORED_CASES}
    return schema | {"title": kind}


def _of_table(table: type[Params], kind: str, path: KeyPath) -> Schema:
    fields = table.file_keys()
    properties = {}
    for key, description in descriptions(table).items():
        is_name = key not in fields or key == "grade" or table is Project
        value = _ONE_VALUE if is_name else _of_field(fields[key], kind, (*path, key))
        if table is Support and key == "holds":
            value = _any_of(value, {"enum": ["fixed", "pinned"]})
        unit = unit_in(kind, (*path, key))
        properties[key] = value | {"description": f"{description} [{unit}]" if unit else description}
    return {"title": table.__name__, "type": "object", "properties": properties, "additionalProperties": False}


def _of_field(field: FieldInfo, kind: str, path: KeyPath) -> Schema:
    schema = _of_value(field.rebuild_annotation(), kind, path)
    if path[-1] in FILE_KEYS:
        schema = _any_of(schema, _of_table(DataFile, kind, path))
    if isinstance(field.default, str | int | float):
        schema = schema | {"default": field.default}
    return schema


def _of_value(annotation: Any, kind: str, path: KeyPath, bounds: Schema | None = None) -> Schema:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _of_annotated(arguments[0], arguments[1:], kind, path, bounds or {})
    if origin is Literal:
        return {"enum": list(arguments)}
    if origin is tuple:
        items = (_of_value(item, kind, path) for item in arguments if item is not Ellipsis)
        length = {} if Ellipsis in arguments else {"minItems": len(arguments), "maxItems": len(arguments)}
        return {"type": "array", "items": _any_of(*items), **length}
    if origin is dict:
        return {"type": "object", "additionalProperties": _of_value(arguments[1], kind, (*path, "NAME"))}
    if origin is not None:  # a union, from which None drops out because TOML has none
        return _any_of(*(_of_value(option, kind, path, bounds) for option in arguments if any(alternatives(option))))
    if issubclass(annotation, Params):
        table = _of_table(annotation, kind, path)
        return _any_of(table, {"type": "string"}) if annotation in (Material, Support) else table
    plain = {"type": _PLAIN_TYPES[annotation]}
    if annotation in (int, float):
        plain |= bounds or {}
    return _any_of(plain, _WITH_UNIT) if annotation is float and unit_in(kind, path) else plain


def _of_annotated(inner: Any, notes: tuple[Any, ...], kind: str, path: KeyPath, bounds: Schema) -> Schema:
    rules = [rule for note in notes for rule in (note, *getattr(note, "metadata", ()))]
    own = {word: getattr(rule, name) for rule in rules for name, word in _BOUNDS.items() if hasattr(rule, name)}
    schema = _of_value(inner, kind, path, bounds | own)
    if not any(isinstance(rule, BeforeValidator) for rule in rules):
        return schema
    # Such a key also has a short form: one value for a list, a word for a table, or a list of names for a table.
    return _any_of(schema, _ONE_VALUE, {"type": "array", "items": _ONE_VALUE})


def _any_of(*schemas: Schema) -> Schema:
    options: list[Schema] = []
    for schema in schemas:
        for option in schema["anyOf"] if schema.keys() == {"anyOf"} else [schema]:
            if option not in options:
                options.append(option)
    return options[0] if len(options) == 1 else {"anyOf": options}
