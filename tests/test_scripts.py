"""The scripts behind the Makefile find, and install into, the user's environment."""

import os
import shutil
import subprocess
import sys

import pytest

from .conftest import CHECKOUT


@pytest.mark.skipif(sys.prefix == sys.base_prefix, reason="this Python may belong to the system")
def test_an_active_environment_is_found(monkeypatch):
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
    found = subprocess.check_output([CHECKOUT / "scripts" / "find-active-python"], text=True)
    assert os.path.dirname(found.strip()) == os.path.dirname(sys.executable)


def test_the_released_path_of_the_installer_leads_to_it(tmp_path):
    shutil.copytree(CHECKOUT / "environment-files", tmp_path / "environment-files")
    (tmp_path / "scripts").mkdir()
    (tmp_path / "scripts" / "install.py").write_text(
        "import sys; print(__name__, *sys.argv[1:], __file__)"
    )
    command = [sys.executable, "install.py", "test", "lint"]
    said = subprocess.check_output(command, cwd=tmp_path / "environment-files", text=True)
    assert said.strip() == f"__main__ test lint {tmp_path.resolve() / 'scripts' / 'install.py'}"
