#!/usr/bin/python3
"""CPU time and memory beside FALCON's, on the same files, the runs taking turns. Start-up is left
out: a time is that of the whole 2 s less that of their first tenth."""
import dataclasses
import os
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import reference
from reference import Recording, Signal, Usage

CASES = [Signal("fdd-20mhz", 20), Signal("fdd-20mhz", 8, "eva70"),
         Signal("fdd-20mhz", 12, "eva30", ("fdd-20mhz-4port", -5))]
Program = Callable[[Recording], Usage]


def main() -> None:
    parser = reference.parser(__doc__)
    parser.add_argument("--runs", type=int, default=7, help="of each; the median is shown (7)")
    parser.add_argument("--other", type=Path, help="another build of dciscope, to compare")
    args = parser.parse_args()
    print("On reference cells" if reference.has_reference(args) else "On simulated cells")
    with tempfile.TemporaryDirectory() as name:
        output = Path(name) / "records"
        ours = partial(reference.run_dciscope, args.dciscope, output=output)
        programs: dict[str, Program] = {"dciscope": ours}
        if args.falcon:
            programs["FALCON"] = partial(reference.run_falcon, args.falcon, output=output)
        if args.other:
            programs["other build"] = partial(reference.run_dciscope, args.other, output=output)
        for signal in CASES:
            whole = reference.make(args, signal, Path(name))
            short = reference.first_tenth(whole)
            os.sync()
            usages = reference.medians(args.runs, {
                label: partial(reference.without_start, each, whole, short)
                for label, each in programs.items()})
            share = usages["dciscope"].cpu_s / (0.9 * reference.SECONDS)
            reference.show(f"{signal}: {share:.3f} of a core", usages)
            if signal == CASES[0]:
                longer = dataclasses.replace(whole, path=reference.ten_times(whole.path))
                reference.show("the same by length, with start-up", reference.medians(
                    args.runs, {"once": partial(ours, whole), "ten times": partial(ours, longer)}))
                longer.path.unlink()


main()
