"""Python processes that are forked with Walras imported already, since importing is most of a short life.

`python()` is a program that takes the interpreter's place: it has `parent.py` fork the real process, hands
it its streams, signals, folder, umask, environment and limit on open files, and ends as that does. The
process that it stands for has another id, inherits no other limit, writes UTF-8 unbuffered and shows no
fault that depends on the order of imports. A test of such things asks for a `fresh` one.
"""

import os
import shlex
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.warm.deputy import KILL

_HERE = Path(__file__).parent
_FOLDER = "WARM_PYTHON_FOLDER"
_INTERPRETER = "WARM_PYTHON_INTERPRETER"


def python(fresh=False):
    """Outside `offered`, or if it is to be `fresh`, it is the interpreter itself."""
    return sys.executable if fresh or _FOLDER not in os.environ else f"{os.environ[_FOLDER]}/python"


def search_path(fresh=False):
    """A PATH on which `python` and `walras` are of that kind."""
    return f"{Path(python(fresh)).parent}{os.pathsep}{os.environ['PATH']}"


def kill(process):
    """kill -9, and wait until it is dead. To kill a deputy ends its process too, but a moment later."""
    is_deputy = str(Path(process.args[0]).parent) == os.environ.get(_FOLDER)
    process.send_signal(KILL) if is_deputy else process.kill()
    return process.wait()


@contextmanager
def offered():
    """Offer them to this process and those that it starts. Only on Linux is it safe to fork so."""
    if _FOLDER in os.environ or sys.platform != "linux":
        # This may be a forked process, which starts others like itself unless it is told not to.
        sys.executable = os.environ.get(_INTERPRETER, sys.executable)
        yield
        return
    with TemporaryDirectory() as folder:
        deputy = shlex.join([sys.executable, "-IS", str(_HERE / "deputy.py"), f"{folder}/socket"])
        for name, arguments in (("python", ""), ("walras", "-P -m walras")):
            Path(folder, name).write_text(f'#!/bin/sh\nexec {deputy} {arguments} "$@"\n')
            Path(folder, name).chmod(0o700)
        command, pipe = [sys.executable, "-m", "tests.warm.parent", folder], subprocess.PIPE
        options = {"cwd": _HERE.parent.parent, "start_new_session": True}
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, **options) as parent:
            parent.stdout.readline()
            os.environ.update({_FOLDER: folder, _INTERPRETER: sys.executable})
            try:
                yield
            finally:
                del os.environ[_FOLDER], os.environ[_INTERPRETER]
