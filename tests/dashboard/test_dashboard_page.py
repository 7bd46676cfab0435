"""The page in headless Chromium, used as a person would use it."""
import collections
import os
import re
import sys
import unittest

from browser import NoBrowser, chromium, set_screen
from command import free_port, records, wait_until
from rig import DashboardTest

browser = None
UNITS = {"k": 1e3, "M": 1e6, "": 1}


def number(text):
    digits, prefix = re.match(r"([\d,.]+) ?([kM]?)", text).groups()
    return float(digits.replace(",", "")) * UNITS[prefix]


def bits_of(grants):
    return sum(size or 0 for grant in grants for size in grant["tbs"])


class PageTest(DashboardTest):
    def open(self, server, width=1440, height=1200):
        set_screen(browser, width, height)
        browser.get(server.url)
        self.addCleanup(self.leave)

    def leave(self):
        """A script's error, or anything that the policy blocked, fails the test."""
        browser.get("about:blank")
        self.assertEqual([entry for entry in browser.get_log("browser")
                          if entry["level"] == "SEVERE" and entry["source"] != "network"], [])

    def texts(self, selector):
        return browser.execute_script(
            "return [...document.querySelectorAll(arguments[0])]"
            ".filter(e => e.checkVisibility()).map(e => e.innerText)", selector)

    def see(self, selector, pattern):
        return wait_until(lambda: re.search(pattern, "\n".join(self.texts(selector))),
                          f"{selector} to show {pattern}")

    def rows(self, selector):
        return [text.strip().split("\t") for text in self.texts(selector + " tbody tr")]

    def click(self, selector):
        browser.find_element("css selector", selector).click()

    def with_view(self, expression, *arguments):
        """Evaluates JavaScript in which `view` is the first open cell."""
        return browser.execute_script(
            "return import('/main.js').then(({page}) => {"
            f"const [view] = page.views.values(); return {expression}; }})", *arguments)

    def spot(self, link, time, prb):
        """Where on the canvas a PRB of a subframe lies: in slot 0, and clear of a label."""
        return self.with_view(
            f"[view.waterfall.{link}.x(arguments[0]) + 2,"
            f" view.waterfall.{link}.y(arguments[1] + 0.2)]", round(time * 1000), prb)

    def mouse(self, spot, kind="mouseMoved", **details):
        box = browser.execute_script(
            "return document.querySelector('.lanes').getBoundingClientRect()")
        browser.execute_cdp_cmd("Input.dispatchMouseEvent", {
            "type": kind, "x": box["x"] + spot[0], "y": box["y"] + spot[1], **details})

    def press(self, spot, clicks=1):
        for count in range(1, clicks + 1):
            for kind in "mousePressed", "mouseReleased":
                self.mouse(spot, kind, button="left", clickCount=count)

    def colour(self, spot):
        pixel = self.with_view("[...view.waterfall.surface.context"
                               ".getImageData(arguments[0], arguments[1], 1, 1).data]", *spot)
        return "rgb({}, {}, {})".format(*pixel)

    def tip(self):
        return dict(zip(self.texts("#tip dt"), self.texts("#tip dd")))


class SimulatedCell(PageTest):
    """Samples from the simulator, through the receiver, against the scheduler's truth."""

    def show_recording(self, *options):
        path, truth_path = self.folder / "<b>cell.sigmf-data", self.folder / "truth.jsonl"
        self.succeed("simulate", "--out", path, "--truth", truth_path, "--prb", 25, "--pci", 99,
                     "--duration", 0.8, "--snr", 30, *options)
        self.truth = records(truth_path.read_text(), "dci")
        self.implicit = records(self.succeed("decode", path).stdout, "implicit")
        server = self.serve("decode", path, "--dashboard=0", "--output", "none")
        self.open(server)
        server.await_message("until Ctrl-C")
        self.see(".cell .pill", "Ended")
        self.see(".users h3", r"in (79\d|80\d) ms")

    def assert_near(self, selector, expected):
        self.assertAlmostEqual(number(self.texts(selector)[0]), expected, delta=0.02 * expected)

    def assert_figures(self, **subframes):
        for link, count in subframes.items():
            grants = [d for d in self.truth + self.implicit if d.get("link") == link]
            self.assert_near(f".{link}-rate", bits_of(grants) / 0.8)
            prbs = sum(len(d["prb"][0]) for d in grants)
            self.assert_near(f".{link}-load", 100 * prbs / (25 * count))
        self.assert_near(".dci-rate", len(self.truth) / 0.8)

    def test_numbers_match_the_truth(self):
        self.show_recording()
        self.assert_figures(dl=800, ul=800)
        self.see(".cell > header", r"(?s)Cell 99.*5 MHz FDD.*PLMN.*<b>cell")
        counts = collections.Counter(d["rnti"] for d in self.truth if d["rnti_type"] == "c")
        self.assertAlmostEqual(number(self.texts(".active-users")[0]), len(counts), delta=1)
        rows = {int(row[0]): row for row in self.rows(".users")}
        for rnti, count in counts.most_common(5):
            bits = bits_of(d for d in self.truth if d["rnti"] == rnti and d.get("link") == "dl")
            self.assertAlmostEqual(number(rows[rnti][1]), bits / 800, delta=1 + 0.03 * bits / 800)
            self.assertAlmostEqual(number(rows[rnti][3]), count, delta=1 + 0.02 * count)

        self.click(".users th:nth-child(4) button")
        shown = [number(row[3]) for row in self.rows(".users")]
        self.assertEqual(shown, sorted(shown, reverse=True))
        self.click(".users th:first-child button")
        self.assertEqual([int(row[0]) for row in self.rows(".users")], sorted(rows))

    def test_tdd_numbers_match_the_truth(self):
        self.show_recording("--tdd", 2)
        self.assert_figures(dl=640, ul=160)
        self.assertEqual(self.with_view("view.scope.history.holes"), [])

    def grant(self, link, after, other_than=None):
        return next(d for d in self.truth if d.get("link") == link and d["time"] > after
                    and d["rnti_type"] == "c" and d["rnti"] != other_than and len(d["prb"][0]) > 1)

    def test_pointing_zooming_and_following(self):
        self.show_recording()
        down = self.grant("dl", 0.7)
        self.press(self.spot("downlink", down["time"], down["prb"][0][0]), clicks=2)
        self.see(".span", r"^\d\d ms")
        self.see(".subframe h3", f"SFN {down['sfn']}, subframe {down['subframe']}")
        sent = [d for d in self.truth if d["time"] == down["time"]]
        self.assertEqual(len(self.rows(".subframe")), len(sent))
        self.assertIn(str(down["rnti"]), self.texts(".cces .used"))

        up = self.grant("ul", down["time"] - 0.008)
        for lane, dci, delay in ("downlink", down, 0), ("uplink", up, 0.004):
            self.mouse(self.spot(lane, dci["time"] + delay, dci["prb"][0][0]))
            self.see("#tip", f"User {dci['rnti']}, {lane}")
            tip = self.tip()
            self.assertEqual(tip["Payload"], f"{dci['hex']} ({dci['bits']} bits)")
            self.assertEqual(tip["Format"], dci["format"])
            self.assertEqual(tip["MCS"], " + ".join(map(str, dci["mcs"])))
            self.assertEqual(tip["Bits"].replace(",", "").split()[0], str(dci["tbs"][0]))
            self.assertRegex(tip["PDCCH"], rf"level {dci['level']}, CCE {dci['cce']}\b")

        other = self.grant("dl", down["time"] - 0.004, other_than=down["rnti"])
        spots = [self.spot("downlink", d["time"], d["prb"][0][0]) for d in (down, other)]
        self.mouse([0, 0])
        before = [self.colour(spot) for spot in spots]
        self.click(f".users tr[title^='0x{down['rnti']:04x}']")
        self.see(".unfollow", f"Following {down['rnti']}")
        self.see(".mcs h3", f"user {down['rnti']}")
        self.see(".throughput .legend", f"{down['rnti']} down")
        swatch = browser.find_element("css selector", ".users .followed .swatch")
        self.assertIn(self.colour(spots[0]), swatch.get_attribute("style"))
        self.assertNotEqual(self.colour(spots[1]), before[1])
        self.click(".unfollow")
        wait_until(lambda: [self.colour(spot) for spot in spots] == before, "the colours' return")

    def test_reconnects_to_a_receiver_and_to_its_server(self):
        endpoint = f"ipc://{self.folder}/demo"
        command = ["dashboard", endpoint, "--listen", free_port()]
        server = self.serve(*command)
        self.open(server)
        self.see("#notices", "No receiver answers")
        for _ in range(2):
            demo = self.start("demo", "--publish", endpoint, "--dashboard=off", "--output", "none")
            self.see(".cell .pill", "Live")
            self.see(".users tbody", r"\d")
            demo.terminate()
            self.see(".cell .notice", "has gone quiet")
        server.stop()
        self.see("#offline", "does not answer")
        self.serve(*command)
        self.start("demo", "--publish", endpoint, "--dashboard=off", "--output", "none")
        self.see(".cell .pill", "Live")
        self.see(".users tbody", r"\d")
        self.assertEqual(self.texts("#offline"), [])


class StagedRecords(PageTest):
    """What a healthy simulated cell never shows."""

    def stage(self, count=1, **screen):
        self.receivers = [self.receiver(pci=pci) for pci in range(count)]
        self.open(self.dashboard(*self.receivers), **screen)
        for pci, receiver in enumerate(self.receivers):
            receiver.send_cell()
            receiver.send_subframes(0, 1000, rnti=100 + pci)
            self.see(".pci", f"Cell {pci}")
        self.see(".users h3", "1 in 1 s")
        return self.receivers[0]

    def test_a_missed_grant_is_power_without_colour(self):
        receiver = self.stage()
        power = [0 if prb < 10 or prb >= 40 else -20 for prb in range(50)]
        receiver.send("status", 993, locked=True, snr_db=20, clipping=0.02, prb_power_db=power)
        self.see(".advice", "Lower the gain")
        self.see(".subframe h3", "SFN 99, subframe 3")
        self.assertEqual(len(self.texts(".cces .unexplained")), 1)
        x = self.with_view("view.waterfall.sideOf(view.waterfall.downlink).x + 40")
        granted, missed = ([x, self.spot("downlink", 0, prb)[1]] for prb in (5, 45))
        swatch = browser.find_element("css selector", ".users .swatch").get_attribute("style")
        wait_until(lambda: self.colour(granted) in swatch, "the grant's colour")
        self.assertNotIn(self.colour(missed), swatch)
        self.mouse(missed)
        self.see("#tip", "(?s)PRB 45.*No grant explains it")

    def test_a_grant_for_another_carrier_is_listed_but_not_drawn(self):
        receiver = self.stage()
        receiver.send("dci", 1000, rnti=100, level=1, cce=0, link="dl", carrier=1, mcs=[9],
                      tbs=[900000], prb=[[30]] * 2)
        receiver.send("subframe", 1000, sfn=100, subframe=0)
        self.see(".subframe tbody", "on carrier 1")
        self.see(".users tbody", r"100\t999\t0\t1,001")
        self.assertEqual(self.colour(self.spot("downlink", 1, 30)),
                         self.colour(self.spot("downlink", 1, 40)))

    def test_pause_holds_scrolls_back_and_catches_up(self):
        receiver = self.stage()
        self.click(".pause")
        receiver.send("gap", 1000, duration=0.05, reason="overflow")
        receiver.send_subframes(1050, 300)
        self.see(".dci-total", "1,300")
        self.see(".subframe h3", "SFN 99, subframe 9")
        self.click(".previous")
        self.see(".subframe h3", "SFN 99, subframe 8")
        start, end = self.spot("downlink", 0.85, 30), self.spot("downlink", 0.95, 30)
        self.mouse(start, "mousePressed", button="left", clickCount=1)
        self.mouse(end, button="left")
        self.mouse(end, "mouseReleased", button="left")
        self.assertAlmostEqual(self.with_view("view.scope.end"), 900, delta=2)
        self.click(".pause")
        self.see(".subframe h3", "SFN 134, subframe 9")
        self.see(".events", "Gap of 50 ms: the radio overflowed")

    def test_the_distant_view_draws_and_points_too(self):
        self.stage()
        for _ in range(2):
            self.click(".further")
        self.see(".span", "^1 s")
        self.click(".pause")
        granted, free = self.spot("downlink", 0.5, 5), self.spot("downlink", 0.5, 30)
        swatch = browser.find_element("css selector", ".users .swatch").get_attribute("style")
        wait_until(lambda: self.colour(granted) in swatch, "the grant's colour")
        self.assertNotIn(self.colour(free), swatch)
        self.mouse(granted)
        self.see("#tip", "User 100")

    def test_cells_stand_side_by_side(self):
        self.stage(3)
        wait_until(lambda: self.texts(".cell .pci") == ["Cell 0", "Cell 1"])
        wait_until(lambda: [row[0] for row in self.rows(".users")] == ["100", "101"])
        left, right = (cell.rect for cell in browser.find_elements("css selector", ".cell"))
        self.assertEqual(left["y"], right["y"])
        self.click(".enodeb:nth-child(3) button")
        wait_until(lambda: self.texts(".cell .pci") == ["Cell 2"])
        self.click(".enodeb:nth-child(1) input")
        wait_until(lambda: self.texts(".cell .pci") == ["Cell 0", "Cell 2"])

    def test_a_transmission_without_a_dci_is_drawn_in_its_own_subframe(self):
        receiver = self.stage()
        receiver.send("implicit", 1000, sfn=99, subframe=2, rnti=100, cause="phich", link="ul",
                      prb=[[30, 31]] * 2, tbs=[500], retx=[True])
        receiver.send("subframe", 1000, sfn=100, subframe=0, implicit_ul_bits=500)
        self.see(".dci-note", "and 1 blocks sent without one")
        self.see(".subframe h3", "SFN 100")
        self.click(".pause")
        self.mouse(self.spot("uplink", 0.992, 30))
        self.see("#tip", "(?s)User 100, uplink.*NACK.*8 ms earlier")

    def test_several_cells_open_on_the_whole_input(self):
        receiver = self.receiver()
        self.open(self.dashboard(receiver))
        receiver.send("spectrum", 0, pci=None, rate_hz=23.04e6, power_dbfs=[-60] * 256)
        for khz, earfcn, bits in (0, 1575, 1000), (7500, 1650, 3000):
            receiver.send("cell", 0, n_prb=25, earfcn=earfcn, offset_khz=khz)
            receiver.send("sib1", 0, plmn="001-01", eci=0x1a2b00 + khz // 7500, offset_khz=khz)
            for ms in range(10):
                receiver.send("dci", ms, rnti=100, level=1, link="dl", tbs=[bits], offset_khz=khz)
                receiver.send("subframe", ms, subframe=ms, offset_khz=khz)
        receiver.send("sib5", 0, index=0, count=1, dl_earfcn=1575, priority=6, offset_khz=7500,
                      neighbours=[dict(pci=9, q_offset_db=-2)])
        receiver.send("epdcch_set", 0, set=7, set_type="localized", prbs=[1, 2], offset_khz=7500)
        self.see(".band h2", "2 cells on 2 carriers")
        self.see(".aggregation tbody", r"(?s)100\t4.00 Mbit/s.*25 % on 1842.5.*75 % on 1850.0")
        self.assertEqual(self.texts(".enodeb .name") + self.texts(".cell"), ["eNodeB 6699"])
        self.click(".tag:nth-child(2)")
        self.see(".cell .pci", "Cell 7 · 1850.0 MHz")
        self.see(".neighbours tbody", r"EARFCN 1575\t1842.5\t3\t6\t9 \(−2 dB\)\t7")
        self.see(".subframe h4", "EPDCCH set 7")
        self.click("#close-cells")
        wait_until(lambda: self.texts(".cell") == [], "the cell to close")

    def test_markup_in_a_record_never_reaches_the_page(self):
        receiver = self.stage()
        markup = "<img id=planted>"
        receiver.send("sib1", 1000, plmn=markup)
        receiver.send("dci", 1000, rnti=5, level=1, cce=0, format=markup, rnti_type=markup)
        receiver.send("subframe", 1000, sfn=100, subframe=0)
        self.see(".subframe h3", "SFN 100")
        wait_until(lambda: self.rows("#receivers")[0][-2:] == ["1", "0"], "the count")
        self.assertNotIn("planted", browser.page_source)

    def test_fits_a_phone(self):
        self.stage(2, width=360, height=740)
        self.assertEqual(browser.execute_script("return document.documentElement.scrollWidth"), 360)
        self.click("#open-guide")
        self.see("#guide", "How to read this")


if __name__ == "__main__":
    try:
        with chromium() as browser:
            unittest.main()
    except NoBrowser as reason:
        print(f"The page cannot be tested here: {reason}.", file=sys.stderr)
        sys.exit(1 if os.environ.get("CI") == "true" else 77)
