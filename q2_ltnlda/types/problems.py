"""Why a stored model cannot be used. Each message starts with the remedy."""

from qiime2.plugin import ValidationError

from .. import __version__


def damaged(problem: str) -> ValidationError:
    return ValidationError(f"Copy the model again, or refit it. It is damaged: {problem}.")


def truncated(file_name: str) -> ValidationError:
    return ValidationError(
        f"Copy the model again, or refit it. It is truncated: {file_name} ends too early."
    )


def too_new(evidence: str) -> ValidationError:
    return ValidationError(
        f"Update q2-ltnlda. The model comes from a newer release than {__version__}: {evidence}."
    )
