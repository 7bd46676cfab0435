"""Recordings as people have them all decode to the same DCIs."""
import io
import struct
import tarfile
import unittest
import wave

import numpy as np
from command import dci_keys, records
from narrow_cell import RATE, RAW, CellTest, cell, metadata, short_samples
from scipy.signal import resample


def stored_as(datatype):
    """The cell's samples in a SigMF datatype."""
    values = np.frombuffer(cell().samples, "<i2") / 32768
    kind, bits = datatype[1], int(datatype[2:].split("_")[0])
    if kind != "f":
        values = np.round(values * 2 ** (bits - 1)) + (kind == "u") * 2 ** (bits - 1)
    return values.astype(f"{'>' if datatype.endswith('be') else '<'}{kind}{bits // 8}").tobytes()


def chunk(name, body, size=None):
    return name + struct.pack("<I",
                              len(body) if size is None else size) + body + bytes(len(body) % 2)


def format_chunk(coding, bits, extension=b""):
    fields = struct.pack("<HHIIHH", coding, 2, RATE, RATE * bits // 4, bits // 4, bits)
    return chunk(b"fmt ", fields + extension)


class Sigmf(CellTest):
    def test_by_any_of_its_names(self):
        self.save_sigmf(metadata())
        for name in ("x.sigmf-meta", "x.sigmf-data", "x.sigmf", "x"):
            self.assertEqual(self.succeed("decode", name, cwd=self.folder).stdout, cell().output)

    def test_in_every_complex_datatype(self):
        wide = [f"c{t}_{order}" for t in "f64 f32 i32 u32 i16 u16".split()
                for order in ("le", "be")]
        for datatype in wide + ["ci8", "cu8"]:
            with self.subTest(datatype):
                self.assert_decodes(self.save_sigmf(metadata(datatype=datatype),
                                                    stored_as(datatype)))

    def test_as_editors_save_it(self):
        text = metadata(description="Liège").replace("\n", "\r\n")
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252"):
            with self.subTest(encoding):
                self.assert_decodes(self.save_sigmf(text.encode(encoding)))

    def test_with_headers_and_a_trailer_in_a_file_of_another_name(self):
        samples = cell().samples
        data = self.save("y.dat",
                         b"H" * 13 + samples[:400000] + b"h" * 7 + samples[400000:] + b"T" * 9999)
        meta = self.save("y.sigmf-meta", metadata(
            [dict(sample_start=0, header_bytes=13), dict(sample_start=100000, header_bytes=7)],
            dataset="y.dat", trailing_bytes=9999))
        for path in (meta, data):
            self.assertEqual(self.succeed("decode", path).stdout, cell().output)

    def test_as_an_archive(self):
        folder = "long-name-" * 12
        for layout in (tarfile.USTAR_FORMAT, tarfile.GNU_FORMAT, tarfile.PAX_FORMAT):
            with tarfile.open(self.folder / "x.sigmf", "w", format=layout) as archive:
                for name, content in (("._x.sigmf-meta", b"junk"), ("x.sigmf-data", cell().samples),
                                      ("x.sigmf-meta", metadata().encode())):
                    member = tarfile.TarInfo(f"{folder}/{name}")
                    member.size = len(content)
                    archive.addfile(member, io.BytesIO(content))
            self.assertEqual(self.succeed("decode", self.folder / "x.sigmf").stdout, cell().output)

    def test_its_start_time_gives_utc(self):
        meta = metadata([dict(sample_start=0, datetime="2001-09-09T01:46:40.5Z")])
        for record in records(self.assert_decodes(self.save_sigmf(meta)).stdout):
            self.assertAlmostEqual(record["utc"] - record["time"], 1e9 + 0.5, places=5)

    def test_a_marked_gap_is_reported_and_keeps_the_time(self):
        at, lost = RATE // 10, 115777
        samples = cell().samples[:4 * at] + cell().samples[4 * (at + lost):]
        by_count = [dict(sample_start=0), dict(sample_start=at, global_index=at + lost)]
        by_clock = [dict(sample_start=0, datetime="2020-01-01T00:00:00Z"),
                    dict(sample_start=at,
                         datetime=f"2020-01-01T00:00:{(at + lost) / RATE:012.9f}Z")]
        for captures in (by_count, by_clock):
            output = self.succeed("decode", self.save_sigmf(metadata(captures), samples)).stdout
            self.assertEqual([gap["reason"] for gap in records(output, "gap")], ["recording"])
            self.assertLessEqual(set(dci_keys(output)), set(cell().truth))
            self.assertAlmostEqual(records(output, "dci")[-1]["time"],
                                   records(cell().output, "dci")[-1]["time"], places=4)

    def test_a_retuned_recording_is_labelled_by_each_tuning(self):
        path = self.save_sigmf(metadata([
            dict(sample_start=0, frequency=806e6), dict(sample_start=RATE // 10, frequency=1815e6),
            dict(sample_start=RATE // 5, frequency=806e6)]))

        def channels(*options):
            dcis = records(self.succeed("decode", path, *options).stdout, "dci")
            return {(dci["sfn"] // 10, int(dci["time"] * 10 + 1e-3), dci["earfcn"]) for dci in dcis}

        self.assertEqual(channels(), {(0, 0, 6300), (1, 1, 1300), (2, 2, 6300)})
        self.assertEqual(channels("--earfcn", 1300), {(1, 1, 1300)})
        self.assertEqual(channels("--earfcn", 6300), {(0, 0, 6300), (2, 2, 6300)})

    def test_an_enormous_gap_ends(self):
        captures = [dict(sample_start=0), dict(sample_start=RATE // 10, global_index=10 ** 12)]
        output = self.succeed("decode", self.save_sigmf(metadata(captures))).stdout
        self.assertLess(len(output), 3 * len(cell().output))


class Wav(CellTest):
    def test_pcm_of_every_width_from_a_file_and_a_pipe(self):
        three_bytes = np.frombuffer(stored_as("ci32_le"), "u1").reshape(-1, 4)[:, 1:].tobytes()
        for width, frames in enumerate((stored_as("cu8"), cell().samples, three_bytes,
                                        stored_as("ci32_le")), 1):
            with wave.open(str(self.folder / "x.wav"), "wb") as file:
                file.setparams((2, width, RATE, 0, "NONE", ""))
                file.writeframes(frames)
            self.assert_decodes(self.folder / "x.wav")
            self.assert_decodes("-", input=(self.folder / "x.wav").read_bytes())

    def test_rf64_with_extensible_floats_and_other_chunks(self):
        data = stored_as("cf32_le")
        self.assert_decodes(self.save("x.wav", b"".join([
            b"RF64\xff\xff\xff\xffWAVE", chunk(b"ds64", struct.pack("<QQQI", 0, len(data), 0, 0)),
            format_chunk(0xfffe, 32, struct.pack("<HHIH14x", 22, 32, 3, 3)), chunk(b"auxi", b"odd"),
            chunk(b"data", data, 0xffffffff), chunk(b"LIST", data)])))
        self.assertNotIn('"gap"', self.assert_decodes(self.folder / "x.wav").stdout)

    def test_left_by_a_killed_recorder_or_cut(self):
        for size, note in ((0, "^$"), (2 * len(cell().samples), "is cut")):
            content = b"RIFF\0\0\0\0WAVE" + format_chunk(1, 16) + chunk(b"data", cell().samples,
                                                                        size)
            self.assertRegex(self.assert_decodes(self.save("x.wav", content), "--quiet").stderr,
                             note)


class Raw(CellTest):
    def test_names_that_say_it_all(self):
        for name, datatype in (("gqrx_20240131_235959_806000000_1920000_fc.raw", "cf32_le"),
                               ("g001_806M_1920k.cu8", "cu8"), ("a_1.92Msps.sc16", "ci16_le"),
                               ("a_1920ksps.cfile", "cf32_le")):
            done = self.assert_decodes(self.save(name, stored_as(datatype)), "--quiet")
            self.assertEqual(done.stderr, "")

    def test_falcons_capture(self):
        self.save("a-operator-cell.csv", "6,2,8.06e+08,6300,262,1\n")
        self.assert_decodes(self.save("a-operator-iq.bin", stored_as("cf32_le")))

    def test_with_nothing_known_the_signal_tells(self):
        for name, datatype in dict(cf32="cf32_le", cs16="ci16_le", cs8="ci8", cu8="cu8").items():
            done = self.assert_decodes(self.save("x.bin", stored_as(datatype)))
            self.assertIn(f"found cell 77 with --rate 1.92M --format {name}", done.stderr)
        self.assertEqual(self.succeed("decode", "-", input=cell().samples).stdout, cell().output)

    def test_the_rate_of_an_idle_cell_under_a_dc_offset_is_found(self):
        path = self.folder / "x.cs8"
        self.succeed("simulate", "--out", path, "--prb", 15, "--ports", 1, "--users", 0, "--snr",
                     10,
                     "--rate", "12.5M", "--dc", 1, "--cfo", 40000, "--duration", 0.06)
        self.refuse(3, "with --rate 12.5M", "decode", path, "--rate", "10M")

    def test_options_override_the_metadata(self):
        done = self.assert_decodes(self.save_sigmf(metadata(datatype="ci8", sample_rate=5e6)), *RAW)
        self.assertRegex(done.stderr, "--rate 1.92M overrides.*--format cs16 overrides")

    def test_a_carrier_off_centre_by_its_offset_or_channel(self):
        x = short_samples().astype("f4").view("c8")[:, 0] / 32768
        wide = resample(x, 4 * len(x))
        wide *= np.exp(-2j * np.pi * 2.5e6 / (4 * RATE) * np.arange(len(wide)))
        path = self.save("x.bin", wide.astype("c8").tobytes())
        self.assertIn("--rate 7.68M", self.assert_starts(path).stderr)
        self.assert_starts(path, "--offset", "-2.5M,2M")
        done = self.assert_starts(path, "--freq", "808.5M", "--earfcn", 6300)
        self.assertEqual({(d["offset_khz"], d["earfcn"]) for d in records(done.stdout, "dci")},
                         {(-2500, 6300)})
        self.refuse(2, "give --freq", "decode", path, "--earfcn", 6300)
        self.refuse(2, "outside this recording", "decode", path, "--offset", "4M")
        self.refuse(2, "downlink channel numbers", "decode", path, "--earfcn", "6300,19300")

    def test_ppm_corrects_a_crystal_that_is_far_out(self):
        path = self.folder / "x_1920k.cs16"
        self.succeed("simulate", "--out", path, "--prb", 6, "--duration", 0.05, "--ppm", 100,
                     "--cfo", -265500)
        done = self.succeed("decode", path, "--freq", "2655M", "--ppm", 100)
        self.assertEqual({dci["earfcn"] for dci in records(done.stdout, "dci")}, {3100})

    def test_two_channels(self):
        twice = np.frombuffer(cell().samples, "<u4").repeat(2).tobytes()
        self.assert_decodes(self.save_sigmf(metadata(num_channels=2), twice))
        self.assert_decodes(self.save("x.bin", twice), *RAW, "--channels", 2)


if __name__ == "__main__":
    unittest.main()
