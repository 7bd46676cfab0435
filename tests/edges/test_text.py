"""Samples as text, in the ways that programs and spreadsheets write them."""
import gzip
import unittest

import numpy as np
from narrow_cell import RATE, CellTest, short_samples

GIVEN = ("--rate", RATE)


def lines(pattern, end="\n"):
    """`pattern` may use the integers i and q, the fractions x and y, the index n and the time t."""
    return "".join(pattern.format(i=i, q=q, x=i / 32768, y=q / 32768, n=n, t=n / RATE) + end
                   for n, (i, q) in enumerate(short_samples(20).tolist()))


class Text(CellTest):
    def assert_reads(self, text, *options):
        return self.assert_starts(self.save("x.txt", text), *options, ms=20)

    def test_every_layout(self):
        for pattern in ("{i},{q}", "{i}, {q}\r", "{x:12.4e} {y:12.4e}", "{n}\t{i}\t{q}", "{i}\n{q}",
                        '"{i}";"{q}";', "({x:.4f},{y:.4f})", " ({x:.4e}{y:+.4e}j)", "{i}+{q}i",
                        "{n},1,{i},{q},{i:+d}x", "{i},{q},{i},{q}", "12:00:{t:09.6f} UTC,{i},{q}"):
            with self.subTest(pattern):
                self.assert_reads(lines(pattern), *GIVEN)
        self.assert_reads(lines("{i} + {q}i").replace("+ -", "- "), *GIVEN)
        self.assert_reads(lines("{i};{q}").replace("-", "\N{MINUS SIGN}"), *GIVEN)

    def test_long_lines(self):
        self.assert_reads(lines("{i}{q:+d}i", ","), *GIVEN)
        self.assert_reads("[" + lines("{i}, {q}", ", ") + "]", *GIVEN)
        self.assert_reads(lines("{i}", ",") + "\r\n" + lines("{q}", ",") + "\r\n", *GIVEN)

    def test_decimal_commas(self):
        for pattern in ("{x:.4f};{y:.4f}", "{x:.3E}\t{y:.3E}", "{x:.4f} {y:.4f}",
                        '"{x:.4f}","{y:.4f}"', "{x:.4f}\n{y:.4f}"):
            with self.subTest(pattern):
                self.assert_reads("Capture no. 1, roof\nI;Q\n" + lines(pattern).replace(".", ","),
                                  *GIVEN)

    def test_encodings_and_compression(self):
        text = "Liège\r\nI,Q\r\n" + lines("{i},{q}", "\r\n")
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"):
            with self.subTest(encoding):
                self.assert_reads(text.encode(encoding), *GIVEN)
        self.assert_starts("-", input=gzip.compress(text.encode("utf-16"), 1), ms=20)

    def test_a_header_that_states_the_rate_and_frequency(self):
        for header in ("# sample_rate=1920000 center_freq=806e6", "Fs: 1.92 MHz\nFc: 806MHz\n\nI;Q",
                       "Ch1_Clock[Hz];1,92E+06\nCh1_CenterFrequency[Hz];8,06E+08"):
            with self.subTest(header):
                done = self.assert_reads(f"{header}\n" + lines("{i};{q}"),
                                         "--earfcn", 6300, "--quiet")
                self.assertEqual(done.stderr, "")

    def test_a_time_column_gives_an_unusual_rate(self):
        pairs = short_samples(20).astype("f4").view("c8")[:, 0]
        spectrum, rate = np.fft.fft(pairs), 2130000
        half = len(pairs) // 2
        zeros = np.zeros(rate // 50 - len(pairs))
        wider = np.fft.ifft(np.r_[spectrum[:half], zeros, spectrum[half:]])
        done = self.assert_reads("".join(f"{n / rate * 1e6:.2f},{z.real:.0f},{z.imag:.0f}\n"
                                         for n, z in enumerate(wider)))
        self.assertIn("--rate 2.13M", done.stderr)

    def test_a_footer_or_a_cut_last_line_does_no_harm(self):
        self.assert_reads(lines("{i},{q}") + "\nTotal,7\n", *GIVEN)

    def test_refusals(self):
        rows = lines("{i},{q}").splitlines(True)
        rows[700] = "12,\n"
        self.refuse(2, "line 701 has 1 number, but the others have 2", "decode",
                    self.save("x.csv", "".join(rows)), *GIVEN)
        self.refuse(2, "not a table of samples", "decode", self.save("x.txt", "Notes, at 9.\n" * 3))


if __name__ == "__main__":
    unittest.main()
