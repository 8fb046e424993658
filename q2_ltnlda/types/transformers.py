"""Between stored artifacts and the objects that actions and users work with."""

from pathlib import Path

from ..sampler.model import Model
from .formats import LTNLDAModelDirectoryFormat
from .model_directory import read_model, write_model


def model_to_directory(model: Model) -> LTNLDAModelDirectoryFormat:
    directory = LTNLDAModelDirectoryFormat()
    write_model(model, Path(str(directory)))
    return directory


def directory_to_model(directory: LTNLDAModelDirectoryFormat) -> Model:
    return read_model(Path(str(directory)))
