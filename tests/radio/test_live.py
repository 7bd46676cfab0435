"""What live chooses by itself, what it refuses, and what it records."""
import json
import resource
import socket
import time
import unittest

from command import dci_keys, records, run, wait_until
from mock_radio import LIVE, RATE, TRANSFER_END, RadioTest, short_cell, simulate

BRIEFLY = ["live", "--publish", "off", "--duration", 0.002]


class Choices(RadioTest):
    def set_up(self, *options, **settings):
        """Too short to find a cell."""
        return self.refuse(3, "using ", *BRIEFLY, *options, env=self.mock(**settings)).stderr

    def test_the_one_radio_is_chosen_and_the_network_left_alone(self):
        messages = self.set_up("--earfcn", 1300, attached="uhd")
        self.assertIn("using B210 (driver=uhd,serial=M0): 23.04 MS/s, cs16, 1815 MHz, antenna RX2",
                      messages)
        self.assertIn("num_recv_frames=512", self.calls("open")[0])
        for search in self.calls("find"):
            self.assertRegex(search,
                             "driver=(uhd.*type=b200|lime|hackrf|rtlsdr|airspy|bladerf|sdrplay)")

    def test_several_radios_are_listed(self):
        self.refuse(2, r"2 radios.*--device driver=lime,serial=11E5 \(LimeSDR.*driver=rtlsdr",
                    *LIVE, env=self.mock(attached="lime rtlsdr"))
        self.assertEqual(self.calls("start"), [])
        self.assertIn("R820T", self.set_up("--earfcn", 6300, "--device", "serial=00000001"))

    def test_a_sound_card_is_no_radio(self):
        self.refuse(2, "no radio was found", *LIVE, env=self.mock(attached="none"))

    def test_the_user_has_the_last_word(self):
        messages = self.set_up("--freq", "1G", "--device", "driver=lime", "--antenna", "lnah",
                               "--gain", 20, "--format", "cf32", "--rate", "7.68M", "--ppm", -50)
        self.assertIn("7.68 MS/s, cf32, 1000 MHz, antenna LNAH, gain 20 dB", messages)
        self.assertAlmostEqual(float(self.calls("frequency")[0]), 1000.05e6, delta=5)

    def test_mistakes_are_found_before_the_radio_is_opened(self):
        (self.folder / "old.sigmf-data").write_text("precious")
        with socket.create_server(("127.0.0.1", 0)) as taken:
            for pattern, *options in [
                    ("needs --earfcn or --freq",),
                    ("not both", "--earfcn", 1, "--freq", "1G"),
                    ("its downlink is 1300", "--earfcn", 19300),
                    ("no band's", "--earfcn", 5000),
                    ("1815M", "--freq", 1815),
                    ("--gain takes auto", "--earfcn", 1, "--gain", "high"),
                    ("--channels takes", "--earfcn", 1, "--channels", 3),
                    ("--force", "--earfcn", 1, "--record", self.folder / "old"),
                    ("nowhere", "--earfcn", 1, "--record", self.folder / "nowhere/new"),
                    ("name no driver", "--earfcn", 1, "--device", "type=b200"),
                    ("in use", "--earfcn", 1, "--publish", taken.getsockname()[1])]:
                with self.subTest(pattern):
                    done = run(*BRIEFLY, "--device", "driver=uhd", *options, env=self.mock())
                    self.assertRegex(done.stderr, pattern)
                    self.assertIn(done.returncode, (1, 2) if pattern == "in use" else (2,))
                    self.assertEqual(self.log.read_text(), "")
        self.assertEqual((self.folder / "old.sigmf-data").read_text(), "precious")

    def test_what_the_radio_cannot_do_is_named(self):
        for pattern, *options in [("tunes from 24 to 1764 MHz", "--freq", "2655M"),
                                  ("samples at .* to 3.2 MS/s", "--rate", "15.36M"),
                                  ("gain from 0 to 49.6", "--gain", 60),
                                  ("no antenna 'RX2'; it has RX", "--antenna", "RX2"),
                                  ("1 receive channel", "--channels", 2),
                                  ("does not offer CU8", "--format", "cu8"),
                                  ("no driver 'absent'", "--device", "driver=absent")]:
            with self.subTest(pattern):
                self.refuse(2, pattern, *LIVE, "--device", "driver=rtlsdr", *options,
                            env=self.mock())


class Reception(RadioTest):
    def test_live_gives_the_same_dcis_as_decode(self):
        before = time.time()
        text = self.live("uhd").stdout
        self.assertEqual(dci_keys(text), dci_keys(self.decoded))
        self.assertTrue(before - 0.01 <= records(text, "dci")[0]["utc"] <= time.time() + 0.1)

    def test_two_channels(self):
        both = self.folder / "both.cs16"
        simulate(both, "--prb", 6, "--channels", 2, "--snr", 3, "--duration", 0.3)
        expected = dci_keys(run("decode", both, "--rate", RATE, "--channels", 2).stdout)
        self.assertGreater(len(expected), 50)
        for driver, start in ("uhd", "timed"), ("lime", "now"), ("bladerf", "now"):
            done = self.live(driver, "--channels", 2, seconds=0.3, air=both, air_channels=2)
            self.assertEqual(dci_keys(done.stdout), expected)
            self.assertEqual(self.calls("start"), [start])

    def test_gain_finds_the_signal_from_either_side(self):
        for driver, unity in ("uhd", 14), ("hackrf", 84), ("rtlsdr", 8), ("bladerf", 50):
            with self.subTest(driver):
                done = self.live(driver, unity=unity)
                gain = float(done.stderr.split("gain settled at ")[1].split()[0])
                self.assertAlmostEqual(gain, unity - 1, delta=7)
                self.assert_no_false_dci(done.stdout)
                self.assert_decodes(done.stdout, 600, 990)
                self.assertNotIn("clipping", done.stderr)

    def test_clipping_at_a_given_gain_is_reported(self):
        done = self.live("uhd", "--gain", 50, seconds=0.3, unity=35)
        self.assertEqual(done.stderr.count("the radio is clipping"), 1)
        self.assertEqual(self.calls("gain"), ["50"])

    def test_a_cell_too_wide_for_the_radio(self):
        done = self.refuse(4, "does not cover", *LIVE, "--device", "driver=rtlsdr",
                           "--duration", 1, env=self.mock(air=short_cell(25), air_rate=7.68e6,
                                                          air_freq=806e6, loop=1))
        self.assertEqual(records(done.stdout, "cell")[0]["n_prb"], 25)


class Recording(RadioTest):
    def test_it_decodes_to_the_same_dcis_with_its_gaps_marked(self):
        name = self.folder / "site"
        for driver in "uhd", "hackrf":
            text = self.live(driver, "--record", name, "--force", seconds=0.8,
                             faults=f"overflow@{TRANSFER_END}+0.0137").stdout
            again = self.succeed("decode", name.with_suffix(".sigmf-meta")).stdout
            self.assertEqual(dci_keys(again), dci_keys(text))
            self.assertEqual(len(records(again, "gap")), 1)
            captures = json.loads(name.with_suffix(".sigmf-meta").read_text())["captures"]
            self.assertEqual([c["core:sample_start"] for c in captures], [0, 524288])
            self.assertEqual(captures[0]["core:frequency"], 806e6)

    def test_it_has_the_frequency_that_the_radio_went_to(self):
        meta = self.folder / "site.sigmf-meta"
        self.live("uhd", "--record", meta, seconds=0.1, detune=12000)
        self.assertEqual(json.loads(meta.read_text())["captures"][0]["core:frequency"], 806.012e6)

    def test_it_is_readable_after_a_kill(self):
        data = self.folder / "site.sigmf-data"
        process = self.start(*LIVE, "--device", "driver=uhd", "--rate", RATE, "--record", data,
                             "--output", "none", env=self.mock())
        wait_until(lambda: data.exists() and data.stat().st_size > 0.3 * RATE * 4)
        process.kill()
        process.wait()
        self.assert_decodes(self.succeed("decode", data).stdout, 10, 290)

    def test_decoding_outlasts_a_full_disk(self):
        data = self.folder / "site.sigmf-data"
        limit = int(0.3 * RATE * 4) + 1
        done = self.refuse(1, "decoding goes on", *LIVE, "--device", "driver=uhd", "--rate", RATE,
                           "--record", data, "--duration", 1, env=self.mock(), preexec_fn=lambda:
                           resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
        self.assertEqual(dci_keys(done.stdout), dci_keys(self.decoded))
        self.assert_decodes(self.succeed("decode", data).stdout, 10, 290)


if __name__ == "__main__":
    unittest.main()
