"""The encoders and the file source in other people's pipelines, and --print-pipeline."""

import io
import json
import os
import subprocess
from pathlib import Path

import gi
import numpy as np

import pages
import tap
from cli import AWKWARD_NAME, RATE, arrays, noise, run, saved, says, shell, tone, wav

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

Gst.init(None)
READ = "filesrc location=a.wav ! wavparse"


def play(line, prepare=lambda pipeline: None):
    """The messages, up to EOS or the first error, at which it stops as applications do."""
    pipeline = Gst.parse_launch(line)
    prepare(pipeline)
    pipeline.set_state(Gst.State.PLAYING)
    messages = [pipeline.get_bus().timed_pop(60 * Gst.SECOND)]
    while messages[-1].type not in (Gst.MessageType.EOS, Gst.MessageType.ERROR):
        messages.append(pipeline.get_bus().timed_pop(60 * Gst.SECOND))
    pipeline.set_state(Gst.State.NULL)
    return messages


def error_of(*arguments):
    return play(*arguments)[-1].parse_error()[0].message


def test_the_values_are_the_tensors_without_padding(folder):
    wav(noise(1.01, 2))
    element = "morletcwt bands=9 channel-mode=separate columns-per-buffer=50"
    play(f"{READ} ! {element} ! other/tensors ! filesink location=a.f32")
    piped = shell(f"gst-launch-1.0 -q {READ} ! {element} ! morletnpzenc ! fdsink | cat")
    tensors = np.fromfile("a.f32", np.float32).reshape(150, 2, 9)
    assert np.array_equal(np.load(io.BytesIO(piped))["values"], tensors[:101])


def test_settings_are_found_through_queues_and_bins(folder):
    wav(tone())
    pipeline = f"{READ} ! ( queue ! morletcwt preset=song ) ! tee ! queue ! ( morletnpzenc )"
    play(f"{pipeline} ! filesink location=out.npz")
    settings = json.loads(str(arrays()["settings"]))
    assert (settings["omega0"], settings["max-frequency"], settings["hop"]) == (80, 7200, 160)


def test_every_property_is_a_setting_or_leaves_the_values_alone(folder):
    others = "preset columns-per-buffer n-threads post-messages interval time-span mode direction "
    others += "panes transparent colormap min-db max-db level-scale normalize axes theme font-size "
    others += "spectrum-width max-look-ahead title unit channel-names tilt name parent"
    settings = json.loads(str(saved(wav(tone()))["settings"]))
    element = Gst.ElementFactory.make("morletcwt")
    assert {spec.name for spec in element.list_properties()} == {*settings, *others.split()}


def test_the_spectrum_is_the_summary(folder):
    wav(noise(0.333, 2))
    for settings in (
        "columns-per-buffer=20 channel-mode=separate",
        "edges=truncate columns-per-buffer=7",
        "pooling=max",
        "quantity=complex channel-mode=mix",
        "frequencies=<100> sigma-limit=0.01 omega0=20",
        "reassign=frequency frequency-scale=mel",
    ):
        line = f"{READ} ! morletcwt post-messages=true {settings} ! morletcsvenc table=spectrum"
        messages = play(f"{line} ! filesink location=a.csv")
        summary = next(m for m in messages if m.has_name("morletcwt-summary")).get_structure()
        lines = np.loadtxt("a.csv", delimiter=",", skiprows=1, ndmin=2)
        for got, field in zip(lines.T[-3:], ("power", "band-power", "energy-density")):
            want = np.reshape(summary.get_value(field), (summary.get_value("channels"), -1))
            assert np.allclose(got, want.T.ravel(), 1e-4, 0), (settings, field)


def change_later(name, value):
    def prepare(pipeline):
        def probe(pad, info):
            if info.get_buffer().offset == 49:
                Gst.util_set_object_arg(pad.get_parent(), name, value)
            return Gst.PadProbeReturn.OK

        pipeline.get_by_name("cwt").get_static_pad("src").add_probe(Gst.PadProbeType.BUFFER, probe)

    return prepare


def test_a_change_of_shape_finishes_the_file_first(folder):
    wav(noise(3))
    line = READ + " ! morletcwt name=cwt bands=4 ! morlet{0}enc ! queue ! filesink location=out.{0}"
    for name, value, word in (("bands", "5", "rows"), ("quantity", "amplitude", "quantity")):
        assert f"{word} changed" in error_of(line.format("npz"), change_later(name, value))
        assert f"{word} changed" in error_of(line.format("csv"), change_later(name, value))
        lines = np.loadtxt("out.csv", np.float32, delimiter=",", skiprows=1)
        assert 50 <= len(lines) < 100 and np.array_equal(arrays()["values"], lines[:, 1:])


def test_times_are_stream_times_across_a_break_and_in_reverse(folder):
    source = "audiotestsrc samplesperbuffer=400 num-buffers=1 timestamp-offset={} ! all."
    line = "concat name=all adjust-base=false ! audio/x-raw,rate=16000 ! morletcwt bands=1"
    parts = " ".join(source.format(seconds * Gst.SECOND) for seconds in (1, 3600))
    play(f"{line} ! morletnpzenc ! filesink location=out.npz {parts}")
    want = np.add.outer([1, 3600], [0.005, 0.015, 0.025]).ravel()
    assert np.allclose(arrays()["times"], want, 0, 1e-9)

    for rate, want in ((1, 5.005 + np.arange(100) / 100), (-1, 5.995 - np.arange(100) / 100)):

        def seek(pipeline):
            pipeline.set_state(Gst.State.PAUSED)
            pipeline.get_state(60 * Gst.SECOND)
            at = Gst.SeekType.SET
            flags = Gst.SeekFlags.FLUSH
            assert pipeline.seek(rate, Gst.Format.TIME, flags, at, 5 * 10**9, at, 6 * 10**9)

        line = "audiotestsrc samplesperbuffer=441 ! morletcwt bands=1 ! morlet{0}enc"
        for kind in ("npz", "csv"):
            play(f"{line} ! filesink location=out.{{0}}".format(kind), seek)
        assert np.allclose(arrays()["times"], want, 0, 1e-9), rate
        assert np.allclose(np.loadtxt("out.csv", delimiter=",", skiprows=1)[:, 0], want, 0, 1e-9)


def test_an_archive_does_not_block_another_sink(folder):
    wav(noise(5))
    line = f"{READ} ! tee name=t ! queue ! morletcwt ! morletnpzenc ! filesink location=out.npz"
    assert play(f"{line} t. ! queue ! fakesink")[-1].type == Gst.MessageType.EOS
    assert len(arrays()["times"]) == 500


def test_what_cannot_be_written_is_an_error(folder):
    wav(noise(6))
    tensors = "other/tensors,format=static,num_tensors=1,types=float32"
    for line, word in {
        f"{READ} ! morletcwt quantity=complex ! morletcsvenc": "morletnpzenc",
        f"{READ} ! morletcwt ! morletcsvenc table=peaks": "peaks=1",
        f"{READ} ! morletcwt ! morletnpzenc temp-directory=gone": "in gone",
        f"fakesrc sizetype=fixed num-buffers=1 ! {tensors} ! morletnpzenc": "GstMorletCwtMeta",
        "audiotestsrc num-buffers=0 ! morletcwt ! morletnpzenc": "without any audio",
        "morletfilesrc": "location",
        "morletfilesrc location=a.wav start=2 end=1": "before end",
        "morletfilesrc location=a.wav raw-caps=audio/x-raw,rate=8000": "format",
    }.items():
        assert word in error_of(f"{line} ! fakesink"), line


def test_numbers_ignore_the_locale(folder):
    if subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", "./de_DE"]).returncode:
        raise tap.Skip("needs the package locales")
    german = os.environ | {"LOCPATH": str(folder), "LC_ALL": "de_DE"}
    assert shell("/usr/bin/printf %.1f 1", env=german) == b"1,0"
    line = f"gst-launch-1.0 -q {READ} ! morletcwt bands=3 omega0=6.5 ! morlet{{}}enc ! fdsink"
    wav(tone())
    for kind in ("csv", "npz"):
        run(f"a.wav --bands 3 --omega0 6.5 -o a.{kind}", env=german)
        want = shell(line.format(kind))
        assert shell(line.format(kind), env=german) == want == Path(f"a.{kind}").read_bytes()


def test_a_printed_line_does_the_same_job(folder):
    for name, options in (
        (AWKWARD_NAME, ["-o", "a b.png", "--size", "480x270", "--preset", "song"]),
        ("$x `y`.wav", ["-o", "a.png", "--title", '"NULL" ! a\\', "--unit", "µV"]),
        ("a.wav", "-o a.npz --start .2 --end .7 --channel 2 --gain 6 --column-rate 30".split()),
        ("a.wav", "-o a.csv --frequencies 50,A4 --table spectrum --resample 8k".split()),
        ("a.wav", "-o a.csv --raw s16le --rate 8k --channels 2 --bands 2".split()),
    ):
        wav(noise(1, 2), name)
        line = os.fsdecode(run([name, *options, "--print-pipeline"]))
        assert line.startswith("gst-launch-1.0 ") and not os.path.exists(options[1])
        shell(line)
        printed = Path(options[1]).read_bytes()
        run([name, *options])
        assert Path(options[1]).read_bytes() == printed, line
        os.remove(options[1])
    for film in ("a.mp4", "a.webm"):
        shell(run(f"a.wav -o {film} --size 160x90 --print-pipeline").decode())
        assert 100 <= len(saved(film)["times"]) < 105
    os.link("a.wav", b"\xe9.wav")
    says([os.fsdecode(b"\xe9.wav"), "-o", "a.npz", "--print-pipeline"], 1, "UTF-8")


def test_the_command_needs_no_plugin_path(folder):
    bare = {name: value for name, value in os.environ.items() if name != "GST_PLUGIN_PATH"}
    bare |= {"GST_REGISTRY": str(folder / "registry.bin"), "GST_PLUGIN_SYSTEM_PATH": str(folder)}
    core = Gst.Registry.get().find_plugin("coreelements").get_filename()
    os.symlink(core, os.path.basename(core))
    assert saved(wav(tone()), env=bare)["rate"] == RATE
    shell(run("a.wav -o b.npz --print-pipeline", env=bare).decode(), env=bare)
    assert Path("b.npz").read_bytes() == Path("out.npz").read_bytes()
    done = subprocess.run([pages.command_path(), "a.wav", "-o", "a.png"], env=bare, stderr=-1)
    assert done.returncode == 1 and b"install gstreamer1.0-plugins-" in done.stderr


def test_the_plugin_loads_no_library_that_only_the_command_needs(folder):
    libraries = shell(f"ldd {pages.command_path().parents[1]}/libgstmorletcwt.so")
    assert b"fftw" in libraries and b"sndfile" not in libraries and b"mpg123" not in libraries


tap.main(globals(), furnished=False)
