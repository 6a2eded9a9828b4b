#!/usr/bin/env python3
"""Any audio file to OUT.npz (values, frequencies, times) and its power spectrum to OUT.csv.

    to_numpy.py AUDIO OUT [PROPERTY=VALUE ...]
"""

import sys
from typing import Any

import gi
import numpy as np

gi.require_version("Gst", "1.0")
from gi.repository import GLib, Gst  # noqa: E402


def read_buffer(buffer: Any) -> dict[str, Any]:
    meta = buffer.get_custom_meta("GstMorletCwtMeta").get_structure().get_value
    dtype = np.complex64 if meta("quantity") == "complex" else np.float32
    values = np.frombuffer(buffer.extract_dup(0, buffer.get_size()), dtype)
    channels = (meta("channels"),) if meta("channels") > 1 else ()
    middles = (np.arange(meta("columns")) + 0.5) * meta("hop") / meta("rate")
    return {
        "values": values.reshape(-1, *channels, meta("bands"))[: meta("columns")],
        "frequencies": np.frombuffer(meta("frequencies").get_data(), np.float32),
        "times": buffer.pts / Gst.SECOND + middles,
    }


def read_summary(summary: Any) -> dict[str, Any]:
    channels = summary.get_value("channels")
    table = {"frequency": summary.get_value("frequencies")}
    for field in ("power", "band-power", "energy-density"):
        for channel, row in enumerate(np.reshape(summary.get_value(field), (channels, -1))):
            table[f"{field}-{channel}" if channels > 1 else field] = row
    return table


def transform(audio: str, properties: list[str]) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    Gst.init(None)
    start = "filesrc name=source ! decodebin ! morletcwt columns-per-buffer=256 post-messages=true"
    end = "interval=3600000000000 ! other/tensors ! appsink name=sink sync=false"
    try:
        pipeline = Gst.parse_launchv([*start.split(), *properties, *end.split()])
    except GLib.Error as error:
        sys.exit(error.message)
    source, sink = pipeline.get_by_name("source"), pipeline.get_by_name("sink")
    source.set_property("location", audio)  # a file name is never part of a launch string

    buffers, summary, finished = [], {}, False
    pipeline.set_state(Gst.State.PLAYING)
    try:
        while not finished:
            if sample := sink.emit("try-pull-sample", Gst.SECOND // 10):
                buffers.append(read_buffer(sample.get_buffer()))
            finished = sink.get_property("eos")
            while message := pipeline.get_bus().pop():
                if message.type == Gst.MessageType.ERROR:
                    sys.exit(f"{audio}: {message.parse_error()[0].message}")
                if message.type == Gst.MessageType.WARNING:
                    print(f"{audio}: {message.parse_warning()[0].message}", file=sys.stderr)
                if message.has_name("morletcwt-summary"):
                    summary = read_summary(message.get_structure())
    finally:
        pipeline.set_state(Gst.State.NULL)
    return buffers, summary


def main(audio: str, out: str, *properties: str) -> None:
    buffers, summary = transform(audio, list(properties))
    if not buffers:
        sys.exit(f"{audio}: there is no audio in it")
    frequencies = buffers[0]["frequencies"]
    if any(not np.array_equal(buffer["frequencies"], frequencies) for buffer in buffers):
        sys.exit(f"{audio}: its sample rate changes, and the rows with it; set max-frequency")
    joined = {key: np.concatenate([b[key] for b in buffers]) for key in ("values", "times")}
    np.savez(f"{out}.npz", frequencies=frequencies, **joined)
    rows = np.column_stack(list(summary.values()))
    np.savetxt(f"{out}.csv", rows, "%.9g", ",", header=",".join(summary), comments="")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
