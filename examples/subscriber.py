#!/usr/bin/python3
"""Prints each DCI that a receiver publishes. Needs pyzmq (Debian: python3-zmq).

    dciscope live --earfcn 1300 &
    examples/subscriber.py tcp://127.0.0.1:5566
"""
import argparse
import itertools
import json
import signal
import sys

import zmq


def main() -> None:
    parser = argparse.ArgumentParser(description="Prints each DCI that a receiver publishes.")
    parser.add_argument("endpoint", nargs="?", default="tcp://127.0.0.1:5566")
    parser.add_argument("count", nargs="?", type=int, help="stop after this many")
    arguments = parser.parse_args()
    for stop in (signal.SIGINT, signal.SIGPIPE):
        signal.signal(stop, signal.SIG_DFL)

    with zmq.Context() as context, context.socket(zmq.SUB) as socket:
        socket.subscribe("dci.")  # "dci.212." would be one cell, "dci.212.6760." one user
        try:
            socket.connect(arguments.endpoint)
        except zmq.ZMQError as error:
            sys.exit(f"cannot connect to {arguments.endpoint}: {error}")
        expected = None
        for _ in itertools.islice(itertools.count(), arguments.count):
            _topic, body = socket.recv_multipart()
            dci = json.loads(body)
            if expected is not None and dci["seq"] > expected:
                print(f"lost {dci['seq'] - expected} DCIs", file=sys.stderr)
            expected = dci["seq"] + 1
            bits = sum(size or 0 for size in dci.get("tbs", []))
            print(f"sfn {dci['sfn'] or 0}.{dci['subframe']} rnti {dci['rnti']} "
                  f"{dci.get('link', '?')} {bits} bits", flush=True)


if __name__ == "__main__":
    main()
