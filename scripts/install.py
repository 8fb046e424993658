"""Install this checkout into the running Python's environment, changing no installed version.

Usage: python install.py [EXTRA ...], where an EXTRA is one of those in setup.py.

QIIME 2 environments are pinned as a whole, and one upgraded package can break every plugin.
"""

import hashlib
import importlib.util
import json
import re
import subprocess
import sys
import sysconfig
import tempfile
from importlib import metadata
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
PROJECT = "q2-ltnlda"
SITE_PACKAGES = Path(sysconfig.get_path("purelib"))

# The only exceptions, and only for Debian's own copies, which a venv shadows but leaves in place:
# numba fails to import beside Debian's coverage 6.5, and the test tools outgrow the others.
DEBIAN_PACKAGES = Path("/usr/lib/python3/dist-packages")
SHADOWABLE = {
    "coverage",
    "iniconfig",
    "packaging",
    "pluggy",
    "pygments",
    "pytest",
    "typing-extensions",
}

# Versions that pip can read in a constraint; some distributors' own labels are not.
VERSION = re.compile(r"(\d+!)?\d+(\.\d+)*((a|b|rc)\d+)?(\.post\d+)?(\.dev\d+)?(\+[\w.]+)?")


def installed():
    """Map each package's normalised name to the distribution that an import would find."""
    found = {}
    for distribution in metadata.distributions():
        name = distribution.metadata["Name"]
        if name:
            found.setdefault(re.sub(r"[-_.]+", "-", name).lower(), distribution)
    return found


def is_debians(distribution):
    return Path(distribution.locate_file("")) == DEBIAN_PACKAGES


def declare_debians_h5py():
    """Record Debian's h5py under its usual name, where pip and QIIME 2 look for it."""
    packages = installed()
    if "h5py" in packages or importlib.util.find_spec("h5py") is None:
        return
    for name, distribution in packages.items():
        if name.startswith("h5py-debian"):
            record = SITE_PACKAGES / f"h5py-{distribution.version}.dist-info"
            record.mkdir(exist_ok=True)
            (record / "METADATA").write_text(
                f"Metadata-Version: 2.1\nName: h5py\nVersion: {distribution.version}\n"
            )
            (record / "RECORD").write_text(f"{record.name}/METADATA,,\n{record.name}/RECORD,,\n")
            return


def constraints(packages):
    """Hold every installed package at its version."""
    return [
        f"{name}=={distribution.version}"
        for name, distribution in sorted(packages.items())
        if name != PROJECT
        and VERSION.fullmatch(distribution.version)
        and not (name in SHADOWABLE and is_debians(distribution))
    ]


def run_pip(extras):
    packages = installed()
    wanted = ["--editable", f".[{','.join(extras)}]" if extras else "."]
    if "coverage" in packages and is_debians(packages["coverage"]):
        wanted.append("coverage>=7.6.1")
    with tempfile.TemporaryDirectory() as folder:
        pins = Path(folder, "constraints.txt")
        pins.write_text("\n".join(constraints(packages)) + "\n")
        command = [sys.executable, "-m", "pip", "install", "--quiet", "--constraint", str(pins)]
        # numba's latest releases have no wheel for Intel Macs, and building one needs LLVM.
        if subprocess.run([*command, "--prefer-binary", *wanted], cwd=CHECKOUT).returncode:
            sys.exit(
                f"pip could not add {PROJECT} to {sys.prefix} while keeping the versions that "
                "are installed there. Its message is above."
            )


def fingerprint():
    """Identify everything that decides what pip would do."""
    versions = {name: distribution.version for name, distribution in installed().items()}
    digest = hashlib.sha256(json.dumps([str(CHECKOUT), versions], sort_keys=True).encode())
    for name in ("setup.py", "q2_ltnlda/__init__.py"):
        digest.update((CHECKOUT / name).read_bytes())
    return digest.hexdigest()


def main(extras):
    # The stamp lets a second run start at once, and without a network.
    stamp = SITE_PACKAGES / f"{PROJECT}.stamp"
    before, *done = (stamp.read_text() if stamp.exists() else "").split(" ")
    if before != fingerprint():
        done = []
    elif set(extras) <= set(done):
        return
    print(f"Installing {PROJECT} and what it lacks into {sys.prefix}", flush=True)
    try:
        declare_debians_h5py()
        run_pip(extras)
        stamp.write_text(" ".join([fingerprint(), *sorted({*done, *extras})]))
    except PermissionError:
        sys.exit(f"{sys.prefix} is not writable. Activate a QIIME 2 environment of your own.")


if __name__ == "__main__":
    main(sys.argv[1:])
