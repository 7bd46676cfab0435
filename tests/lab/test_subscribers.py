"""The subscribers of examples/ print every DCI that a receiver publishes."""
import os
import subprocess
import sys
import unittest
from pathlib import Path

from command import PATIENCE, CommandTest, records


class Subscribers(CommandTest):
    def check(self, *program):
        signal, endpoint = self.folder / "cell.sigmf-data", f"ipc://{self.folder}/records"
        self.succeed("simulate", "--out", signal, "--prb", 15, "--duration", 0.2)
        dcis = records(self.succeed("decode", signal).stdout, "dci")
        self.assertGreater(len(dcis), 50)
        printed = self.folder / "printed"
        with printed.open("w") as out, subprocess.Popen([*program, endpoint, str(len(dcis))],
                                                        stdout=out, stderr=out) as subscriber:
            try:
                self.succeed("decode", signal, "--publish", endpoint, "--output", "none")
                self.assertEqual(subscriber.wait(PATIENCE), 0)
            finally:
                subscriber.kill()
        self.assertEqual(printed.read_text().splitlines(), [
            f"sfn {d['sfn']}.{d['subframe']} rnti {d['rnti']} {d.get('link', '?')} "
            f"{sum(filter(None, d.get('tbs', [])))} bits" for d in dcis])

        done = subprocess.run([*program, "nonsense"], capture_output=True, timeout=PATIENCE)
        self.assertEqual(done.returncode, 1)
        self.assertIn(b"cannot connect to nonsense", done.stderr)

    def test_python(self):
        self.check(sys.executable, Path(__file__).resolve().parents[2] / "examples/subscriber.py")

    def test_c(self):
        self.check(os.environ["SUBSCRIBER"])


if __name__ == "__main__":
    unittest.main()
