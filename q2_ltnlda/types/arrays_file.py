"""``arrays.h5``: the model's arrays, as HDF5 datasets."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import h5py
import numpy as np

from .problems import damaged, truncated

ARRAYS_FILE = "arrays.h5"
# HDF5 reports a cut as such only once it has read its own header, which is this long.
_HEADER_BYTES = 96


def write_arrays(path: Path, arrays: Mapping[str, np.ndarray]) -> None:
    # Given a file object, HDF5 takes no lock. Many cluster file systems refuse them.
    with path.open("w+b") as stream, h5py.File(stream, "w") as file:
        for name, array in arrays.items():
            can_have_filters = array.ndim > 0 and array.size > 0
            # With like bytes together, an artifact is zipped sooner and smaller.
            file.create_dataset(
                name,
                data=array,
                fletcher32=can_have_filters,
                shuffle=can_have_filters,
                track_times=False,
            )


@contextmanager
def open_arrays(path: Path) -> Iterator[h5py.File]:
    with path.open("rb") as stream:
        try:
            file = h5py.File(stream, "r")
        except OSError as error:
            if "truncated file" in str(error) or path.stat().st_size < _HEADER_BYTES:
                raise truncated(ARRAYS_FILE) from error
            raise damaged(f"{ARRAYS_FILE} is not an HDF5 file") from error
        with file:
            yield file


def read_array(file: h5py.File, name: str) -> np.ndarray:
    try:
        dataset = file.get(name)
        if not isinstance(dataset, h5py.Dataset):
            raise damaged(f"{ARRAYS_FILE} has no dataset {name}")
        array = np.asarray(dataset[()])
    except (OSError, RuntimeError) as error:
        raise damaged(f"{name} in {ARRAYS_FILE} cannot be read ({error})") from error
    if array.dtype.kind not in "biuf":
        raise damaged(f"{name} does not hold numbers")
    return array
