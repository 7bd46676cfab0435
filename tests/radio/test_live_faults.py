"""After each of the drivers' habits: a gap record, no false DCI, and decoding resumes."""
import unittest

from command import dci_keys, records, wait_until
from mock_radio import LIVE, RATE, RadioTest, milliseconds

LAST_MS = 850
RELOCK_MS = 45


class Faults(RadioTest):
    def survive(self, driver, fault, reason, length=0.0137):
        text, messages = self.live_until(LAST_MS, driver, faults=f"{fault}@0.3003+{length}")
        gaps = records(text, "gap")
        self.assertEqual([gap["reason"] for gap in gaps], [reason], messages)
        self.assertAlmostEqual(gaps[0]["time"], 0.3, delta=0.02)
        self.assert_no_false_dci(text)
        # A loss that only the signal shows also puts the frame before it in doubt.
        self.assert_decodes(text, 10, 285 if reason == "sync_lost" else 299)
        self.assert_decodes(text, 300 + round(1000 * length) + RELOCK_MS, LAST_MS)
        self.assertEqual(self.calls("dirty_flags"), [])
        return text, messages

    def assert_time_kept(self, text):
        """The gap's length was known, so the records' time is still the signal's."""
        last = records(text, "subframe")[-1]
        self.assertAlmostEqual(last["time"], milliseconds(last) / 1000, delta=1e-4)

    def test_overflow_with_timestamps(self):
        self.assert_time_kept(self.survive("uhd", "overflow", "overflow")[0])

    def test_overflow_with_software_timestamps(self):
        self.assert_time_kept(self.survive("rtlsdr", "overflow", "overflow")[0])

    def test_overflow_without_timestamps(self):
        self.survive("hackrf", "overflow", "overflow")

    def test_overflow_of_whole_frames_without_timestamps(self):
        self.survive("hackrf", "overflow", "overflow", length=0.04)

    def test_silent_gap_shown_by_timestamps(self):
        self.assert_time_kept(self.survive("lime", "drop", "timestamp")[0])

    def test_silent_gap_shown_by_the_signal_alone(self):
        self.survive("hackrf", "drop", "sync_lost")

    def test_timestamps_jump_but_the_signal_does_not(self):
        text, _ = self.live_until(LAST_MS, "lime", faults="clock@0.002+5 clock@0.3003+0.02")
        self.assertEqual({gap["reason"] for gap in records(text, "gap")}, {"timestamp"})
        self.assert_no_false_dci(text)
        self.assert_decodes(text, 300 + RELOCK_MS, LAST_MS)

    def test_stall_is_mended_by_a_restart(self):
        for driver in "uhd", "lime":
            _, messages = self.survive(driver, "stall", "stall")
            self.assertIn("restarting its stream", messages)
            self.assertEqual(len(self.calls("open")), 1)

    def test_endless_timeouts_are_mended_by_reopening(self):
        _, messages = self.survive("uhd", "wedge", "device_lost")
        self.assertIn("reopening the radio", messages)
        self.assertEqual(len(self.calls("open")), 2)

    def test_unplugged_radio_is_waited_for_and_set_up_again(self):
        _, messages = self.survive("lime", "unplug", "device_lost")
        self.assertRegex(messages, "(?s)waiting for the radio to return.*the radio is back")
        self.assertEqual(self.calls("frequency"), ["806000000"] * 2)
        self.assertEqual(self.calls("antenna"), ["LNAL"] * 2)

    def test_vanished_cell_is_waited_for(self):
        self.survive("uhd", "fade", "sync_lost", length=0.25)

    def test_habits_that_lose_nothing(self):
        for habit in {"short": 1}, {"stamps": "stale"}, {"refuse": 2}:
            with self.subTest(habit):
                text = self.live("uhd", **habit).stdout
                self.assertEqual(records(text, "gap"), [])
                self.assertEqual(dci_keys(text), dci_keys(self.decoded))

    def test_timestamps_from_the_host_clock_are_soon_ignored(self):
        text, _ = self.live_until(LAST_MS, "uhd", stamps="host")
        self.assert_no_false_dci(text)
        self.assert_decodes(text, 100, LAST_MS)

    def test_coerced_rate_is_used(self):
        done = self.succeed(*LIVE, "--device", "driver=uhd", "--rate", "2M", "--duration", 1,
                            env=self.mock(coerce=RATE))
        self.assertIn("the radio gave 1.92", done.stderr)
        self.assertEqual(dci_keys(done.stdout), dci_keys(self.decoded))

    def test_radio_that_never_starts(self):
        old = self.folder / "old.sigmf-data"
        old.write_text("precious")
        self.refuse(1, "refused to start", *LIVE, "--device", "driver=rtlsdr", "--record", old,
                    "--force", env=self.mock(refuse=100))
        self.assertEqual(old.read_text(), "precious")

    def test_duration_ends_the_wait_for_a_dead_radio(self):
        self.refuse(1, "giving no samples", *LIVE, "--device", "driver=rtlsdr", "--duration", 0.1,
                    env=self.mock(mute=1))

    def test_blocked_output_sheds_work_and_then_signal(self):
        process = self.start(*LIVE, "--device", "driver=rtlsdr", "--buffer", 100, "--hold", 0,
                             env=self.mock(loop=1))
        self.follow(process, lambda r: r["type"] == "dci")
        # While its output is not read, the decoder stands still and the ring overflows.
        laps = len(self.calls("lap"))
        wait_until(lambda: len(self.calls("lap")) > laps + 2)
        self.follow(process, lambda r: r["type"] == "gap" and r["reason"] == "cpu")
        self.follow(process, lambda r: r["type"] == "status" and r["effort"])
        self.follow(process, lambda r: r["type"] == "dci")
        process.terminate()
        messages = process.communicate()[1].decode()
        self.assertRegex(messages, "(?s)falling behind: leaving out.*skipped [0-9.]+ s of signal")


if __name__ == "__main__":
    unittest.main()
