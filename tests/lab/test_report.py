"""dciscope report, on logs whose sums are known."""
import csv
import gzip
import json
import random
import unittest

from command import CommandTest, run


def dci(tti, rnti, **more):
    return dict(dict(v=1, type="dci", pci=7, time=tti / 1000, sfn=tti // 10 % 1024,
                     subframe=tti % 10, rnti=rnti, rnti_type="c", level=2, cce=4, format="1A",
                     bits=27, hex=f"{tti * 7919 % (1 << 23):06x}00", link="dl",
                     prb=[[1, 2], [1, 2]], mcs=[5], tbs=[1000]), **more)


def subframe(tti, **more):
    return dict(dict(v=1, type="subframe", pci=7, time=tti / 1000, sfn=tti // 10 % 1024,
                     subframe=tti % 10, n_cce=20, dl_prbs=10, ul_prbs=5, cce_unexplained=1), **more)


def cell(**more):
    return dict(dict(v=1, type="cell", pci=7, time=0, n_prb=50), **more)


def traffic(ttis):
    rng = random.Random(1)
    return [dci(tti, rng.randrange(100, 60000)) for tti in ttis]


def jsonl(entries):
    return "".join(json.dumps(e) + "\n" for e in entries)


def bare(entries):
    return [{name: e[name] for name in ("sfn", "subframe", "rnti")} for e in entries]


class Report(CommandTest):
    def save(self, name, contents):
        contents = jsonl(contents) if isinstance(contents, list) else contents
        path = self.folder / name
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return path

    def rows(self, log, *options, status=0):
        done = run("report", self.save("log.jsonl", log), "--output", "csv", *options)
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertNotRegex(done.stderr, "Sanitizer|runtime error")
        self.messages = done.stderr
        return list(csv.DictReader(done.stdout.splitlines()))

    def check(self, row, **expected):
        self.assertEqual({name: float(row[name]) for name in expected}, expected)

    def score(self, log, truth, *options, status=0, **expected):
        [row] = self.rows(log, "--truth", self.save("truth", truth), *options, status=status)
        self.check(row, **expected)


class Sums(Report):
    def setUp(self):
        super().setUp()
        self.log = [cell(), dict(v=1, type="status", pci=None, time=0), dict(type="newer", sfn="x")]
        for tti in range(200):
            self.log += [dci(tti, 100, mcs=[5, 6], tbs=[1000, 2000], retx=[False, tti % 2 == 1]),
                         dci(tti, 65535, rnti_type="si")]
            self.log += [dci(tti, 200, link="ul", tbs=[400])] * (tti >= 100) + [subframe(tti)]
        self.log += [dict(v=1, type="gap", pci=7, time=0.2, duration=0.3),
                     dict(v=1, type="gap", pci=7, time=0.5, duration=0.2),
                     dict(v=1, type="user", pci=7, time=0.7, rnti=300, event="random_access")]

    def test_a_cell(self):
        [row] = self.rows(self.log)
        self.check(row, pci=7, seconds=0.2, dcis=500, users=2, dl_load_pct=20, ul_load_pct=10,
                   dl_mbps=2, ul_mbps=0.2, dl_retx_pct=25, ul_retx_pct=0, gaps=1, gap_seconds=0.5,
                   random_accesses=1, cce_unexplained_pct=5)

    def test_users_come_busiest_first(self):
        first, second = self.rows(self.log, "--by", "user")
        self.check(first, rnti=100, dl_grants=200, dl_bits=400000, ul_grants=0)
        self.check(second, rnti=200, ul_bits=40000, first_time=0.1, last_time=0.199)

    def test_intervals(self):
        first, second = self.rows(self.log, "--by", "time", "--interval", 0.1)
        self.check(first, time=0, users=1, dl_mbps=2, ul_mbps=0)
        self.check(second, time=0.1, users=2, dl_mbps=2, ul_mbps=0.4)

    def test_the_table_from_a_pipe(self):
        text = self.succeed("report", "-", input=jsonl(self.log).encode()).stdout
        self.assertRegex(text, r"Downlink throughput \(Mbit/s\) +2\.000")
        self.assertRegex(text, r"7 +200 +0\.100 +0\.199 +0 +100 +0 +40000")

    def test_tdd_counts_its_uplink_subframes(self):
        log = [cell(tdd_config=2)] + [subframe(t) for t in range(100) if t % 5 != 2]
        self.check(self.rows(log)[0], seconds=0.1, dl_load_pct=20, ul_load_pct=40)

    def test_cells_are_kept_apart(self):
        log = self.log + [dci(0, 100, pci=8)]
        self.assertEqual([r["dcis"] for r in self.rows(log)], ["500", "1"])
        self.assertEqual([r["dcis"] for r in self.rows(log, "--pci", 8)], ["1"])
        self.rows(log, "--pci", 9, status=3)

    def test_broken_lines_are_left_out_and_named(self):
        whole = jsonl(self.log)
        self.check(self.rows(whole + jsonl([dci(0, 1)])[:50])[0], dcis=500)
        self.assertIn(f"ends inside line {len(self.log) + 1}", self.messages)
        self.check(self.rows(whole + '{"v":1,\ndciscope: done\n' + whole)[0], dcis=1000)
        self.assertIn("1 broken line", self.messages)

    def test_other_files_are_refused(self):
        for contents, message in [("", "no records"), ("text\n" * 5000, "no records"),
                                  (b"PK\3\4", "as CSV"), (json.dumps([cell()]), "jq"),
                                  ("x" * 100000, "longer than"), ([cell(v=2)], "newer"),
                                  ([cell(), dci(0, 70000)], "line 2: rnti is 70000")]:
            self.refuse(2, message, "report", self.save("log", contents))
        self.refuse(2, "absent", "report", self.folder / "absent")
        self.refuse(2, "directory|folder", "report", self.folder)
        self.refuse(2, "--truth", "report", "log", "--min-recall", 99)


class SeveralCarriers(Report):
    """One eNodeB with PCI 7 on two carriers."""

    def setUp(self):
        super().setUp()
        self.log = []
        for khz, earfcn in (0, 1575), (7500, 1650):
            self.log += [cell(offset_khz=khz, earfcn=earfcn),
                         cell(type="sib1", offset_khz=khz, earfcn=earfcn, plmns=["001-01"],
                              eci=0x1a2b00 + khz // 7500)]
        far = dict(offset_khz=7500, earfcn=1650)
        for tti in range(200):
            self.log += [dci(tti, 100), dci(tti, 100, tbs=[3000], **far),
                         dci(tti, 200, **(far if tti >= 100 else {})),
                         subframe(tti), subframe(tti, dl_prbs=40, **far)]
        self.log.append(dci(199, 100, link="ul", tbs=[0], **far))

    def test_one_pci_on_two_carriers_is_two_cells(self):
        centre, far = self.rows(self.log)
        self.check(centre, pci=7, offset_khz=0, earfcn=1575, enodeb=0x1a2b, dl_load_pct=20)
        self.check(far, pci=7, offset_khz=7500, earfcn=1650, dl_load_pct=80)
        self.assertEqual(self.rows(self.log, "--offset", "7.5M"), [far])
        self.assertEqual(self.rows(self.log, "--earfcn", 1650), [far])
        self.assertEqual([r["offset_khz"] for r in self.rows(self.log, "--by", "time")],
                         ["0", "7500"])

    def test_aggregation_makes_one_user_and_a_handover_does_not(self):
        rows = self.rows(self.log, "--by", "user")
        [both] = [row for row in rows if row["rnti"] == "100"]
        self.check(both, offset_khz=7500, carriers=2, dl_bits=800000)
        self.assertEqual(both["shares"], "7@7500:75.0% 7@0:25.0%")
        self.assertEqual([row["carriers"] for row in rows if row["rnti"] == "200"], ["1", "1"])

    def test_another_enodeb_has_other_users(self):
        self.log[3]["eci"] = 0x1a2c00
        rows = self.rows(self.log, "--by", "user")
        self.assertEqual([row["carriers"] for row in rows], ["1"] * 4)

    def test_scoring_takes_one_carrier(self):
        truth = [dict(e, earfcn=None) for e in self.log]
        self.refuse(2, "--offset", "report", self.save("log", self.log), "--truth",
                    self.save("truth", truth))
        self.score(self.log, truth, "--offset", "7.5M", found=301, missed=0, false=0)
        self.score(self.log, truth, "--offset", 0, found=300, missed=0, false=0)


class Totals(Report):
    def test_an_old_log_keeps_its_columns(self):
        [old] = self.rows([cell(), subframe(0, mbsfn=True)])
        [new] = self.rows([cell(frequency_hz=None), subframe(0, mbsfn=True)])
        self.assertEqual(list(old)[-1], "gap_seconds")
        self.assertEqual(list(new.items())[:len(old)], list(old.items()))
        self.assertIn("ul_total_mbps", new)

    def test_transmissions_without_a_dci_have_columns_of_their_own(self):
        log = [cell()]
        for tti in range(100):
            log += [dci(tti, 100, link="ul"),
                    dci(tti, 100, type="implicit", link="ul", cause="phich", retx=[tti % 2 == 0]),
                    subframe(tti, implicit_ul_prbs=10)]
        self.check(self.rows(log)[0], dcis=100, ul_load_pct=10, ul_mbps=1, ul_retx_pct=0,
                   ul_implicit=100, ul_total_load_pct=30, ul_total_mbps=1.5, ul_total_retx_pct=25)

    def test_a_table_in_doubt_gives_a_range(self):
        log = [cell(), dci(0, 100, tbs_range=[900, 1600]), subframe(0),
               dci(1, 100, tbs_range=[900, 1600], retx=[True]), subframe(1)]
        self.check(self.rows(log)[0], dl_mbps=0.5, dl_low_mbps=0.45, dl_high_mbps=0.8)

    def test_unicast_load_leaves_out_what_unicast_cannot_use(self):
        log = [cell(frequency_hz=None), subframe(0), subframe(1, mbsfn=True, dl_prbs=0),
               subframe(2, mbsfn=True, dl_prbs=0), subframe(3, mbsfn=True, dl_prbs=30)]
        self.check(self.rows(log)[0], dl_load_pct=20, dl_unicast_load_pct=40)


class Scores(Report):
    def test_missed_false_repeated_and_wrong(self):
        truth = traffic(range(100))
        log = truth[:10] + truth[14:50] + [truth[49], dci(49, 99), dict(truth[50], tbs=[8], cce=0),
                                           dict(truth[51], tbs=[None]),
                                           dict(truth[52], hex="ffffff00")] + truth[53:]
        expected = dict(found=95, missed=5, false=3, wrong=1, recall_pct=95, false_pct=3.061)
        self.score(log, truth, status=1, **expected)
        self.assertIn("are false", self.messages)
        self.score(log, truth, "--max-false", 3.1, **expected)
        self.score(log, truth, "--max-false", 4, "--min-recall", 95.1, status=1)
        self.score(log, truth, "--max-false", 4, "--max-wrong", 1, status=1)
        faults = self.rows(log, "--truth", self.folder / "truth", "--by", "fault", status=1)
        self.assertEqual(sorted(f["fault"] + f["fields"] for f in faults),
                         ["false"] * 3 + ["missed"] * 5 + ["wrongcce tbs"])

    def test_a_receiver_that_stops_early_fails(self):
        truth = traffic(range(100))
        self.score(truth[:50], truth, status=1, recall_pct=50)
        self.assertIn("--overlap", self.messages)
        self.score(truth[:50], truth, "--overlap", recall_pct=100)
        self.score([cell()], truth, "--overlap", status=1, recall_pct=0)

    def test_either_log_may_start_cycles_earlier(self):
        sent = traffic(range(5000, 45000))
        self.score(sent[25000:26000], bare(sent), "--overlap", found=1000, missed=0, false=0)
        self.score(sent, bare(sent[25000:26000]), "--overlap", found=1000, missed=0, false=0)

    def test_the_same_dci_a_cycle_later_is_another(self):
        truth = [dci(tti, 100) for tti in range(0, 30720, 1024)]
        self.score(truth[:10] + truth[20:], bare(truth), status=1, found=20, missed=10, false=0)

    def test_lines_a_little_out_of_order_across_the_wrap(self):
        sent = traffic(range(10200, 10300))
        shuffled = sorted(sent, key=lambda d: d["time"] + d["rnti"] % 8 / 1000)
        self.score(sent, bare(shuffled), found=100, missed=0, false=0)

    def test_direction_tells_a_users_grants_apart(self):
        log = [dci(0, 100), dci(0, 100, link="ul", mcs=[9])]
        self.score(log, "sfn,subframe,rnti,link,mcs\n0,0,100,UL,9\n0,0,100,dl,5\n",
                   wrong=0, found=2)
        self.score(log[:1], "sfn,subframe,rnti,link\n0,0,100,ul\n", status=1, found=0)

    def test_files_as_people_save_them(self):
        log = [dci(15, 4660), dci(26, 100)]
        plain = "sfn,subframe,rnti,note\n1,5,4660,x\n2,6,100,\n"
        for truth in [plain.encode("utf-8-sig"), plain.encode("utf-16"), plain.encode("utf-16-be"),
                      plain.replace("\n", "\r\n"), plain.replace("\n", "\r"), plain.strip(),
                      plain.replace(",", "\t"), "sep=;\n" + plain.replace(",", ";"),
                      "Cell 7, Monday\n\n" + plain + ",,,\n", plain.upper().replace(",", " , "),
                      plain.replace("4660", "0x1234"), plain.replace("100", "100.0"),
                      plain.replace("x", '"a, ""b""\nc"'), plain + plain.split("\n")[0] + "\n",
                      plain.replace("x", "é").encode("cp1252"), plain + "3,7,1",
                      "note,sfn,subframe,rnti\n# start\n#N/A,1,5,4660\n,2,6,100\n",
                      jsonl(log).encode("utf-16"), gzip.compress(plain.encode("utf-16"))]:
            with self.subTest(truth):
                self.score(log, truth, found=2, missed=0, false=0)

    def test_doubtful_truth_is_refused_with_its_line(self):
        log = self.save("log", [dci(15, 4660)])
        for truth, message in [("sfn,rnti\n1,2\n", "line 1.*subframe"),
                               ("sfn,subframe,rnti\n1,5,4a1b\n", "line 2.*4a1b.*0x"),
                               ("sfn;subframe;rnti\n1;5;4.000\n", "line 2.*separators"),
                               ("sfn,subframe,rnti\n1,5,4,660\n", "line 2.*more cells"),
                               ("sfn,subframe,rnti\n,5,4660\n", "line 2.*sfn"),
                               ('sfn,subframe,rnti\n1,5,"4660\n1,6,1\n', "never closed"),
                               ("sfn,subframe,rnti,bits,hex\n1,5,9,27,120000\n", "leading zeros"),
                               ("{\n" + jsonl([dci(0, 100)]), "line 1"),
                               ([dci(15, 4660, pci=8)], "no DCI of cell 7")]:
            self.refuse(2, message, "report", log, "--truth", self.save("truth", truth))
        self.refuse(2, "--pci", "report", self.save("two", [dci(0, 99), dci(1, 99, pci=8)]),
                    "--truth", log)

    def test_a_simulated_cell_passes_only_against_its_own_truth(self):
        for seed in (1, 2):
            self.succeed("simulate", "--out", self.folder / f"{seed}.sigmf-data", "--prb", 15,
                         "--duration", 0.4, "--sfn", 1010, "--seed", seed)
        log = self.succeed("decode", self.folder / "1.sigmf-data").stdout
        [ours] = self.rows(log, "--truth", self.folder / "1.truth.jsonl")
        self.assertGreater(int(ours["found"]), 200)
        self.rows(log, "--truth", self.folder / "2.truth.jsonl", status=1)


if __name__ == "__main__":
    unittest.main()
