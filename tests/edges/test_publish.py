"""decode --publish, against pyzmq."""
import json
import signal
import socket
import unittest

import zmq
import zmq.auth
from command import PATIENCE, records
from narrow_cell import PCI, RAW, CellTest, cell


class Publish(CellTest):
    def publish(self, *options):
        process = self.start("decode", self.save("x.cs16"), *RAW, "--output", "none", "--publish",
                             0, *options)
        line = process.stderr.readline().decode()
        self.assertIn("waiting for a subscriber on tcp://127.0.0.1:", line)
        return process, line.split()[-1]

    def subscriber(self, topic):
        context = zmq.Context()
        self.addCleanup(context.destroy, 0)
        subscriber = context.socket(zmq.SUB)
        self.addCleanup(subscriber.close, 0)
        subscriber.rcvtimeo = PATIENCE * 1000
        subscriber.subscribe(topic)
        return subscriber

    def test_it_waits_and_every_record_arrives_numbered(self):
        process, endpoint = self.publish()
        subscriber = self.subscriber("")
        subscriber.connect(endpoint)
        counts = {}
        for expected in records(cell().output):
            topic, body = subscriber.recv_multipart()
            kind = expected["type"]
            counts[kind] = counts.get(kind, -1) + 1
            self.assertEqual(json.loads(body), {**expected, "seq": counts[kind]})
            self.assertEqual(topic.decode(),
                             f"{kind}.{PCI}." + (f"{expected['rnti']}." if kind == "dci" else ""))
        self.assertEqual(process.wait(PATIENCE), 0)

    def test_keys_from_keygen_work_with_pyzmq(self):
        self.succeed("keygen", self.folder / "roof")
        self.refuse(2, "exists already", "keygen", self.folder / "roof")
        self.assertEqual((self.folder / "roof.key_secret").stat().st_mode & 0o077, 0)
        public, secret = zmq.auth.create_certificates(self.folder, "desk")
        process, endpoint = self.publish("--curve-key", self.folder / "roof.key_secret",
                                         "--curve-allow", public)
        subscriber = self.subscriber(f"dci.{PCI}.65535.")
        subscriber.curve_serverkey = zmq.auth.load_certificate(self.folder / "roof.key")[0]
        subscriber.curve_publickey, subscriber.curve_secretkey = zmq.auth.load_certificate(secret)
        subscriber.connect(endpoint)
        self.assertEqual(json.loads(subscriber.recv_multipart()[1])["rnti_type"], "si")
        self.assertEqual(process.wait(PATIENCE), 0)

    def test_ctrl_c_ends_the_wait(self):
        process, _ = self.publish()
        process.send_signal(signal.SIGINT)
        self.assertEqual((process.wait(PATIENCE), process.stderr.read()), (0, b""))

    def test_what_cannot_be_bound_is_explained(self):
        decode = ("decode", self.save("x.cs16"), *RAW)
        with socket.create_server(("127.0.0.1", 0)) as taken:
            self.refuse(1, "port is in use.*--publish", *decode, "--publish",
                        taken.getsockname()[1])
        self.refuse(2, "not an endpoint", *decode, "--publish", "everywhere")
        self.refuse(2, "not a CURVE key file", *decode, "--publish", 0, "--curve-key", decode[1])
        self.refuse(2, "need --publish", *decode, "--curve-key", "x")


if __name__ == "__main__":
    unittest.main()
