"""Run scripts/install.py, from the path that released instructions give."""

import runpy
from pathlib import Path

if __name__ == "__main__":
    script = Path(__file__).resolve().parents[1] / "scripts" / "install.py"
    runpy.run_path(str(script), run_name="__main__")
