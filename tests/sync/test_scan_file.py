"""scan of a recording: hidden cells, levels, and what is no cell."""
import unittest

import numpy
from command import CommandTest, records

RATE = 3.84e6


class ScanFile(CommandTest):
    def simulated(self, *options):
        path = self.folder / "air.cf32"
        self.succeed("simulate", "--out", path, "--force", "--duration", 0.08, *options)
        return numpy.fromfile(path, "c8")

    def saved(self, samples, kind="c8"):
        path = self.folder / "input.bin"
        samples.astype(kind).tofile(path)
        return path

    def scan(self, samples, *options):
        return self.succeed("scan", self.saved(samples), "--rate", RATE, "--format", "cf32",
                            *options)

    def test_cells_beneath_a_busy_one_with_their_levels(self):
        samples = self.simulated("--prb", 15, "--load", 1, "--snr", 30, "--cell", "pci=30",
                                 "--cell", "pci=31,db=-9", "--cell", "pci=333,db=-15")
        cells = records(self.scan(samples, "--calibration", -40).stdout)
        self.assertEqual([c["pci"] for c in cells], [30, 31, 333])
        # The level of -18 dBFS is that of all three cells' 180 subcarriers.
        element = -18 - 10 * numpy.log10(180 * (1 + 10 ** -0.9 + 10 ** -1.5))
        for cell, db, tolerance in zip(cells, (0, -9, -15), (0.3, 1, 2)):
            self.assertAlmostEqual(cell["rsrp_dbfs"], element + db, delta=tolerance)
            self.assertAlmostEqual(cell["rsrq_db"], 10 * numpy.log10(15) + cell["rsrp_dbfs"]
                                   - cell["rssi_dbfs"], delta=0.2)
            self.assertAlmostEqual(cell["rssi_dbfs"], -18, delta=2.5)
            self.assertAlmostEqual(cell["rsrp_dbm"], cell["rsrp_dbfs"] - 40, delta=0.11)
        self.assertNotIn("rsrp_dbm", self.scan(samples).stdout)
        self.assertIn("RSRP dBm", self.scan(samples, "--calibration", 0, "--output=table").stdout)

    def test_five_milliseconds_of_big_endian_doubles(self):
        path = self.saved(self.simulated("--prb", 15)[:19200], ">c16")
        done = self.succeed("scan", path, "--rate", RATE, "--format", "cf64_be")
        self.assertEqual([c["pci"] for c in records(done.stdout)], [212])

    def test_an_alias_is_named_but_not_listed(self):
        wide = self.simulated("--rate", 4 * RATE, "--snr", 45, "--prb", 6, "--cell", "pci=1",
                              "--cell", "pci=2,offset=2.5M,db=20")
        taps = numpy.sinc(numpy.arange(-12, 13) * 0.22) * numpy.hamming(25) * 0.22
        done = self.scan(numpy.convolve(wide, taps)[::4], "--freq", "806M")
        self.assertEqual([c["pci"] for c in records(done.stdout)], [1])
        self.assertRegex(done.stderr, "alias .* 808.5 MHz")

    def test_nr_is_named(self):
        random = numpy.random.default_rng(1)
        grid = numpy.zeros((400, 256), complex)
        grid[:, :180] = numpy.exp(2j * numpy.pi * random.random((400, 180)))
        x = [0, 1, 1, 0, 1, 1, 1]  # TS 38.211 7.4.2.2.1
        while len(x) < 127:
            x.append(x[-3] ^ x[-7])
        grid[2::280, 20:147] = 1 - 2 * numpy.array(x)
        symbols = numpy.fft.ifft(numpy.roll(grid, -90, 1))
        path = self.saved(numpy.c_[symbols[:, -18:], symbols].ravel())
        self.refuse(3, "signal is 5G NR", "scan", path, "--rate", RATE, "--format", "cf32")


if __name__ == "__main__":
    unittest.main()
