"""The module under a host that sanitizers can watch: dciscope live."""
import unittest

from command import dci_keys, records
from mock_radio import LIVE, RATE, RadioTest, milliseconds, short_cell
from subscriber import Subscriber


class ModuleUnderLive(RadioTest):
    def tap(self, driver, *options, **settings):
        """Returns the host's records, and a subscriber to the tap's."""
        endpoint = f"ipc://{self.folder}/{driver}"
        gate = self.folder / f"{driver}.gate"
        process = self.start(*LIVE, *options, "--device",
                             f"driver=dciscope,tap:driver={driver},buffer=60000,publish={endpoint}",
                             env=self.mock(gate=gate, **settings))
        subscriber = Subscriber(self, endpoint)
        gate.touch()
        text, messages = process.communicate()
        self.assertEqual(process.returncode, 0, messages)
        return text.decode(), subscriber

    def test_the_tap_and_its_host_decode_the_same(self):
        text, subscriber = self.tap("uhd", "--rate", RATE, "--duration", 1, short=1)
        expected = dci_keys(self.decoded)
        self.assertEqual(dci_keys(text), expected)
        self.assertEqual(dci_keys(subscriber.read_dcis(len(expected))), expected)

    def test_the_tap_on_debians_modules_has_no_gap_and_keeps_time(self):
        for driver in "rtlsdr", "hackrf", "airspy", "bladerf", "lime":
            with self.subTest(driver):
                resampled = {"air_freq": 806e6} if driver == "airspy" else {}
                _, subscriber = self.tap(driver, "--rate", 2.5e6 if resampled else RATE,
                                         "--duration", 0.4, **resampled)
                text = subscriber.read_until(lambda r: r["type"] == "subframe"
                                             and milliseconds(r) >= 350)
                self.assertEqual(records(text, "gap"), [])
                self.assertEqual(records(text, "cell")[0]["earfcn"], 6300)
                self.assert_no_false_dci(text)
                self.assert_decodes(text, 10, 350)
                self.assert_time_kept(text)

    def test_a_notice_goes_to_the_hosts_log(self):
        done = self.succeed(*LIVE, "--rate", RATE, "--duration", 0.5, "--device",
                            "driver=dciscope,tap:driver=uhd,buffer=60000",
                            env=self.mock(air=short_cell(6, 212, 0.04), loop=1))
        self.assertRegex(done.stderr, "driver: dciscope: .*(loop|repeat)")

    def test_a_recording_ends_the_run(self):
        done = self.succeed(*LIVE, "--device", f"driver=dciscope,file={self.air},rate={RATE}")
        self.assertEqual(dci_keys(done.stdout), dci_keys(self.decoded))

    def test_a_loop_is_a_gap(self):
        done = self.succeed(*LIVE, "--duration", 0.3, "--format", "cs8", "--device",
                            f"driver=dciscope,recording={short_cell(6, 212, 0.2)},rate={RATE},"
                            "loop=1")
        self.assertEqual([gap["reason"] for gap in records(done.stdout, "gap")], ["timestamp"])
        sent = dci_keys(short_cell(6, 212, 0.2).with_suffix(".truth").read_text())
        self.assertEqual(set(dci_keys(done.stdout)) - set(sent), set())
        self.assertGreater(records(done.stdout, "dci")[-1]["time"], 0.25)

    def test_the_simulator(self):
        done = self.succeed(*LIVE, "--duration", 0.1, "--buffer", 2000, "--device",
                            "driver=dciscope,sim=1")
        self.assertGreater(len(dci_keys(done.stdout)), 50)

    def test_mistakes(self):
        for pattern, args in [("one source", ""), ("one source", "sim=1,file=x"),
                              ("absent.cs16", f"file={self.folder}/absent.cs16,rate=2M"),
                              ("could block", "file=/dev/zero"),
                              ("rate= takes", "sim=1,rate=fast"), ("pci= takes", "sim=1,pci=504"),
                              ("rnti= takes", "sim=1,rnti=1+x"), ("loop= takes", "sim=1,loop=2"),
                              ("cells= takes", "sim=1,cells=0"),
                              ("threads= takes", "sim=1,threads=many"),
                              ("calibration= takes", "sim=1,calibration=300"),
                              ("No devices found", "tap:driver=uhd")]:
            with self.subTest(args):
                self.refuse(2, pattern, *LIVE, "--device", f"driver=dciscope,{args}",
                            env=self.mock(attached="none"))


if __name__ == "__main__":
    unittest.main()
