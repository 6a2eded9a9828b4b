"""Measures the figures of docs/performance.md, and draws its plot."""

import argparse
import os
import re
import tempfile
from pathlib import Path

from matplotlib.figure import Figure

import inputs
import jobs
import latency
import table1
import targets
import timing

# Each group is one job: the peers first, and then morletcwt.
BARS = [
    {"showcwt": "720p video: FFmpeg showcwt", "showcqt": "FFmpeg showcqt", "video": "morletcwt"},
    {"fft, complex": "every coefficient: whole-signal FFT", "complex": "morletcwt"},
    {"fft, mean": "mean power: whole-signal FFT", "mean": "morletcwt"},
    {"png, SoX": "FLAC to PNG: SoX spectrogram", "png": "morletcwt, two cores"},
]


def markdown(table: list[list[str]]) -> str:
    lines = [table[0], ["---"] * len(table[0]), *table[1:]]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def plot(results: timing.Results, times: table1.Times, path: Path) -> None:
    figure = Figure(figsize=(11, 4), layout="constrained")
    bars, curves = figure.subplots(1, 2)

    shown = [(i, name) for i, group in enumerate(BARS) for name in group if name in results]
    places = [place + group / 2 for place, (group, _) in enumerate(shown)]
    lengths = [timing.seconds(results[name]) for _, name in shown]
    colors = ["0.65" if name in jobs.PEERS else "C1" for _, name in shown]
    bars.bar_label(bars.barh(places, lengths, color=colors), fmt="%.2f", padding=3)
    bars.set_yticks(places, [BARS[group][name] for group, name in shown])
    bars.invert_yaxis()
    bars.margins(x=0.12)
    bars.set(xlabel="seconds", title="One minute of music")

    for (name, known), color in zip(times.items(), ("0.2", "C0", "C1", "C2")):
        curves.loglog([2**e for e in known], list(known.values()), "o-", color=color, label=name)
    curves.set_xscale("log", base=2)
    curves.set(xlabel="samples", ylabel="seconds", title="200 rows, every coefficient")
    curves.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncol=2, frameon=False)
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--rounds", type=int, default=5, help="runs of each job (default 5)")
    parser.add_argument("--only", default="", help="just time the jobs that match this pattern")
    arguments = parser.parse_args()
    programs = arguments.build / "tests" / "benchmarks"
    # The targets are for AVX2, which most users have. A processor without it ignores the name.
    os.environ.setdefault("MORLETCWT_KERNELS", "avx2")

    with tempfile.TemporaryDirectory() as folder:
        inputs.write_all(Path(folder))
        known = jobs.make(arguments.build, Path(folder))
        chosen = {name: job for name, job in known.items() if re.search(arguments.only, name)}
        results = timing.interleave(chosen, max(arguments.rounds, 1))
    durations = [[name, f"{timing.seconds(runs) * 1e3:.1f}"] for name, runs in results.items()]
    delays = latency.rows(programs, arguments.only)
    tables = [[["job", "ms"], *durations], targets.rows(results), delays]

    if not arguments.only:
        times = table1.measure(programs)
        tables.append(table1.rows(times))
        plot(results, times, arguments.build / "performance.png")
        print(f"The plot is {arguments.build / 'performance.png'}")
    print("", *(markdown(table) for table in tables if table[1:]), sep="\n")


if __name__ == "__main__":
    main()
