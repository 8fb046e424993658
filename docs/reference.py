"""Remake actions.md from the plugin's help. Run it with `make reference`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from q2_ltnlda.plugin_setup import plugin

PAGE = Path(__file__).with_name("actions.md")
_FIRST = (
    "analyze",
    "associate",
    "associate_members",
    "associate_measurements",
    "track",
    "compare",
    "predict",
)
_INTRODUCTION = """# Actions

`make reference` makes this page from the plugin. `qiime ltnlda ACTION --help` gives the same text,
with types and examples. In the Artifact API, names have underscores and no prefix. An option that
an earlier action explains is only named.
"""


def _dashed(name: str) -> str:
    return name.replace("_", "-")


def _options(action: Any) -> Iterator[tuple[str, str, str]]:
    """Give each option, with its default and its meaning."""
    for name, spec in action.signature.inputs.items():
        yield f"`--i-{_dashed(name)}`", _default(spec), spec.description
    for name, spec in action.signature.parameters.items():
        kind = str(spec.qiime_type)
        option = f"`--m-{name}-file`" if kind.startswith("Metadata") else f"`--p-{_dashed(name)}`"
        option += f"/`--m-{name}-column`" * kind.startswith("MetadataColumn")
        yield option, _default(spec), spec.description
    for name, spec in action.signature.outputs.items():
        meaning = spec.description if spec.has_description() else "The report."
        yield f"`--o-{_dashed(name)}`", "", meaning


def _default(spec: Any) -> str:
    if not spec.has_default():
        return " (required)"
    return "" if spec.default is None else f" (`{spec.default}`)"


def _section(action: Any, explained: dict[tuple[str, str, str], str]) -> Iterator[str]:
    title, shared = _dashed(action.id), {}
    yield from (f"## {title}", "", action.description, "")
    for row in _options(action):
        if explained.setdefault(row, title) == title:
            yield "- {}{}: {}".format(*row)
        else:
            shared.setdefault(explained[row], []).append(row[0])
    for other, options in shared.items():
        yield f"- As in [{other}](#{other}): {', '.join(options)}"
    yield ""


def render() -> str:
    explained: dict[tuple[str, str, str], str] = {}
    actions = sorted(
        plugin.actions.values(), key=lambda action: (*_FIRST, action.id).index(action.id)
    )
    return "\n".join([_INTRODUCTION, *(line for it in actions for line in _section(it, explained))])


if __name__ == "__main__":
    PAGE.write_text(render(), encoding="utf-8")
