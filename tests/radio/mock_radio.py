"""What the radio tests share: a simulated signal, and the mock radio that receives it."""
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
# Room for the whole signal many times over, so that a slow machine sheds nothing.
LIVE = ["live", "--freq", "806M", "--publish", "off", "--buffer", 12000]

# The mock takes real drivers' names, so SoapySDR must not find the installed modules.
os.environ["SOAPY_SDR_ROOT"] = "/nonexistent"
MODULES = os.environ["SOAPY_SDR_PLUGIN_PATH"].split(":")


def simulate(path, *options):
    """Writes a cs16 file, and returns its truth as JSON Lines."""
    truth = path.with_suffix(".truth")
    done = run("simulate", "--out", path, "--truth", truth, *options)
    assert done.returncode == 0, done.stderr
    return truth.read_text()


def milliseconds(record):
    return 10 * record["sfn"] + record["subframe"]


class RadioTest(CommandTest):
    """`air` is a second of a 1.4 MHz cell, from SFN 0; `decoded` is what decode finds in it."""

    @classmethod
    def setUpClass(cls):
        search = subprocess.run(["SoapySDRUtil", "--info"], capture_output=True, text=True,
                                env={**os.environ, "SOAPY_SDR_PLUGIN_PATH": ""})
        assert "No modules found" in search.stdout, search.stdout
        scratch = tempfile.TemporaryDirectory(prefix="dciscope-air-")
        cls.addClassCleanup(scratch.cleanup)
        cls.air = Path(scratch.name) / "air.cs16"
        cls.truth = simulate(cls.air, "--prb", 6, "--duration", SECONDS, "--users", 4)
        cls.decoded = run("decode", cls.air, "--rate", RATE).stdout
        assert len(dci_keys(cls.decoded)) > 300

    def mock(self, **settings):
        """The environment for a mock radio; tests/radio/mock/world.h lists the settings."""
        self.log = self.folder / "calls.log"
        self.log.write_text("")
        settings = {"air": self.air, "air_rate": RATE, "log": self.log, **settings}
        return {**os.environ, "MOCK_RADIO": ",".join(f"{k}={v}" for k, v in settings.items())}

    def calls(self, name):
        """The values of the mock's logged calls of one kind."""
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
        text += process.stdout.read().decode()
        messages = process.stderr.read().decode()
        self.assertEqual(process.wait(), 0, messages)
        return text, messages

    def assert_no_false_dci(self, text):
        self.assertEqual(set(dci_keys(text)) - set(dci_keys(self.truth)), set())

    def assert_decodes(self, text, first_ms, last_ms):
        """Every subframe of the stretch is there, with nearly all of its DCIs."""
        wanted = range(first_ms, last_ms)
        subframes = {milliseconds(r) for r in records(text, "subframe")}
        self.assertEqual(set(wanted) - subframes, set())
        sent = {key for key in dci_keys(self.truth) if 10 * key[0] + key[1] in wanted}
        self.assertGreaterEqual(len(sent & set(dci_keys(text))), 0.95 * len(sent))
