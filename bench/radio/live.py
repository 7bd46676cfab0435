#!/usr/bin/python3
"""Runs `dciscope live` on a simulated 20 MHz cell, through the mock B210 at its real pace.

  soak      with a stalled subscriber attached, no subframe is lost and memory stays flat
  latency   with --hold 0, 99 % of DCIs reach a subscriber within 3 ms of their subframe's end

Needs a build with -DDCS_BENCHMARKS=ON or -DDCS_TESTS=ON. Exits 1 if the claim does not hold.
"""
import argparse
import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Iterator

import zmq

RATE = 23.04e6
SFN_CYCLE_S = 10.24  # a recording of this length loops without a seam
FIFO_S = 512 * 2040 / RATE  # what UHD holds with num_recv_frames=512
LATENCY_LIMIT_MS = 3.0
GROWTH_LIMIT_MIB = 1.0


class Receiver:
    def __init__(self, build: Path, air: Path, folder: Path, options: list[str]) -> None:
        self.log = folder / "calls.log"
        self.endpoint = "tcp://127.0.0.1:" + str(free_port())
        # The mock takes the name of UHD's driver, so the installed modules are hidden.
        env = {**os.environ, "SOAPY_SDR_ROOT": "/nonexistent",
               "DCISCOPE_USB_ROOT": "/nonexistent",
               "SOAPY_SDR_PLUGIN_PATH": str(build / "mock-radio"),
               "MOCK_RADIO": f"air={air},air_rate={RATE},loop=1,lead=0,fifo={FIFO_S},"
                             f"log={self.log}"}
        self.process = subprocess.Popen(
            [build / "dciscope", "live", "--device", "driver=uhd", "--earfcn", "1300", "--output",
             "none", "--publish", self.endpoint, *options], env=env)

    def subscribe(self, topics: list[bytes], queue: int) -> "zmq.Socket[bytes]":
        subscriber = zmq.Context.instance().socket(zmq.SUB)
        subscriber.setsockopt(zmq.RCVHWM, queue)
        subscriber.setsockopt(zmq.RCVTIMEO, 500)
        subscriber.setsockopt(zmq.RECONNECT_IVL, 10)
        subscriber.setsockopt(zmq.LINGER, 0)
        for topic in topics:
            subscriber.setsockopt(zmq.SUBSCRIBE, topic)
        subscriber.connect(self.endpoint)
        return subscriber

    def messages(self, topics: list[bytes]) -> Iterator[bytes]:
        with self.subscribe(topics, 0) as subscriber:
            while True:
                try:
                    subscriber.recv()
                    yield subscriber.recv()
                except zmq.Again:
                    if self.process.poll() is not None:
                        return

    def memory_mib(self) -> float:
        """Without the mock's mapping of its recording."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("RssAnon:")[1].split()[0]) / 1024

    def logged(self, call: str) -> list[float]:
        lines = map(str.split, self.log.read_text().splitlines())
        return [float(line[1]) for line in lines if line[0] == call]


def free_port() -> int:
    with zmq.Context.instance().socket(zmq.PUB) as probe:
        return int(probe.bind_to_random_port("tcp://127.0.0.1"))


def soak(receiver: Receiver, seconds: float) -> bool:
    counts: list[int] = []
    gaps: list[str] = []
    memory: list[float] = []
    loads: list[float] = []
    effort = 0
    with receiver.subscribe([b""], 1):
        for message in receiver.messages([b"subframe.", b"gap.", b"status."]):
            record = json.loads(message)
            if record["type"] == "subframe":
                counts.append(round(record["time"] * 1000))
            elif record["type"] == "gap":
                gaps.append(record["reason"])
            elif min(60, seconds / 2) < record["time"] < seconds - 1:
                loads.append(record["cpu_load"])
                effort = max(effort, record["effort"])
                memory.append(receiver.memory_mib())
    lost = round(seconds * 1000) - 1 - counts[0] - len(counts)
    print(f"{len(counts)} subframes from {counts[0]} ms on, {max(lost, 0)} lost; gaps: {gaps}")
    print(f"the reader was too late for the radio {len(receiver.logged('reader_late'))} times")
    print(f"memory after the warm-up: {memory[0]:.1f} MiB, at most {max(memory):.1f} MiB, "
          f"at the end {memory[-1]:.1f} MiB")
    print(f"CPU, mock included: {sum(loads) / len(loads):.0%} of a core; most shed: level {effort}")
    return lost <= 0 and not gaps and max(memory) - memory[0] < GROWTH_LIMIT_MIB


def latency(receiver: Receiver, _seconds: float) -> bool:
    arrivals = [(time.monotonic(), message) for message in receiver.messages([b"dci."])]
    start = receiver.logged("first_sample_at")[0]
    delays: list[float] = []
    for arrived, message in arrivals:
        sent = json.loads(message)["time"]
        if sent > 1:  # the first DCIs wait for the cell to be found
            delays.append(1000 * (arrived - start - sent) - 1)
    delays.sort()
    within = sum(delay <= LATENCY_LIMIT_MS for delay in delays) / len(delays)
    points = ", ".join(f"{share:.1%}: {delays[int(share * (len(delays) - 1))]:.2f}"
                       for share in (0.5, 0.9, 0.99, 0.999, 1))
    print(f"{len(delays)} DCIs, {within:.2%} within {LATENCY_LIMIT_MS} ms; in ms, {points}")
    return within >= 0.99


def stolen_s() -> float:
    """For how long a hypervisor has kept this machine's cores waiting."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("claim", choices=["soak", "latency"])
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--seconds", type=float, help="600 for soak, 30 for latency")
    parser.add_argument("--air", type=Path, help="keep the 944 MB recording here between runs")
    args = parser.parse_args()
    soaking = args.claim == "soak"
    seconds = args.seconds or (600 if soaking else 30)
    with tempfile.TemporaryDirectory() as scratch, contextlib.ExitStack() as stack:
        air = args.air or Path(scratch) / "air.cs16"
        if not air.exists():
            subprocess.run([args.build / "dciscope", "simulate", "--out", air, "--truth",
                            Path(scratch) / "truth", "--format", "cs16", "--prb", "100", "--rate",
                            str(RATE), "--duration", str(SFN_CYCLE_S)], check=True)
        receiver = Receiver(args.build, air, Path(scratch),
                            ["--duration", str(seconds), *([] if soaking else ["--hold", "0"])])
        stack.callback(receiver.process.kill)
        stolen_before = stolen_s()
        holds = (soak if soaking else latency)(receiver, seconds)
    print(f"load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores,",
          f"{stolen_s() - stolen_before:.2f} s stolen by the hypervisor:",
          "holds" if holds else "DOES NOT HOLD")
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main())
