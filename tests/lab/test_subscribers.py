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
        self.start("decode", signal, "--publish", endpoint, "--output", "none")
        done = subprocess.run([*program, endpoint, str(len(dcis))], capture_output=True, text=True,
                              timeout=PATIENCE)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        self.assertEqual(done.stdout.splitlines(), [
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
