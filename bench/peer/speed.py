#!/usr/bin/python3
"""CPU time and memory beside FALCON's, on the same files, the runs taking turns."""
import os
import shutil
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

import reference
from reference import Recording, Usage

CASES = [("fdd-20mhz", "--snr 20"), ("fdd-15mhz-filled", "--snr 20"), ("fdd-10mhz", "--snr 0")]


def medians(runs: int, programs: dict[str, Callable[[], Usage]]) -> dict[str, Usage]:
    usages: dict[str, list[Usage]] = {name: [] for name in programs}
    for _ in range(runs):
        for name, program in programs.items():
            usages[name].append(program())
    return {name: Usage(statistics.median(u.cpu_s for u in each),
                        statistics.median(u.wall_s for u in each), max(u.peak_mib for u in each))
            for name, each in usages.items()}


def show(title: str, usages: dict[str, Usage]) -> None:
    print(title)
    first = next(iter(usages.values()))
    for name, usage in usages.items():
        print(f"  {name:14} {usage.cpu_s:7.3f} s CPU ({usage.cpu_s / first.cpu_s:5.2f} x) "
              f"{usage.wall_s:6.2f} s wall {usage.peak_mib:6.1f} MiB", flush=True)


def ten_times(recording: Recording) -> Recording:
    """The same samples over and over. Frame numbers jump at each seam, which costs a new lock."""
    path = recording.path.with_name("long.cf32")
    with path.open("wb") as out:
        for _ in range(10):
            with recording.path.open("rb") as samples:
                shutil.copyfileobj(samples, out)
    return Recording(recording.cell, path, recording.rate)


def main() -> None:
    parser = reference.parser(__doc__)
    parser.add_argument("--runs", type=int, default=7, help="of each; the median is shown (7)")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        output = Path(name) / "records"

        def ours(recording: Recording, *options: str) -> Callable[[], Usage]:
            return lambda: reference.run_dciscope(args.dciscope, recording, output, *options)

        for cell, options in CASES:
            recording = reference.render(args.reference, cell, options, Path(name))
            os.sync()
            programs = {"dciscope": ours(recording)}
            if args.falcon:
                programs["FALCON"] = lambda: reference.run_falcon(args.falcon, recording, output)
            programs["--epdcch off"] = ours(recording, "--epdcch", "off")
            programs["--threads 2"] = ours(recording, "--threads", "2")
            show(f"{cell} {options}", medians(args.runs, programs))
            if cell == CASES[0][0]:
                longer = ten_times(recording)
                os.sync()
                programs = {"once": ours(recording), "ten times": ours(longer)}
                show("the same, by length", medians(args.runs, programs))
                longer.path.unlink()


main()
