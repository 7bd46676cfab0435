#!/usr/bin/python3
"""The page's frame time and the server's CPU at 12,000 DCIs a second.

Usage: bench/dashboard/run.py [DCISCOPE [SECONDS]]
"""
import importlib
import json
import os
import re
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parents[1] / "tests" / "dashboard"))
browser = importlib.import_module("browser")

SPANS_MS = [200, 1000, 30000]
# Returns the time between frames, and the time that the page's script took in each.
WATCH_FRAMES = """
const [span, seconds] = arguments;
return import('/main.js').then(({page}) => new Promise((resolve) => {
    page.views.forEach((view) => view.scope.zoom(span));
    const frame = Object.getPrototypeOf(page).frame;
    const intervals = [], scripts = [];
    setTimeout(() => page.frame = (now) => {
        intervals.push(now - page.lastFrame);
        const start = performance.now();
        frame.call(page, now);
        scripts.push(performance.now() - start);
    }, 500);
    setTimeout(() => { delete page.frame; resolve([intervals, scripts]); }, 500 + 1000 * seconds);
}));
"""


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def peak_mib(pid: int) -> float:
    return int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024


def dcis_received(url: str) -> int:
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url + "api/state") as r:
        return sum(cell["dcis"] for cell in json.load(r)["cells"])


def page_cpu_seconds(driver: Any) -> float:
    """Of the page's main thread: script, layout and painting."""
    metrics = driver.execute_cdp_cmd("Performance.getMetrics", {})["metrics"]
    return next(float(one["value"]) for one in metrics if one["name"] == "ThreadTime")


def quantiles(values: list[float]) -> str:
    ordered = sorted(values)
    return " / ".join(f"{ordered[int(q * (len(ordered) - 1))]:.1f}" for q in (0.5, 0.99, 1))


def measure(driver: Any, server: int, url: str, span: int, seconds: float) -> None:
    page_cpu = page_cpu_seconds(driver)
    start, cpu, dcis = time.monotonic(), cpu_seconds(server), dcis_received(url)
    intervals, scripts = driver.execute_script(WATCH_FRAMES, span, seconds)
    elapsed = time.monotonic() - start
    print(f"| {span / 1000:g} s | {(dcis_received(url) - dcis) / elapsed:,.0f} "
          f"| {len(intervals) / seconds:.0f} | {quantiles(intervals)} | {quantiles(scripts)} "
          f"| {100 * (page_cpu_seconds(driver) - page_cpu) / elapsed:.0f} % "
          f"| {100 * (cpu_seconds(server) - cpu) / elapsed:.0f} % | {peak_mib(server):.0f} MiB |")


def drive(server: int, url: str, seconds: float) -> None:
    with browser.chromium() as driver:
        driver.set_script_timeout(seconds + 60)
        browser.set_screen(driver, 1440, 900)
        driver.get(url)
        driver.execute_cdp_cmd("Performance.enable", {})
        time.sleep(5)
        print("| Span | DCIs/s | Frames/s | Frame, ms | Script, ms | Page CPU | Server CPU "
              "| Server memory |")
        print("|---|---|---|---|---|---|---|---|")
        for span in SPANS_MS:
            measure(driver, server, url, span, seconds)
        print(f"Times are median / 99th percentile / worst. Chromium "
              f"{driver.capabilities['browserVersion']}, {os.cpu_count()} cores.")


def main(program: str = "build/dciscope", seconds: str = "15") -> None:
    print(f"Load average beforehand: {os.getloadavg()[0]:.1f}")
    with tempfile.TemporaryDirectory() as folder:
        endpoint = f"ipc://{folder}/records"
        publisher = subprocess.Popen([sys.executable, HERE / "publisher.py", endpoint])
        try:
            with subprocess.Popen([program, "dashboard", endpoint, "--listen", "0"],
                                  stderr=subprocess.PIPE, text=True) as server:
                try:
                    assert server.stderr
                    drive(server.pid, re.findall(r"http://\S+", server.stderr.readline())[0],
                          float(seconds))
                finally:
                    server.terminate()
        finally:
            publisher.terminate()
            publisher.wait()


if __name__ == "__main__":
    main(*sys.argv[1:])
