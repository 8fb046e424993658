"""Remake actions.md from the plugin's help. Run it with `make reference`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from q2_ltnlda.plugin_setup import plugin

PAGE = Path(__file__).with_name("actions.md")
_INTRODUCTION = """# Actions

`make reference` makes this page from the plugin. `qiime ltnlda ACTION --help` gives the same text,
with examples. In the Artifact API, names have underscores and no prefix.
"""


def _dashed(name: str) -> str:
    return name.replace("_", "-")


def _option(name: str, spec: Any) -> str:
    kind = str(spec.qiime_type)
    if kind.startswith("MetadataColumn"):
        return f"`--m-{name}-file`, `--m-{name}-column`"
    return f"`--m-{name}-file`" if kind == "Metadata" else f"`--p-{_dashed(name)}`"


def _default(spec: Any) -> str:
    if not spec.has_default():
        return "required"
    return "optional" if spec.default is None else f"`{spec.default}`"


def _type(spec: Any) -> str:
    return f"`{spec.qiime_type}`".replace("|", r"\|")


def _section(action: Any, explained: dict[tuple[str, str, str], str]) -> Iterator[str]:
    """Describe an action. A parameter that another has explained is only named."""
    signature, title, shared = action.signature, _dashed(action.id), {}
    yield from (f"## {title}", "", action.description, "")
    yield from ("| Option | Default or type | Meaning |", "|---|---|---|")
    for name, spec in signature.inputs.items():
        yield f"| `--i-{_dashed(name)}` | {_type(spec)}, {_default(spec)} | {spec.description} |"
    for name, spec in signature.parameters.items():
        row = _option(name, spec), _default(spec), spec.description
        if explained.setdefault(row, title) == title:
            yield f"| {' | '.join(row)} |"
        else:
            shared.setdefault(explained[row], []).append(row[0])
    for other, options in shared.items():
        yield f"| {', '.join(options)} | | As in [{other}](#{other}). |"
    for name, spec in signature.outputs.items():
        meaning = spec.description if spec.has_description() else "The report."
        yield f"| `--o-{_dashed(name)}` | {_type(spec)} | {meaning} |"
    yield ""


def render() -> str:
    explained: dict[tuple[str, str, str], str] = {}
    lines = [line for action in plugin.actions.values() for line in _section(action, explained)]
    return "\n".join([_INTRODUCTION, *lines])


if __name__ == "__main__":
    PAGE.write_text(render(), encoding="utf-8")
