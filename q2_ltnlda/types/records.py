"""Dataclasses to JSON values and back, guided by the annotations of their fields.

A field may be a str, int, float, bool, ndarray, DataFrame or BinaryTree,
another dataclass, a ``tuple[X, ...]`` or an ``Optional[X]``. So a new field needs
no code here. Give it a default, and files written without it still load.
"""

import re
import types
from collections.abc import Callable
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from typing import Any, Union, get_args, get_origin, get_type_hints

import numpy as np
import pandas as pd

from ..core import BinaryTree, InputError
from .problems import damaged, too_new

# These do not suit JSON, which holds only the name that they are stored under.
_ATTACHED = (np.ndarray, pd.DataFrame, BinaryTree)
_SCALARS = {str: "text", int: "a whole number", float: "a number", bool: "true or false"}
_UNIONS = (Union, getattr(types, "UnionType", Union))
# R and JavaScript read JSON numbers as doubles, which would change a long random seed.
_LARGEST_EXACT_INTEGER = 2**53
_hints_of = cache(get_type_hints)


def encode(value: Any, kind: Any, attach: Callable[[str, Any], str], path: str = "") -> Any:
    """Turn ``value``, annotated as ``kind``, into what ``json`` can write.

    ``attach(path, value)`` takes each array, table or tree, and returns its name.
    """
    kind, optional = _without_none(kind)
    if optional and value is None:
        return None
    if kind in _ATTACHED:
        return attach(path, value)
    if kind in _SCALARS:
        plain = kind(value)
        return str(plain) if kind is int and abs(plain) > _LARGEST_EXACT_INTEGER else plain
    if is_dataclass(kind):
        return {
            name: encode(getattr(value, name), field_kind, attach, _join(path, name))
            for name, field_kind in _field_kinds(kind).items()
        }
    item_kind = _item_kind(kind)
    return [encode(item, item_kind, attach, _join(path, i)) for i, item in enumerate(value)]


def decode(stored: Any, kind: Any, fetch: Callable[[str, type], Any], path: str = "") -> Any:
    """Undo `encode`, checking the type of every value.

    ``fetch(path, kind)`` returns the array, table or tree that was attached at that path.
    """
    kind, optional = _without_none(kind)
    if optional and stored is None:
        return None
    if kind in _ATTACHED:
        _decode_scalar(stored, str, path)
        return fetch(path, kind)
    if kind in _SCALARS:
        return _decode_scalar(stored, kind, path)
    if is_dataclass(kind):
        return _decode_record(stored, kind, fetch, path)
    if not isinstance(stored, list):
        raise damaged(f"{path} is not a list")
    item_kind = _item_kind(kind)
    return tuple(decode(item, item_kind, fetch, _join(path, i)) for i, item in enumerate(stored))


def _decode_scalar(stored: Any, kind: type, path: str) -> Any:
    is_long_integer = kind is int and isinstance(stored, str) and re.fullmatch("-?[0-9]+", stored)
    if type(stored) is kind or (kind is float and type(stored) is int) or is_long_integer:
        return kind(stored)
    raise damaged(f"{path} is not {_SCALARS[kind]}")


def _decode_record(stored: Any, kind: Any, fetch: Callable[[str, type], Any], path: str) -> Any:
    if not isinstance(stored, dict):
        raise damaged(f"{path} is not a JSON object")
    for field in fields(kind):
        required = field.default is MISSING and field.default_factory is MISSING
        if required and field.name not in stored:
            raise damaged(f"{_join(path, field.name)} is missing")
    kinds = _field_kinds(kind)
    # Ignoring an unknown setting could pass one kind of model off as another.
    if unknown := sorted(stored.keys() - kinds.keys()):
        raise too_new(f"it has the unknown field {_join(path, unknown[0])}")
    values = {name: decode(stored[name], kinds[name], fetch, _join(path, name)) for name in stored}
    try:
        return kind(**values)
    except InputError as error:
        raise damaged(f"{path} holds an impossible value ({error})") from error


def _field_kinds(record: Any) -> dict[str, Any]:
    hints = _hints_of(record)
    return {field.name: hints[field.name] for field in fields(record)}


def _without_none(kind: Any) -> tuple[Any, bool]:
    if get_origin(kind) in _UNIONS:
        others = [member for member in get_args(kind) if member is not type(None)]
        if len(others) == 1:
            return others[0], True
    return kind, False


def _item_kind(kind: Any) -> Any:
    if get_origin(kind) is not tuple or get_args(kind)[1:] != (...,):
        raise TypeError(f"A field annotated as {kind} cannot be stored.")
    return get_args(kind)[0]


def _join(path: str, name: object) -> str:
    return f"{path}/{name}" if path else str(name)
