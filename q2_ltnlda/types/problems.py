"""Why a stored result cannot be used. Each message starts with the remedy."""

from qiime2.plugin import ValidationError

from .. import __version__

_REPLACE_IT = "Copy the artifact again, or rerun the action that made it."


def damaged(problem: str) -> ValidationError:
    return ValidationError(f"{_REPLACE_IT} It is damaged: {problem}.")


def truncated(file_name: str) -> ValidationError:
    return ValidationError(f"{_REPLACE_IT} It is truncated: {file_name} ends too early.")


def too_new(evidence: str) -> ValidationError:
    return ValidationError(
        f"Update q2-ltnlda. The artifact comes from a newer release than {__version__}: {evidence}."
    )
