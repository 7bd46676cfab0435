"""What the radio tests share: a simulated signal, and the radios that receive it."""
import atexit
import functools
import json
import os
import signal
import subprocess
import tempfile
import threading
from pathlib import Path

from command import PATIENCE, CommandTest, dci_keys, records, run

RATE = 1.92e6
SECONDS = 1.0
# A moment at which every radio has just finished a USB transfer.
TRANSFER_END = 4 * 131072 / RATE
# Room for the whole signal many times over, so that a slow machine sheds nothing.
LIVE = ["live", "--freq", "806M", "--publish", "off", "--buffer", 12000]

# The mock takes real drivers' names, so SoapySDR must not find the installed modules.
os.environ["SOAPY_SDR_ROOT"] = "/nonexistent"
os.environ["DCISCOPE_USB_ROOT"] = "/nonexistent"
MODULES = os.environ["SOAPY_SDR_PLUGIN_PATH"].split(":")
BUILD = Path(os.environ["RADIO_TEST_BUILD"])
SCRATCH = tempfile.TemporaryDirectory(prefix="dciscope-air-")
atexit.register(SCRATCH.cleanup)

# Debian's modules are never loaded without the stand-ins, so no real radio is ever touched.
REAL_DRIVERS = {"SOAPY_SDR_PLUGIN_PATH": ":".join([*MODULES, str(BUILD / "real-drivers")]),
                "LD_PRELOAD": str(BUILD / "stand-ins/libstand-ins.so"),
                "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0",
                "LSAN_OPTIONS": "print_suppressions=0:suppressions="
                                f"{Path(__file__).with_name('stand_ins')}/leaks.supp"}
assert Path(REAL_DRIVERS["LD_PRELOAD"]).exists()


def simulate(path, *options):
    """Writes a cs16 file, and returns its truth as JSON Lines."""
    truth = path.with_suffix(".truth")
    done = run("simulate", "--out", path, "--truth", truth, *options)
    assert done.returncode == 0, done.stderr
    return truth.read_text()


@functools.cache
def short_cell(n_prb, pci=212, seconds=0.08):
    """A file that holds a few frames of a cell, at its customary rate."""
    path = Path(SCRATCH.name) / f"{n_prb}-{pci}-{seconds}.cs16"
    simulate(path, "--prb", n_prb, "--pci", pci, "--seed", pci, "--duration", seconds)
    return path


@functools.cache
def usual_air():
    search = subprocess.run(["SoapySDRUtil", "--info"], capture_output=True, text=True,
                            env={**os.environ, "SOAPY_SDR_PLUGIN_PATH": ""})
    assert "No modules found" in search.stdout, search.stdout
    air = Path(SCRATCH.name) / "air.cs16"
    truth = simulate(air, "--prb", 6, "--duration", SECONDS, "--users", 4)
    decoded = run("decode", air, "--rate", RATE).stdout
    assert len(dci_keys(decoded)) > 300
    return air, truth, decoded


def milliseconds(record):
    return 10 * record["sfn"] + record["subframe"]


class RadioTest(CommandTest):
    """`air` is a second of a 1.4 MHz cell, from SFN 0; `decoded` is what decode finds in it."""

    @classmethod
    def setUpClass(cls):
        cls.air, cls.truth, cls.decoded = usual_air()

    def setUp(self):
        super().setUp()
        self.log = self.folder / "calls.log"
        self.log.write_text("")

    def tearDown(self):
        self.assertNotIn("driver=audio", self.calls("find"), "a search named no driver")

    def mock(self, **settings):
        """The environment for a radio under test; world/world.h lists the settings."""
        self.tearDown()
        self.log.write_text("")
        settings = {"air": self.air, "air_rate": RATE, "log": self.log, **settings}
        return {**os.environ, **REAL_DRIVERS,
                "MOCK_RADIO": ",".join(f"{k}={v}" for k, v in settings.items())}

    def usb(self, *devices):
        """The variable for a machine with these USB devices: (id, Mb/s) or (id, Mb/s, name)."""
        root = Path(tempfile.mkdtemp(dir=self.folder))
        (root / "dev/bus/usb/001").mkdir(parents=True)
        for number, (usb_id, speed, *name) in enumerate(devices, 2):
            device = root / f"sys/bus/usb/devices/1-{number}"
            device.mkdir(parents=True)
            files = dict(zip(["idVendor", "idProduct"], usb_id.split(":")), speed=speed, busnum=1,
                         devnum=number, product="".join(name))
            for file, value in files.items():
                (device / file).write_text(f"{value}\n")
            (root / f"dev/bus/usb/001/{number:03}").touch()
        return {"DCISCOPE_USB_ROOT": str(root)}

    def calls(self, name):
        """The values of the radio's logged calls of one kind."""
        lines = (line.partition(" ") for line in self.log.read_text().splitlines())
        return [value for call, _, value in lines if call == name]

    def live(self, driver, *options, seconds=SECONDS, **settings):
        return self.succeed(*LIVE, "--device", f"driver={driver}", "--rate", RATE, "--duration",
                            seconds, *options, env=self.mock(**settings))

    def follow(self, process, reached):
        """Reads a running receiver's records until one satisfies `reached`; returns the text."""
        watchdog = threading.Timer(PATIENCE, process.kill)
        watchdog.start()
        self.addCleanup(watchdog.cancel)
        lines = []
        for line in process.stdout:
            lines.append(line.decode())
            if reached(json.loads(line)):
                return "".join(lines)
        self.fail(process.stderr.read().decode())

    def live_until(self, last_ms, driver, *options, **settings):
        """Runs live up to that subframe of the signal, however long outages take."""
        process = self.start(*LIVE, "--device", f"driver={driver}", "--rate", RATE, *options,
                             env=self.mock(**settings))
        text = self.follow(process, lambda r: r["type"] == "subframe"
                           and milliseconds(r) >= last_ms)
        process.send_signal(signal.SIGTERM)
        messages = process.communicate()[1].decode()
        self.assertEqual(process.wait(), 0, messages)
        return text, messages

    def assert_no_false_dci(self, text):
        self.assertEqual(set(dci_keys(text)) - set(dci_keys(self.truth)), set())

    def assert_time_kept(self, text):
        """The records' time is still the signal's."""
        last = records(text, "subframe")[-1]
        self.assertAlmostEqual(last["time"], milliseconds(last) / 1000, delta=1e-4)

    def assert_decodes(self, text, first_ms, last_ms):
        """Every subframe of the stretch is there, with nearly all of its DCIs."""
        wanted = range(first_ms, last_ms)
        subframes = {milliseconds(r) for r in records(text, "subframe")}
        self.assertEqual(set(wanted) - subframes, set())
        sent = {key for key in dci_keys(self.truth) if 10 * key[0] + key[1] in wanted}
        self.assertGreaterEqual(len(sent & set(dci_keys(text))), 0.95 * len(sent))
