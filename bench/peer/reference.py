"""Renders reference cells, and runs dciscope and FALCON on them."""
import argparse
import json
import lzma
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Record = dict[str, Any]
Key = tuple[int, int, int, int, str]


@dataclass
class Usage:
    cpu_s: float
    wall_s: float
    peak_mib: float


@dataclass
class Recording:
    """A cell as a cf32 file at its customary rate."""

    cell: Path
    path: Path
    rate: str

    def info(self) -> Record:
        info: Record = json.loads((self.cell / "cell.json").read_text())
        return info


def parser(description: str) -> argparse.ArgumentParser:
    result = argparse.ArgumentParser(description=description)
    result.add_argument("dciscope", type=Path)
    result.add_argument("--falcon", type=Path, help="FalconEye, built for the standard LTE rates")
    result.add_argument("--reference", type=Path, default=Path("../shared"),
                        help="the folder with cells/ and tools/render (../shared)")
    return result


def render(reference: Path, cell: str, options: str, folder: Path) -> Recording:
    path, source = folder / "signal.cf32", reference / "cells" / cell
    said = subprocess.check_output([reference / "tools/render", source, path, *options.split()])
    return Recording(source, path, said.decode().split()[1])


def measure(command: list[str], output: Path) -> Usage:
    """Whole process, user and system. GNU time, since a child inherits Python's peak memory."""
    with tempfile.NamedTemporaryFile("r") as report, output.open("wb") as out:
        child = subprocess.Popen(["time", "-f", "%e %M", "-o", report.name, *command], stdout=out,
                                 stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, used = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            raise SystemExit(f"{command[0]} ended with status {child.returncode}")
        wall, peak = report.read().split()
    return Usage(used.ru_utime + used.ru_stime, float(wall), int(peak) / 1024)


def run_dciscope(binary: Path, recording: Recording, output: Path, *options: str) -> Usage:
    return measure([str(binary.resolve()), "decode", str(recording.path), "--rate", recording.rate,
                    "--output", "jsonl", *options], output)


def run_falcon(binary: Path, recording: Recording, output: Path) -> Usage:
    """It is told the cell, and gets samples that start with a frame."""
    info = recording.info()
    return measure([str(binary.resolve()), "-i", str(recording.path), "-p", str(info["n_prb"]),
                    "-P", str(info["ports"]), "-c", str(info["pci"]), "-r", "-W", "4",
                    "-D", str(output), "-E", os.devnull], Path(os.devnull))


def key(dci: Record) -> Key:
    return dci["sfn"], dci["subframe"], dci["rnti"], dci["bits"], dci["hex"]


def truth(recording: Recording) -> set[Key]:
    with lzma.open(recording.cell / "truth.jsonl.xz") as lines:
        return {key(json.loads(line)) for line in lines}


def reported(output: Path) -> list[tuple[Key, float]]:
    """The DCIs of JSON Lines or of FALCON's trace, with their confidence."""
    dcis: list[tuple[Key, float]] = []
    for line in output.read_text().splitlines():
        if line.startswith("{"):
            if (record := json.loads(line))["type"] == "dci":
                dcis.append((key(record), record["confidence"]))
        elif len(c := line.split()) == 20:
            dcis.append(((int(c[1]) % 1024, int(c[2]), int(c[3]), int(c[18]), c[19]), 1))
    return dcis
