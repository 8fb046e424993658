"""Write a page that needs nothing but its own folder."""

import json
import re
import shutil
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd

from ..core import InputError
from .lettering import LATIN, breakable, italic

_HERE = Path(__file__).parent
_MOST_PRECISE_SHARES = 30_000  # more than these, at six digits, make a page heavy
_LEAST_SPELLED_SHARE = 1e-5  # 0.001%
# A sum of all the shares may fall short of 1 by this, and is still 100%.
_ROUNDING_ERROR = 1e-12
# A spreadsheet would run text that starts like this. The scripts' downloads use it too.
_FORMULA = r"^(?=\s*[=+\-@]|[\t\r])"


def rounded(values: Any) -> Any:
    """Give nested lists with six significant digits, and None for what is not finite."""
    array = np.asarray(values, dtype=float)
    if array.ndim > 1:
        return [rounded(row) for row in array]
    return [float(f"{value:.6g}") if np.isfinite(value) else None for value in array.tolist()]


def rounded_shares(shares: np.ndarray) -> Any:
    """Do likewise for subcommunities by samples, with fewer digits where they would fill a page."""
    return rounded(shares) if shares.size <= _MOST_PRECISE_SHARES else shares.round(4).tolist()


def percent(share: float) -> str:
    """Spell a share so that only none is 0% and only all is 100%."""
    if share > 0.999:
        share = min(share + _ROUNDING_ERROR, 1)
    if 0 < share < 0.001:
        return "<0.1%"
    if 0.999 < share < 1:
        return ">99.9%"
    needs_decimal = 0 < share < 0.0995 or 0.995 <= share < 1
    return f"{share:.1%}" if needs_decimal else f"{share:.0%}"


def two_digits(value: float) -> str:
    return np.format_float_positional(float(f"{value:.2g}"), trim="-")


def small_percent(share: float) -> str:
    """Spell a share that may be far under 1%, to two digits."""
    if 0 < share < _LEAST_SPELLED_SHARE:
        return "under 0.001%"
    return f"{two_digits(100 * share)}%"


def write_tsv(path: Path, table: pd.DataFrame) -> None:
    """Write a table in which no text is a formula to a spreadsheet."""
    safe = table.copy()
    for name, column in table.select_dtypes(exclude="number").items():
        # Each text once, since a long table repeats few.
        texts = [value for value in set(column) if isinstance(value, str)]
        as_text = {text: re.sub(_FORMULA, "'", text) for text in texts}
        safe[name] = [as_text.get(value, value) for value in column]
    safe.to_csv(path, sep="\t", index=False, encoding="utf-8")


def _plotly_script() -> Path:
    # Found without importing plotly, which is slow.
    package = find_spec("plotly")
    if package is not None and package.origin:
        script = Path(package.origin).parent / "package_data" / "plotly.min.js"
        if script.is_file():
            return script
    raise InputError("Install the plotly package: the reports draw their figures with it.")


def write_page(
    folder: Path, name: str, scripts: list[str], data: dict[str, Any], **text: Any
) -> None:
    """Write ``index.html`` from a template, with ``data`` for its scripts as ``REPORT``."""
    shutil.copyfile(_plotly_script(), folder / "plotly.min.js")
    scripts = ["downloads.js", "labels.js", "figure.js", *scripts]
    for asset in ("report.css", *scripts):
        shutil.copyfile(_HERE / "assets" / asset, folder / asset)
    data = {**data, "formula": _FORMULA, "latin": LATIN}
    payload = json.dumps(data, allow_nan=False, separators=(",", ":")).replace("<", r"\u003c")
    (folder / "data.js").write_text(f"const REPORT = {payload};\n", encoding="ascii")
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_HERE / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(
        percent=percent,
        small_percent=small_percent,
        italic=italic,
        breakable=breakable,
        thousands="{:,.0f}".format,
    )
    page = templates.get_template(f"{name}.html").render(scripts=scripts, **text)
    (folder / "index.html").write_text(page, encoding="utf-8")
