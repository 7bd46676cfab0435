"""A ZeroMQ subscriber to everything, for the module's tests.

It speaks ZMTP 3.1 itself, because libzmq cannot tell when a subscription has arrived, and the
module publishes without waiting. Here the answer to a later PING proves it."""
import json
import queue
import socket
import threading

from command import PATIENCE, wait_until

GREETING = b"\xff" + bytes(8) + b"\x7f\x03\x01" + b"NULL".ljust(52, b"\0")
MORE, LONG, COMMAND = 1, 2, 4


def connect(endpoint):
    """None while nothing listens there."""
    scheme, address = endpoint.split("://")
    link = socket.socket(socket.AF_UNIX if scheme == "ipc" else socket.AF_INET)
    host, _, port = address.rpartition(":")
    if link.connect_ex(address if scheme == "ipc" else (host, int(port))) == 0:
        return link
    link.close()
    return None


class Subscriber:
    def __init__(self, test, endpoint):
        """Returns once the publisher has the subscription."""
        self.link = wait_until(lambda: connect(endpoint), endpoint)
        self.incoming = self.link.makefile("rb")
        self.link.sendall(GREETING)
        self.incoming.read(len(GREETING))
        self.send(COMMAND, b"\x05READY\x0bSocket-Type\0\0\0\x03SUB")
        assert self.receive()[1].startswith(b"\x05READY")
        self.send(COMMAND, b"\x09SUBSCRIBE")
        # libzmq may answer a PING before it passes on what came in the same read, so there are two.
        for _ in range(2):
            self.send(COMMAND, b"\x04PING\0\0")
            assert self.receive()[1] == b"\x04PONG"
        self.records = queue.Queue()
        self.reader = threading.Thread(target=self.collect)
        self.reader.start()
        test.addCleanup(self.close)

    def close(self):
        self.link.shutdown(socket.SHUT_RDWR)
        self.reader.join()
        self.incoming.close()
        self.link.close()

    def send(self, flags, body):
        self.link.sendall(bytes([flags, len(body)]) + body)

    def receive(self):
        """A frame's flags and body; the body is empty once the link has closed."""
        flags = int.from_bytes(self.incoming.read(1), "big")
        size = int.from_bytes(self.incoming.read(8 if flags & LONG else 1), "big")
        return flags, self.incoming.read(size)

    def collect(self):
        while (frame := self.receive())[1]:
            if not frame[0] & MORE:
                self.records.put(frame[1].decode())
        self.records.put(None)

    def read_until(self, reached):
        """The records up to one that satisfies `reached`, as JSON Lines."""
        lines = []
        while not lines or not reached(json.loads(lines[-1])):
            lines.append(self.records.get(timeout=PATIENCE))
            assert lines[-1], "the publisher has closed"
        return "\n".join(lines) + "\n"

    def read_dcis(self, count):
        return "".join(self.read_until(lambda r: r["type"] == "dci") for _ in range(count))
