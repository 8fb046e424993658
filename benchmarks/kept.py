"""Keep each finished result, so that a long benchmark resumes. Delete the folder to start anew."""

import json
import pickle
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from q2_ltnlda import Model

FOLDER = Path(__file__).parents[1] / "measured"


def kept(name: str, work: Callable[[], dict]) -> dict:
    path = FOLDER / f"{name}.json"
    if not path.exists():
        FOLDER.mkdir(exist_ok=True)
        # Renamed when whole, so that stopping leaves no half of a result.
        unfinished = path.with_suffix(".part")
        unfinished.write_text(json.dumps(work(), default=lambda number: number.item()))
        unfinished.replace(path)
    return json.loads(path.read_text())


def kept_model(name: str, fit: Callable[[], Model]) -> Model:
    path = FOLDER / f"{name}.pickle"
    if not path.exists():
        FOLDER.mkdir(exist_ok=True)
        unfinished = path.with_suffix(".part")
        unfinished.write_bytes(pickle.dumps(fit()))
        unfinished.replace(path)
    return pickle.loads(path.read_bytes())


def show(rows: dict) -> None:
    """Print a table with a row for each result, and the means of its columns."""
    table = pd.DataFrame(rows).T.infer_objects()
    print(table.round(3).to_string(), flush=True)
    print("means:", table.mean(numeric_only=True).round(3).to_dict(), flush=True)
