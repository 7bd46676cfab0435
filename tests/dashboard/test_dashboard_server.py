"""The dashboard's server, as browsers, Prometheus and receivers meet it."""
import re
import socket
import unittest

import zmq.auth

from command import wait_until
from rig import DashboardTest


class Http(DashboardTest):
    def test_serves_every_file_that_the_page_asks_for_under_a_strict_policy(self):
        server = self.dashboard(self.receiver())
        page = server.get("/")
        policy = page.getheader("Content-Security-Policy")
        self.assertIn("default-src 'none'", policy)
        self.assertNotRegex(policy, r"unsafe|\*|http")
        links = re.findall(r'(?:href|src)="([^"#]+)"', page.body.decode())
        self.assertIn("main.js", links)
        for link in links:
            self.assertEqual(server.get("/" + link).status, 200, link)

    def test_refuses_foreign_hosts_and_origins(self):
        server = self.dashboard(self.receiver(), options=["--allow-host", "lab.example"])
        for path in "/", "/api/state", "/metrics", "/api/feed?cell=0&from=0,0,0,0":
            self.assertEqual(server.get(path, Host="other.example").status, 403)
            for origin in "http://other.example", "null", "http://127.0.0.1:1":
                self.assertEqual(server.get(path, Origin=origin).status, 403)
        self.assertIn(b"--allow-host", server.get("/", Host="other.example").body)
        self.assertEqual(server.get("/", Origin=server.url.rstrip("/")).status, 200)
        self.assertEqual(server.get("/", Host="localhost:9000").status, 200)
        self.assertEqual(server.get("/", Host="lab.example", Origin="https://lab.example").status,
                         200)

    def test_refuses_bad_requests(self):
        server = self.dashboard(self.receiver())
        self.assertEqual(server.get("/", method="POST").status, 405)
        for path in "/nothing", "/../dashboard.c", "/api/feed?cell=5&from=0,0,0,0":
            self.assertEqual(server.get(path).status, 404, path)
        for query in "", "cell=0", "cell=-1&from=0,0,0,0", "cell=0&from=0,0", "cell=0&from=x":
            self.assertEqual(server.get("/api/feed?" + query).status, 400, query)

    def test_listens_on_loopback_and_steps_past_a_taken_default_port(self):
        endpoint = self.receiver().endpoint
        first, second = (self.serve("dashboard", endpoint) for _ in range(2))
        self.assertEqual((first.host, second.host), ("127.0.0.1", "127.0.0.1"))
        self.assertNotEqual(first.port, second.port)
        self.refuse(1, "in use.*another port", "dashboard", endpoint, "--listen", first.port)

    def test_explains_bad_options(self):
        command = ["dashboard", "--connect", self.receiver().endpoint]
        self.refuse(2, "HOST:PORT", *command, "--listen", "127.0.0.1:99999")
        self.refuse(2, "twice", *command, command[-1])
        self.refuse(2, "no host name", *command, "--allow-host", "http://lab/")
        self.refuse(2, "--curve-server", *command, "--curve-key", "mine.key_secret")
        self.refuse(2, "absent.key", *command, "--curve-server", self.folder / "absent.key")
        self.refuse(2, "at most 32", "dashboard", *(f"ipc://{self.folder}/{i}" for i in range(33)))

    def test_browsers_that_never_read_hold_nobody_up(self):
        receiver = self.receiver()
        server = self.dashboard(receiver)
        receiver.send_subframes(0, 4000)
        server.await_metric("subframes_total", 4000)
        for _ in range(8):
            stalled = socket.create_connection((server.host, server.port))
            self.addCleanup(stalled.close)
            stalled.sendall(b"GET /api/feed?cell=0&from=0,0,0,0 HTTP/1.1\r\n"
                            b"Host: localhost\r\n\r\n" * 40)
        receiver.send_subframes(4000, 1000)
        server.await_metric("subframes_total", 5000)


class Receivers(DashboardTest):
    def test_metrics_keep_receivers_of_one_pci_apart(self):
        receivers = self.receiver(), self.receiver()
        server = self.dashboard(*receivers)
        for receiver, count, n_prb in zip(receivers, (300, 500), (50, 100)):
            receiver.send_cell(n_prb)
            receiver.send_subframes(0, count)
            wait_until(lambda: count in server.metrics("subframes_total"))
        self.assertEqual(server.metrics("downlink_bits_total"), [300000, 500000])
        self.assertEqual(server.metrics("cces_unexplained_total"), [300, 500])

        def loads():
            for receiver in receivers:
                receiver.send("status", 300, locked=True, snr_db=12.5)
            return [round(load, 3) for load in server.metrics("downlink_load_ratio")]
        wait_until(lambda: loads() == [0.2, 0.1] and server.metrics("snr_db") == [12.5] * 2)
        for line in server.get("/metrics").body.decode().splitlines():
            self.assertRegex(line, r'^(# (HELP|TYPE) \w+ .+|\w+\{(\w+="[^"]*",?)+\} [-+.\de]+)$')

        server.await_metric("receiver_up", 0, 0)
        self.assertEqual(server.metrics("snr_db"), [])

    def test_metrics_keep_carriers_apart_and_their_released_labels(self):
        receiver = self.receiver()
        server = self.dashboard(receiver)
        receiver.send("cell", 0, n_prb=50, earfcn=1575)
        receiver.send("cell", 0, n_prb=25, earfcn=1650, offset_khz=7500)
        receiver.send("sib1", 0, plmn="001-01", eci=0x1a2b01, band=3, offset_khz=7500)
        receiver.send("subframe", 0, subframe=0, ul_bits=8, implicit_ul_bits=100, offset_khz=7500)
        server.await_metric("uplink_implicit_bits_total", 0, 100)
        self.assertEqual(server.metrics("uplink_bits_total"), [0, 8])
        text = server.get("/metrics").body.decode()
        self.assertIn(f'cell_prbs{{receiver="{receiver.endpoint}",pci="7"}} 50', text)
        self.assertIn('pci="7",offset_khz="7500"} 25', text)
        self.assertIn('offset_khz="7500",earfcn="1650",plmn="001-01",enodeb="6699"', text)

        def measured():
            receiver.send("status", 0, locked=True, rsrp_dbfs=-50, rsrp_dbm=-90, rssi_dbfs=-25)
            return server.metrics("rssi_dbm")
        wait_until(lambda: measured() == [-65])

    def test_counts_and_drops_bad_messages(self):
        receiver = self.receiver()
        server = self.dashboard(receiver)
        for frames in ([b"alone"], [b"a", b"b", b"c"], [b"dci.", b"\xff{"], [b"dci.", b"[" * 9000],
                       [b"dci.", b" " * 100000]):
            receiver.socket.send_multipart(frames)
        receiver.send("dci", 0, rnti=1 << 40, level=1, cce=0)
        receiver.send("of_a_later_release", 0)
        receiver.send_subframes(0, 1)
        server.await_metric("subframes_total", 1)
        self.assertEqual(server.metrics("dcis_total"), [1])
        self.assertEqual(server.metrics("receiver_malformed_total"), [5])
        self.assertEqual(server.metrics("receiver_oversized_total"), [1])

    def test_carries_on_after_a_message_too_large_to_take_in(self):
        receiver = self.receiver()
        server = self.dashboard(receiver)
        receiver.socket.send_multipart([b"dci.", bytes(8 << 20)])
        receiver.await_subscriber()
        receiver.send_subframes(0, 1)
        server.await_metric("subframes_total", 1)
        self.assertEqual(server.metrics("receiver_oversized_total"), [1])

    def test_counts_lost_records_and_follows_a_restart(self):
        receiver = self.receiver()
        server = self.dashboard(receiver)
        for seq in 50, 51, 55:
            receiver.send("subframe", seq, subframe=seq % 10, seq=seq)
        server.await_metric("receiver_records_lost_total", 3)
        receiver.close()
        wait_until(lambda: server.state()["sources"][0]["link"] == "connecting")
        receiver = self.receiver(receiver.endpoint)
        receiver.await_subscriber()
        receiver.send("subframe", 0, subframe=0, seq=0)
        server.await_metric("subframes_total", 4)
        self.assertEqual(server.metrics("receiver_records_lost_total"), [3])
        self.assertEqual(server.metrics("receiver_oversized_total"), [0])

    def test_curve_needs_the_right_key(self):
        for name in "right", "wrong":
            self.succeed("keygen", self.folder / name)
        _, secret = zmq.auth.load_certificate(self.folder / "right.key_secret")
        receiver = self.receiver(secret_key=secret)
        for options in [], ["--curve-server", self.folder / "wrong.key"]:
            refused = self.serve("dashboard", receiver.endpoint, "--listen", "0", *options)
            wait_until(lambda: refused.state()["sources"][0]["link"] == "refused")
            refused.stop()
        server = self.dashboard(receiver, options=["--curve-server", self.folder / "right.key"])
        receiver.send_subframes(0, 3)
        server.await_metric("subframes_total", 3)


class OneStep(DashboardTest):
    def test_decode_keeps_a_recording_on_show(self):
        path = self.folder / "cell.sigmf-data"
        self.succeed("simulate", "--out", path, "--prb", 6, "--duration", 0.3)
        server = self.serve("decode", path, "--dashboard=0", "--output", "none")
        server.await_message("until Ctrl-C")
        self.assertEqual(server.state()["sources"][0]["link"], "ended")
        self.assertAlmostEqual(server.metrics("subframes_total")[0], 300, delta=2)

    def test_live_and_demo_serve_their_cells(self):
        for command in ["demo"], ["live", "--device", "driver=dciscope,sim=1", "--freq", "1842.5M"]:
            server = self.serve(*command, "--dashboard=0", "--output", "none", "--publish", "off")
            wait_until(lambda: sum(server.metrics("dcis_total")) > 0, "a DCI")
            server.stop()


if __name__ == "__main__":
    unittest.main()
