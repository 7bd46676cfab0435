"""doctor's report. Its CPU line depends on the machine, and is judged in test_doctor_verdicts.c."""
import re
import unittest
from pathlib import Path

from command import run
from mock_radio import RATE, TRANSFER_END, RadioTest, simulate

RTL_SDR = ("0bda:2838", 480)


class Doctor(RadioTest):
    def examine(self, *options, usb=None, seconds=0.4, **settings):
        """Returns the report, and the topics that are not well."""
        done = run("doctor", "--rate", RATE, "--duration", seconds, *options,
                   env={**self.mock(**settings), **(usb or {})})
        self.assertEqual(done.returncode, int("\nFAULT" in done.stdout), done.stderr)
        self.assertRegex(done.stdout, r"CPU +a simulated .* takes \d+ % of a core")
        ailing = re.findall(r"^(warn|FAULT) +(.{13})", done.stdout, re.M)
        return done.stdout, {topic.strip(): mark for mark, topic in ailing if "CPU" not in topic}

    def test_a_healthy_radio(self):
        usb = self.usb(("1d50:6089", 480), ("0403:601f", 5000, "FT601"))
        report, ailing = self.examine("--earfcn", 6300, attached="hackrf", usb=usb)
        self.assertEqual(ailing, {})
        for line in (r"Modules .*hackrf \d", r"USB +HackRF One \(1d50:6089\)", "ok +Permissions",
                     "Firmware +version 2022.09.1", "ok +USB speed +480", "1.92 MS/s held",
                     r"ok +Level +-\d", "ok +Cell +PCI 212, 1.4 MHz"):
            self.assertRegex(report, line)
        self.assertNotIn("Lime", report)
        self.assertNotIn("5e71a1", report, "the serial number")

    def test_a_b210_on_usb_2_that_loses_samples(self):
        report, ailing = self.examine("--device", "driver=uhd", usb=self.usb(("2500:0020", 480)),
                                      faults=f"overflow@{TRANSFER_END}+0.01")
        self.assertEqual(ailing, {"USB speed": "warn", "Stream": "FAULT"})
        self.assertRegex(report, "(?s)fpga_version 16.0.*Use a USB 3 port.*lost 1 time")

    def test_a_loss_that_only_the_cell_shows(self):
        _, ailing = self.examine("--device", "driver=plutosdr", seconds=0.5,
                                 faults="overflow@0.2+0.0137")
        self.assertEqual(ailing, {"Stream": "warn"})

    def test_levels(self):
        for gain, unity, advice in (50, 30, "Lower --gain"), (10, 60, "Raise --gain"):
            report, ailing = self.examine("--device", "driver=uhd", "--gain", gain, unity=unity)
            self.assertEqual(ailing.get("Level"), "warn")
            self.assertIn(advice, report)

    def test_a_crystal_that_is_out(self):
        air = self.folder / "off.cs16"
        simulate(air, "--prb", 6, "--duration", 0.4, "--ppm", 50, "--cfo", -40300)
        report, ailing = self.examine("--device", "driver=rtlsdr", air=air)
        self.assertEqual(ailing, {"Crystal": "warn"})
        self.assertIn("--ppm 50", report)

    def test_a_radio_that_is_closed_to_the_user_and_claimed_by_the_kernel(self):
        usb = self.usb(RTL_SDR)
        root = Path(usb["DCISCOPE_USB_ROOT"])
        (root / "dev/bus/usb/001/002").unlink()
        (root / "sys/bus/usb/devices/1-2:1.0").mkdir()
        (root / "sys/bus/usb/devices/1-2:1.0/driver").symlink_to("../drivers/dvb_usb_rtl28xxu")
        report, ailing = self.examine(usb=usb, attached="none")
        self.assertEqual(ailing, {"Permissions": "FAULT", "Driver": "warn", "Radio": "FAULT"})
        self.assertRegex(report, "(?s)60-dciscope.rules.*blacklist dvb_usb_rtl28xxu")

    def test_a_radio_without_its_module(self):
        broken = self.folder / "libbroken.so"
        broken.write_text("not a library")
        report, ailing = self.examine(usb={**self.usb(RTL_SDR), "SOAPY_SDR_PLUGIN_PATH": broken})
        self.assertEqual(ailing, {"Modules": "warn", "Driver": "FAULT", "Radio": "FAULT"})
        self.assertIn("apt install soapysdr-module-rtlsdr", report)

    def test_mistakes(self):
        for pattern, *options in [("not both", "--earfcn", 1, "--freq", "1G"),
                                  ("uplink", "--earfcn", 19300), ("1815M", "--freq", 1815)]:
            self.refuse(2, pattern, "doctor", "--device", "driver=uhd", *options, env=self.mock())
            self.assertEqual(self.log.read_text(), "")


if __name__ == "__main__":
    unittest.main()
