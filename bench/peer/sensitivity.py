#!/usr/bin/python3
"""Recall and false rate against SNR beside FALCON's, and how well `confidence` is calibrated."""
import tempfile
from pathlib import Path

import plot
import reference
from reference import Key, Recording, Signal

SNRS_DB = [-4, -2, 0, 2, 4, 6, 9, 12, 20]
CHANNELS = {"awgn": "White noise", "eva70": "EVA fading at 70 Hz"}
BANDS = [0.9, 0.97, 0.997, 0.9997, 1.1]


def rates(recording: Recording, sent: set[Key], dcis: list[Key]) -> tuple[float, float]:
    """In percent, from the second frame on: FALCON spends the first on the MIB."""
    first = recording.info["first_sfn"]
    counted = [dci for dci in dcis if dci[0] != first]
    found = len(set(counted) & sent)
    return (100 * found / sum(dci[0] != first for dci in sent),
            100 * (len(counted) - found) / max(len(counted), 1))


def show_calibration(verdicts: list[tuple[float, bool]]) -> None:
    for low, high in zip(BANDS, BANDS[1:]):
        band = [verdict for verdict in verdicts if low <= verdict[0] < high]
        if band:
            print(f"confidence {low} to {min(high, 1)}: {len(band)} DCIs, mean "
                  f"{sum(c for c, _ in band) / len(band):.5f}, "
                  f"true {sum(true for _, true in band) / len(band):.5f}")


def main() -> None:
    parser = reference.parser(__doc__)
    parser.add_argument("--plot", type=Path, help="write an SVG")
    parser.add_argument("--seed", default="101", help="of the noise and fading (101)")
    args = parser.parse_args()
    curves: dict[str, dict[str, list[plot.Point]]] = {title: {} for title in CHANNELS.values()}
    verdicts: list[tuple[float, bool]] = []
    with tempfile.TemporaryDirectory() as name:
        output = Path(name) / "records"
        for channel, snr in ((channel, snr) for channel in CHANNELS for snr in SNRS_DB):
            signal = Signal("fdd-10mhz", snr, channel, seed=int(args.seed) + snr)
            recording = reference.make(args, signal, Path(name))
            sent = reference.truth(recording)
            reference.run_dciscope(args.dciscope, recording, output)
            results = {"dciscope": reference.reported(output)}
            verdicts += [(confidence, dci in sent) for dci, confidence in results["dciscope"]]
            if args.falcon:
                reference.run_falcon(args.falcon, recording, output)
                results["FALCON"] = reference.reported(output)
            for program, dcis in results.items():
                recall, false = rates(recording, sent, [dci for dci, _ in dcis])
                curves[CHANNELS[channel]].setdefault(program, []).append((snr, recall, false))
                print(f"{channel} {snr:3} dB {program:8} recall {recall:6.2f} % "
                      f"false {false:.3f} %", flush=True)
    show_calibration(verdicts)
    if args.plot:
        args.plot.write_text(plot.svg(curves))


main()
