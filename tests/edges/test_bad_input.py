"""Every bad input gets a message that names its cause, and the documented exit status."""
import io
import random
import resource
import tarfile
import unittest
import wave

import numpy as np
from command import records, run
from narrow_cell import PCI, RATE, RAW, CellTest, cell, metadata


def noise(count):
    return np.random.default_rng(1).normal(0, 1000, 2 * count).astype("<i2").tobytes()


class Usage(CellTest):
    def test_mistakes_are_named(self):
        for arguments, pattern in (
                ("", "Usage:"), ("decoed", "did you mean decode"), ("x.cs16", "decode x.cs16"),
                ("decode", "needs a file"), ("decode a b", "did not expect.*'b'"),
                ("decode a --rtae 1", "did you mean --rate"), ("decode a --rate", "needs a value"),
                ("decode a --sample-rate 1", "did you mean --rate"),
                ("decode a --rate 15.36", "such as 15.36M"), ("decode a --rate=1e9", "to 125M"),
                ("decode a --format cs12", "cf32, cs16"), ("decode a --pci 504", "0 to 503"),
                ("decode a --rnti 0", "1 to 65535"), ("decode a --prb 7", "6, 15, 25"),
                ("decode a --epdcch localized:1:2", "2, 4 or 8"),
                ("decode a --hold -1", "0 to 1000"),
                ("decode a --output xml", "table.jsonl"), ("decode a --quiet=1", "takes no value"),
                ("demo --duration soon", "a number"), ("keygen", "needs a name")):
            with self.subTest(arguments):
                self.assertEqual(self.refuse(2, pattern, *arguments.split()).stdout, "")

    def test_help_has_examples(self):
        for arguments in (["--help"], ["decode", "-h"], ["help", "demo"], ["keygen", "--help"]):
            self.assertRegex(self.succeed(*arguments).stdout, "(?s)^Usage: dciscope.*Examples:")


class Unreadable(CellTest):
    def test_missing_empty_or_a_folder(self):
        self.refuse(2, "No such file", "decode", self.folder / "none.cs16")
        self.refuse(2, "is a folder", "decode", self.folder)
        self.refuse(2, "is empty", "decode", self.save("x.cs16", b""), *RAW)
        self.refuse(2, "standard input is empty", "decode", "-", *RAW, input=b"")
        self.refuse(2, "has no samples", "decode", self.save("x.sigmf-meta", metadata()))

    def test_no_rate_and_no_cell_to_tell_it(self):
        self.refuse(2, "give --rate", "decode", self.save("x.cs16", noise(RATE // 40)))

    def test_broken_metadata(self):
        for meta, pattern in (
                ("", "is empty"), (metadata()[:40], "not valid JSON: line 3"), ("[]", '"global"'),
                (metadata(datatype="rf32_le"), "real-valued"), (metadata(datatype="cq7"), "cq7"),
                (metadata(sample_rate="fast"), "sample_rate must be a number"),
                (metadata(sample_rate=48000), "48000 samples a second"),
                (metadata(num_channels=4), "4 channels"), (metadata(dataset="../x"), "same folder"),
                (metadata([dict(sample_start=9), dict(sample_start=1)]), "capture 1 starts before"),
                (metadata([dict(sample_start=0, header_bytes=-1)]), "header_bytes must be"),
                ("[" * 100000, "not valid JSON"), (" " * (17 << 20), "over 16 MiB")):
            with self.subTest(pattern):
                self.refuse(2, pattern, "decode", self.save_sigmf(meta))

    def wav(self, channels, frames):
        content = io.BytesIO()
        with wave.open(content, "wb") as file:
            file.setparams((channels, 2, RATE, 0, "NONE", ""))
            file.writeframes(frames)
        return content.getvalue()

    def archive(self, *names):
        content = io.BytesIO()
        with tarfile.open(fileobj=content, mode="w") as archive:
            for name in names:
                member = tarfile.TarInfo(name)
                member.size = len(metadata())
                archive.addfile(member, io.BytesIO(metadata().encode()))
        return content.getvalue()

    def test_unusable_containers(self):
        for content, pattern in (
                (self.wav(1, bytes(400)), "1 channel, but I and Q"),
                (self.wav(2, bytes(400))[:30], "cut or broken"),
                (self.archive("a.sigmf-meta", "b.sigmf-meta"), "holds 2 recordings"),
                (self.archive("a.sigmf-meta"), "not its samples"),
                (self.archive("a"), "is text, but not a table")):
            self.refuse(2, pattern, "decode", self.save("x", content))

    def test_damaged_headers_never_crash(self):
        chance = random.Random(1)
        for whole, span in ((self.wav(2, noise(100)), 44),
                            (self.archive("é.sigmf-meta", "é.sigmf-data"), 1700)):
            places = [i for i in range(span) if whole[i] or span < 100]
            for _ in range(15):
                damaged = bytearray(whole)
                for _ in range(3):
                    damaged[chance.choice(places)] = chance.choice(b"\0\xff\x8079x")
                done = run("decode", self.save("x", bytes(damaged)))
                self.assertIn(done.returncode, (2, 3), done.stderr)


class NoCell(CellTest):
    def test_each_stage_is_named(self):
        self.refuse(3, "too short", "decode", "-", *RAW, input=cell().samples[:4000])
        self.refuse(3, "no signal.*constant", "decode", "-", *RAW, input=bytes(RATE // 2))
        self.refuse(3, "power.*but no LTE", "decode", "-", *RAW, input=noise(RATE // 8))
        self.refuse(3, "no signal.*NaN", "decode", "-", "--rate", RATE, "--format", "cf32",
                    input=np.full(RATE // 4, np.nan, "<f4").tobytes())

    def test_synchronisation_signals_without_a_mib(self):
        grid = np.frombuffer(cell().samples, "<u4").reshape(-1, RATE // 100).copy()
        grid[:, 960:1520] = np.frombuffer(noise(560 * len(grid)), "<u4").reshape(-1, 560)
        self.refuse(3, f"PCI {PCI}.*no MIB", "decode", "-", *RAW, input=grid.tobytes())

    def test_another_cell_than_the_one_asked_for(self):
        self.refuse(3, f"(?s)PCI 5 .*{PCI}", "decode", self.save("x.cs16"), *RAW, "--pci", 5)

    def test_a_wrong_rate_or_format_gets_the_right_one(self):
        path = self.save("x.cs16")
        self.refuse(3, "with --rate 1.92M\n", "decode", path, "--rate", "2.4M")
        self.refuse(3, "with --format cs16\n", "decode", path, "--rate", RATE, "--format", "cf32")
        self.refuse(3, "with --rate 1.92M\n", "decode", "-", "--rate", "3.84M",
                    input=cell().samples)

    def test_a_cell_wider_than_the_rate(self):
        wide = self.folder / "wide.cf32"
        self.succeed("simulate", "--out", wide, "--prb", 25, "--rate", "7.68M", "--duration", 0.1)
        spectrum = np.fft.fft(np.fromfile(wide, "<c8"))
        eighth = len(spectrum) // 8
        narrow = np.fft.ifft(np.r_[spectrum[:eighth], spectrum[-eighth:]]).astype("<c8") / 4
        done = self.refuse(4, "5 MHz.*does not cover.*7.68", "decode",
                           self.save("x.cf32", narrow.tobytes()), "--rate", RATE)
        self.assertEqual(records(done.stdout, "cell")[0]["rate_needed_hz"], 7680000)


class Damage(CellTest):
    def test_a_file_cut_in_a_sample_is_decoded_with_a_warning(self):
        done = self.assert_decodes(self.save("x.cs16", cell().samples[:-1]), *RAW)
        self.assertIn("middle of a sample", done.stderr)

    def test_some_nan_samples_are_survived(self):
        values = np.frombuffer(cell().samples, "<i2").astype("<f4") / 32768
        values[5000::20011] = np.nan
        values[7000::50021] = np.inf
        done = self.assert_decodes(self.save("x.cf32", values.tobytes()), "--rate", RATE)
        self.assertIn("not numbers", done.stderr)

    def test_a_full_disk(self):
        for output in ("jsonl", "falcon", "table"):
            with open("/dev/full", "wb") as full:
                self.refuse(1, "disk is full", "decode", self.save("x.cs16"), *RAW, "--output",
                            output, stdout=full)

    def test_a_log_that_cannot_grow_ends_with_a_whole_line(self):
        path, log = self.save("x.cs16"), self.folder / "log"
        with open(log, "wb") as file:
            self.refuse(1, "size limit", "decode", path, *RAW, stdout=file,
                        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE,
                                                              (30000, 30000)))
        text = log.read_text()
        self.assertTrue(len(text) > 29000 and text.endswith("}\n"))
        self.assertTrue(cell().output.startswith(text))


if __name__ == "__main__":
    unittest.main()
