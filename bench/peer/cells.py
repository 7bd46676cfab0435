#!/usr/bin/python3
"""CPU time, wall time and memory on a recording of several cells: by the number of cells reported,
by threads, and by length. The recording is the band-3 scene, or else the simulator's."""
import argparse
import json
import shutil
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import reference
from reference import Usage, medians, show


def make_scene(args: argparse.Namespace, path: Path) -> None:
    if args.recording:
        for ending in (".sigmf-data", ".sigmf-meta"):
            shutil.copy(args.recording.with_suffix(ending), path.with_suffix(ending))
    else:
        reference.make_scene(args, "band-3", path)


def main() -> None:
    parser = reference.parser(__doc__)
    parser.add_argument("--recording", type=Path, help="a .sigmf-data file to use instead")
    parser.add_argument("--runs", type=int, default=7, help="of each; the median is shown (7)")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        output, scene = Path(name) / "records", Path(name) / "scene.sigmf-data"

        def decode(path: Path, cells: int | str, threads: int = 1) -> Callable[[], Usage]:
            return partial(reference.measure,
                           [str(args.dciscope.resolve()), "decode", str(path), "--output", "jsonl",
                            "--cells", str(cells), "--threads", str(threads)], output)

        make_scene(args, scene)
        decode(scene, "all")()
        records = [json.loads(line) for line in output.read_text().splitlines()]
        cells = len({(r["pci"], r.get("offset_khz")) for r in records if r["type"] == "cell"})
        show("by cells", medians(args.runs, {f"{n} cells": decode(scene, n)
                                             for n in range(1, cells + 1)}))
        show("by threads", medians(args.runs, {f"{n} threads": decode(scene, "all", n)
                                               for n in (1, 2)}))
        longer = reference.ten_times(scene)
        shutil.copy(scene.with_suffix(".sigmf-meta"), longer.with_suffix(".sigmf-meta"))
        usages = medians(min(args.runs, 3), {"once": decode(scene, "all"),
                                             "ten times": decode(longer, "all")})
        show("by length", usages)
        load = (usages["ten times"].cpu_s - usages["once"].cpu_s) / (9 * records[-1]["time"])
        print(f"{cells} cells take {load:.2f} of a core: {cells / load:.1f} such cells to a core")


main()
