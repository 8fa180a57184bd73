import json
import os
import signal
import subprocess
import sys

import pytest

from tests.cli.command import EXAMPLES
from walras.cli import main


@pytest.fixture
def call(tmp_path, monkeypatch, capsys):
    """The command's entry point in this process, which saves a start-up for each call."""
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("WALRAS_")]:
        monkeypatch.delenv(name)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["walras", *map(str, arguments)])
        monkeypatch.setattr(sys, "excepthook", sys.excepthook)
        with pytest.raises(SystemExit) as end:
            main()
        return subprocess.CompletedProcess(arguments, end.value.code, *capsys.readouterr())

    handler = signal.getsignal(signal.SIGTERM)
    yield run
    signal.signal(signal.SIGTERM, handler)


@pytest.fixture
def licences():
    """Ausubel's clinching example: the price is 85, and A and C pay 225 and 160."""
    return json.loads((EXAMPLES / "five-licences.json").read_text())


@pytest.fixture
def saved(tmp_path):
    def save(document, name="scenario.json"):
        (tmp_path / name).write_text(json.dumps(document))
        return tmp_path / name

    return save
