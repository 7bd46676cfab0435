#!/usr/bin/env python3
"""CPU time that `report` takes to read a log, beside what `decode` took to write it.

Usage: report.py DCISCOPE [RECORDING DECODE_OPTION...]
Without a recording, it simulates two seconds of a busy, clean 20 MHz cell.
"""
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

RUNS = 7


def cpu_seconds(command: list[str], out: Path) -> float:
    times: list[float] = []
    for _ in range(RUNS):
        with out.open("wb") as file:
            process = subprocess.Popen(command, stdout=file, stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            sys.exit(f"{' '.join(command)} failed")
        times.append(usage.ru_utime + usage.ru_stime)
    return statistics.median(times)


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    program, recording = sys.argv[1], sys.argv[2:]
    with tempfile.TemporaryDirectory() as name:
        log, other = Path(name) / "log.jsonl", Path(name) / "other"
        if not recording:
            recording = [f"{name}/cell.sigmf-data"]
            subprocess.run([program, "simulate", "--out", recording[0], "--prb", "100", "--users",
                            "200", "--snr", "20", "--duration", "2"], check=True)
        start = cpu_seconds([program, "--version"], other)
        decode = cpu_seconds([program, "decode", *recording, "--output", "jsonl"], log)
        report = cpu_seconds([program, "report", str(log)], other)
        records = log.read_bytes().count(b"\n")
    print(f"{records} records: decode {decode:.3f} s, report {report:.3f} s, "
          f"of which {start:.3f} s each to start")
    print(f"report takes {report / decode:.2f} of decode's time, or "
          f"{(report - start) / (decode - start):.2f} once started: "
          f"{records / (report - start):,.0f} records a second")


if __name__ == "__main__":
    main()
