"""live through a SoapyRemote server. The server always announces itself, so all of this runs in a
network namespace that has only loopback, and away from the system's D-Bus and so from Avahi. It is
skipped without SoapyRemote, or where such a namespace cannot be made."""
import os
import shutil
import socket
import subprocess
import sys
import unittest

from command import dci_keys, records, wait_until
from mock_radio import LIVE, RATE, RadioTest

SKIPPED = 77
PORT = 55132
ISOLATE = ["unshare", "--user", "--map-root-user", "--net"]


def listening():
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", PORT)) == 0


class Remote(RadioTest):
    def serve(self, command, **options):
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, **options)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)

    def test_the_same_dcis_as_decode(self):
        self.assertEqual([name for _, name in socket.if_nameindex()], ["lo"])
        subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
        # The server exits without a bus, so it gets an empty one of its own.
        bus = self.folder / "bus"
        self.serve(["dbus-daemon", "--session", "--nofork", f"--address=unix:path={bus}"])
        wait_until(bus.exists)
        env = {**self.mock(), "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={bus}"}
        self.serve([os.environ["REMOTE_SERVER"], f"--bind=127.0.0.1:{PORT}"], env=env)
        wait_until(listening)

        env["SOAPY_SDR_PLUGIN_PATH"] = os.environ["REMOTE_MODULE"]
        done = self.succeed(*LIVE, "--rate", RATE, "--duration", 1, "--device",
                            f"driver=remote,remote=127.0.0.1:{PORT},remote:driver=uhd,"
                            "remote:timeout=10000000", env=env)
        self.assertIn("prot=tcp", self.calls("open")[0])
        self.assertEqual(records(done.stdout, "gap"), [])
        self.assertEqual(dci_keys(done.stdout), dci_keys(self.decoded))


def main():
    if os.environ.get("REMOTE_ISOLATED"):
        unittest.main()
    present = (all(os.path.exists(os.environ[key]) for key in ("REMOTE_SERVER", "REMOTE_MODULE"))
               and all(map(shutil.which, ["unshare", "ip", "dbus-daemon"])))
    if not present or subprocess.run([*ISOLATE, "true"]).returncode:
        sys.exit(SKIPPED)
    os.execvpe("unshare", [*ISOLATE, sys.executable, "-B", __file__],
               {**os.environ, "REMOTE_ISOLATED": "1"})


if __name__ == "__main__":
    main()
