"""Runs a module's test_ functions, each in a folder of its own, and prints TAP.

As for the C tests, GST_CHECKS=name,name runs only those.
"""

import os
import shutil
import tempfile
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pages


class Skip(Exception):
    pass


def run(test: Callable[[Path], None], furniture: Path | None) -> None:
    if furniture and not all(recording.exists() for recording in pages.RECORDINGS.values()):
        raise Skip("needs sonic-pi-samples and pocketsphinx-testdata")
    if furniture and not any(furniture.iterdir()):
        pages.furnish(furniture)
    with tempfile.TemporaryDirectory() as folder:
        if furniture:
            shutil.copytree(furniture, folder, dirs_exist_ok=True)
        os.chdir(folder)
        test(Path(folder))


def main(namespace: dict[str, Any], furnished: bool = True) -> None:
    """A furnished folder has the files that the manual names."""
    wanted = os.environ.get("GST_CHECKS", ",".join(namespace)).split(",")
    tests = [name for name in namespace if name.startswith("test_") and name in wanted]
    print(f"1..{len(tests)}")
    with tempfile.TemporaryDirectory() as furniture:
        for number, name in enumerate(tests, 1):
            began = time.monotonic()
            try:
                run(namespace[name], Path(furniture) if furnished else None)
                print(f"ok {number} {name}\n# {time.monotonic() - began:.1f} s")
            except Skip as reason:
                print(f"ok {number} {name} # SKIP {reason}")
            except Exception:
                print(*(f"# {line}" for line in traceback.format_exc().splitlines()), sep="\n")
                print(f"not ok {number} {name}")
