"""The example plug-in, installed as a user would install it, but into a folder of its own."""

import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "examples" / "plugin"
STALLS = PACKAGE / "stalls.json"


@pytest.fixture(scope="session")
def plugin_path(tmp_path_factory):
    """The folder to put on the PYTHONPATH of a command or a server."""
    folder = tmp_path_factory.mktemp("plugin")
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"]
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "--quiet", *offline, "--target", folder, PACKAGE], check=True
    )
    return folder
