"""Containers, written by the libraries that their users have, decode to the same DCIs."""
import bz2
import gzip
import io
import lzma
import os
import struct
import subprocess
import tarfile
import unittest
import zipfile
import zlib

import h5py
import numpy as np
from command import dci_keys, records
from narrow_cell import RATE, CellTest, cell, metadata, short_samples
from scipy.io import savemat

GIVEN = ("--rate", RATE)


def saved(write, *arguments, **options):
    content = io.BytesIO()
    write(content, *arguments, **options)
    return content.getvalue()


def tar(*members):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w") as archive:
        for name, body in members:
            member = tarfile.TarInfo(name)
            member.size = len(body)
            archive.addfile(member, io.BytesIO(body))
    return content.getvalue()


def zipped(*members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, body in members:
            archive.writestr(name, body)
    return content.getvalue()


def iq_tar_xml(samples, data_type="float32", kind="complex", channels=1):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<!-- <Clock>1</Clock> --><RS_IQ_TAR_FileFormat fileFormatVersion="2">
  <Samples>{samples}</Samples><Clock unit="Hz">1.92e+006</Clock><Format>{kind}</Format>
  <DataType>{data_type}</DataType><NumberOfChannels>{channels}</NumberOfChannels>
  <DataFilename>x.{data_type}</DataFilename>
  <UserData><RohdeSchwarz><DataImportExport_MandatoryData>
    <CenterFrequency unit="Hz">806000000</CenterFrequency>
  </DataImportExport_MandatoryData></RohdeSchwarz></UserData>
</RS_IQ_TAR_FileFormat>""".encode()


def sdriq_header(bits, time):
    fields = struct.pack("<IQQII", RATE, 806000000, time, bits, 0)
    return fields + struct.pack("<I", zlib.crc32(fields))


class Container(CellTest):
    def setUp(self):
        super().setUp()
        self.pairs = short_samples()
        self.x = (self.pairs / np.float32(32768)).view("c8")[:, 0]

    def assert_at_806_mhz(self, path):
        """--earfcn is refused unless the file's own frequency is near that channel."""
        self.assert_starts(path, "--earfcn", 6300)


class NumPy(Container):
    def test_arrays_of_every_shape_and_type(self):
        x, pairs = self.x, self.pairs
        for name, array in dict(
                doubles=x.astype("c16"), big_endian=x.astype(">c8"), column=x[:, None],
                buffers=x.reshape(-1, 960), antennas=np.c_[x, x], antenna_rows=np.array([x, x]),
                four_antennas=np.array([x] * 4), pairs=pairs, interleaved=pairs.ravel(),
                fortran=np.asfortranarray(pairs), rows=pairs.T.astype("f8", order="C"),
                int32=pairs.astype("i4"), int64=pairs.astype("i8"), int8=(pairs >> 8).astype("i1"),
                uint8=((pairs >> 8) + 128).astype("u1"), volts=x * 1e-6,
                fields=pairs.view([("re", "<i2"), ("im", "<i2")])).items():
            with self.subTest(name):
                self.assert_starts(self.save("x.npy", saved(np.save, array)), *GIVEN)

    def test_counts_stored_as_floats_are_not_called_clipped(self):
        path = self.save("x.npy", saved(np.save, np.tile(self.x * 32768, 3)))
        status = records(self.succeed("decode", path).stdout, "status")[0]
        self.assertAlmostEqual(status["level_dbfs"],
                               records(cell().output, "status")[0]["level_dbfs"], delta=3)

    def test_npz_with_its_rate_and_frequency(self):
        for write in (np.savez, np.savez_compressed):
            path = self.save("x.npz", saved(write, fs=RATE, iq=self.x, center_freq=806e6))
            self.assertEqual(self.assert_starts(path, "--quiet").stderr, "")
            self.assert_at_806_mhz(path)
        path = self.save("x.npz", saved(np.savez, iq=self.x, noise=np.ones(2 * len(self.x), "c8")))
        self.assert_starts(path, "--variable", "iq")
        self.refuse(2, "nothing called q.*noise.npy", "decode", path, "--variable", "q")

    def test_refusals(self):
        whole = saved(np.save, self.x)
        for content, pattern in (
                (whole[:-1], "cut short: its header promises"), (whole[:30], "header is cut"),
                (whole.replace(b"(76800,), }     ", b"(9999999999,), }"), "cut short"),
                (saved(np.save, np.zeros((99, 3))), "3 real columns"),
                (saved(np.save, np.array([{}], object)), r"type \|O"),
                (saved(np.save, 7), "only 1 values")):
            with self.subTest(pattern):
                self.refuse(2, pattern, "decode", self.save("x.npy", content), *GIVEN)
        self.refuse(2, "cut short", "decode", "-", *GIVEN, input=whole[:-8])


class Matlab(Container):
    def test_variables_of_every_kind(self):
        x, pairs = self.x, self.pairs
        for name, variables in dict(
                row=dict(y=x), beside_time=dict(t=np.arange(len(x)) / RATE, y=x.astype("c16")),
                antennas=dict(y=np.c_[x, x]), pairs=dict(y=pairs), rows=dict(y=pairs.T / 1.0),
                parts=dict(Q=pairs[:, 1], I=pairs[:, 0], note="text"),
                nested=dict(a=dict(b=np.array([np.eye(2), dict(iq=x)], object)))).items():
            for compressed in (False, True):
                with self.subTest(name, compressed=compressed):
                    content = saved(savemat, variables, do_compression=compressed)
                    self.assert_starts(self.save("x.mat", content), *GIVEN)

    def test_whole_doubles_that_matlab_stores_as_integers(self):
        def element(kind, body):
            return struct.pack(">II", kind, len(body)) + body + bytes(-len(body) % 8)

        i, q = (element(3, part.astype(">i2").tobytes()) for part in self.pairs.T)
        array = (element(6, struct.pack(">II", 0x806, 0)) +
                 element(5, struct.pack(">II", len(self.x), 1)) + element(1, b"y") + i + q)
        header = b"MATLAB 5.0 MAT-file".ljust(124) + b"\1\0MI"
        self.assert_starts(self.save("x.mat", header + element(14, array)))

    def test_the_rate_and_frequency_in_versions_4_and_5(self):
        for version in "45":
            path = self.save("x.mat", saved(savemat, dict(Y=self.x, Fs=RATE / 1, InputCenter=806e6),
                                            format=version))
            self.assertEqual(self.assert_starts(path, "--quiet").stderr, "")
            self.assert_at_806_mhz(path)
            self.assert_starts("-", input=gzip.compress(path.read_bytes(), 1))

    def test_version_7_3(self):
        path = self.folder / "x.mat"
        both = np.array([self.x, self.x]).view([("real", "<f4"), ("imag", "<f4")])
        with h5py.File(path, "w", userblock_size=512) as file:
            group = file.create_group("capture")
            group.attrs["MATLAB_class"] = np.array("struct", "S7")
            names = [np.array(list(name), "S1") for name in ("iq", "SampleRate")]
            group.attrs.create("MATLAB_fields", np.array(names, object),
                               dtype=h5py.vlen_dtype("S1"))
            group.create_dataset("iq", data=both, compression="gzip").attrs[
                "MATLAB_class"] = np.array("single", "S7")
            group.create_dataset("SampleRate", data=[[RATE / 1]]).attrs[
                "MATLAB_class"] = np.array("double", "S7")
        with open(path, "r+b") as file:
            file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
        self.assertEqual(self.assert_starts(path, "--quiet").stderr, "")
        self.refuse(2, "cut short or damaged", "decode",
                    self.save("cut.mat", path.read_bytes()[:-999]))

    def test_the_choice_among_arrays(self):
        path = self.save("x.mat",
                         saved(savemat, dict(s=dict(rx=self.x), tx=np.ones(10 ** 5, "c8"))))
        self.refuse(3, "reading tx, the largest", "decode", path, *GIVEN)
        self.assert_starts(path, "--variable", "s.rx")
        self.refuse(2, "no array of numbers called z", "decode", path, "--variable", "z")

    def test_refusals(self):
        plain = saved(savemat, dict(y=self.x))
        packed = saved(savemat, dict(y=self.x), do_compression=True)
        for content, pattern in (
                (plain[:-9], "cut short"), (packed[:-9], "cut short"), (plain[:60], "cut short"),
                (saved(savemat, dict(y=self.x), format="4")[:-1], "cut short"),
                (plain.replace(struct.pack("<ii", 1, len(self.x)), b"\xff\xff\xff\x7f" * 2),
                 "size and contents disagree"),
                (packed[:999] + bytes(99) + packed[1098:], "does not inflate"),
                (saved(savemat, dict(y="text")), "no array of numbers")):
            with self.subTest(pattern):
                self.refuse(2, pattern, "decode", self.save("x.mat", content))
        self.refuse(2, "set TMPDIR", "decode", self.save("x.mat", packed),
                    env={**os.environ, "TMPDIR": str(self.folder / "none")})


class Instruments(Container):
    def test_sdrangel(self):
        for header, samples in ((sdriq_header(16, 10 ** 9), self.pairs),
                                (sdriq_header(24, 10 ** 12), self.pairs.astype("<i4") << 8)):
            path = self.save("x.sdriq", header + samples.tobytes())
            first = records(self.assert_starts(path).stdout)[0]
            self.assertAlmostEqual(first["utc"] - first["time"], 1e9, places=4)
            self.assert_at_806_mhz(path)
        old = self.save("x.sdriq", struct.pack("<IxxxxQQ", RATE, 0, 0) + self.pairs.tobytes())
        self.assertIn("fails its CRC", self.assert_starts(old).stderr)

    def test_rohde_and_schwarz(self):
        for name, values, channels in (("float32", self.x, 1), ("int16", self.pairs, 1),
                                       ("float64", np.c_[self.x, self.x].astype("c16"), 2)):
            members = [(f"x.{name}", values.tobytes()), ("x.xslt", b"<x/>"),
                       ("x.xml", iq_tar_xml(len(values), name, channels=channels))]
            self.assert_at_806_mhz(self.save("x.iq.tar", tar(*members)))
            self.assert_starts("-", input=gzip.compress(tar(*members[::-1]), 1))

    def test_iq_tar_refusals(self):
        count, data = len(self.x), ("x.float32", self.x.tobytes())
        for content, pattern in (
                (tar(("x.xml", iq_tar_xml(count)), data)[:99999], "cut short"),
                (tar(("x.xml", iq_tar_xml(count + 1)), data), "inconsistent"),
                (tar(("x.xml", iq_tar_xml(count, kind="polar")), data), "polar values"),
                (tar(("x.xml", iq_tar_xml(count)[:-9]), data), "not well-formed"),
                (tar(("x.xml", iq_tar_xml(count))), "not its samples")):
            with self.subTest(pattern):
                self.refuse(2, pattern, "decode", self.save("x.iq.tar", content))

    def test_a_sound_file_that_is_not_wav(self):
        header = struct.pack(">4s5I", b".snd", 24, self.pairs.nbytes, 3, RATE, 2)
        self.assert_starts("-", input=header + self.pairs.astype(">i2").tobytes())

    def test_what_is_not_read_is_named(self):
        for start, pattern in ((b"TDSm", "TDMS.*nptdms"), (b"\x89HDF\r\n\x1a\n", "HDF5.*h5py"),
                               (b"IT++\3\0\0\0", r"IT\+\+.*itload")):
            path = self.save("x", start + self.pairs.tobytes())
            self.refuse(2, pattern, "decode", path, *GIVEN)
        self.assert_starts(path, *GIVEN, "--format", "cs16")
        self.refuse(2, "save it as CSV", "decode",
                    self.save("x.xlsx", zipped(("[Content_Types].xml", "<x/>"))))


class Packed(Container):
    def test_every_compression_by_name_and_through_a_pipe(self):
        def zstd(content):
            return subprocess.check_output(["zstd", "-c"], input=content)

        raw = self.pairs.tobytes()
        for ending, pack in dict(gz=gzip.compress, xz=lambda b: lzma.compress(b, preset=0),
                                 zst=zstd, bz2=bz2.compress).items():
            with self.subTest(ending):
                path = self.save(f"x_1920k.cs16.{ending}", pack(raw[:9999]) + pack(raw[9999:]))
                self.assertEqual(self.assert_starts(path, "--quiet").stderr, "")
                self.assert_starts("-", input=pack(saved(np.save, self.pairs.T.copy())))
                self.refuse(2, "cut short or damaged", "decode",
                            self.save(path.name, pack(raw)[:-999]))

    def test_sigmf_packed_in_each_way(self):
        members = ("x/x.sigmf-data", self.pairs.tobytes()), ("x/x.sigmf-meta", metadata().encode())
        self.assert_starts(self.save("a.sigmf.gz", gzip.compress(tar(*members), 1)))
        self.assert_starts(self.save("a.zip", zipped(*members)))
        self.save("x.sigmf-data.gz", gzip.compress(self.pairs.tobytes(), 1))
        self.save("x.sigmf-meta", metadata())
        for name in ("x.sigmf-meta", "x.sigmf-data.gz"):
            self.assertEqual(self.assert_starts(self.folder / name, "--quiet").stderr, "")

    def test_archives_longer_than_a_streams_head(self):
        samples = self.pairs.tobytes() + bytes(11 << 20)
        members = [("x.sigmf-meta", metadata().encode()), ("x.sigmf-data", samples)]
        nowhere = {**os.environ, "TMPDIR": str(self.folder / "none")}
        self.assert_starts("-", input=tar(*members), env=nowhere)
        self.assert_starts("-", input=tar(("x_1920k.cs16", samples)), env=nowhere)
        self.assert_starts("-", input=tar(*members[::-1]))

    def test_one_recording_among_other_files(self):
        members = ("README", b"Taken on the roof"), ("a/x.npy", saved(np.save, self.x))
        self.assert_starts(self.save("x.tar", tar(*members)))
        self.assert_starts("-", input=zipped(*members))

    def test_limits(self):
        content = self.pairs.tobytes()
        for _ in range(6):
            content = zipped(("x", content))
        self.refuse(2, "packed more than 4 times", "decode", self.save("x.zip", content))
        vast = saved(np.lib.format.write_array_header_1_0,
                     dict(descr="<f8", fortran_order=False, shape=(2, 1 << 32)))
        self.refuse(2, "limit of 16 GiB", "decode", "-", input=vast + bytes(9999))


class Guessing(Container):
    def test_the_best_reading_is_taken(self):
        clipped = np.clip(np.round(self.pairs / self.pairs.std() * 200), -128, 127).astype("i1")
        for name, values in dict(
                cf64=self.x.astype("<c16"), cf64_be=self.x.astype(">c16"),
                cf32_be=self.x.astype(">c8"), cs16_be=self.pairs.astype(">i2"),
                cs32=self.pairs.astype("<i4") << 8, cs16=self.pairs & -256).items():
            with self.subTest(name):
                done = self.assert_starts(self.save("x.bin", values.tobytes()))
                self.assertIn(f"--rate 1.92M --format {name}\n", done.stderr)
                self.assert_starts(self.folder / "x.bin", *GIVEN, "--format", name)
        for options in ((), GIVEN):
            done = self.succeed("decode", self.save("x.bin", clipped.tobytes()), *options)
            self.assertIn("--format cs8\n", done.stderr)
            self.assertLessEqual(set(dci_keys(done.stdout)), set(cell().truth))
        done = self.succeed("decode", self.save("x.cs8", clipped.tobytes()), *GIVEN, "--quiet")
        self.assertNotIn("cu8", done.stderr)

    def test_an_ending_or_a_byte_order_that_is_wrong(self):
        self.assert_starts(self.save("x.cf32", self.x.astype("c16").tobytes()), *GIVEN)
        self.assert_starts(self.save("x", self.pairs.astype(">i2").tobytes()), "--format", "cs16")

    def test_samples_that_start_like_text(self):
        start = np.arange(400, dtype="<i2") % 7 + 50
        self.assert_starts(self.save("x.cs16", start.tobytes() + self.pairs.tobytes()), *GIVEN)

    def test_a_wild_sample_does_not_hide_the_rate(self):
        path = self.save("x.bin", np.r_[np.complex64(2.2e8), self.x].tobytes())
        self.assertIn("--rate 1.92M --format cf32", self.succeed("decode", path).stderr)

    def test_no_option_is_advised_for_a_file_that_is_too_short(self):
        done = self.refuse(2, "too short", "decode",
                           self.save("x.npy", saved(np.save, self.x[:999])))
        self.assertNotIn("--", done.stderr)


if __name__ == "__main__":
    unittest.main()
