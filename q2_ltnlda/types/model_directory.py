"""A model as a directory of up to three files. docs/formats.md describes them."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..core import BinaryTree, Notice
from ..results import Model
from .arrays_file import ARRAYS_FILE, open_arrays, read_array, write_arrays
from .json_file import MODEL_JSON
from .model_checks import check_model
from .records import decode, encode
from .tree_file import TREE_FILE, TREE_MARKS, read_tree_file, write_tree_file


def write_model(model: Model, directory: Path) -> None:
    """Store a model in an existing directory, unless it could not be read back."""
    arrays: dict[str, np.ndarray] = {}

    def attach(path: str, value: Any) -> str:
        if isinstance(value, BinaryTree):
            write_tree_file(directory / TREE_FILE, value)
            marks = {where: getattr(value, name) for where, name in TREE_MARKS.items()}
            arrays.update({where: each for where, each in marks.items() if each is not None})
            return TREE_FILE
        arrays[path] = np.asarray(value)
        return path

    content = encode(model, Model, attach)
    check_model(model, arrays)
    write_arrays(directory / ARRAYS_FILE, arrays)
    MODEL_JSON.write(directory / MODEL_JSON.name, content)


def read_model(directory: Path) -> Model:
    """Read a stored model and check all of it.

    Raises
    ------
    qiime2.plugin.ValidationError
        If it is truncated, damaged or from a newer release.
    """
    content = MODEL_JSON.read(directory / MODEL_JSON.name)
    arrays: dict[str, np.ndarray] = {}
    with open_arrays(directory / ARRAYS_FILE) as file:

        def fetch(path: str, kind: type) -> Any:
            if kind is BinaryTree:
                marks = {
                    name: fetch(at, np.ndarray) for at, name in TREE_MARKS.items() if at in file
                }
                return replace(read_tree_file(directory / TREE_FILE), **marks)
            arrays[path] = read_array(file, path)
            return arrays[path]

        model = decode(content, Model, fetch)
    check_model(model, arrays)
    return model if "has_depth" in content else _with_facts_of_notices(model)


def read_notices(directory: Path) -> tuple[Notice, ...]:
    """Read a stored model's notices alone, which spares the memory of its arrays."""
    stored = MODEL_JSON.read(directory / MODEL_JSON.name)["notices"]
    return tuple(decode(stored, tuple[Notice, ...], lambda *_: None))


def _with_facts_of_notices(model: Model) -> Model:
    """Format versions 1 and 2 held these only as notices."""
    codes = {notice.code for notice in model.notices}
    return replace(
        model, has_depth="proportions" not in codes, is_overweighted="reads-overweighted" in codes
    )
