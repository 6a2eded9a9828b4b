"""docs/reference.md says what the element does."""

import os
import re
import subprocess

import gi

import pages
import tap

gi.require_version("Gst", "1.0")
from gi.repository import GObject, Gst  # noqa: E402

Gst.init(None)


def table(heading):
    """The cells of the tables under a heading, by their first."""
    text = (pages.ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    section = text.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    rows = re.findall(r"^\| `([^`]+)` \|(.*)\|$", section, re.M)
    return {name: [cell.strip() for cell in cells.split("|")] for name, cells in rows}


def names(cell):
    return set(re.findall("`([^`]+)`", cell))


def fields(structure):
    return {structure.nth_field_name(i) for i in range(structure.n_fields())}


def specs(element):
    return [spec for spec in element.list_properties() if spec.owner_type == element.__gtype__]


def described(element, spec):
    """A property's default and values, as the table writes them."""
    if spec.name == "frequencies":
        return ["empty", "list"]
    value = element.get_property(spec.name)
    if spec.value_type == GObject.TYPE_STRING:
        return [value or "empty", "text"]
    if spec.value_type == GObject.TYPE_BOOLEAN:
        return [str(value).lower(), "false, true"]
    if spec.value_type.is_a(GObject.TYPE_ENUM):
        choices = sorted(type(value).__enum_values__.items())
        return [value.value_nick, ", ".join(choice.value_nick for _, choice in choices)]
    top = "or more" if spec.maximum >= 2**31 - 1 else f"to {spec.maximum:g}"
    return [f"{value:g}" if isinstance(value, float) else str(value), f"{spec.minimum:g} {top}"]


def test_properties(folder):
    element = Gst.ElementFactory.make("morletcwt")
    real = {spec.name: described(element, spec) for spec in specs(element)}
    written = {name: cells[:2] for name, cells in table("Properties").items()}
    assert written == real, [item for item in real.items() if written.get(item[0]) != item[1]]


def test_presets(folder):
    written = table("Presets")
    assert set(written) == set(Gst.ElementFactory.make("morletcwt").get_preset_names())
    for name, cells in written.items():
        element, changed = Gst.ElementFactory.make("morletcwt"), set()
        element.connect("notify", lambda _, spec: changed.add(spec.name))
        assert element.load_preset(name)
        assert changed == names(cells[1]), name
        chosen = Gst.ElementFactory.make("morletcwt")
        Gst.util_set_object_arg(chosen, "preset", name)
        assert all(chosen.get_property(key) == element.get_property(key) for key in changed), name


def test_meta_and_messages(folder):
    pipeline = Gst.parse_launch(
        "audiotestsrc num-buffers=9 ! audio/x-raw,channels=2"
        " ! morletcwt post-messages=true peaks=1 quantity=coherence"
        " ! other/tensors ! appsink name=s"
    )
    pipeline.set_state(Gst.State.PLAYING)
    buffers = []
    while sample := pipeline.get_by_name("s").emit("pull-sample"):
        buffers.append(sample.get_buffer())
    posted = {}
    while message := pipeline.get_bus().pop_filtered(Gst.MessageType.ELEMENT):
        posted[message.get_structure().get_name()] = fields(message.get_structure())
    pipeline.set_state(Gst.State.NULL)

    meta = buffers[0].get_custom_meta("GstMorletCwtMeta")
    assert fields(meta.get_structure()) == set(table("Meta"))
    assert posted == {name: names(cells[1]) for name, cells in table("Messages").items()}


def test_limits_give_errors_when_memory_is_short(folder):
    for line, words in {
        "! morletcwt min-frequency=0.000001": "min-frequency",
        "! audio/x-raw,channels=64 ! morletcwt min-frequency=0.02": "the limit is 2048 MiB",
        "! audio/x-raw,channels=8 ! morletcwt min-frequency=0.02": "system refused",
        "! morletcwt columns-per-buffer=2000000 ! other/tensors": "columns-per-buffer",
        "! morletcwt ! video/x-raw,width=8192,height=8192": "system refused",
    }.items():
        command = f"ulimit -v 600000; gst-launch-1.0 audiotestsrc num-buffers=50 {line} ! fakesink"
        done = subprocess.run(["bash", "-c", command], capture_output=True, text=True, timeout=60)
        assert done.returncode in (1, 255) and words in done.stderr, (line, done.stderr)


def test_instances_start_together_beside_openmp_fftw(folder):
    # Blocks for a hop with a factor of 5 are FFTW's on any processor.
    line = " ".join(
        f"audiotestsrc num-buffers=1 ! audio/x-raw,rate={rate} ! morletcwt hop=20"
        f" quantity=complex max-frequency={rate * 0.45} ! other/tensors ! fakesink"
        for rate in range(8000, 96000, 11000)
    )
    environment = os.environ | {"LD_PRELOAD": "libfftw3f_omp.so.3"}
    for _ in range(8):
        command = ["gst-launch-1.0", "-q", "--no-fault", *line.split()]
        done = subprocess.run(command, env=environment, capture_output=True, timeout=60)
        assert done.returncode == 0 and not done.stderr, done.stderr


def test_numbers_in_messages_ignore_the_locale(folder):
    made = subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", folder / "de_DE.UTF-8"])
    if made.returncode:
        raise tap.Skip("needs the package locales")
    environment = os.environ | {"LOCPATH": str(folder), "LC_ALL": "de_DE.UTF-8"}
    assert subprocess.check_output(["/usr/bin/printf", "%.1f", "1"], env=environment) == b"1,0"
    for setting in ("min-db=0.5", "max-frequency=30000.25", "min-frequency=20000.5"):
        line = f"gst-launch-1.0 audiotestsrc num-buffers=1 ! morletcwt {setting} ! fakesink"
        done = subprocess.run(line.split(), env=environment, capture_output=True, timeout=60)
        assert setting.encode() + b" is" in done.stdout + done.stderr, setting


def test_only_entry_points_are_exported(folder):
    path = Gst.ElementFactory.find("morletcwt").get_plugin().get_filename()
    symbols = subprocess.check_output(["nm", "-Dj", "--defined-only", path], text=True).split()
    assert sorted(symbols) == ["gst_plugin_morletcwt_get_desc", "gst_plugin_morletcwt_register"]


ARCHITECTURE = (pages.ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
FOLDERS = dict(re.findall(r"^\| `((?:gst|lib)[\w/]*)/` \|.*\|(.*)\|$", ARCHITECTURE, re.M))


def test_the_architecture_names_every_folder_and_file(folder):
    written = {pages.ROOT / f"{at}/{name}.c" for at in FOLDERS for name in names(FOLDERS[at])}
    assert written == {path for top in ("gst", "lib") for path in (pages.ROOT / top).rglob("*.c")}


def test_a_folder_includes_only_those_below_it(folder):
    order = list(FOLDERS)
    for place in order:
        for source in (pages.ROOT / place).glob("*.[ch]"):
            text = source.read_text(encoding="utf-8")
            for name in set(re.findall('#include "(.*)"', text)) - {"lib/mcwt.h", "gst/config.h"}:
                header = pages.ROOT / name if name[:4] in ("gst/", "lib/") else source.parent / name
                other = str(header.resolve().parent.relative_to(pages.ROOT))
                assert other[:3] == place[:3], (source, name)
                assert order.index(other) >= order.index(place), (source, name)


def test_the_printed_plan(folder):
    line = "audiotestsrc num-buffers=1 ! audio/x-raw,rate=48000 ! morletcwt ! other/tensors"
    log = subprocess.run(
        ["gst-launch-1.0", "--gst-debug=morletcwt:5", *line.split(), "!", "fakesink"],
        capture_output=True,
        text=True,
    ).stderr
    first, rest = re.search(r"^(reducer [^\n]* )\w+(.*?)```", ARCHITECTURE, re.M | re.S).groups()
    assert first in log and rest in log


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links(folder):
    for page in [pages.ROOT / "README.md", *(pages.ROOT / "docs").glob("*.md")]:
        text = page.read_text(encoding="utf-8")
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
            path = page.parent / target if target else page
            assert path.exists(), (page, target)
            assert not anchor or anchor in anchors(path), (page, target, anchor)


tap.main(globals())
