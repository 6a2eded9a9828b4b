#!/usr/bin/env python3
"""Draws part of a file, with its true times, and reads no more than that.

    excerpt.py AUDIO FROM_SECONDS TO_SECONDS OUT.png [PROPERTY=VALUE ...]
"""

import os
import sys
from typing import Any

import gi

gi.require_version("Gst", "1.0")
from gi.repository import GLib, Gst  # noqa: E402


def announce(pad: Any, _: Any) -> Any:
    element = pad.get_parent_element()
    element.post_message(Gst.Message.new_application(element, Gst.Structure.new_empty("blocked")))
    return Gst.PadProbeReturn.OK


def wait_for(pipeline: Any, wanted: Any, audio: str) -> None:
    while message := pipeline.get_bus().timed_pop(Gst.CLOCK_TIME_NONE):
        if message.type == wanted:
            return
        if message.type == Gst.MessageType.ERROR:
            sys.exit(f"{audio}: {message.parse_error()[0].message}")
        if message.type == Gst.MessageType.WARNING:
            print(f"{audio}: {message.parse_warning()[0].message}", file=sys.stderr)
        if message.type == Gst.MessageType.EOS:
            sys.exit(f"{audio}: there is no audio in it")


def main(audio: str, start: str, stop: str, out: str, *properties: str) -> None:
    Gst.init(None)
    head = "filesrc name=source ! decodebin ! morletcwt name=cwt mode=overview"
    tail = "! videoconvert ! pngenc ! filesink name=sink"
    try:
        times = [round(float(seconds) * Gst.SECOND) for seconds in (start, stop)]
        pipeline = Gst.parse_launchv([*head.split(), *properties, *tail.split()])
    except (GLib.Error, ValueError) as error:
        sys.exit(str(error))
    if not 0 <= times[0] < times[1]:
        sys.exit(f"there is no time from {start} to {stop} s")
    pipeline.get_by_name("source").set_property("location", audio)
    pipeline.get_by_name("sink").set_property("location", out)

    # An overview prerolls only at the end of the file, so seek while its first buffer is held.
    pad = pipeline.get_by_name("cwt").get_static_pad("sink")
    probe = pad.add_probe(Gst.PadProbeType.BLOCK | Gst.PadProbeType.BUFFER, announce)
    flags, at = Gst.SeekFlags.FLUSH | Gst.SeekFlags.ACCURATE, Gst.SeekType.SET
    seek = Gst.Event.new_seek(1, Gst.Format.TIME, flags, at, times[0], at, times[1])
    pipeline.set_state(Gst.State.PLAYING)
    try:
        wait_for(pipeline, Gst.MessageType.APPLICATION, audio)
        if not pad.push_event(seek):
            sys.exit(f"{audio}: cannot seek to {start} s")
        pad.remove_probe(probe)
        wait_for(pipeline, Gst.MessageType.EOS, audio)
    finally:
        pipeline.set_state(Gst.State.NULL)
    if not os.path.getsize(out):
        sys.exit(f"{audio}: it ends before {start} s")


if __name__ == "__main__":
    if len(sys.argv) < 5:
        sys.exit(__doc__)
    main(*sys.argv[1:])
