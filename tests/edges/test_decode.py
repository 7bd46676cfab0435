"""decode and demo from end to end: their outputs, threads, pipes, signals and the terminal."""
import fcntl
import json
import os
import pty
import re
import signal
import struct
import termios
import time
import unittest

from command import PATIENCE, dci_keys, records, wait_until
from narrow_cell import PCI, RAW, CellTest, cell


def unread(pipe):
    return struct.unpack("i", fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)))[0]


class Outputs(CellTest):
    def test_json_lines_hold_the_truth_in_order(self):
        self.assertLessEqual(len(set(cell().dcis) ^ set(cell().truth)), len(cell().truth) // 50)
        everything = records(cell().output)
        self.assertLessEqual({"cell", "sib1", "dci", "subframe", "user", "status"},
                             {r["type"] for r in everything})
        times = [r["time"] for r in everything]
        self.assertEqual(times, sorted(times))

    def test_falcons_trace_has_the_same_grants(self):
        trace = self.succeed("decode", self.save("x.cs16"), *RAW, "--output", "falcon").stdout
        rows = [line.split("\t") for line in trace.splitlines()]
        grants = sorted((d for d in records(cell().output, "dci") if d.get("mcs")),
                        key=lambda d: (d["time"], d["link"]))
        self.assertEqual([(int(r[1]), int(r[2]), int(r[3]), int(r[6]), r[19]) for r in rows],
                         [(d["sfn"], d["subframe"], d["rnti"], len(d["prb"][0]), d["hex"])
                          for d in grants])

    def test_the_summary_counts_what_was_written(self):
        done = self.succeed("decode", self.save("x.cs16"), *RAW, "--output", "none")
        self.assertEqual(done.stdout, "")
        self.assertRegex(done.stderr,
                         f"cell {PCI} .FDD, 1.4 MHz, 2 ports.: {len(cell().dcis)} DCIs")

    def test_rnti_narrows_the_search(self):
        user = next(d["rnti"] for d in records(cell().output, "dci") if d["rnti_type"] == "c")
        output = self.succeed("decode", self.save("x.cs16"), *RAW, "--rnti", hex(user)).stdout
        self.assertEqual({d["rnti"] for d in records(output, "dci") if d["rnti_type"] == "c"},
                         {user})

    def test_records_do_not_depend_on_threads_or_on_the_way_in(self):
        path = self.save("x.cs16")
        for threads in (2, 8):
            self.assertEqual(self.succeed("decode", path, *RAW, "--threads", threads).stdout,
                             cell().output)
            piped = self.succeed("decode", "-", *RAW, "--threads", threads, input=cell().samples)
            self.assertEqual(piped.stdout, cell().output)
        with open(self.save("y", b"skip" + cell().samples), "rb", buffering=0) as file:
            file.seek(4)
            self.assertEqual(self.succeed("decode", "-", *RAW, stdin=file).stdout, cell().output)

    def test_a_wide_cell_fetched_from_its_file_equals_the_same_from_a_pipe(self):
        path = self.folder / "wide.cf32"
        self.succeed("simulate", "--out", path, "--prb", 50, "--duration", 0.15)
        wide = ("--rate", "15.36M", "--format", "cf32")
        fetched = self.succeed("decode", path, *wide).stdout
        self.assertGreater(len(dci_keys(fetched)), 100)
        self.assertEqual(self.succeed("decode", "-", *wide, input=path.read_bytes()).stdout,
                         fetched)

    def test_realtime_takes_the_recordings_time_and_reports_the_load(self):
        path = self.save("x.cs16")
        start = time.monotonic()
        done = self.assert_decodes(path, *RAW, "--realtime")
        self.assertGreater(time.monotonic() - start, 0.25)
        self.assertGreater(records(done.stdout, "status")[-1]["cpu_load"], 0)


class Pipes(CellTest):
    def test_a_streams_records_come_before_it_ends_and_ctrl_c_keeps_them_all(self):
        for threads in (1, 2):
            with open(self.folder / "log", "wb") as log:
                process = self.start("decode", "-", *RAW, "--threads", threads, stdin=-1,
                                     stdout=log)
            for at in range(0, len(cell().samples), 9973):
                process.stdin.write(cell().samples[at:at + 9973])
            process.stdin.flush()
            wait_until(lambda: '"dci"' in (self.folder / "log").read_text())
            wait_until(lambda: not unread(process.stdin))
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(PATIENCE), 0)
            self.assertEqual((self.folder / "log").read_text(), cell().output)
            self.assertIn(b"DCIs", process.stderr.read())

    def test_a_closed_pipe_ends_it_quietly(self):
        for threads in (1, 2):
            process = self.start("demo", "--dashboard=off", "--quiet", "--threads", threads)
            self.assertEqual(json.loads(process.stdout.readline())["v"], 1)
            process.stdout.close()
            self.assertEqual((process.wait(PATIENCE), process.stderr.read()), (0, b""))

    def test_a_signal_ends_it_although_nobody_reads(self):
        process = self.start("decode", self.save("x.cs16", cell().samples * 4), *RAW)
        wait_until(lambda: unread(process.stdout) > 30000)
        process.terminate()
        self.assertEqual(process.wait(PATIENCE), 0)
        self.assertTrue(process.stdout.read().endswith(b"}\n"))


class Terminal(CellTest):
    def on_terminal(self, *arguments, columns=80, **environment):
        ours, theirs = pty.openpty()
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
        environment = {**os.environ, "TERM": "xterm", "LC_ALL": "C.UTF-8", "NO_COLOR": "",
                       **environment}
        process = self.start(*arguments, stdout=theirs, env=environment)
        os.close(theirs)
        shown = b""
        try:
            while more := os.read(ours, 65536):
                shown += more
        except OSError:  # how Linux reports that the other side has closed
            pass
        os.close(ours)
        self.assertEqual(process.wait(PATIENCE), 0)
        return shown.decode()

    def test_the_table_is_the_default_and_fits(self):
        for columns in (20, 80, 300):
            shown = self.on_terminal("decode", self.save("x.cs16"), *RAW, columns=columns)
            self.assertIn("\033[36m", shown)
            plain = re.sub("\033\\[[0-9;]*[A-Za-z]", "", shown)
            self.assertRegex(plain, f"(?s)Cell {PCI} .*Downlink.*Users")
            self.assertLess(max(map(len, plain.splitlines())), columns)

    def test_a_plain_terminal_gets_plain_text(self):
        shown = self.on_terminal("decode", self.save("x.cs16"), *RAW, TERM="dumb", LC_ALL="C")
        self.assertTrue(shown.isascii() and "\033" not in shown and "Downlink" in shown)

    def test_the_demo_shows_its_dashboards_address(self):
        shown = self.on_terminal("demo", "--duration", 0.4, "--dashboard", "127.0.0.1:0")
        self.assertRegex(shown, "(?s)Dashboard.*http://127.0.0.1:[1-9].*Users")

    def test_the_demo_gives_a_pipe_one_cell(self):
        output = self.succeed("demo", "--duration", 0.2, "--dashboard", "127.0.0.1:0").stdout
        self.assertEqual(len(records(output, "cell")), 1)

    def test_the_demo_decodes_its_cell(self):
        output = self.succeed("demo", "--duration", 0.2, "--dashboard=off").stdout
        self.assertGreater(len(dci_keys(output)), 200)
        self.assertAlmostEqual(len(records(output, "subframe")), 200, delta=2)


if __name__ == "__main__":
    unittest.main()
