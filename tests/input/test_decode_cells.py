"""`decode` on an input with several carriers, as a user meets it."""
import json
import unittest

import numpy as np

from command import CommandTest, dci_keys, records

RATE = 7_680_000


class Carriers(CommandTest):
    def cell(self, pci, prb, offset_hz, rate=RATE):
        """A cell's samples, shifted by NumPy, and the DCIs found without the shift."""
        path = self.folder / f"{pci}.cf32"
        self.succeed("simulate", "--out", path, "--rate", rate, "--pci", pci, "--prb", prb,
                     "--seed", pci, "--duration", 0.12, "--snr", 35)
        alone = self.succeed("decode", path, "--rate", rate).stdout
        x = np.fromfile(path, "c8")
        return x * np.exp(2j * np.pi * offset_hz / rate * np.arange(len(x))), dci_keys(alone)

    def save(self, samples):
        path = self.folder / "wide.cf32"
        samples.astype("c8").tofile(path)
        return path

    def test_each_carrier_gives_what_it_gives_alone(self):
        (low, low_dcis), (high, high_dcis) = self.cell(40, 15, -2e6), self.cell(41, 6, 1.5e6)
        arguments = ["decode", self.save(low + high), "--rate", RATE, "--freq", "806M"]
        done = self.succeed(*arguments, "--cells", "all")
        for earfcn, khz, expected in (6280, -2000, low_dcis), (6315, 1500, high_dcis):
            own = [r for r in records(done.stdout) if r.get("offset_khz") == khz]
            self.assertEqual({r["earfcn"] for r in own}, {earfcn})
            self.assertEqual(dci_keys("\n".join(map(json.dumps, own))), expected)
            self.assertRegex(done.stderr, f"EARFCN {earfcn}.*: {len(expected)} DCIs")
        self.assertEqual(dci_keys(self.succeed(*arguments, "--earfcn", 6315).stdout), high_dcis)
        self.assertEqual(self.succeed(*arguments, "--cells", "all", "--threads", 1).stdout,
                         done.stdout)
        self.refuse(3, r"no cell found.*\+3.2 MHz", *arguments,
                    "--offset", "3.2M")

    def test_a_carrier_partly_inside_is_named_once(self):
        wide, _ = self.cell(42, 15, 3e6, 2 * RATE)
        spectrum = np.fft.fft(wide)
        quarter = len(spectrum) // 4
        cut = np.fft.ifft(np.r_[spectrum[:quarter], spectrum[-quarter:]]) / 2
        arguments = ["--rate", RATE, "--freq", "806M", "--cells", "all"]
        advice = r"3 MHz carrier at 809 MHz \(PCI 42\) is only partly inside.*tune to 806.66 MHz"
        done = self.refuse(4, advice, "decode", self.save(cut), *arguments)
        self.assertEqual([(r["pci"], r["offset_khz"]) for r in records(done.stdout, "cell")],
                         [(42, 3000)])
        other, expected = self.cell(43, 6, -1e6)
        done = self.succeed("decode", self.save(cut + other), *arguments)
        self.assertEqual(done.stderr.count("partly inside"), 1)
        self.assertEqual(dci_keys(done.stdout), expected)

    def test_falcon_s_trace_is_refused_for_several_cells(self):
        path = self.save(np.zeros(RATE // 50))
        for choice in ("--cells", 2), ("--offset", "1M,-1M"):
            self.refuse(2, "no column that tells cells apart", "decode", path, "--rate", RATE,
                        "--output", "falcon", *choice)

    def test_too_many_cells_are_refused(self):
        self.refuse(2, "--cells.*from 1 to 288", "decode", "-", "--cells", 289)


unittest.main()
