#!/usr/bin/python3
"""CPU time of the searches: through a signal with no cell, beside decoding a clean one, both
without start-up; and `scan` of a recording of several carriers."""
import os
import tempfile
from functools import partial
from pathlib import Path

import reference
from reference import Recording, Signal, Usage

NO_CELL_STATUS = 3
BURIED_DB = -40


def main() -> None:
    parser = reference.parser(__doc__)
    parser.add_argument("--runs", type=int, default=7, help="of each; the median is shown (7)")
    args = parser.parse_args()
    binary = str(args.dciscope.resolve())
    with tempfile.TemporaryDirectory() as name:
        output, scene = Path(name) / "records", Path(name) / "scene.sigmf-data"

        def decode(status: int, recording: Recording) -> Usage:
            return reference.measure([binary, "decode", str(recording.path), "--rate",
                                      recording.rate, "--output", "jsonl"], output, status)

        for label, snr_db, status in (("clean cell", 20, 0), ("noise", BURIED_DB, NO_CELL_STATUS)):
            whole = reference.make(args, Signal("fdd-20mhz", snr_db), Path(name))
            short = reference.first_tenth(whole)
            os.sync()
            reference.show(f"{0.9 * reference.SECONDS} s at 30.72 MS/s", reference.medians(
                args.runs,
                {label: partial(reference.without_start, partial(decode, status), whole, short)}))
        reference.make_scene(args, "band-20", scene)
        reference.show("one tuning", reference.medians(
            args.runs, {"scan": partial(reference.measure, [binary, "scan", str(scene)], output)}))


main()
