"""live on several carriers of band 20: the tuning that it chooses, and the cells it reports."""
import json
import unittest

from command import dci_keys, records
from mock_radio import RadioTest, short_cell

LIVE = ["live", "--publish", "off", "--buffer", 4000, "--duration", 0.3]
# The PCI on each EARFCN: 804, 806 and 819 MHz.
CELLS = {6280: 11, 6300: 22, 6430: 33}
SECONDS = 0.32


def megahertz(earfcn):
    return 791 + (earfcn - 6150) / 10


class Carriers(RadioTest):
    def air_of_band(self):
        return self.mock(air=":".join(str(short_cell(6, pci, SECONDS)) for pci in CELLS.values()),
                         air_freq=":".join(f"{megahertz(n)}e6" for n in CELLS), loop=1, rewind=1)

    def receive(self, driver, *options):
        return self.succeed(*LIVE, "--device", f"driver={driver}", *options, env=self.air_of_band())

    def assert_reported(self, text, *earfcns):
        self.assertEqual({(c["earfcn"], c["pci"]) for c in records(text, "cell")},
                         {(n, CELLS[n]) for n in earfcns})
        for pci in map(CELLS.get, earfcns):
            sent = set(dci_keys(short_cell(6, pci, SECONDS).with_suffix(".truth").read_text()))
            own = (json.dumps(r) for r in records(text, "dci") if r["pci"] == pci)
            found = set(dci_keys("\n".join(own)))
            self.assertEqual(found - sent, set())
            self.assertGreater(len(found), 0.5 * len(sent))

    def test_two_earfcns_with_dc_between_them_and_a_recording_of_that_tuning(self):
        meta = self.folder / "both.sigmf-meta"
        done = self.receive("uhd", "--earfcn", "6280,6300", "--record", meta)
        self.assert_reported(done.stdout, 6280, 6300)
        self.assertEqual((self.calls("frequency")[-1], self.calls("rate")[-1]),
                         ("805000000", "3840000"))
        self.assertEqual(json.loads(meta.read_text())["captures"][0]["core:frequency"], 805e6)
        self.assertTrue(records(done.stdout, "spectrum"))

        played = self.succeed(*LIVE, "--device", f"driver=dciscope,file={meta}", "--earfcn",
                              "6300,6280,6430", env=self.mock())
        self.assert_reported(played.stdout, 6280, 6300)
        self.assertRegex(played.stderr, "EARFCN 6430 .* does not fit")

    def test_a_band_names_the_carrier_that_does_not_fit(self):
        done = self.receive("airspy", "--band", 20, "--cells", "all")
        self.assert_reported(done.stdout, 6280, 6300)
        self.assertRegex(done.stderr, r"EARFCN 6430 \(819 MHz, 1.4 MHz wide\) does not fit")

    def test_all_cells_at_one_tuning(self):
        done = self.receive("hackrf", "--freq", "804.9M", "--rate", "3.84M", "--cells", "all")
        self.assert_reported(done.stdout, 6280, 6300)

    def test_one_earfcn_is_centred_and_no_other_carrier_takes_its_place(self):
        self.assert_reported(self.receive("uhd", "--earfcn", 6300, "--rate", "5.76M").stdout, 6300)
        self.assertEqual(self.calls("frequency"), ["806000000"])
        self.refuse(3, "no ", *LIVE, "--device", "driver=uhd", "--earfcn", 6290, "--rate", "3.84M",
                    env=self.air_of_band())

    def test_mistakes(self):
        for pattern, *options in [("--earfcn takes", "--earfcn", "6300,"),
                                  ("--earfcn takes", "--earfcn", ",".join(map(str, range(49)))),
                                  ("uplink", "--earfcn", "6300,19300"),
                                  ("no band 15", "--band", 15),
                                  ("--band without", "--band", 20, "--earfcn", 6300)]:
            self.refuse(2, pattern, *LIVE, "--device", "driver=uhd", *options, env=self.mock())
            self.assertEqual(self.log.read_text(), "")


if __name__ == "__main__":
    unittest.main()
