"""The paths of the running command, for the command that the user is told to run next."""

from pathlib import Path

from ..framework import typed_options
from ..reports import README_FILES, Files


def typed_files() -> Files:
    """What was not typed, as in the Artifact API and Galaxy, keeps the README's name."""
    typed = typed_options()
    readme = README_FILES

    def output(name: str, default: str) -> str:
        suffix = Path(default).suffix
        if path := typed.get(f"--o-{name}"):
            return path[0] if path[0].endswith(suffix) else path[0] + suffix
        folder = typed.get("--output-dir")
        return str(Path(folder[0], name + suffix)) if folder else default

    model = output("model", readme.model)
    abundance = output("abundance", readme.abundance)
    if given := typed.get("--i-model"):
        model = given[0]
        abundance = str(Path(model).parent / "abundance.qza")
    metadata = tuple(typed.get("--m-metadata-file") or readme.metadata)
    return Files(
        abundance=abundance,
        model=model,
        summary=output("summary", readme.summary),
        taxonomy=(typed.get("--i-taxonomy") or [readme.taxonomy])[0],
        metadata=metadata,
        groups=tuple(typed.get("--m-groups-file") or metadata),
        batches=tuple(typed.get("--m-batches-file") or metadata),
    )
