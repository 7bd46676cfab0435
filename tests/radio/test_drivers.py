"""Each driver's traps: Debian's modules over the stand-ins, and mocks of the rest."""
import unittest

from command import dci_keys, records
from mock_radio import LIVE, RATE, RadioTest, short_cell

B210 = "2500:0020"


class Drivers(RadioTest):
    def set_up(self, device, *options, usb=(), **settings):
        """Too short to find a cell. Returns the messages."""
        air = {"air": short_cell(6), **settings}
        return self.refuse(3, "using ", *LIVE, "--buffer", 20, "--duration", 0.002, "--device",
                           device, *options, env={**self.mock(**air), **self.usb(*usb)}).stderr

    def receive(self, device, n_prb, air_rate, *options):
        """The cell is decoded at the rate that live chooses. Returns the messages."""
        done = self.succeed(*LIVE, "--buffer", 1000, "--duration", 0.07, "--device", device,
                            *options, env=self.mock(air=short_cell(n_prb), air_rate=air_rate,
                                                    air_freq=806e6, loop=1))
        sent = set(dci_keys(short_cell(n_prb).with_suffix(".truth").read_text()))
        found = set(dci_keys(done.stdout))
        self.assertEqual(found - sent, set())
        self.assertGreater(len(found), 0.7 * len(sent))
        self.assertEqual(records(done.stdout, "gap"), [])
        return done.stderr


class Rates(Drivers):
    def test_a_b210_decodes_a_20_mhz_cell(self):
        self.assertIn("23.04 MS/s", self.receive("driver=uhd", 100, 30.72e6))

    def test_a_b210_takes_rates_above_its_list(self):
        self.assertIn("61.44 MS/s", self.set_up("driver=uhd", "--rate", "61.44M"))
        self.assertIn("30.72 MS/s", self.set_up("driver=uhd", "--rate", "30.72M", "--channels", 2))
        self.assertIn("23.04 MS/s", self.set_up("driver=dciscope,tap:driver=uhd"))
        self.refuse(2, "samples at .* to 30.72 MS/s", *LIVE, "--device", "driver=uhd", "--rate",
                    "46.08M", "--channels", 2, env=self.mock())

    def test_a_b210_keeps_a_master_clock_that_is_given(self):
        self.assertIn(" 25 MS/s", self.set_up("driver=uhd,master_clock_rate=50e6"))

    def test_an_n210_decimates_evenly(self):
        self.assertIn(" 25 MS/s", self.set_up("driver=uhd", usrp="N210", usb=[(B210, 480)]))
        self.assertEqual(self.calls("decimation"), ["4"])

    def test_a_pluto_gets_what_its_link_carries(self):
        self.assertIn("5.76 MS/s", self.receive("driver=plutosdr", 25, 7.68e6))

    def test_a_pluto_that_is_told_more_gets_a_warning_and_a_wide_filter(self):
        self.assertIn("expect lost samples", self.set_up("driver=plutosdr", "--rate", "23.04M"))
        self.assertEqual(self.calls("bandwidth"), ["23040000"])

    def test_a_usb_3_radio_on_a_usb_2_port(self):
        for driver, usb_id, rate in (("uhd", B210, 7.68), ("lime", "1d50:6108", 9.6),
                                     ("bladerf", "2cf0:5250", 7.68)):
            self.assertRegex(self.set_up(driver, usb=[(usb_id, 480)]),
                             f"(?s)USB 2 carries.* {rate} MS/s")
            self.assertIn("23.04 MS/s", self.set_up(driver, usb=[(usb_id, 5000)]))


class RealModules(Drivers):
    def test_each_decodes_at_the_rate_chosen_for_it(self):
        for driver, chosen, call, value in [
                ("hackrf", "19.2 MS/s, cs8", "bandwidth", "20000000"),
                ("rtlsdr", "1.92 MS/s, cs8", "agc", "0"),
                ("airspy", "10 MS/s, cs16", "agc", "0"),
                ("bladerf", "23.04 MS/s, cs16", "buffered", "2097152"),
                ("lime", "23.04 MS/s, cs16, 806 MHz, antenna LNAL", "link_bits", "12")]:
            with self.subTest(driver):
                self.assertIn(chosen, self.receive(driver, 6, RATE))
                self.assertEqual(self.calls(call)[-1], value)

    def test_an_rtl_sdr_has_no_gap_and_keeps_time(self):
        text = self.live("rtlsdr", seconds=0.5).stdout
        self.assertEqual(records(text, "gap"), [])
        self.assert_decodes(text, 10, 490)
        self.assert_time_kept(text)


class Gain(Drivers):
    def test_an_sdrplays_gain_rises_with_the_number(self):
        gains = []
        for gain in 0, 10, 30, 45:
            self.set_up("driver=sdrplay", "--gain", gain)
            gains.append(float(self.calls("gain")[-1]))
        self.assertEqual(gains, sorted(set(gains)))

    def test_an_sdrplays_automatic_gain_finds_the_signal(self):
        for unity in -5, -65:
            done = self.succeed(*LIVE, "--device", "driver=sdrplay", "--rate", "2.4M", "--duration",
                                0.8, env=self.mock(air=short_cell(6), air_freq=806e6, loop=1,
                                                   unity=unity))
            self.assertAlmostEqual(float(self.calls("gain")[-1]), unity - 3, delta=8)
            self.assertNotIn("clipping", done.stderr)

    def test_a_hackrfs_amplifier_stays_off(self):
        self.live("hackrf", seconds=0.6, unity=95)
        self.assertGreater(float(self.calls("gain")[-1]), 80)
        self.assertNotIn("14", self.calls("AMP"))

    def test_an_airspys_stages_rise_together(self):
        self.set_up("driver=airspy")
        self.assertEqual([self.calls(stage) for stage in ("LNA", "MIX", "VGA")],
                         [["8"], ["8"], ["7"]])


class Retuning(RadioTest):
    def scan(self, driver, cells, *options):
        """`cells` gives the PCI at each frequency, in MHz."""
        env = self.mock(air=":".join(str(short_cell(6, pci)) for pci in cells.values()), loop=1,
                        air_freq=":".join(f"{mhz}e6" for mhz in cells), rewind=1)
        found = records(self.succeed("scan", "--device", driver, *options, env=env).stdout)
        self.assertEqual(sorted((c["frequency_hz"] / 1e6, c["pci"]) for c in found),
                         sorted(cells.items()))

    def test_a_hackrf_scans_band_3(self):
        self.scan("hackrf", {1815: 301, 1842.5: 77}, "--band", 3)

    def test_an_rtl_sdr_scans(self):
        self.scan("rtlsdr", {806: 301, 808.5: 77}, "--freq", "804M:810M")

    def test_an_airspy_scans(self):
        self.scan("airspy", {796: 301, 811: 77}, "--freq", "792M:814M")

    def test_a_bladerf_and_a_limesdr_scan(self):
        for driver in "bladerf", "lime":
            self.scan(driver, {796: 301, 801: 77}, "--freq", "795M:802M", "--rate", "3.84M")


if __name__ == "__main__":
    unittest.main()
