"""The formats of a stored model, as QIIME 2 validates them."""

from pathlib import Path

from qiime2.plugin import model

from .arrays_file import ARRAYS_FILE, open_arrays
from .json_file import MODEL_JSON
from .model_directory import read_model
from .tree_file import TREE_FILE, require_whole_tree_file


class LTNLDAModelJSONFormat(model.TextFileFormat):
    """The format version, settings, notices and IDs of a model."""

    def _validate_(self, level: str) -> None:
        MODEL_JSON.read(Path(str(self)))


class LTNLDAModelArraysFormat(model.BinaryFileFormat):
    """The estimates and diagnostics of a model, in HDF5."""

    def _validate_(self, level: str) -> None:
        with open_arrays(Path(str(self))):
            pass


class LTNLDAModelTreeFormat(model.TextFileFormat):
    """The binary tree of a model, in Newick."""

    def _validate_(self, level: str) -> None:
        require_whole_tree_file(Path(str(self)))


class LTNLDAModelDirectoryFormat(model.DirectoryFormat):
    """A fitted model: model.json, arrays.h5 and, unless it is plain LDA, tree.nwk."""

    # First, so that a newer format is reported as such, whatever other files it has.
    description = model.File(MODEL_JSON.name, format=LTNLDAModelJSONFormat)
    arrays = model.File(ARRAYS_FILE, format=LTNLDAModelArraysFormat)
    tree = model.File(TREE_FILE, format=LTNLDAModelTreeFormat, optional=True)

    def _validate_(self, level: str) -> None:
        # QIIME 2 validates at "min" before every view, and reading then checks the rest.
        if level == "max":
            read_model(Path(str(self)))
