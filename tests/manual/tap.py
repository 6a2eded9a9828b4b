"""Runs a module's test_ functions, each in a furnished folder of its own, and prints TAP."""

import tempfile
import traceback
from pathlib import Path
from typing import Any

import pages


class Skip(Exception):
    pass


def main(namespace: dict[str, Any]) -> None:
    tests = {name: test for name, test in namespace.items() if name.startswith("test_")}
    print(f"1..{len(tests)}")
    for number, (name, test) in enumerate(tests.items(), 1):
        try:
            if not all(recording.exists() for recording in pages.RECORDINGS.values()):
                raise Skip("needs sonic-pi-samples and pocketsphinx-testdata")
            with tempfile.TemporaryDirectory() as folder:
                pages.furnish(Path(folder))
                test(Path(folder))
            print(f"ok {number} {name}")
        except Skip as reason:
            print(f"ok {number} {name} # SKIP {reason}")
        except Exception:
            print(*(f"# {line}" for line in traceback.format_exc().splitlines()), sep="\n")
            print(f"not ok {number} {name}")
