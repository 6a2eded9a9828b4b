"""Runs the `sh` blocks of a page of the manual, in a folder that has the files which they name.

    pages.py PAGE.md IMAGES     also copies the PNG files that they write to IMAGES
"""

import os
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "tests" / "examples"
MUSIC = Path("/usr/share/sonic-pi/samples")
SPEECH = Path("/usr/share/pocketsphinx/test/data/librivox")
# Those of gst-launch-1.0, the command and Python.
WARNINGS = r"WARNING|morletcwt: .*warning: |:\d+: \w*Warning: "
RECORDINGS = {
    "song.flac": MUSIC / "loop_amen.flac",
    "drums.flac": MUSIC / "loop_amen_full.flac",
    "guitar.flac": MUSIC / "guit_em9.flac",
    "speech.wav": SPEECH / "sense_and_sensibility_01_austen_64kb-0880.wav",
    "corpus/one.flac": MUSIC / "drum_cowbell.flac",
    "corpus/two words!.flac": MUSIC / "elec_beep.flac",
}


def sections(page: Path) -> dict[str, list[tuple[str, str]]]:
    """The language and the text of each code block, by heading."""
    parts = re.split(r"^## (.*)$", page.read_text(encoding="utf-8"), flags=re.M)
    return {
        heading: re.findall(r"^```(\w+)\n(.*?)^```", text, re.M | re.S)
        for heading, text in zip(parts[1::2], parts[2::2])
    }


def furnish(folder: Path) -> None:
    (folder / "corpus").mkdir()
    for name, recording in RECORDINGS.items():
        shutil.copy(recording, folder / name)
    signals = runpy.run_path(str(EXAMPLES / "signals.py"))
    for name in ("two-tones", "chirp", "eeg", "tone"):
        signals["write"](name, folder / f"{name}.wav")
    for name in ("to_numpy.py", "excerpt.py"):
        shutil.copy(EXAMPLES / name, folder)


def command_path() -> Path:
    """The command of the build that GStreamer is pointed to."""
    return Path(os.environ["GST_PLUGIN_PATH"].split(os.pathsep)[0]).resolve() / "command/morletcwt"


def environment() -> dict[str, str]:
    """As if the command and the Python package were installed."""
    programs = [command_path().parent, Path(sys.executable).parent, os.environ["PATH"]]
    return os.environ | {
        "PATH": os.pathsep.join(map(str, programs)),
        "PYTHONPATH": str(ROOT / "gst" / "python"),
    }


def run_block(language: str, text: str, folder: Path) -> str:
    command = {"sh": ["bash", "-eo", "pipefail", "-c"], "python": [sys.executable, "-c"]}[language]
    done = subprocess.run(
        [*command, text],
        cwd=folder,
        env=environment(),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=120,
    )
    if done.returncode or re.search(WARNINGS, done.stdout):
        raise RuntimeError(f"{text}\n{done.stdout}")
    return done.stdout


def draw(page: Path, images: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        furnish(Path(name))
        for blocks in sections(page).values():
            for language, text in blocks:
                run_block(language, text, Path(name))
        for picture in sorted(Path(name).glob("*.png")):
            shutil.copy(picture, images)


if __name__ == "__main__":
    draw(Path(sys.argv[1]), Path(sys.argv[2]))
    print(f"The pictures are in {sys.argv[2]}")
