"""Users' files, with every failure as a refusal that names the file."""

import codecs
import io
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from auctioneer.scenario import limits
from auctioneer.scenario.errors import WalrasError


@contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Turn the system's complaints about `path` into refusals."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise WalrasError(f"{path}: {(error.strerror or str(error)).lower()}") from None


def read_bounded(path: str | os.PathLike[str]) -> bytes:
    """A scenario's or a valuation's bytes."""
    with naming(path), _opened(path) as file:
        data = file.read(limits.SCENARIO_BYTES + 1)
    if len(data) > limits.SCENARIO_BYTES:
        raise WalrasError(f"{path}: the file is larger than the limit of {limits.SCENARIO_BYTES // 2**20} MB")
    return data


def read_lines(path: str | os.PathLike[str]) -> Iterator[str]:
    """A log's lines, without their endings."""
    with naming(path), _opened(path) as file:
        # PowerShell turns what is redirected to a file into UTF-16.
        wide = file.peek(2)[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
        with io.TextIOWrapper(file, "utf-16" if wide else "utf-8-sig", errors="replace") as text:
            yield from (line.removesuffix("\n") for line in text)


@contextmanager
def replacing(path: Path, sparing: Path, *more: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is whole, and never that of the input, `sparing`.

    There may be `more` inputs.
    """
    with naming(path):
        if path.exists() and not path.is_file():
            with path.open("wb") as device:
                yield device
            return
        if path.exists() and any(each.exists() and path.samefile(each) for each in (sparing, *more)):
            raise WalrasError(f"{path}: this is the file being read; write to another")
        target = path.resolve()
        draft = target.with_name(f".walras-{secrets.token_hex(6)}")
        try:
            with draft.open("xb") as file:
                if target.exists():
                    shutil.copymode(target, draft)
                yield file
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def _opened(path: str | os.PathLike[str]) -> io.BufferedReader:
    """The name `-` stands for standard input."""
    piped = os.fspath(path) == "-"
    return io.BufferedReader(io.FileIO(0 if piped else path, closefd=not piped))
