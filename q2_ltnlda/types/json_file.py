"""The JSON file of each format: its version, and all that is not an array, table or tree."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import __version__
from .problems import damaged, too_new, truncated


@dataclass(frozen=True)
class JSONFile:
    """A file's name, and the format version that this release writes in it."""

    name: str
    version: int

    def write(self, path: Path, content: dict[str, Any]) -> None:
        stamp = {"format_version": self.version, "written_by": f"q2-ltnlda {__version__}"}
        text = json.dumps({**stamp, **content}, indent=2, ensure_ascii=False, allow_nan=False)
        path.write_bytes(f"{text}\n".encode())

    def read(self, path: Path) -> dict[str, Any]:
        """Check the format version, and return what was given to `write`."""
        text = path.read_bytes()
        try:
            content = json.loads(text)
        except ValueError as error:
            if _is_cut_short(text):
                raise truncated(self.name) from error
            raise damaged(f"{self.name} is not JSON ({error})") from error

        version = content.pop("format_version", None) if isinstance(content, dict) else None
        if type(version) is not int or version < 1:
            raise damaged(f"{self.name} gives no valid format_version")
        if version > self.version:
            raise too_new(f"its format version is {version}, and this one reads {self.version}")
        content.pop("written_by", None)
        return content


MODEL_JSON = JSONFile("model.json", version=5)
PERPLEXITY_JSON = JSONFile("perplexity.json", version=2)
SAMPLE_FIT_JSON = JSONFile("fit.json", version=2)
TUNING_JSON = JSONFile("tuning.json", version=5)


def _is_cut_short(text: bytes) -> bool:
    # The file is indented, so its last brace is the only one that starts a line.
    return not text or (text.startswith(b"{") and b"\n}" not in text)
