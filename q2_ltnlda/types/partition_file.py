"""``partition.json``: one part of a cross-validation."""

from pathlib import Path
from typing import Any

from qiime2.plugin import model

from ..results import TuningPartition
from .json_file import JSONFile
from .records import decode, encode

_JSON = JSONFile("partition.json", version=5)


def _nothing_is_attached(path: str, _: Any) -> Any:
    raise TypeError(f"{path} cannot be stored in {_JSON.name}.")


def write_partition(partition: TuningPartition, path: Path) -> None:
    _JSON.write(path, encode(partition, TuningPartition, _nothing_is_attached))


def read_partition(path: Path) -> TuningPartition:
    return decode(_JSON.read(path), TuningPartition, _nothing_is_attached)


class LTNLDATuningPartitionFormat(model.TextFileFormat):
    """The settings of a cross-validation, and the scores of some of its fits."""

    def _validate_(self, level: str) -> None:
        read_partition(Path(str(self)))


LTNLDATuningPartitionDirectoryFormat = model.SingleFileDirectoryFormat(
    "LTNLDATuningPartitionDirectoryFormat", _JSON.name, LTNLDATuningPartitionFormat
)
