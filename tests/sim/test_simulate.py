"""dciscope simulate, as a user runs it."""
import json
import os
import signal
import unittest

from command import CommandTest, dci_keys, records, wait_until

SMALL = ("--prb", 15, "--duration", 0.1)


class Simulate(CommandTest):
    def test_the_recording_decodes_to_its_truth_with_no_options(self):
        self.succeed("simulate", "--out", self.folder / "cell", *SMALL, "--tdd", 2, "--ports", 4,
                     "--channels", 2, "--rate", "4M", "--cfo", -9e3, "--level", 2, "--sfn", 1020)
        meta = json.loads((self.folder / "cell.sigmf-meta").read_text())["global"]
        self.assertEqual((meta["core:sample_rate"], meta["core:num_channels"]), (4e6, 2))
        self.assertEqual((self.folder / "cell.sigmf-data").stat().st_size, 400000 * 2 * 4)
        truth = (self.folder / "cell.truth.jsonl").read_text()
        self.assertEqual({r["type"] for r in records(truth)}, {"dci"})
        self.assertGreater(len(dci_keys(truth)), 50)
        heard = self.succeed("decode", self.folder / "cell.sigmf-data", "--output", "jsonl").stdout
        self.assertCountEqual(dci_keys(heard), dci_keys(truth))

    def test_a_scene_has_each_cell_on_its_carrier(self):
        self.succeed("simulate", "--out", self.folder / "x", *SMALL, "--freq", "806M", "--rnti", 99,
                     "--cell", "pci=1,offset=-1.5M,enb=5,modes=2,3",
                     "--cell", "pci=1,offset=1.5M,db=-6,enb=5,fill,skip=3.3",
                     "--cell", "prb=6,pci=40,offset=4M,db=-3,plmn=001-02,rnti=500")
        truth = records((self.folder / "x.truth.jsonl").read_text())
        served = {(r["offset_khz"], r["earfcn"]) for r in truth if r["rnti"] == 99}
        self.assertEqual(served, {(-1500, 6285), (1500, 6315)})
        cells = records(self.succeed("scan", self.folder / "x.sigmf-data").stdout)
        self.assertEqual([(c["pci"], c["earfcn"], c["plmn"]) for c in cells],
                         [(1, 6285, "001-01"), (40, 6340, "001-02"), (1, 6315, "001-01")])
        self.assertEqual([c["eci"] >> 8 == 5 for c in cells], [True, False, True])
        self.assertAlmostEqual(cells[0]["rsrp_dbfs"] - cells[2]["rsrp_dbfs"], 6, delta=0.3)

    def test_a_scene_of_one_cell_decodes_to_its_truth(self):
        self.succeed("simulate", "--out", self.folder / "x", *SMALL, "--channels", 2, "--mirror",
                     "--ppm", 9, "--cell", "pci=7,cfo=900,fading=epa5")
        truth = (self.folder / "x.truth.jsonl").read_text()
        heard = self.succeed("decode", self.folder / "x.sigmf-data", "--output", "jsonl").stdout
        self.assertGreater(len(dci_keys(truth)), 50)
        self.assertLessEqual(set(dci_keys(truth)), set(dci_keys(heard)))

    def test_mistakes_in_a_scene(self):
        for pattern, *options in [('no key "psi"', "--cell", "psi=1"),
                                  ("radio's", "--cell", "pci=1,snr=3"),
                                  ("number 2: pci must", "--cell", "pci=1", "--cell", "pci=504"),
                                  ("takes a value", "--cell", "prb"),
                                  ("001-01", "--cell", "plmn=12345"),
                                  ("same PCI", "--cell", "db=0", "--cell", "db=-3"),
                                  ("half the sample rate", "--rate", "10M", "--cell", "offset=1M"),
                                  ("at most 16", *(f"--cell=pci={i}" for i in range(17)))]:
            with self.subTest(pattern):
                self.refuse(2, pattern, "simulate", "--out", self.folder / "x", *options)
        self.assertEqual(os.listdir(self.folder), [])

    def test_raw_files_and_standard_output_hold_the_same_samples(self):
        for ending, size in (("cf32", 8), ("cs16", 4), ("cs8", 2), ("cu8", 2)):
            path = self.folder / f"{ending}.{ending}"
            self.succeed("simulate", "--out", path, *SMALL)
            self.assertEqual(path.stat().st_size, 384000 * size)
            self.assertTrue((self.folder / f"{ending}.truth.jsonl").exists())
            with open(self.folder / "piped", "wb") as piped:
                self.succeed("simulate", "--out", "-", "--format", ending, *SMALL, stdout=piped)
            self.assertEqual((self.folder / "piped").read_bytes(), path.read_bytes())

    def truth(self, *options):
        return self.succeed("simulate", "--out", self.folder / "x", "--force", "--truth", "-",
                            *SMALL, *options).stdout

    def test_the_traffic_follows_the_seed_and_not_the_channel(self):
        self.assertEqual(self.truth(), self.truth("--snr", 3, "--fading", "etu300"))
        self.assertNotEqual(self.truth(), self.truth("--seed", 2))

    def test_modes_and_features_choose_the_formats(self):
        sent = records(self.truth("--modes", "6,8", "--features", "tpc,ul-mimo", "--users", 30))
        self.assertEqual({r["format"] for r in sent}, {"0", "1A", "1B", "2B", "3", "3A", "4"})

    def test_bad_options_are_named_and_write_nothing(self):
        self.refuse(2, "--out", "simulate")
        for pattern, options in [("1, 2 or 4", ("--ports", 3)),
                                 ("modes 2 to 6", ("--ports", 1, "--modes", 4)),
                                 ("256qam", ("--features", "hoping")),
                                 ("eva70", ("--fading", "eva")),
                                 ("MBSFN", ("--mbsfn", "1,5")),
                                 ("needs an RNTI", ("--steady",)),
                                 ("disagrees", ("--format", "cu8")),
                                 ("of its own", ("--truth", self.folder / "x.cs16", "--force")),
                                 ("cannot create", ("--truth", self.folder / "no" / "truth"))]:
            self.refuse(2, pattern, "simulate", "--out", self.folder / "x.cs16", *options)
            self.assertEqual(os.listdir(self.folder), [])

    def test_no_file_is_overwritten_unasked(self):
        for name, out in (("a.cs16", "a.cs16"), ("b.truth.jsonl", "b"), ("c.sigmf-meta", "c")):
            (self.folder / name).write_text("precious")
            self.refuse(2, "--force", "simulate", "--out", self.folder / out, *SMALL)
            self.assertEqual((self.folder / name).read_text(), "precious")
        self.assertEqual(len(os.listdir(self.folder)), 3)

    def test_a_full_disk_is_a_failure(self):
        with open("/dev/full", "wb") as full:
            self.refuse(1, "space", "simulate", "--out", "-", *SMALL, stdout=full)
            self.refuse(1, "space", "simulate", "--out", self.folder / "x", "--truth", "-", *SMALL,
                        stdout=full)

    def test_a_closed_pipe_and_ctrl_c_end_it_cleanly(self):
        process = self.start("simulate", "--out", "-", "--duration", 1000)
        process.stdout.read(1000)
        process.stdout.close()
        self.assertEqual(process.wait(), 0)

        truth = self.folder / "x.truth.jsonl"
        process = self.start("simulate", "--out", self.folder / "x", "--prb", 6, "--duration", 600)
        wait_until(lambda: truth.exists() and truth.stat().st_size)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(), 0)
        self.assertTrue(records(truth.read_text()))


if __name__ == "__main__":
    unittest.main()
