"""The project's targets for speed, memory and delay, and how the results compare with them."""

import jobs
from timing import Results, megabytes, ratio, seconds

# The time of the first job, divided by that of the second.
TIME_RATIOS = [
    ("showcqt", "video", "≥ 3"),
    ("showcqt", "views", "≥ 6"),
    ("showcqt", "song", "≥ 3"),
    ("showcqt", "sharp", "≥ 1"),
    ("showcwt", "video", "≥ 1"),
    ("fft, mean", "mean", "≥ 45"),
    ("fft, mean", "synchrosqueezed", "≥ 3"),
    ("fft, complex", "power", "≥ 6"),
    ("fft, complex", "complex", "≥ 6"),
    ("png, SoX", "png", "≥ 1"),
    ("clips, a process each", "clips", "≥ 8"),
    ("song, live", "song, I420", "≤ 5"),
    ("sharp, live", "sharp, I420", "≤ 10"),
    ("coherence", "separate", "≤ 2.5"),
    ("separate, peaks", "separate", "≤ 1.25"),
    ("video, max", "video", "≤ 1.5"),
    ("overview", "stereo tensors", "≤ 1.5"),
    ("mean, omega0=48", "mean", "≤ 1.5"),
    ("complex", "complex, 2 threads", "≥ 1.6"),
    ("8 channels", "8 channels, 2 threads", "≥ 1.6"),
    ("video, long", "video", "≤ 11"),
    ("mean, long", "mean", "≤ 11"),
    *((noise, "noise", "≤ 1.2") for noise in jobs.NOISES),
    ("video, axes", "video", "≤ 1.15"),
    *((style, "video", "≤ 1.3") for style in jobs.STYLES),
    ("stereo video, blended", "stereo video", "≤ 1.3"),
    ("overview, normalized", "overview", "≤ 1.3"),
    ("video, converted", "video, I420", "≥ 1"),
]


def verdict(value: float, bound: str) -> str:
    relation, limit = bound.split()
    met = value >= float(limit) if relation == "≥" else value <= float(limit)
    return "met" if met else "MISSED"


def rows(results: Results) -> list[list[str]]:
    """Only for the jobs that have run."""
    table = [["measure", "result", "with AVX-512", "target", ""]]

    def add(what: str, value: float, unit: str, bound: str, wider: str = "") -> None:
        table.append([what, f"{value:.3g}{unit}", wider, bound + unit, verdict(value, bound)])

    for a, b, bound in TIME_RATIOS:
        if a in results and b in results:
            wider = results.get(f"{b}, AVX-512") if a in jobs.PEERS else None
            also = f"{ratio(results[a], wider):.3g}×" if wider else ""
            add(f"{a} / {b}", ratio(results[a], results[b]), "×", bound, also)
    for job in ("video", "mean", "video, live"):
        if job in results and f"{job}, long" in results:
            growth = megabytes(results[f"{job}, long"]) / megabytes(results[job])
            add(f"{job}: memory for ten times the audio", growth, "×", "≤ 1.05")
    for job, bound in (("video, long", "≤ 64"), ("sharp", "≤ 96")):
        if job in results:
            add(f"{job}: memory", megabytes(results[job]), " MB", bound)
    for job in ("ready, video", "ready, tensors"):
        if job in results:
            add(f"from caps to {job}", seconds(results[job]) * 1e3, " ms", "≤ 50")
    return table
