"""How kernels are compiled, and where the compiled code is kept."""

from __future__ import annotations

import hashlib
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba

from . import zen3

# Kernels never allocate, so they can do without numba's reference counting.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_OPTIONS.update(zen3.compiler_options())
_HERE = Path(__file__).parent


def _is_usable(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    # The cache holds code, so it must not be somebody else's. Windows reports no owner, and
    # gives each user a temporary folder of their own.
    return not hasattr(os, "getuid") or folder.stat().st_uid == os.getuid()


@cache
def cache_folder() -> Path | None:
    """Find a writable folder that belongs to this version of the kernels.

    numba notices a change to a kernel's own file but not to the files that it
    calls, so the folder is named after the source of them all.
    """
    source = b"".join(path.read_bytes() for path in sorted(_HERE.glob("*.py")))
    user = os.getuid() if hasattr(os, "getuid") else 0
    name = f"ltnlda-{user}-{hashlib.sha256(source).hexdigest()[:16]}"
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    parents = [numba.config.CACHE_DIR, _HERE / "__pycache__", user_cache]  # type: ignore[attr-defined]
    for parent in filter(None, parents):
        if Path(parent).is_absolute() and _is_usable(Path(parent) / name):
            return Path(parent) / name
    try:
        temporary = Path(tempfile.gettempdir()) / name
    except OSError:
        return None
    return temporary if _is_usable(temporary) else None


def _save_if_there_is_room(save: Callable[..., None], *what: Any) -> None:
    with suppress(OSError):
        save(*what)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls, and cache it on disk."""
    folder, config = cache_folder(), vars(numba.config)
    before, config["CACHE_DIR"] = config["CACHE_DIR"], str(folder)
    try:
        compiled: Any = numba.jit(nopython=True, cache=folder is not None, **_OPTIONS)(function)
    except (OSError, RuntimeError):  # numba found no room for its folder
        return numba.jit(nopython=True, **_OPTIONS)(function)
    finally:
        config["CACHE_DIR"] = before
    if store := getattr(compiled, "_cache", None):
        store.save_overload = partial(_save_if_there_is_room, store.save_overload)
    return compiled


def inline(function: Callable[..., Any]) -> Any:
    """Compile a function into the kernels that call it."""
    return numba.jit(nopython=True, forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


def is_cached(name: str) -> bool:
    folder = cache_folder()
    return folder is not None and any(folder.glob(f"*/*.{name}-*.nbc"))
