"""Finds and runs the command."""

import os
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import IO

import numpy as np
from numpy.typing import ArrayLike

from . import _samples
from ._errors import Error, Warning

PREFIX = "morletcwt: "
WARNING = "warning: "
# Options that would write something else than the function promises, or nothing.
NOT_KEYWORDS = {"output", "microphone", "print_pipeline", "help", "version"}


def find() -> str:
    named = os.environ.get("MORLETCWT_COMMAND")
    command = shutil.which(named or "morletcwt")
    if command:
        return command
    cause = (
        f"MORLETCWT_COMMAND names {named}, which is no program"
        if named
        else "The morletcwt command is not on the PATH"
    )
    raise Error(
        f"{cause}. To install it, run './run package && sudo apt install "
        "./build-package/meson-dist/*.deb' in its source folder, or 'meson install'. "
        "If it lies elsewhere, set MORLETCWT_COMMAND to its path"
    )


def spell(name: str, value: object) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, np.ndarray):
        return spell(name, value.tolist())
    if isinstance(value, (float, np.floating)):
        return repr(float(value))
    if isinstance(value, Iterable) and not isinstance(value, str):
        items = [spell(name, item) for item in value]
        if any("," in item for item in items):
            raise Error(f"An item of {name} cannot hold a comma or a list")
        return ("x" if name == "size" else ",").join(items)
    return str(value)


def arguments(options: Mapping[str, object]) -> list[str]:
    """None stands for the default."""
    for name in NOT_KEYWORDS.intersection(options):
        raise Error(f"{name} is for the command line only")
    return [
        f"--{name.replace('_', '-')}={spell(name, value)}"
        for name, value in options.items()
        if value is not None
    ]


def feed(command: list[str], pieces: Iterable[bytes], messages: IO[bytes]) -> int:
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=messages) as process:
        assert process.stdin
        try:
            # A command that has failed, or has reached `end`, reads no further.
            with suppress(BrokenPipeError):
                process.stdin.writelines(pieces)
        except BaseException:
            process.terminate()
            raise
        finally:
            with suppress(BrokenPipeError):
                process.stdin.close()
    return process.returncode


def run(
    source: ArrayLike | os.PathLike[str],
    rate: object,
    output: str | os.PathLike[str],
    options: Mapping[str, object],
) -> None:
    command = [find(), f"--output={os.fspath(output)}", *arguments(options)]
    pieces: Iterable[bytes] = ()
    if isinstance(source, (str, bytes, os.PathLike)):
        if rate is not None and options.get("raw") is None:
            raise Error("A file has its own rate; to change that, use resample")
        label = os.fsdecode(source)
        command += [] if rate is None else [f"--rate={_samples.whole_rate(rate)}"]
        command += ["--", label]
    else:
        if options.get("raw") is not None or options.get("channels") is not None:
            raise Error("raw and channels describe a file; to pick one channel, use channel")
        frames = _samples.as_frames(source, options.get("channel") is not None)
        label, pieces = "standard input", _samples.pieces(frames)
        command += ["--raw=f32le", f"--rate={_samples.whole_rate(rate)}"]
        command += [f"--channels={frames.shape[1]}", "-"]

    # A file, since a pipe that nobody reads while the samples are written could fill up.
    with tempfile.TemporaryFile() as messages:
        try:
            status = feed(command, pieces, messages)
        except (OSError, ValueError) as error:
            raise Error(f"Cannot run {command[0]}: {error}") from error
        messages.seek(0)
        lines = messages.read().decode(errors="replace").splitlines()

    causes = []
    for line in lines:
        text = line.removeprefix(PREFIX).removeprefix("standard input: ")
        if status == 0 or text.removeprefix(f"{label}: ").startswith(WARNING):
            warnings.warn(text.replace(WARNING, "", 1), Warning, stacklevel=3)
        else:
            causes.append(text)
    if status != 0:
        raise Error("\n".join(causes) or f"The morletcwt command ended with status {status}")
