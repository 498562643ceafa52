"""Which keys a case has and what each may hold, read from the parameter classes."""

import json
import re
from collections.abc import Iterable, Iterator
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from shelljoint.casefiles.nesting import MAX_LEVELS, too_deep
from shelljoint.model.params import Params

KeyPath = tuple[str, ...]


def split_key(key: str) -> KeyPath:
    """Return the parts of a dotted key. As in TOML, a part in quotes may hold dots.

    Raises:
        InputError: it has far more parts than any key of a case.
    """
    if key.count(".") >= MAX_LEVELS:
        raise too_deep(key)
    parts = re.findall(r'(?:^|\.)(?:"([^"]+)"(?=\.|$)|([^.]*))', key)
    return tuple(quoted or bare.strip() for quoted, bare in parts)


def join_key(path: Iterable[object]) -> str:
    """Return the dotted key of `path`."""
    return ".".join(json.dumps(part, ensure_ascii=False) if "." in part else part for part in map(str, path))


def alternatives(annotation: Any) -> Iterator[Any]:
    """Yield each type that an annotation allows, apart from None."""
    if get_origin(annotation) is Annotated:
        yield from alternatives(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for option in get_args(annotation):
            yield from alternatives(option)
    elif annotation is not NoneType:
        yield annotation


def notes(annotation: Any) -> Iterator[Any]:
    """Yield everything attached to a value's type with Annotated: bounds, units and validators."""
    inner_types = get_args(annotation)
    if get_origin(annotation) is Annotated:
        yield from annotation.__metadata__
        inner_types = inner_types[:1]  # the other arguments are that metadata
    for inner in inner_types:
        yield from notes(inner)


def table_class(annotation: Any) -> type[Params] | None:
    """Return the parameter class of a key that is a table."""
    classes = (option for option in alternatives(annotation) if isinstance(option, type))
    return next((option for option in classes if issubclass(option, Params)), None)


def child(annotation: Any, key: object) -> Any:
    """Return the annotation of `key` inside a table, or None if it has no such key."""
    if table := table_class(annotation):
        field = table.file_keys().get(str(key))
        return field.rebuild_annotation() if field else None
    return next((get_args(option)[1] for option in alternatives(annotation) if get_origin(option) is dict), None)


def annotation_at(annotation: Any, path: Iterable[object]) -> Any:
    """Return the annotation at the end of `path`, or None if there is no such key."""
    for key in path:
        annotation = child(annotation, key)
    return annotation


def all_keys(table: type[Params]) -> Iterator[KeyPath]:
    """Yield the path of every key under `table`; "NAME" stands for a name of the user's choice."""
    for key, field in table.file_keys().items():
        yield (key,)
        if inner := table_class(field.annotation):
            yield from ((key, *path) for path in all_keys(inner))
        elif inner := table_class(child(field.annotation, "NAME")):
            yield from ((key, "NAME", *path) for path in all_keys(inner))
