"""The files that morletnpzenc writes."""

import json
import os
import zipfile
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import Error

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Result:
    """A transform with its axes.

    `values` has the shape (columns, bands), or (columns, channels, bands) if it keeps several
    channels apart. `frequencies` gives each band in Hz, and `times` each column's middle in
    seconds. `settings` holds the properties that shaped the values. With `peaks`, the last two are
    shaped like `values` with peaks in place of bands.
    """

    values: NDArray[Any] = field(repr=False)
    frequencies: NDArray[np.float32] = field(repr=False)
    times: NDArray[np.float64] = field(repr=False)
    rate: int
    hop: int
    quantity: str
    settings: dict[str, Any] = field(repr=False)
    peak_frequencies: NDArray[np.float32] | None = field(default=None, repr=False)
    peak_power: NDArray[np.float32] | None = field(default=None, repr=False)


def load(path: str | os.PathLike[str]) -> Result:
    """Reads a .npz file that the command or morletnpzenc has written."""
    try:
        # NumPy would take any other file for a single array, or a pickle.
        zipfile.ZipFile(path).close()
        with np.load(path) as saved:
            if "format_version" not in saved:
                raise Error(f"{path}: morletcwt did not write this file; numpy.load reads it")
            if saved["format_version"] > FORMAT_VERSION:
                raise Error(f"{path}: format {saved['format_version']} needs a newer morletcwt")
            return Result(
                values=saved["values"],
                frequencies=saved["frequencies"],
                times=saved["times"],
                rate=int(saved["rate"]),
                hop=int(saved["hop"]),
                quantity=str(saved["quantity"]),
                settings=json.loads(str(saved["settings"])),
                peak_frequencies=saved.get("peak_frequencies"),
                peak_power=saved.get("peak_power"),
            )
    except OSError as error:
        raise Error(f"{path}: {error.strerror or error}") from error
    except (KeyError, ValueError, zipfile.BadZipFile) as error:
        raise Error(f"{path}: this is no whole .npz file of morletcwt's ({error})") from error
