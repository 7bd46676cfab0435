"""A recording of srsRAN's base station decodes to that base station's own log (tests/data)."""
import unittest
from pathlib import Path

import numpy as np
from command import CommandTest, dci_keys, records

DATA = Path(__file__).resolve().parents[1] / "data"
SIGNAL = DATA / "srsran-6prb.cs8"
LOG = (DATA / "srsran-6prb.dci.jsonl").read_text()
FIELDS = ("channel", "level", "cce", "format", "link", "prb", "mcs", "tbs")


def dci_log():
    return "\n".join('{"type":"dci",' + line[1:] for line in LOG.splitlines())


def with_noise(snr_db, seed):
    """SNR is a reference-signal element's power over the noise in one element."""
    signal = np.fromfile(SIGNAL, "i1").astype("f4").view("c8") / 128
    first_symbols = np.fft.fft(signal.reshape(-1, 1920)[:, 10:138], norm="ortho")
    subcarriers = np.r_[-36:0, 1:37][42 % 6::6]  # port 0's CRS: TS 36.211 6.10.1.2
    noise_power = np.mean(abs(first_symbols[:, subcarriers]) ** 2) / 10 ** (snr_db / 10)
    noise = np.random.default_rng(seed).standard_normal(2 * len(signal), "f4").view("c8")
    return (signal + np.float32(np.sqrt(noise_power / 2)) * noise).tobytes()


class BaseStation(CommandTest):
    def decode(self):
        return self.succeed("decode", SIGNAL, "--rate", "1.92M").stdout

    def test_every_dci_is_the_logs(self):
        output = self.decode()
        self.assertEqual(sorted(dci_keys(output)), sorted(dci_keys(dci_log())))
        logged = dict(zip(dci_keys(dci_log()), records(dci_log())))
        for key, dci in zip(dci_keys(output), records(output, "dci")):
            self.assertEqual({name: dci[name] for name in FIELDS},
                             {name: logged[key][name] for name in FIELDS}, key)

    def test_the_cell_is_the_one_configured(self):
        output = self.decode()
        cell, sib1 = records(output, "cell")[0], records(output, "sib1")[0]
        self.assertEqual([cell[name] for name in ("pci", "n_prb", "ports", "phich_ng")],
                         [42, 6, 1, "1/6"])
        self.assertEqual([sib1[name] for name in ("plmn", "tac", "eci", "band")],
                         ["001-01", 7, 105217, 7])
        self.assertEqual(len(records(output, "subframe")), 350)

    def test_recall_in_noise(self):
        sent, seeds = set(dci_keys(dci_log())), range(4)
        for snr_db, least_recall in ((3, 0.99), (0, 0.69)):
            found = [key for seed in seeds for key in dci_keys(self.succeed(
                "decode", "-", "--rate", "1.92M", "--format", "cf32",
                input=with_noise(snr_db, seed)).stdout)]
            true = sum(key in sent for key in found)
            with self.subTest(snr_db=snr_db):
                self.assertGreaterEqual(true / (len(seeds) * len(sent)), least_recall)
                self.assertLessEqual(len(found) - true, 2)


if __name__ == "__main__":
    unittest.main()
