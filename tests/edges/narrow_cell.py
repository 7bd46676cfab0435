"""One short simulated recording, made once, and what it decodes to."""
import functools
import json
import tempfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from command import CommandTest, dci_keys, run

RATE = 1920000
PCI = 77
RAW = ("--rate", RATE, "--format", "cs16")


@functools.cache
def cell():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "cell.cs16"
        made = run("simulate", "--out", path, "--truth", f"{path}.truth", "--prb", 6, "--pci", PCI,
                   "--users", 4, "--duration", 0.25, "--snr", 30)
        assert made.returncode == 0, made.stderr
        output = run("decode", path, *RAW).stdout
        assert len(dci_keys(output)) > 100, output
        return SimpleNamespace(samples=path.read_bytes(), output=output, dcis=dci_keys(output),
                               truth=dci_keys(Path(f"{path}.truth").read_text()))


def short_samples(ms=40):
    """The recording's start, as rows of I and Q."""
    return np.frombuffer(cell().samples, "<i2").reshape(-1, 2)[:RATE * ms // 1000]


def metadata(captures=(), **fields):
    known = {"datatype": "ci16_le", "sample_rate": RATE, "version": "1.2.0", **fields}
    return json.dumps({
        "global": {f"core:{k}": v for k, v in known.items() if v is not None},
        "captures": [{f"core:{k}": v for k, v in c.items()} for c in captures],
        "annotations": []}, indent=2, ensure_ascii=False)


class CellTest(CommandTest):
    def save(self, name, content=None):
        path = self.folder / name
        content = cell().samples if content is None else content
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def save_sigmf(self, meta, samples=None):
        self.save("x.sigmf-data", samples)
        return self.save("x.sigmf-meta", meta)

    def assert_decodes(self, *arguments, **options):
        """Another sample format rounds differently, which may cost or gain a doubtful DCI."""
        done = self.succeed("decode", *arguments, **options)
        self.assertLessEqual(len(set(dci_keys(done.stdout)) ^ set(cell().dcis)), 2, done.stderr)
        return done

    def assert_starts(self, *arguments, ms=40, **options):
        """It decodes as short_samples(ms) does, to the DCIs that were sent in that time."""
        done = self.succeed("decode", *arguments, **options)
        sent = {key for key in cell().truth if 10 * key[0] + key[1] < ms}
        self.assertGreater(len(sent), ms / 4)
        self.assertLessEqual(len(set(dci_keys(done.stdout)) ^ sent), 1, done.stderr)
        return done
