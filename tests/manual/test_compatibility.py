"""What users stored with, or wrote against, the first release (commit b79875e) keeps working.

That release wrote the files in release-1/, which must never be written again."""

import json
import os
import shutil
import tempfile

import gi
import numpy as np

import media
import pages
import tap

gi.require_version("Gst", "1.0")
from gi.repository import GObject, Gst  # noqa: E402

STORED = pages.ROOT / "tests" / "manual" / "release-1"
home = tempfile.TemporaryDirectory()
os.environ["XDG_DATA_HOME"] = home.name
shutil.copytree(STORED, f"{home.name}/gstreamer-1.0/presets")
Gst.init(None)

TENSORS = {
    "power.f32": "bands=24 hop=64 columns-per-buffer=3",
    "complex.f32": "bands=9 hop=50 omega0=9 quantity=complex edges=truncate",
    "preset.f32": "@preset=mine",
}


def interface():
    """Each property's type, default, and range or numbered choices."""
    element, found = Gst.ElementFactory.make("morletcwt"), {}
    for spec in element.list_properties():
        entry = found[spec.name] = {"type": spec.value_type.name}
        if spec.value_type.is_a(GObject.TYPE_ENUM):
            value = element.get_property(spec.name)
            choices = type(value).__enum_values__.items()
            entry |= {"default": int(value), **{choice.value_nick: n for n, choice in choices}}
        elif hasattr(spec, "minimum"):
            entry |= {"default": spec.default_value, "from": spec.minimum, "to": spec.maximum}
        elif spec.value_type == GObject.TYPE_BOOLEAN:
            entry["default"] = spec.default_value
    return found


def write_tensors(folder, properties):
    line = f"filesrc location=chirp.wav ! wavparse ! morletcwt {properties} ! other/tensors"
    return media.launch(folder, f"{line} ! fdsink")


def test_properties_defaults_and_enum_numbers(folder):
    today = interface()
    for name, released in json.loads((STORED / "properties.json").read_text()).items():
        assert released.items() <= today[name].items(), name


def test_tensor_files_and_a_saved_preset(folder):
    for name, properties in TENSORS.items():
        stored = np.fromfile(STORED / name, "<f4")
        today = np.frombuffer(write_tensors(folder, properties), "<f4")
        # Processors differ in the last bits.
        assert today.shape == stored.shape and abs(today - stored).max() < 1e-5 * stored.max(), name


def test_a_saved_preset_sets_all_that_it_holds(folder):
    element = Gst.ElementFactory.make("morletcwt")
    assert element.load_preset("mine")
    saved = (STORED / "GstMorletCwt.prs").read_text().split("[mine]")[1].split()
    assert len(saved) >= 25
    for name, text in (line.split("=") for line in saved if "=" in line):
        if name != "frequencies":  # the rows of preset.f32
            want = Gst.ElementFactory.make("morletcwt")
            Gst.util_set_object_arg(want, name, text)
            assert element.get_property(name) == want.get_property(name), name


tap.main(globals())
