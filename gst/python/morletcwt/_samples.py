"""Arrays as the raw input of the command."""

import math
import numbers
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import Error

MOST_CHANNELS = 64
VALUES_PER_PIECE = 1 << 18


def as_frames(source: ArrayLike, picks_channel: bool) -> NDArray[Any]:
    """As (samples, channels), with no copy of an array."""
    try:
        samples = np.asarray(source)
    except ValueError as error:
        raise Error(f"The samples are not an array of numbers: {error}") from error
    if samples.dtype.kind not in "biuf":
        raise Error(f"The samples must be real numbers, not {samples.dtype}")
    if samples.ndim not in (1, 2):
        raise Error(f"The samples must be (samples,) or (samples, channels), not {samples.shape}")
    if samples.size == 0:
        raise Error("There are no samples")
    if np.ma.getmask(source).any():  # type: ignore[no-untyped-call]
        raise Error("Some samples are masked; say what stands for them, as with samples.filled(0)")

    frames = samples[:, None] if samples.ndim == 1 else samples
    length, channels = frames.shape
    if channels > length:
        raise Error(
            f"The shape {frames.shape} looks transposed: it must be (samples, channels), "
            "so pass samples.T"
        )
    if channels > MOST_CHANNELS and not picks_channel:
        raise Error(
            f"The shape {frames.shape} has {channels} channels, and the most is {MOST_CHANNELS}; "
            "if it is transposed, pass samples.T"
        )
    return frames


def whole_rate(rate: object) -> str:
    """A text such as "48k" is for the command to read."""
    if isinstance(rate, str):
        return rate
    if rate is None:
        raise Error("Samples need their rate, in Hz")
    number = np.asarray(rate)[()]
    if not isinstance(number, numbers.Real) or not math.isfinite(number):
        raise Error(f"The rate must be a number of Hz, not {rate!r}")
    hertz = float(number)
    # 1 / (t[1] - t[0]) is seldom exact.
    if not math.isclose(hertz, round(hertz), rel_tol=1e-9):
        raise Error(
            f"The rate must be a whole number of Hz, not {hertz:.10g}. Round it, resample, or "
            "count time in a longer unit, such as 1000 s, and convert the result's axes"
        )
    return str(round(hertz))


def pieces(frames: NDArray[Any]) -> Iterator[bytes]:
    """Interleaved little-endian floats, a little at a time."""
    is_scaled = frames.dtype.kind in "iu" and frames.dtype.itemsize in (2, 4)
    full_scale = 2.0 ** (8 * frames.dtype.itemsize - 1)
    zero = full_scale if frames.dtype.kind == "u" else 0.0
    step = max(VALUES_PER_PIECE // frames.shape[1], 1)
    for start in range(0, len(frames), step):
        piece = frames[start : start + step]
        if is_scaled:
            piece = (piece.astype(np.float64) - zero) / full_scale
        # What overflows is infinite, of which the element warns.
        with np.errstate(over="ignore"):
            piece = piece.astype("<f4", copy=False)
        yield piece.tobytes()
