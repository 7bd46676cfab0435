"""A dashboard under test, and a stand-in receiver that publishes whatever a test likes."""
import http.client
import json
import re
import signal

import zmq

from command import PATIENCE, CommandTest, wait_until


class Receiver:
    def __init__(self, endpoint="tcp://127.0.0.1:*", pci=7, secret_key=None):
        self.context = zmq.Context()
        self.socket = self.context.socket(zmq.XPUB)
        self.socket.sndhwm = 0
        self.socket.rcvtimeo = PATIENCE * 1000
        self.socket.xpub_verbose = True
        if secret_key:
            self.socket.curve_server = True
            self.socket.curve_secretkey = secret_key
        self.socket.bind(endpoint)
        self.endpoint = self.socket.last_endpoint.decode()
        self.pci = pci

    def close(self):
        self.context.destroy(linger=0)

    def await_subscriber(self):
        while self.socket.recv() != b"\x01":
            pass

    def send(self, kind, ms, **fields):
        record = {"v": 1, "type": kind, "pci": self.pci, "time": ms / 1000, **fields}
        self.socket.send_multipart([f"{kind}.{self.pci}.".encode(), json.dumps(record).encode()])

    def send_cell(self, n_prb=50):
        self.send("cell", 0, n_prb=n_prb, ports=2, duplex="fdd", cp="normal")

    def send_subframes(self, first, count, rnti=100):
        """In each, one user gets PRBs 0 to 9 and 1,000 bits."""
        for ms in range(first, first + count):
            self.send("dci", ms, rnti=rnti, rnti_type="c", level=2, cce=4, format="1A", link="dl",
                      prb=[list(range(10))] * 2, mcs=[9], tbs=[1000])
            self.send("subframe", ms, sfn=ms // 10 % 1024, subframe=ms % 10, cfi=2, n_cce=20,
                      dl_prbs=10, dl_bits=1000, cce_unexplained=1, unexplained=[9])


class Server:
    def __init__(self, process):
        self.process = process
        self.said = ""
        found = self.await_message(r"http://(\S+):(\d+)/")
        self.url, self.host, self.port = found[0], found[1], int(found[2])

    def await_message(self, pattern):
        for line in self.process.stderr:
            self.said += line.decode(errors="replace")
            if found := re.search(pattern, line.decode(errors="replace")):
                return found
        raise AssertionError(f"it ended without saying {pattern}: {self.said}")

    def get(self, path, method="GET", **headers):
        connection = http.client.HTTPConnection(self.host, self.port, timeout=PATIENCE)
        try:
            connection.request(method, path, headers=headers)
            response = connection.getresponse()
            response.body = response.read()
            return response
        finally:
            connection.close()

    def state(self):
        return json.loads(self.get("/api/state").body)

    def metrics(self, name):
        text = self.get("/metrics").body.decode()
        return [float(x) for x in re.findall(rf"^dciscope_{name}{{.*}} (\S+)$", text, re.M)]

    def await_metric(self, name, *values):
        wait_until(lambda: self.metrics(name) == list(values), f"{name} to be {values}")

    def stop(self):
        """It must end cleanly, which under a sanitizer means with nothing to report."""
        if self.process.returncode is None:
            self.process.send_signal(signal.SIGINT)
            self.said += self.process.communicate(timeout=PATIENCE)[1].decode(errors="replace")
            assert self.process.returncode == 0, self.said


class DashboardTest(CommandTest):
    def receiver(self, *arguments, **options):
        receiver = Receiver(*arguments, **options)
        self.addCleanup(receiver.close)
        return receiver

    def serve(self, *arguments):
        server = Server(self.start(*arguments))
        self.addCleanup(server.stop)
        return server

    def dashboard(self, *receivers, port=0, options=()):
        """A dashboard that has subscribed to the receivers."""
        server = self.serve("dashboard", "--connect", *(r.endpoint for r in receivers),
                            "--listen", f"127.0.0.1:{port}", *options)
        for receiver in receivers:
            receiver.await_subscriber()
        return server
