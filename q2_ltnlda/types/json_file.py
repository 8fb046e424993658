"""``model.json``: the format version, and everything that is not an array or the tree."""

import json
from pathlib import Path
from typing import Any

from .. import __version__
from .problems import damaged, too_new, truncated

JSON_FILE = "model.json"
FORMAT_VERSION = 1


def write_json(path: Path, content: dict[str, Any]) -> None:
    stamp = {"format_version": FORMAT_VERSION, "written_by": f"q2-ltnlda {__version__}"}
    text = json.dumps({**stamp, **content}, indent=2, ensure_ascii=False, allow_nan=False)
    path.write_bytes(f"{text}\n".encode())


def read_json(path: Path) -> dict[str, Any]:
    """Check the format version, and return what was given to `write_json`."""
    text = path.read_bytes()
    try:
        content = json.loads(text)
    except ValueError as error:
        if _is_cut_short(text):
            raise truncated(JSON_FILE) from error
        raise damaged(f"{JSON_FILE} is not JSON ({error})") from error

    version = content.pop("format_version", None) if isinstance(content, dict) else None
    if type(version) is not int or version < 1:
        raise damaged(f"{JSON_FILE} gives no valid format_version")
    if version > FORMAT_VERSION:
        raise too_new(f"its format version is {version}, and this one reads {FORMAT_VERSION}")
    content.pop("written_by", None)
    return content


def _is_cut_short(text: bytes) -> bool:
    # The file is indented, so its last brace is the only one that starts a line.
    return not text or (text.startswith(b"{") and b"\n}" not in text)
