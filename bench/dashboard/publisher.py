"""A 20 MHz cell of 300 users with 12 DCIs in every subframe, published at its real pace.

Usage: publisher.py ENDPOINT
"""
import itertools
import json
import random
import sys
import time
from collections.abc import Iterator

import zmq

Record = dict[str, object]


def grants(chance: random.Random, rntis: list[int]) -> Iterator[Record]:
    """Eight grants share the whole downlink, in scattered groups of 4 PRBs; four, the uplink."""
    groups = chance.sample(range(25), 25)
    for i, rnti in enumerate(chance.sample(rntis, 12)):
        mcs = chance.randrange(28)
        dci: Record = {"rnti": rnti, "rnti_type": "c", "channel": "pdcch", "level": 4, "cce": 4 * i}
        if i < 8:
            prbs = sorted(4 * group + k for group in groups[i::8] for k in range(4))
            dci |= {"format": "2A", "bits": 48, "hex": "200036201000", "link": "dl",
                    "alloc": "type0", "mcs": [mcs, mcs], "tbs": [4008, 4008], "harq": 3,
                    "ndi": [0, 0], "rv": [0, 0], "layers": 2}
        else:
            prbs = list(range(24 * (i - 8) + 2, 24 * (i - 7) + 2))
            dci |= {"format": "0", "bits": 28, "hex": "13135880", "link": "ul",
                    "alloc": "localized", "mcs": [mcs], "tbs": [7992], "ndi": [1], "rv": [0],
                    "ul_delay_ms": 4}
        yield dci | {"prb": [prbs, prbs], "tpc": 1, "confidence": 0.9999}


def subframe_records(ms: int, chance: random.Random,
                     rntis: list[int]) -> Iterator[tuple[str, Record]]:
    place: Record = {"sfn": ms // 10, "subframe": ms % 10}
    if ms == 0:
        yield "cell", {"n_prb": 100, "ports": 2, "duplex": "fdd", "cp": "normal"}
    for dci in grants(chance, rntis):
        yield "dci", place | dci
    yield "subframe", place | {"cfi": 3, "n_cce": 84, "n_dci": 12, "dl_prbs": 100, "ul_prbs": 96,
                               "dl_bits": 64128, "ul_bits": 31968, "cce_unexplained": 0}
    if ms % 100 == 0:
        yield "status", {"locked": True, "snr_db": 20, "prb_power_db": [0.1] * 100}


def main(endpoint: str) -> None:
    chance = random.Random(1)
    rntis = chance.sample(range(61, 65523), 300)
    # One second is written beforehand, all but the times, so that publishing is cheap.
    second = [[(f"{kind}.1.".encode(),
                json.dumps(fields | {"v": 1, "type": kind, "pci": 1},
                           separators=(",", ":")).encode()[:-1])
               for kind, fields in subframe_records(ms, chance, rntis)] for ms in range(1000)]
    socket = zmq.Context().socket(zmq.PUB)
    socket.setsockopt(zmq.SNDHWM, 100000)
    socket.bind(endpoint)
    start = time.monotonic()
    for ms in itertools.count():
        ending = b',"time":%.3f}' % (ms / 1000)
        for topic, text in second[ms % 1000]:
            socket.send(topic, zmq.SNDMORE)
            socket.send(text + ending)
        if ms % 5 == 0:
            time.sleep(max(0, start + ms / 1000 - time.monotonic()))


if __name__ == "__main__":
    main(sys.argv[1])
