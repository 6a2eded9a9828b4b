"""Options, values as people type them, and the names of outputs."""

import json
import os
import re
from pathlib import Path

import numpy as np

import pages
import tap
from cli import AWKWARD_NAME, arrays, call, leftovers, noise, run, saved, says, tone, wav


def properties(options):
    line = run(f"a.wav -o a.npz --print-pipeline {options}").decode()
    return dict(re.findall(r"([\w-]+)=([^\s']+)", line.split("! morletcwt")[1].split("!")[0]))


def test_values_as_typed(folder):
    wav(tone())
    for options, want in {
        "--min-frequency A4 --max-frequency=1.5kHz": "min-frequency=440 max-frequency=1500",
        "--min-frequency '50 hz' --max-frequency 1K": "min-frequency=50 max-frequency=1000",
        "--frequencies 50,a3,1k --hop 5ms": "frequencies=<50,220,1000> hop=80",
        "--frequencies '<50, 100.5>' --hop 100": "frequencies=<50,100.5> hop=100",
        "--sigma-limit 40ms --time-span 1:30": "sigma-limit=0.04 time-span=90",
        "--max-fill 2s --interval 500": "max-fill=2000000000 interval=500",
        "--quantity dB --preset Song --reassign time": "quantity=decibels preset=song "
        "reassign=time-frequency",
        "--quantity band_power --colormap gray": "quantity=band-power colormap=gray",
        "--min-db -60dB --max-db −6 --tilt 3": "min-db=-60 max-db=-6 tilt=3",
        "--normalize --transparent no --post-messages=ON": "normalize=true transparent=false "
        "post-messages=true",
    }.items():
        want = dict(word.split("=") for word in want.split())
        assert want.items() <= properties(options).items(), (options, properties(options))
    notes = properties("--frequencies C-1,Bb2,b2,C#3,E♭3,bb3")["frequencies"][1:-1].split(",")
    midi = np.array([0, 46, 47, 49, 51, 58])
    assert np.allclose(np.array(notes, float), 440 * 2 ** ((midi - 69) / 12), 1e-14)


def test_notes_name_the_keys_of_a_piano(folder):
    rows = "--min-frequency A0 --max-frequency C8 --bands-per-octave 12"
    assert len(saved(f"{wav(tone())} {rows}")["frequencies"]) == 88


def test_wrong_usage_names_the_cure(folder):
    wav(tone())
    for options, phrase in {
        "--omega0 3": "5 to 200",
        "--bands 1.5": "whole number",
        "--hop 0.01": "0.01s",
        "--max-fill 0.5": "0.5s",
        "--min-frequency -5": "0 or more",
        "--min-frequency H4": "A4",
        "--omega0 nan": "a number",
        "--sigma-limit 0,5": "point",
        "--start 1:75": "1:30",
        "--min-freqency 50": "--min-frequency?",
        "--min_db -50": "--min-db?",
        "-bands 4": "--bands",
        "--min 5": "--min-frequency or --min-db",
        "--zzzzzz": "--help",
        "bands=4": "--bands=4",
        "--colormap magna": "magma?",
        "--quantity d": "decibels or density",
        "--normalize=maybe": "true or false",
        "--microphone=1": "no value",
        "--bands": "needs a value",
        "--min-frequency 2k --max-frequency 1k": "min-frequency=2000",
        "--start 2 --end 1": "--end",
        "--rate 8k": "--resample",
        "--channels 1": "--channel",
        "--raw f32le": "--rate",
        "--raw f23le --rate 1": "f32le",
        "--hop 10 --column-rate 25": "--hop",
        "--column-rate 1/0": "30000/1001",
        "--size 640": "1280x720",
        "--size 640x360": "pictures",
        "--table spectrum": ".csv",
        "--microphone": "no file",
        "-o b.npz": "twice",
    }.items():
        says(f"a.wav -o a.npz {options}", 2, phrase)
    for arguments, phrase in {
        "": "--help",
        "a.wav a.png": "-o",
        "a.wav -o a.jpg": ".png, .mp4, .webm, .npz or .csv",
        "a.wav -o a.png --mode page": "overview",
        "a.wav -o a.webm --mode overview": ".png",
        "a.wav -o a.mp4 --size 641x360": "642x360",
        "a.wav -o a.csv --quantity complex": ".npz",
        "a.wav -o a.csv --table peaks": "--peaks",
    }.items():
        says(arguments, 2, phrase)
    says("a.wav", 2, "display", "-o", env={k: v for k, v in os.environ.items() if "DISP" not in k})
    assert os.listdir() == ["a.wav"]


def test_a_preset_yields_to_options_in_any_order(folder):
    wav(tone())
    for options in ("--preset song --min-frequency 200", "--min-frequency 200 --preset song"):
        settings = json.loads(str(saved(f"a.wav {options}")["settings"]))
        assert (settings["min-frequency"], settings["omega0"]) == (200, 80)


def test_the_manual_has_every_option(folder):
    own, rest = run("--help").decode().split("Input and output:")[1].split("\n\nThe transform")
    own, rest = (set(re.findall(r"^  (?:-., )?(--[\w-]+)", text, re.M)) for text in (own, rest))
    man = (pages.ROOT / "gst/command/morletcwt.1").read_text().replace("\\-", "-")
    page = (pages.ROOT / "docs/command.md").read_text(encoding="utf-8")
    for text in (man, page):
        assert own <= set(re.findall(r"--[a-z][\w-]+", text)) <= own | rest
    reference = (pages.ROOT / "docs/reference.md").read_text(encoding="utf-8")
    table = reference.split("\n## Properties\n")[1].split("\n## ")[0]
    assert rest == {f"--{name}" for name in re.findall(r"^\| `([^`]+)` \|", table, re.M)}
    version = re.search("'(.*)'", (pages.ROOT / "meson.build").read_text().split("version:")[1])[1]
    assert run("--version").decode() == f"morletcwt {version}\n"
    assert f'version = "{version}"' in (pages.ROOT / "gst/python/pyproject.toml").read_text()


def test_many_files(folder):
    os.makedirs("in/deep")
    latin = os.fsdecode(b"in/caf\xe9.wav")
    names = ["in/one.two.wav", f"in/deep/{AWKWARD_NAME}", latin, "in/line\nbreak.wav"]
    for count, name in enumerate(names, 1):
        wav(tone(seconds=count / 10), name)
    Path("in/bad\n.wav").write_text("not audio")
    says(["in/bad\n.wav", *names, "-o", "out/{folder}/{name}.NPZ"], 1, "in/bad?.wav")
    for count, name in enumerate(names, 1):
        assert len(arrays(f"out/{name[:-4]}.NPZ")["times"]) == 10 * count
    assert not leftovers() and len(list(Path("out").rglob("*.NPZ"))) == 4


def test_a_name_may_begin_with_a_hyphen(folder):
    wav(tone(), "-1.wav")
    run("-o {name}.npz -- -1.wav")
    assert len(arrays("-1.npz")["times"]) == 100


def test_outputs_that_would_collide_are_refused_first(folder):
    os.mkdir("x")
    os.symlink("x", "link")
    for name in ("a.wav", "b.wav", "x/a.wav", "sound.csv"):
        wav(tone(), name)
    os.link("a.wav", "hard.csv")
    for arguments, phrase in {
        "a.wav b.wav -o out.npz": "{name}",
        "b.wav a.wav x/a.wav -o new/{name}.npz": "a.wav and x/a.wav",
        "x/a.wav link/a.wav -o {folder}/new/{name}.npz": "both",
        "a.wav ./a.wav -o new/{folder}/{name}.npz": "both",
        "sound.csv -o x/../{name}.csv": "overwrite the input sound.csv",
        "a.wav -o hard.csv": "overwrite",
    }.items():
        says(arguments, 2, phrase)
    assert not list(Path().rglob("new"))


def test_files_of_different_rates_give_one_warning(folder):
    files = " ".join(wav(tone(rate=r), f"{r}.wav", r) for r in (8000, 22050, 11025))
    says(f"{files} -o {{name}}.npz", 0, "warning", "frequencies", "--resample")
    says(f"{files} -o {{name}}.npz --max-frequency 3k", 0, "columns per second", "--resample")
    run(f"{files} -o {{name}}.npz --max-frequency 3k --column-rate 100")
    run(f"{files} -o {{name}}.npz --resample 16k")
    first, *others = (arrays(f"{rate}.npz") for rate in (8000, 22050, 11025))
    for key in ("frequencies", "times"):
        assert all(np.array_equal(other[key], first[key]) for other in others)


def test_the_elements_messages_name_the_file(folder):
    says(f"{wav(tone())} -o a.png --max-frequency 9k", 0, "a.wav: warning: max-frequency=9000")
    says("a.wav -o a.npz --min-frequency 9k", 1, "a.wav: min-frequency=9000")


def test_files_do_not_depend_on_the_jobs(folder):
    files = f"{wav(noise(2, 2))} {wav(noise(1), 'b.wav')}"
    for output in ("npz --preset sharp", "png"):
        for jobs in (1, 2, 6):
            assert not call(f"{files} --jobs {jobs} -o {jobs}/{{name}}.{output}")[1]
    for path in Path("1").iterdir():
        assert {Path(jobs, path.name).read_bytes() for jobs in "26"} == {path.read_bytes()}


tap.main(globals(), furnished=False)
