"""The plugin's semantic types, and how their artifacts are stored."""

from .formats import (
    LTNLDAModelArraysFormat,
    LTNLDAModelDirectoryFormat,
    LTNLDAModelJSONFormat,
    LTNLDAModelTreeFormat,
)
from .semantic_types import LTNLDAModel

__all__ = [
    "LTNLDAModel",
    "LTNLDAModelArraysFormat",
    "LTNLDAModelDirectoryFormat",
    "LTNLDAModelJSONFormat",
    "LTNLDAModelTreeFormat",
]
