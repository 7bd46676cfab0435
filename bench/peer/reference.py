"""Makes test signals, and runs and times dciscope and FALCON on them. The signals are reference
cells where those are at hand, and else the like from `dciscope simulate`."""
import argparse
import json
import lzma
import os
import shutil
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

Record = dict[str, Any]
Key = tuple[int, int, int, int, str]

# What `simulate` needs for a cell like each reference cell.
SIMULATED: dict[str, dict[str, float]] = {
    "fdd-10mhz": {"pci": 212, "prb": 50, "ports": 2, "users": 40, "load": 0.8},
    "fdd-20mhz": {"pci": 301, "prb": 100, "ports": 2, "users": 120, "load": 0.8, "cfi": 3},
    "fdd-20mhz-4port": {"pci": 77, "prb": 100, "ports": 4, "users": 40, "load": 0.6},
}
RATES = {50: "15360000", 100: "30720000"}
SECONDS = 2


@dataclass
class Usage:
    cpu_s: float
    wall_s: float
    peak_mib: float


@dataclass
class Signal:
    cell: str
    snr_db: int
    fading: str = "awgn"
    neighbour: tuple[str, int] | None = None  # and its level in dB
    seed: int | None = None

    def __str__(self) -> str:
        beside = f", {self.neighbour[0]} at {self.neighbour[1]} dB" if self.neighbour else ""
        return f"{self.cell}, {self.snr_db} dB, {self.fading}{beside}"


@dataclass
class Recording:
    """A cell as a cf32 file at its customary rate."""

    path: Path
    rate: str
    info: Record  # pci, n_prb, ports and first_sfn
    truth: Path


def parser(description: str) -> argparse.ArgumentParser:
    result = argparse.ArgumentParser(description=description)
    result.add_argument("dciscope", type=Path)
    result.add_argument("--falcon", type=Path, help="FalconEye, built for the standard LTE rates")
    result.add_argument("--reference", type=Path, default=Path("../shared"),
                        help="the folder with cells/ and tools/render (../shared); without "
                        "it, the cells are simulated")
    return result


def has_reference(args: argparse.Namespace) -> bool:
    return Path(args.reference, "tools/render").exists()


def render(reference: Path, signal: Signal, path: Path) -> Recording:
    cell = reference / "cells" / signal.cell
    options = ["--snr", str(signal.snr_db), "--channel", signal.fading]
    if signal.neighbour:
        options += ["--neighbour", str(reference / "cells" / signal.neighbour[0]),
                    str(signal.neighbour[1])]
    if signal.seed is not None:
        options += ["--seed", str(signal.seed)]
    said = subprocess.check_output([reference / "tools/render", cell, path, *options], text=True)
    return Recording(path, said.split()[1], json.loads((cell / "cell.json").read_text()),
                     cell / "truth.jsonl.xz")


def simulate(binary: Path, signal: Signal, path: Path) -> Recording:
    cell, truth_path = SIMULATED[signal.cell], path.with_suffix(".jsonl")
    options = [f"--{name}={value}" for name, value in cell.items()]
    if signal.neighbour:
        other: dict[str, float] = {**SIMULATED[signal.neighbour[0]], "db": signal.neighbour[1]}
        options = ["--cell=" + ",".join(f"{name}={value}" for name, value in each.items())
                   for each in (cell, other)]
    rate = RATES[int(cell["prb"])]
    subprocess.run([binary.resolve(), "simulate", "--out", path, "--truth", truth_path, "--force",
                    f"--duration={SECONDS}", f"--rate={rate}", f"--snr={signal.snr_db}",
                    f"--fading={signal.fading}", f"--seed={signal.seed or 1}", *options],
                   check=True, capture_output=True)
    return Recording(path, rate, {**cell, "n_prb": cell["prb"], "first_sfn": 0}, truth_path)


def make(args: argparse.Namespace, signal: Signal, folder: Path) -> Recording:
    path = folder / "signal.cf32"
    if has_reference(args):
        return render(args.reference, signal, path)
    return simulate(args.dciscope, signal, path)


def make_scene(args: argparse.Namespace, name: str, path: Path) -> None:
    """The reference scene of this name, or else the simulator's."""
    if has_reference(args):
        subprocess.run([args.reference / "tools/scene", args.reference / f"scenes/{name}.json",
                        path], check=True)
    else:
        subprocess.run([args.dciscope.resolve(), "simulate", "--scene", "--out", path], check=True)


def ten_times(path: Path) -> Path:
    """The same samples over and over, in a file beside it. Frame numbers jump at each seam."""
    longer = path.with_stem("long")
    with longer.open("wb") as out:
        for _ in range(10):
            with path.open("rb") as samples:
                shutil.copyfileobj(samples, out)
    os.sync()
    return longer


def measure(command: list[str], output: Path, expected_status: int = 0) -> Usage:
    """Whole process, user and system. GNU time, since a child inherits Python's peak memory."""
    with tempfile.NamedTemporaryFile("r") as report, output.open("wb") as out:
        child = subprocess.Popen(["time", "-f", "%e %M", "-o", report.name, *command], stdout=out,
                                 stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, used = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode != expected_status:
            raise SystemExit(f"{command[0]} ended with status {child.returncode}")
        wall, peak = report.read().split()[-2:]
    return Usage(used.ru_utime + used.ru_stime, float(wall), int(peak) / 1024)


def medians(runs: int, programs: dict[str, Callable[[], Usage]]) -> dict[str, Usage]:
    """The runs take turns, so that a busy moment harms each alike."""
    usages: dict[str, list[Usage]] = {name: [] for name in programs}
    for _ in range(runs):
        for name, program in programs.items():
            usages[name].append(program())
    return {name: Usage(statistics.median(u.cpu_s for u in each),
                        statistics.median(u.wall_s for u in each), max(u.peak_mib for u in each))
            for name, each in usages.items()}


def first_tenth(recording: Recording) -> Recording:
    path = recording.path.with_stem("short")
    with recording.path.open("rb") as samples:
        path.write_bytes(samples.read(recording.path.stat().st_size // 10))
    return replace(recording, path=path)


def without_start(program: Callable[[Recording], Usage], whole: Recording,
                  short: Recording) -> Usage:
    long, start = program(whole), program(short)
    return Usage(long.cpu_s - start.cpu_s, max(long.wall_s - start.wall_s, 0.01), long.peak_mib)


def show(title: str, usages: dict[str, Usage]) -> None:
    print(title)
    first = next(iter(usages.values()))
    for name, u in usages.items():
        print(f"  {name:14} {u.cpu_s:7.3f} s CPU ({u.cpu_s / first.cpu_s:5.2f} x) "
              f"{u.wall_s:6.3f} s wall ({u.wall_s / first.wall_s:5.2f} x) {u.peak_mib:6.1f} MiB",
              flush=True)


def run_dciscope(binary: Path, recording: Recording, output: Path, *options: str) -> Usage:
    return measure([str(binary.resolve()), "decode", str(recording.path), "--rate", recording.rate,
                    "--pci", str(recording.info["pci"]), "--output", "jsonl", *options], output)


def run_falcon(binary: Path, recording: Recording, output: Path) -> Usage:
    """It is told the cell, and gets samples that start with a frame."""
    info = recording.info
    return measure([str(binary.resolve()), "-i", str(recording.path), "-p", str(info["n_prb"]),
                    "-P", str(info["ports"]), "-c", str(info["pci"]), "-r", "-W", "4",
                    "-D", str(output), "-E", os.devnull], Path(os.devnull))


def key(dci: Record) -> Key:
    return dci["sfn"], dci["subframe"], dci["rnti"], dci["bits"], dci["hex"]


def truth(recording: Recording) -> set[Key]:
    data = recording.truth.read_bytes()
    lines = (lzma.decompress(data) if recording.truth.suffix == ".xz" else data).splitlines()
    return {key(dci) for dci in map(json.loads, lines)
            if dci.get("type", "dci") == "dci" and dci.get("pci") in (None, recording.info["pci"])}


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
