#!/usr/bin/python3
"""Where the CPU time goes on the 20 MHz cell, by perf. dciscope must be built with -g."""
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

import reference

RUNS = 10
# The first stage with a part that occurs in a function's source path or library.
STAGES = {
    "Reading the file, writing records, page faults (kernel)": ["kernel"],
    "Cell search and tracking": ["/sync", "libliquid", "libfftw", "libvolk", "/pbch", "/carrier/",
                                 "/cell/", "/input/"],
    "From samples to subcarriers": ["dsp/stream", "dsp/ofdm", "dsp/phasor", "dsp/symbol_fft"],
    "Channel estimation": ["dsp/channel", "decoder/grid"],
    "Equalising and LLRs": ["decoder/phy", "decoder/llr"],
    "Viterbi": ["dsp/viterbi"],
    "Search order and acceptance": ["decoder/search", "decoder/lte"],
    "Reading grants and following users": ["/dci/", "/inference/", "/traffic/", "/users/"],
    "EPDCCH discovery and broadcast blocks, without their FFTs": ["epdcch", "broadcast", "turbo"],
    "Formatting records": ["plugin/", "apps/"],
    "The C library, loading and the rest": [""],
}


def sources(binary: Path) -> dict[str, str]:
    """Each function's source file."""
    lines = subprocess.check_output(["nm", "-l", binary], text=True).splitlines()
    return {words[2]: words[3] for words in map(str.split, lines) if len(words) == 4}


def main() -> None:
    args = reference.parser(__doc__).parse_args()
    files = sources(args.dciscope)
    with tempfile.TemporaryDirectory() as name:
        recording = reference.make(args, reference.Signal("fdd-20mhz", 20), Path(name))
        samples: Counter[str] = Counter()
        for _ in range(RUNS):
            with open(f"{name}/records", "wb") as records:
                subprocess.run(["perf", "record", "-q", "-o", f"{name}/perf", args.dciscope,
                                "decode", recording.path, "--rate", recording.rate, "--quiet"],
                               stdout=records, check=True)
            script = ["perf", "script", "-i", f"{name}/perf", "-F", "ip,sym,dso"]
            for words in map(str.split, subprocess.check_output(script, text=True).splitlines()):
                ours = words[-1].endswith(f"/{args.dciscope.name})")
                where = files.get(words[1], "") if ours else words[-1]
                samples[next(stage for stage, parts in STAGES.items()
                             if any(part in where for part in parts))] += 1
    for stage in STAGES:
        print(f"{100 * samples[stage] / sum(samples.values()):5.1f} %  {stage}")


main()
