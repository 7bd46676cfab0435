"""scan, on a stretch of band 20 with three cells: two share a carrier."""
import tempfile
import unittest
from pathlib import Path

import numpy
from command import records
from mock_radio import RadioTest, simulate

WIDE_RATE = 7.68e6
CENTRE = 806e6
# PCI, PRBs, EARFCN, level in dBFS, and how late its frames are in ms
CELLS = [(101, 15, 6290, -22, 0), (7, 15, 6290, -25, 3.3), (300, 6, 6321, -34, 1.7)]


class Scan(RadioTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        scratch = tempfile.TemporaryDirectory(prefix="dciscope-band-")
        cls.addClassCleanup(scratch.cleanup)
        cls.band = Path(scratch.name) / "band.cs16"
        total = 0
        for pci, n_prb, earfcn, dbfs, skip in CELLS:
            path = cls.band.with_name(f"{pci}.cs16")
            simulate(path, "--pci", pci, "--prb", n_prb, "--dbfs", dbfs, "--skip", skip, "--seed",
                     pci, "--rate", WIDE_RATE, "--duration", 0.12, "--snr", 25, "--load", 0.2)
            samples = numpy.fromfile(path, numpy.int16).astype(float).view(complex)
            turns = (earfcn - 6300) * 1e5 / WIDE_RATE * numpy.arange(len(samples))
            total = total + samples * numpy.exp(2j * numpy.pi * turns)
        total.view(float).round().astype(numpy.int16).tofile(cls.band)

    def sweep(self, driver, *options, **settings):
        env = self.mock(air=self.band, air_rate=WIDE_RATE, air_freq=CENTRE, loop=1,
                        rewind=1, **settings)
        return self.succeed("scan", "--device", f"driver={driver}", *options, env=env)

    def assert_all_found(self, text):
        cells = records(text, "scan")
        self.assertEqual([(c["pci"], c["n_prb"], c["earfcn"]) for c in cells],
                         [cell[:3] for cell in CELLS])
        return cells

    def test_a_file_anywhere_in_its_width(self):
        done = self.succeed("scan", self.band, "--rate", WIDE_RATE, "--freq", CENTRE)
        cells = self.assert_all_found(done.stdout)
        plmn = records(self.decoded, "sib1")[0]["plmn"]
        self.assertEqual([cells[0]["plmn"], cells[2]["plmn"]], [plmn, plmn])
        self.assertEqual((cells[0]["band"], cells[0]["frequency_hz"]), (20, 805e6))

    def test_a_file_of_unknown_frequency_as_a_table(self):
        table = self.succeed("scan", self.band, "--rate", WIDE_RATE, "--output", "table").stdout
        self.assertRegex(table, r"Offset MHz.*\n +- +- +-1.000 +101 +FDD +3 MHz +2 ")

    def test_a_mirrored_file(self):
        swapped = self.folder / "swapped.cs16"
        numpy.fromfile(self.band, numpy.int16).reshape(-1, 2)[:, ::-1].copy().tofile(swapped)
        done = self.succeed("scan", swapped, "--rate", WIDE_RATE, "--freq", CENTRE)
        self.assertTrue(all(c["mirrored"] for c in self.assert_all_found(done.stdout)))

    def test_a_band_with_a_wide_radio(self):
        cells = self.assert_all_found(self.sweep("uhd", "--band", 20, "--rate", "5.76M",
                                                 unity=50, faults="overflow@0.06+0.003").stdout)
        self.assertIsNotNone(cells[0]["plmn"])

    def test_a_range_with_an_rtl_sdr(self):
        done = self.sweep("rtlsdr", "--freq", "804.7M:808.3M", unity=25)
        cells = self.assert_all_found(done.stdout)
        self.assertEqual([c["plmn"] is not None for c in cells], [False, False, True])
        self.assertIn("PLMN is read only where", done.stderr)

    def test_a_crystal_that_is_a_channel_out(self):
        # At 2585 MHz, a reference 34 ppm fast tunes 88 kHz high and samples that much fast.
        wide, narrow = self.folder / "wide.cs16", self.folder / "narrow.cs16"
        simulate(wide, "--prb", 25, "--tdd", 2, "--ppm", 34, "--cfo", -87890, "--duration", 0.32)
        spectrum = numpy.fft.fft(numpy.fromfile(wide, numpy.int16).astype(float).view(complex))
        half = len(spectrum) // 8
        samples = numpy.fft.ifft(numpy.r_[spectrum[:half], spectrum[-half:]]) / 4
        samples.view(float).round().astype(numpy.int16).tofile(narrow)
        cell, = records(self.succeed("scan", narrow, "--rate", "1.92M", "--freq", "2585M").stdout)
        self.assertEqual((cell["earfcn"], cell["duplex"], cell["n_prb"]), (37900, "tdd", 25))
        self.assertAlmostEqual(cell["offset_hz"], -87890, delta=300)
        told = self.succeed("scan", narrow, "--rate", "1.92M", "--freq", "2585M", "--ppm", 30)
        self.assertEqual(records(told.stdout)[0]["earfcn"], 37900)

    def test_nothing_there(self):
        env = self.mock(air_freq=CENTRE, loop=1)
        self.refuse(3, "no cell found from 900 to 901 MHz", "scan", "--device", "driver=rtlsdr",
                    "--freq", "900M:901M", env=env)
        self.refuse(2, "tunes from 24 to 1764", "scan", "--device", "driver=rtlsdr", "--band", 7,
                    env=env)
        noise = self.folder / "noise.cs8"
        noise.write_bytes(numpy.random.default_rng(1).bytes(400000))
        self.refuse(3, "no cell found", "scan", noise, "--rate", "1.92M")
        noise.write_bytes(bytes(100))
        self.refuse(3, "too short", "scan", noise, "--rate", "1.92M")

    def test_mistakes(self):
        for pattern, *options in [("needs --band",), ("no band 15", "--band", 15),
                                  ("not both", "--band", 3, "--freq", "1G:2G"),
                                  ("rising range", "--freq", "2G:1G"),
                                  ("rising range", "--freq", "791:821"),
                                  ("not a file", self.band)]:
            with self.subTest(pattern):
                self.refuse(2, pattern, "scan", "--device", "driver=uhd", *options, env=self.mock())
                self.assertEqual(self.log.read_text(), "")


if __name__ == "__main__":
    unittest.main()
