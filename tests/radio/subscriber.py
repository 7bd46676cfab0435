"""A ZeroMQ subscriber to everything, for the module's tests."""
import json
import time

import zmq
from command import PATIENCE


class Subscriber:
    def __init__(self, test, endpoint):
        self.socket = zmq.Context.instance().socket(zmq.SUB)
        test.addCleanup(self.socket.close, 0)
        self.socket.rcvhwm = 0
        self.socket.rcvtimeo = 1000 * PATIENCE
        self.socket.subscribe(b"")
        self.monitor = self.socket.get_monitor_socket(zmq.EVENT_HANDSHAKE_SUCCEEDED)
        test.addCleanup(self.monitor.close, 0)
        self.socket.connect(endpoint)

    def wait_connected(self):
        """The subscription follows the handshake at once, and records are held 100 ms more."""
        assert self.monitor.poll(1000 * PATIENCE)
        time.sleep(0.2)

    def read_until(self, reached):
        """The records up to one that satisfies `reached`, as JSON Lines."""
        lines = []
        while not lines or not reached(json.loads(lines[-1])):
            lines.append(self.socket.recv_multipart()[1].decode())
        return "\n".join(lines) + "\n"

    def read_dcis(self, count):
        return "".join(self.read_until(lambda r: r["type"] == "dci") for _ in range(count))
