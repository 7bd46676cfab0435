#!/usr/bin/python3
"""CPU time, wall time and memory on a recording of several cells: by the number of cells reported,
by threads, and by length."""
import argparse
import json
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "peer"))
from reference import Usage, measure  # noqa: E402


def medians(commands: dict[str, list[str]], runs: int, output: Path) -> dict[str, Usage]:
    """The runs take turns, so that a busy moment harms each alike."""
    usages: dict[str, list[Usage]] = {name: [] for name in commands}
    for _ in range(runs):
        for name, command in commands.items():
            usages[name].append(measure(command, output))
    return {name: Usage(statistics.median(u.cpu_s for u in each),
                        statistics.median(u.wall_s for u in each), max(u.peak_mib for u in each))
            for name, each in usages.items()}


def show(title: str, usages: dict[str, Usage]) -> None:
    print(title)
    first = next(iter(usages.values()))
    for name, u in usages.items():
        print(f"  {name:12} {u.cpu_s:6.3f} s CPU ({u.cpu_s / first.cpu_s:5.2f} x) {u.wall_s:6.3f} s "
              f"wall ({u.wall_s / first.wall_s:5.2f} x) {u.peak_mib:6.1f} MiB", flush=True)


def ten_times(recording: Path, folder: Path) -> Path:
    path = folder / "long.sigmf-data"
    shutil.copy(recording.with_suffix(".sigmf-meta"), path.with_suffix(".sigmf-meta"))
    with path.open("wb") as out:
        for _ in range(10):
            with recording.open("rb") as samples:
                shutil.copyfileobj(samples, out)
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dciscope", type=Path)
    parser.add_argument("recording", type=Path, help="a .sigmf-data file, such as simulate writes")
    parser.add_argument("--runs", type=int, default=7, help="of each; the median is shown (7)")
    args = parser.parse_args()

    def decode(path: Path, cells: object, threads: int) -> list[str]:
        return [str(args.dciscope.resolve()), "decode", str(path), "--output", "jsonl",
                "--cells", str(cells), "--threads", str(threads)]

    with tempfile.TemporaryDirectory() as name:
        output = Path(name) / "records"
        measure(decode(args.recording, "all", 1), output)
        records = [json.loads(line) for line in output.read_text().splitlines()]
        cells = len({(r["pci"], r.get("offset_khz")) for r in records if r["type"] == "cell"})
        seconds = records[-1]["time"]
        show("by cells", medians({f"{n} cells": decode(args.recording, n, 1)
                                  for n in range(1, cells + 1)}, args.runs, output))
        show("by threads", medians({f"{n} threads": decode(args.recording, "all", n)
                                    for n in (1, 2)}, args.runs, output))
        longer = ten_times(args.recording, Path(name))
        usages = medians({"once": decode(args.recording, "all", 1),
                          "ten times": decode(longer, "all", 1)}, min(args.runs, 3), output)
        show("by length", usages)
        load = (usages["ten times"].cpu_s - usages["once"].cpu_s) / (9 * seconds)
        print(f"{cells} cells take {load:.2f} of a core: {cells / load:.1f} such cells to a core")


main()
