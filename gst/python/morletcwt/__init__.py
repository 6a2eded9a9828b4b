"""The continuous Morlet wavelet transform of arrays and sound files.

    result = morletcwt.transform(samples, rate=48000, bands=64, quantity="decibels")
    result.values, result.frequencies, result.times

This is a thin layer over the `morletcwt` command, which must be installed. Keywords are the
command's options with underscores; `morletcwt --help` lists them.
"""

import os
import tempfile
from pathlib import Path

from numpy.typing import ArrayLike

from . import _command
from ._errors import Error, Warning
from ._result import Result, load

__all__ = ["Error", "Result", "Warning", "draw", "load", "transform"]


def transform(
    source: ArrayLike | os.PathLike[str], rate: float | None = None, **options: object
) -> Result:
    """Transforms a sound file, or samples that were taken at `rate` Hz.

    Samples have the shape (samples,) or (samples, channels). Integers of 16 and 32 bits are scaled
    to ±1, and all other numbers are taken as they are.
    """
    with tempfile.TemporaryDirectory(prefix="morletcwt-") as folder:
        output = Path(folder) / "result.npz"
        _command.run(source, rate, output, options)
        return load(output)


def draw(
    source: ArrayLike | os.PathLike[str],
    output: str | os.PathLike[str],
    rate: float | None = None,
    **options: object,
) -> None:
    """Writes a picture (.png) or a film (.mp4, .webm) of what `transform` takes."""
    _command.run(source, rate, output, options)
