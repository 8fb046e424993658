"""Add a commit to the releases that the tests guard.

Usage: python record_release.py [COMMIT], by default HEAD. That commit's own code writes the record.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]


def git(*arguments: str) -> bytes:
    return subprocess.run(
        ["git", *arguments], cwd=CHECKOUT, stdout=subprocess.PIPE, check=True
    ).stdout


def main(commit: str = "HEAD") -> None:
    name = git("rev-parse", "--verify", f"{commit}^{{commit}}").decode()[:7]
    record = CHECKOUT / "tests" / "releases" / name
    if record.exists():
        sys.exit(f"{name} is recorded already, and a record is never rewritten.")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            ["tar", "-x"], cwd=folder, input=git("archive", name, "q2_ltnlda"), check=True
        )
        # The working folder comes first on the path, so its package hides the checkout's.
        subprocess.run(
            [sys.executable, "-m", "tests.releases.recording", str(record)],
            cwd=folder,
            env={**os.environ, "PYTHONPATH": str(CHECKOUT)},
            check=True,
        )
    print(f"Commit {record.relative_to(CHECKOUT)}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
