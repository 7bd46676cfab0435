"""dciscope explain, as a user runs it."""
import unittest

from command import CommandTest, records

# Format 1A on 50 PRBs: localized, PRBs 10 to 13, MCS 12, HARQ process 5.
COMPACT = "85032c40"


def expand(ranges):
    spans = [[int(end) for end in span.split("-")] for span in ranges.split(",")]
    return [prb for span in spans for prb in range(span[0], span[-1] + 1)]


class Explain(CommandTest):
    def explain(self, line):
        return self.succeed("explain", *line.split()).stdout

    def test_a_dci_needs_only_the_bandwidth(self):
        text = self.explain(f"{COMPACT} --prb 50")
        self.assertIn("Format 1A, 27 bits", text)
        self.assertRegex(text, r"harq +101 +5\n")
        self.assertIn("PRBs: 10-13\nBlock 1: MCS 12, 16QAM, 776 bits", text)
        self.assertEqual(text, self.explain(f"dci 0x{COMPACT.upper()} --prb 50"))

    def test_the_rnti_and_the_format_choose_the_reading(self):
        self.assertIn("size index 12, QPSK, 680 bits",
                      self.explain(f"{COMPACT} --prb 50 --rnti 0xfffe"))
        self.assertIn("Power control", self.explain(f"{COMPACT} --prb 50 --format 3a"))
        self.assertIn("preamble 63", self.explain("bfffe000 --prb 50"))
        self.assertRegex(self.explain("30a06588 --prb 50 --with cif,srs --format 1A"),
                         r"(?s)30 bits.*of carrier 1\nPRBs: 10-13")

    def test_it_agrees_with_decode(self):
        cell = self.folder / "cell.sigmf-data"
        self.succeed("simulate", "--out", cell, "--duration", 0.1)
        dcis = records(self.succeed("decode", cell, "--output", "jsonl").stdout, "dci")
        kinds = {(d["format"], d["alloc"], d["rnti_type"]): d for d in dcis if d.get("tbs")}
        self.assertGreater(len(kinds), 4)
        for dci in kinds.values():
            text = self.explain("{hex} --prb 50 --bits {bits} --rnti {rnti} --format {format}"
                                .format(**dci))
            slots = [expand(line.split(": ")[1]) for line in text.splitlines()
                     if line.startswith(("PRBs: ", "Slot "))]
            self.assertEqual([slots[0], slots[-1]], dci["prb"], text)

    def test_a_pdcch_search_space(self):
        text = self.explain("space --rnti 0x1234 --prb 50 --cfi 3 --subframe 1")
        self.assertIn("41 CCEs, Y = 62893\n  own     level 1: 40 0 1 2 3 4\n", text)
        self.assertIn("common  level 8: 0 8\n", text)
        self.assertEqual(self.explain("space --rnti 9 --cces 20").count("20 CCEs"), 10)
        self.assertEqual(self.explain("space --rnti 9 --prb 50 --tdd 1").count(" CCEs"), 6)
        self.assertNotIn("own", self.explain("space --rnti 0xffff --cces 20"))

    def test_epdcch_candidates_equal_the_lte_toolbox_example(self):
        text = self.explain("space --rnti 7 --prb 50 --ports 1 --cfi 1 --subframe 0 "
                            "--epdcch localized:0,1,2,3:0")
        small, large = text.split("formats 2 to 2D")

        def starts(part, level):
            rows = [line.split() for line in part.splitlines() if "ECCE" in line]
            return [int(row[3]) for row in rows if int(row[1]) == level]
        self.assertIn("126 elements", text)
        self.assertEqual(starts(small, 2), [2, 4, 6, 10, 12, 14])
        self.assertEqual(starts(large, 4), [4, 8, 12, 0])

    def test_tables(self):
        rows = self.explain("vrb --prb 6").splitlines()[3:]
        self.assertEqual([int(row.split()[1]) for row in rows], [0, 2, 3, 5, 1, 4])
        self.assertRegex(self.explain("sizes --prb 50"), r"\n2A +41 ")
        self.assertRegex(self.explain("sizes --prb 50 --channel epdcch"), r"\n2A +42 ")

    def test_the_examples_in_the_help_work(self):
        examples = self.explain("--help").split("Examples:\n")[1].splitlines()
        self.assertGreater(len(examples), 3)
        for example in examples:
            self.assertTrue(self.succeed(*example.split()[1:]).stdout)

    def test_mistakes_are_named(self):
        for line, message in {
            "": "say what to explain",
            "spaces --prb 50": "say what to explain",
            COMPACT: "--prb 50",
            "dci --prb 50": "give the payload",
            "dci 12g4 --prb 50": "hexadecimal",
            f"dci {'1' * 17} --prb 50": "1 to 16",
            "vrb 7 --prb 50": "did not expect",
            f"{COMPACT} --prb 50 --bits 40": "cannot hold",
            f"{COMPACT} --prb 50 --bits 20": "after the first 20",
            f"{COMPACT} --prb 50 --format 2": "explain sizes --prb 50",
            f"{COMPACT} --prb 50 --format 5": "2C, 2D",
            f"{COMPACT} --prb 50 --with cif,": "cif,srs,csi",
            f"{COMPACT} --prb 50 --ports 3": "1, 2 or 4",
            f"{COMPACT} --prb 50 --special 7": "needs --tdd",
            f"{COMPACT} --prb 50 --tdd 1 --subframe 2": "uplink subframe",
            "3ff00000 --prb 50 --bits 27": "not legal",
            "space --prb 50": "--rnti",
            "space --rnti 7 --prb 6 --epdcch localized:0,9:0": "0 to 5",
            "space --rnti 7 --prb 6 --epdcch auto": "a set such as",
            "vrb --prb 25 --gap 2": "50 PRBs or more",
        }.items():
            with self.subTest(line):
                self.assertEqual(self.refuse(2, message, "explain", *line.split()).stdout, "")

    def test_later_options_and_tables(self):
        sizes = self.succeed("explain", "sizes", "--prb", 100, "--with", "other-primary").stdout
        self.assertRegex(sizes, r"\n2A +51 ")
        # Format 1 on every PRB with MCS 26, a 4-bit HARQ process of 9, and a DAI of 2.
        bits = "0" + "1" * 25 + "11010" "1001" "0" "00" "01" "10"
        grant = ["explain", "dci", f"{int(bits.ljust(48, '0'), 2):012x}", "--prb", 100,
                 "--bits", 42, "--format", 1, "--with", "other-primary"]
        text = self.succeed(*grant, "--qam1024").stdout
        self.assertRegex(text, r"harq +1001 +9\n")
        self.assertIn("1024QAM, 125808 bits", text)
        self.assertIn("119816 bits", self.succeed(*grant, "--qam1024", "--alt-tbs").stdout)


if __name__ == "__main__":
    unittest.main()
