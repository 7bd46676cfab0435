"""After each of the drivers' faults: a gap record, no false DCI, and decoding resumes."""
import unittest

from command import dci_keys, records, wait_until
from mock_radio import LIVE, RATE, TRANSFER_END, RadioTest

FAULT_MS = int(1000 * TRANSFER_END)
LAST_MS = 750
RELOCK_MS = 45


class Faults(RadioTest):
    def survive(self, driver, fault, reason, length=0.0137):
        faults = f"{fault}@{TRANSFER_END}+{length}"
        if reason in ("stall", "device_lost"):
            text, messages = self.live_until(LAST_MS, driver, faults=faults)
        else:
            done = self.live(driver, seconds=0.001 * (LAST_MS + 2), faults=faults)
            text, messages = done.stdout, done.stderr
        gaps = records(text, "gap")
        self.assertEqual([gap["reason"] for gap in gaps], [reason], messages)
        self.assertAlmostEqual(gaps[0]["time"], TRANSFER_END, delta=0.02)
        self.assert_no_false_dci(text)
        # A loss that only the signal shows also puts the frame before it in doubt.
        self.assert_decodes(text, 10, FAULT_MS - (15 if reason == "sync_lost" else 1))
        self.assert_decodes(text, FAULT_MS + round(1000 * length) + RELOCK_MS, LAST_MS)
        self.assertEqual(self.calls("dirty_flags"), [])
        return text, messages

    def test_overflow_with_timestamps(self):
        self.assert_time_kept(self.survive("uhd", "overflow", "overflow")[0])

    def test_overflow_without_timestamps(self):
        for driver in "hackrf", "rtlsdr":
            self.survive(driver, "overflow", "overflow")

    def test_overflow_of_whole_frames_without_timestamps(self):
        self.survive("hackrf", "overflow", "overflow", length=0.04)

    def test_silent_gap_shown_by_timestamps(self):
        for driver in "lime", "bladerf":
            self.assert_time_kept(self.survive(driver, "overflow", "timestamp")[0])

    def test_silent_gap_shown_by_the_signal_alone(self):
        self.survive("hackrf", "drop", "sync_lost")
        self.survive("plutosdr", "overflow", "sync_lost")

    def test_timestamps_jump_but_the_signal_does_not(self):
        text, _ = self.live_until(LAST_MS, "lime", faults="clock@0.002+5 clock@0.3003+0.02")
        self.assertEqual({gap["reason"] for gap in records(text, "gap")}, {"timestamp"})
        self.assert_no_false_dci(text)
        self.assert_decodes(text, 300 + RELOCK_MS, LAST_MS)

    def test_stall_is_mended_by_a_restart(self):
        _, messages = self.survive("uhd", "stall", "stall")
        self.assertIn("restarting its stream", messages)
        self.assertEqual(len(self.calls("open")), 1)

    def test_a_restart_replays_nothing(self):
        self.survive("hackrf", "stall", "stall")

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

    def test_faults_that_lose_nothing(self):
        text = self.live("mock", short=1, stamps="stale", refuse=2).stdout
        self.assertEqual(records(text, "gap"), [])
        self.assertEqual(dci_keys(text), dci_keys(self.decoded))

    def test_timestamps_from_the_host_clock_are_soon_ignored(self):
        text, _ = self.live_until(LAST_MS, "mock", stamps="host")
        self.assert_no_false_dci(text)
        self.assert_decodes(text, 100, LAST_MS)

    def test_coerced_rate_is_used(self):
        done = self.succeed(*LIVE, "--device", "driver=mock", "--rate", "2M", "--duration", 1,
                            env=self.mock(coerce=RATE))
        self.assertIn("the radio gave 1.92", done.stderr)
        self.assertEqual(dci_keys(done.stdout), dci_keys(self.decoded))

    def test_radio_that_never_starts(self):
        old = self.folder / "old.sigmf-data"
        old.write_text("precious")
        self.refuse(1, "refused to start", *LIVE, "--device", "driver=hackrf", "--record", old,
                    "--force", env=self.mock(refuse=100))
        self.assertEqual(old.read_text(), "precious")

    def test_duration_ends_the_wait_for_a_dead_radio(self):
        self.refuse(1, "giving no samples", *LIVE, "--device", "driver=rtlsdr", "--duration", 0.1,
                    env=self.mock(mute=1))

    def test_blocked_output_sheds_work_and_then_signal(self):
        release = self.folder / "release"
        process = self.start(*LIVE, "--device", "driver=uhd", "--rate", RATE, "--buffer", 5000,
                             "--duration", 5, env=self.mock(loop=1, lead=5, hold=0.3,
                                                              release=release))
        self.follow(process, lambda r: r["type"] == "dci")
        # While its output is not read, the decoder stands still and the ring fills.
        release.touch()
        wait_until(lambda: len(self.calls("lap")) == 5)
        self.follow(process, lambda r: r["type"] == "gap" and r["reason"] == "cpu")
        self.follow(process, lambda r: r["type"] == "dci")
        self.follow(process, lambda r: r["type"] == "status" and r["effort"])
        messages = process.communicate()[1].decode()
        self.assertRegex(messages, "(?s)falling behind: leaving out.*skipped [0-9.]+ s of signal")


if __name__ == "__main__":
    unittest.main()
