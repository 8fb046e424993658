"""Let a package offer names without loading their modules until they are asked for.

Every ``qiime`` command loads the plugin, and numba and the pages are slow to import.
"""

import ast
import importlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any


@cache
def offered_by(init_file: str) -> dict[str, str]:
    """Give the module of each name that an ``__init__.py`` imports under ``if TYPE_CHECKING``."""
    statements = ast.parse(Path(init_file).read_text(encoding="utf-8")).body
    (block,) = (statement for statement in statements if isinstance(statement, ast.If))
    return {
        alias.name: "." * line.level + (line.module or "")
        for line in block.body
        if isinstance(line, ast.ImportFrom)
        for alias in line.names
    }


def offered_lazily(
    package: str, init_file: str
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """Give the package's ``__getattr__`` and ``__dir__``."""

    # A room's names are asked for a thousand times while the plugin loads.
    @cache
    def imported(module: str) -> ModuleType:
        return importlib.import_module(module, package)

    def load(name: str) -> Any:
        if (module := offered_by(init_file).get(name)) is None:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        if module == ".":
            return imported(f".{name}")
        return getattr(imported(module), name)

    def names() -> list[str]:
        return sorted({*vars(sys.modules[package]), *offered_by(init_file)})

    return load, names
