"""The module under a host that sanitizers can watch: dciscope live."""
import unittest

from command import dci_keys, free_port, records
from mock_radio import LIVE, RATE, RadioTest
from subscriber import Subscriber


class ModuleUnderLive(RadioTest):
    def test_the_tap_and_its_host_decode_the_same(self):
        endpoint = f"tcp://127.0.0.1:{free_port()}"
        subscriber = Subscriber(self, endpoint)
        gate = self.folder / "gate"
        process = self.start(*LIVE, "--rate", RATE, "--duration", 1, "--device",
                             f"driver=dciscope,tap:driver=uhd,buffer=12000,publish={endpoint}",
                             env=self.mock(short=1, gate=gate))
        subscriber.wait_connected()
        gate.touch()
        text, messages = process.communicate()
        self.assertEqual(process.returncode, 0, messages)
        expected = dci_keys(self.decoded)
        self.assertEqual(dci_keys(text.decode()), expected)
        self.assertEqual(dci_keys(subscriber.read_dcis(len(expected))), expected)

    def test_a_recording_ends_the_run(self):
        done = self.succeed(*LIVE, "--device", f"driver=dciscope,file={self.air},rate={RATE}")
        self.assertEqual(dci_keys(done.stdout), dci_keys(self.decoded))

    def test_a_loop_is_a_gap(self):
        done = self.succeed(*LIVE, "--duration", 1.3, "--format", "cs8", "--device",
                            f"driver=dciscope,file={self.air},rate={RATE},loop=1")
        self.assertEqual([gap["reason"] for gap in records(done.stdout, "gap")], ["timestamp"])
        self.assert_no_false_dci(done.stdout)
        self.assertGreater(records(done.stdout, "dci")[-1]["time"], 1.25)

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
                              ("No devices found", "tap:driver=uhd")]:
            with self.subTest(args):
                self.refuse(2, pattern, *LIVE, "--device", f"driver=dciscope,{args}",
                            env=self.mock(attached="none"))


if __name__ == "__main__":
    unittest.main()
