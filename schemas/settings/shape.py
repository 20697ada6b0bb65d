"""Which keys the settings have, and of what types, read from the sections' annotations."""

from collections.abc import Iterator, Mapping
from functools import cache
from types import UnionType
from typing import Annotated, Any, TypeGuard, Union, get_args, get_origin

from pydantic import BaseModel

KeyPath = tuple[str | int, ...]
ANY_NAME = "<name>"


def is_section(kind: Any) -> TypeGuard[type[BaseModel]]:
    return isinstance(kind, type) and get_origin(kind) is None and issubclass(kind, BaseModel)


def branches(kind: Any) -> list[Any]:
    """The plain types that a value of this annotation may have."""
    if get_origin(kind) is Annotated:
        return branches(get_args(kind)[0])
    if get_origin(kind) in (Union, UnionType):
        return [branch for option in get_args(kind) for branch in branches(option)]
    return [kind]


def is_mapping(kind: Any) -> bool:
    return get_origin(kind) in (dict, Mapping)


def element_types(kind: Any) -> list[Any]:
    """The types of a table's values or a list's entries."""
    if is_mapping(kind):
        return branches(get_args(kind)[1])
    if get_origin(kind) in (tuple, list, frozenset, set):
        return [branch for entry in get_args(kind) if entry is not ... for branch in branches(entry)]
    return []


def types_at(section: type[BaseModel], path: KeyPath) -> list[Any]:
    kinds: list[Any] = [section]
    for part in path:
        inner = []
        for kind in kinds:
            if not is_section(kind):
                inner += element_types(kind)
            elif field := kind.model_fields.get(str(part)):
                inner += branches(field.annotation)
        kinds = inner
    return kinds


def section_keys(section: type[BaseModel], path: KeyPath) -> list[str]:
    """The keys that the table at `path` may have."""
    return [key for kind in types_at(section, path) if is_section(kind) for key in kind.model_fields]


@cache
def key_paths(section: type[BaseModel]) -> tuple[KeyPath, ...]:
    """Every key at or below the section. A name of the user's choosing stands as `ANY_NAME`."""
    return tuple(_paths_below(section, ()))


def _paths_below(kind: Any, path: KeyPath) -> Iterator[KeyPath]:
    if is_section(kind):
        for key, field in kind.model_fields.items():
            yield (*path, key)
            for branch in branches(field.annotation):
                yield from _paths_below(branch, (*path, key))
    for element in element_types(kind):
        yield from _paths_below(element, (*path, ANY_NAME) if is_mapping(kind) else path)
