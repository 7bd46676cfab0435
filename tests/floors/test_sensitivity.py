"""Floors for recall and false DCIs on weak simulated cells, and the truth of `confidence`.

Every user has the same level, power and mode, so that the figures hardly depend on what the
simulator draws. Each floor lies about three standard deviations over seeds below its figure.
"""
import functools
import tempfile
import unittest
from pathlib import Path

from command import dci_keys, records, run

SEEDS = (1, 2)
FLOORS = {  # (SNR in dB, channel, aggregation level): the least recall
    (3, "awgn", 1): 0.725,
    (0, "awgn", 2): 0.98,
    (0, "awgn", 1): 0.163,
    (5, "eva70", 1): 0.705,
}


@functools.cache
def decoded(snr_db, channel, level):
    """How many DCIs were sent, and (confidence, whether it was sent) for each one reported."""
    n_sent, reported = 0, []
    for seed in SEEDS:
        with tempfile.TemporaryDirectory() as folder:
            signal, truth = Path(folder) / "cell.cs16", Path(folder) / "truth.jsonl"
            made = run("simulate", "--out", signal, "--truth", truth, "--prb", 25, "--rate",
                       "5.76M", "--snr", snr_db, "--fading", channel, "--seed", seed,
                       "--level", level, "--power-spread", 0, "--modes", 3)
            assert made.returncode == 0, made.stderr
            sent = set(dci_keys(truth.read_text()))
            output = run("decode", signal, "--rate", "5.76M").stdout
        n_sent += len(sent)
        reported += [(dci["confidence"], key in sent)
                     for dci, key in zip(records(output, "dci"), dci_keys(output))]
    return n_sent, reported


class Sensitivity(unittest.TestCase):
    def test_recall_and_false_rate(self):
        for case, least_recall in FLOORS.items():
            n_sent, reported = decoded(*case)
            true = sum(was_sent for _, was_sent in reported)
            with self.subTest(case):
                self.assertGreater(n_sent, 3000)
                self.assertGreaterEqual(true / n_sent, least_recall)
                self.assertLessEqual(len(reported) - true, 4 + len(reported) / 5000)

    def test_confidence_is_no_more_than_the_share_that_is_true(self):
        reported = [each for case in FLOORS for each in decoded(*case)[1]]
        for low, high in ((0, 0.99), (0.99, 0.999), (0.999, 1.01)):
            group = [each for each in reported if low <= each[0] < high]
            expected = sum(1 - confidence for confidence, _ in group)
            false = sum(not was_sent for _, was_sent in group)
            with self.subTest(low=low):
                self.assertGreater(len(group), 5)
                self.assertLessEqual(false, expected + 3 * expected ** 0.5 + 1)

    def test_confidence_falls_with_the_signal(self):
        doubt = {}
        for snr_db in (0, 3):
            confidences = [confidence for confidence, _ in decoded(snr_db, "awgn", 1)[1]]
            self.assertTrue(0.5 < min(confidences) and max(confidences) <= 1)
            doubt[snr_db] = 1 - sum(confidences) / len(confidences)
        self.assertGreater(doubt[0], 2 * doubt[3])
        self.assertLess(doubt[0], 0.01)


if __name__ == "__main__":
    unittest.main()
