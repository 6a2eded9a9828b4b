"""Prints "N passed, N failed" for Meson's JUnit log, counting tests rather than programs."""

import sys
from xml.etree import ElementTree


def main(path: str) -> int:
    cases = list(ElementTree.parse(path).iter("testcase"))
    failed = sum(c.find("failure") is not None or c.find("error") is not None for c in cases)
    skipped = sum(c.find("skipped") is not None for c in cases)
    for case in cases:
        if case.find("skipped") is not None:
            print(f"Skipped, for want of a program or a recording: {case.get('name')}")
    print(f"{len(cases) - failed - skipped} passed, {failed} failed")
    return 1 if failed or not cases else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
