"""The module under programs that are not ours: SoapySDRUtil and SoapySDR's Python bindings."""
import os
import subprocess
import time
import unittest
from pathlib import Path

import numpy
import SoapySDR
from command import dci_keys, records, wait_until
from mock_radio import MODULES, RATE, RadioTest, short_cell, simulate
from SoapySDR import SOAPY_SDR_RX as RX
from SoapySDR import SOAPY_SDR_TIMEOUT, SOAPY_SDR_TX
from subscriber import Subscriber


class Host(RadioTest):
    def open(self, args, **settings):
        os.environ["MOCK_RADIO"] = self.mock(fresh=time.monotonic(), **settings)["MOCK_RADIO"]
        self.device = SoapySDR.Device(
            f"driver=dciscope,publish=tcp://127.0.0.1:*,buffer=12000,{args}")
        self.addCleanup(self.device.close)
        self.subscriber = Subscriber(self, self.device.readSensor("lte_endpoint"))
        self.device.setSampleRate(RX, 0, RATE)

    def begin(self, form):
        self.size = SoapySDR.formatToSize(form)
        self.stream = self.device.setupStream(RX, form)
        self.assertEqual(self.device.activateStream(self.stream), 0)

    def read(self, seconds, rate=RATE):
        samples = numpy.zeros(round(seconds * rate) * self.size, numpy.uint8)
        at = 0
        while at < len(samples):
            got = self.device.readStream(self.stream, [samples[at:]],
                                         (len(samples) - at) // self.size).ret
            self.assertGreaterEqual(got, SOAPY_SDR_TIMEOUT)
            at += max(got, 0) * self.size
        return samples

    def end(self):
        self.device.deactivateStream(self.stream)
        self.device.closeStream(self.stream)

    def await_sensor(self, key, value):
        wait_until(lambda: self.device.readSensor(key) == value, f"{key} to be {value}")


class Tap(Host):
    def test_samples_pass_unchanged_and_give_the_same_dcis(self):
        sent = numpy.fromfile(self.air, numpy.int16)
        expected = dci_keys(self.decoded)
        for form, kind, scale in ("CS16", "i2", 1), ("CF32", "f4", 32768), ("CF64", "f8", 32768):
            with self.subTest(form):
                self.open(f"tap:driver=uhd,case={form}", short=1)
                self.begin(form)
                self.assertTrue(numpy.array_equal(self.read(1).view(kind) * scale, sent))
                self.end()
                self.assertEqual(dci_keys(self.subscriber.read_dcis(len(expected))), expected)

    def test_packed_samples_are_decoded(self):
        self.open("tap:driver=uhd")
        self.begin("CS12")
        self.read(0.3)
        self.end()
        self.assert_no_false_dci(self.subscriber.read_dcis(50))

    def test_another_format_still_reaches_the_host(self):
        self.open("tap:driver=mock")
        self.begin("CS32")
        self.assertTrue(self.read(0.01).any())
        self.assertEqual(self.device.readSensor("lte_state"), "format not decoded")
        self.end()

    def test_settings_are_forwarded_and_nothing_transmits(self):
        self.open("tap:driver=mock")
        self.device.setGain(RX, 0, 17)
        self.device.setAntenna(RX, 0, "LNAW")
        self.device.setFrequency(RX, 0, 806e6)
        self.device.writeSetting("oversampling", "4")
        self.assertEqual([self.calls(c) for c in ("gain", "antenna", "frequency", "setting")],
                         [["17"], ["LNAW"], ["806000000"], ["oversampling=4"]])
        self.assertEqual(self.device.getGain(RX, 0), 17)
        self.assertEqual(self.device.readSensor("temperature"), "41")
        self.assertEqual(self.device.getNumChannels(SOAPY_SDR_TX), 0)
        self.assertRaisesRegex(RuntimeError, "only receives", self.device.setupStream,
                               SOAPY_SDR_TX, "CS16")

    def test_a_transmit_stream_that_is_null_and_transmit_settings_go_nowhere(self):
        """As srsRAN uses a device. The mock aborts where UHD would crash."""
        self.open("tap:driver=uhd")
        self.assertEqual(self.device.activateStream(None), SoapySDR.SOAPY_SDR_NOT_SUPPORTED)
        self.assertEqual(self.device.deactivateStream(None), SoapySDR.SOAPY_SDR_NOT_SUPPORTED)
        self.assertGreater(self.device.getStreamMTU(None), 0)
        self.device.closeStream(None)
        self.device.setSampleRate(SOAPY_SDR_TX, 0, 5.76e6)
        self.device.setFrequency(SOAPY_SDR_TX, 0, 847e6)
        self.device.setGain(SOAPY_SDR_TX, 0, 70)
        self.assertEqual([self.calls(c) for c in ("rate", "tx_frequency", "gain")],
                         [["1920000"], [], []])

    def test_sensors_match_the_truth(self):
        self.open("tap:driver=uhd,hold=0,calibration=-50")
        self.begin("CS16")
        self.read(1)
        self.subscriber.read_until(lambda r: r["type"] == "subframe" and r["time"] > 0.99)
        plmn = records(self.decoded, "sib1")[0]["plmn"]
        self.assertEqual(self.device.readSensor("lte_cell"),
                         f"PCI 212, FDD, 1.4 MHz, 2 ports, PLMN {plmn}")
        load = numpy.mean([r["dl_prbs"] for r in records(self.decoded, "subframe")]) / 6
        self.assertAlmostEqual(float(self.device.readSensor("lte_load")), 100 * load, delta=3)
        users = {d["rnti"] for d in records(self.truth, "dci") if d["rnti_type"] == "c"}
        self.assertAlmostEqual(int(self.device.readSensor("lte_users")), len(users), delta=1)
        status = records(self.decoded, "status")[-1]
        for key, value in (("rsrp", status["rsrp_dbfs"] - 50), ("rsrq", status["rsrq_db"]),
                           ("rssi", status["rssi_dbfs"] - 50)):
            self.assertAlmostEqual(float(self.device.readSensor(f"lte_{key}")), value, delta=1.5)
        self.end()
        self.assertEqual(self.device.readSensor("lte_state"), "stopped")

    def test_sensors_count_transmissions_without_a_dci(self):
        air = self.folder / "sps.cs16"
        simulate(air, "--prb", 6, "--duration", 0.9, "--features", "sps", "--arrivals", 20)
        self.open("tap:driver=uhd", air=air)
        self.begin("CS16")
        self.read(0.9)
        text = self.subscriber.read_until(lambda r: r["type"] == "subframe" and r["time"] > 0.78)
        implicit = records(text, "implicit")
        self.assertGreater(len(implicit), 10)
        value = {key: float(self.device.readSensor(f"lte_{key}"))
                 for key in ("implicit", "ul_load", "total_ul_load")}
        self.assertAlmostEqual(value["implicit"], len(implicit), delta=0.25 * len(implicit))
        added = sum(len(r["prb"][0]) for r in implicit if r["link"] == "ul") / (6 * 780) * 100
        self.assertAlmostEqual(value["total_ul_load"] - value["ul_load"], added, delta=0.3 * added)
        self.end()

    def test_sensors_tell_cells_apart(self):
        self.open("tap:driver=uhd,cells=all,threads=2", loop=1, air_freq="804e6:806e6",
                  air=f"{short_cell(6, 11, 0.32)}:{short_cell(6, 22, 0.32)}")
        self.device.setSampleRate(RX, 0, 3.84e6)
        self.device.setFrequency(RX, 0, 805e6)
        self.begin("CS16")
        self.read(0.3, 3.84e6)
        wait_until(lambda: set(self.device.readSensor("lte_cells").split())
                   == {"11@-1000", "22@1000"})
        self.assertEqual([self.device.readSensor(f"lte_earfcn:{name}")
                          for name in ("11@-1000", "22@1000", "33@0")], ["6280", "6300", "-1"])
        self.assertIn("lte_load:22@1000", self.device.listSensors())
        self.device.setFrequency(RX, 0, 900e6)
        self.read(0.01, 3.84e6)
        self.end()
        text = "".join(self.subscriber.read_until(lambda r: r.get("reason") == "retune")
                       for _ in range(2))
        self.assertEqual({(g["pci"], g["earfcn"]) for g in records(text, "gap")},
                         {(11, 6280), (22, 6300)})

    def test_retunes_and_rate_changes_are_followed(self):
        air = self.folder / "short.cs16"
        simulate(air, "--prb", 6, "--duration", 0.4)
        self.open("tap:driver=uhd", air=air, air_freq=806e6, loop=1)
        self.device.setFrequency(RX, 0, 806e6)
        self.begin("CS16")
        self.read(0.2)
        self.await_sensor("lte_pci", "212")
        self.device.setFrequency(RX, 0, 806e6)
        self.read(0.1)
        self.device.setFrequency(RX, 0, 900e6)
        self.read(0.1)
        self.await_sensor("lte_state", "searching")
        self.device.setSampleRate(RX, 0, 250e3)
        self.read(0.01, 250e3)
        self.await_sensor("lte_state", "rate too low")
        self.device.setFrequency(RX, 0, 806e6)
        self.device.setSampleRate(RX, 0, 2.4e6)
        self.read(0.3, 2.4e6)
        self.end()
        text = self.subscriber.read_until(lambda r: r["type"] == "dci" and r["time"] > 0.5)
        retunes = [g["time"] for g in records(text, "gap") if g["reason"] == "retune"]
        self.assertEqual([round(t, 2) for t in retunes], [0.3, 0.4, 0.41])


class Sources(Host):
    def test_a_recording_keeps_its_pace_and_its_bytes(self):
        self.open(f"file={self.air},rate={RATE}")
        start = time.monotonic()
        self.begin("CS16")
        self.assertEqual(self.read(1).tobytes(), self.air.read_bytes())
        self.assertGreater(time.monotonic() - start, 0.99)
        after = self.device.readStream(self.stream, [numpy.zeros(20, numpy.int16)], 10)
        self.assertEqual(after.ret, 0)
        self.end()
        expected = dci_keys(self.decoded)
        self.assertEqual(dci_keys(self.subscriber.read_dcis(len(expected))), expected)

    def test_two_sources_are_two_devices(self):
        first = SoapySDR.Device(f"driver=dciscope,publish=off,file={self.air},rate=2M")
        second = SoapySDR.Device("driver=dciscope,publish=off,sim=1")
        self.assertEqual([d.getSampleRate(RX, 0) for d in (first, second)], [2e6, 15.36e6])
        first.close()
        second.close()

    def test_soapysdrutil(self):
        def util(*options):
            done = subprocess.run(["SoapySDRUtil", *options], capture_output=True, text=True,
                                  env=self.mock())
            return done.stdout + done.stderr
        self.assertIn("label = dciscope on B210",
                      util("--find=driver=dciscope,tap:driver=uhd"))
        self.assertIn("No devices found", util("--find=driver=dciscope"))
        probe = util("--probe=driver=dciscope,sim=1,publish=off")
        self.assertRegex(probe, "(?s)hardware=simulated cell.*lte_users.*15.36 MSps")

    def test_it_exports_nothing(self):
        module, = (p for folder in MODULES for p in Path(folder).glob("libdciscope*"))
        symbols = subprocess.run(["nm", "-D", "--defined-only", module], capture_output=True,
                                 check=True)
        self.assertEqual(symbols.stdout, b"")


if __name__ == "__main__":
    unittest.main()
