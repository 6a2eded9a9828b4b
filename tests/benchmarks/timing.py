"""How the benchmark's jobs are run and timed."""

import re
import subprocess
import time
from dataclasses import dataclass
from statistics import median

Command = list[str]


@dataclass
class Job:
    command: Command
    # Otherwise the program reports its own time, which leaves out the start of the process.
    whole_process: bool = False


@dataclass
class Result:
    seconds: float
    megabytes: float = 0


Results = dict[str, list[Result]]


def execute(command: Command) -> "subprocess.CompletedProcess[str]":
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr}")
    return done


def run(job: Job) -> Result:
    start = time.perf_counter()
    done = execute(job.command)
    if job.whole_process:
        return Result(time.perf_counter() - start)
    if reported_by_ffmpeg := re.search(r"rtime=([\d.]+)s", done.stderr):
        return Result(float(reported_by_ffmpeg[1]))
    return Result(*map(float, done.stdout.split()))


def interleave(jobs: dict[str, Job], rounds: int) -> Results:
    results: Results = {name: [] for name in jobs}
    for number in range(rounds):
        print(f"round {number + 1} of {rounds}", flush=True)
        for name, job in jobs.items():
            results[name].append(run(job))
    return results


def seconds(runs: list[Result]) -> float:
    return median(run.seconds for run in runs)


def megabytes(runs: list[Result]) -> float:
    return median(run.megabytes for run in runs)


def ratio(first: list[Result], second: list[Result]) -> float:
    """Taken within each round, because a shared machine's speed drifts between rounds."""
    return median(a.seconds / b.seconds for a, b in zip(first, second))
