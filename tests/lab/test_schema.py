"""Everything that dciscope writes as JSON keeps to docs/records.schema.json."""
import json
import random
import re
import unittest
from pathlib import Path

import jsonschema
import zmq

from command import PATIENCE, CommandTest, records, run

DOCS = Path(__file__).resolve().parents[2] / "docs"
SCHEMA = json.loads((DOCS / "records.schema.json").read_text())
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)
USUAL = {"cell", "sib1", "dci", "subframe", "user", "status"}


class Schema(CommandTest):
    def hold(self, found):
        """Returns the types seen. The schema lets unknown fields pass; our own output may not."""
        for record in found:
            VALIDATOR.validate(record)
            named = {*SCHEMA["properties"], *SCHEMA["$defs"][record["type"]]["properties"]}
            self.assertLessEqual(set(record), named)
        return {record["type"] for record in found}

    def simulate(self, *options):
        signal, truth = self.folder / "cell.sigmf-data", self.folder / "truth.jsonl"
        self.succeed("simulate", "--out", signal, "--truth", truth, "--duration", 0.12,
                     "--arrivals", 40, *options)
        self.assertIn("dci", self.hold(records(truth.read_text())))
        return signal

    def decode(self, signal, *options):
        return self.hold(records(self.succeed("decode", signal, *options).stdout))

    def test_the_schema_is_valid_and_refuses_faults(self):
        VALIDATOR.check_schema(SCHEMA)
        text = (DOCS / "records.md").read_text()
        examples = [json.loads(line) for line in re.findall(r'(?m)^\{"v".*', text)]
        self.assertLessEqual(USUAL | {"implicit", "gap", "epdcch_set"}, self.hold(examples))
        dci = next(e for e in examples if e["type"] == "dci")
        for fault in [dict(sfn=1024), dict(hex="ABC"), dict(prb=[[1]]), dict(format=2), dict(v=2),
                      dict(channel="epdcch")]:
            self.assertFalse(VALIDATOR.is_valid(dict(dci, **fault)), fault)
        for kind in SCHEMA["properties"]["type"]["enum"]:
            for name in SCHEMA["$defs"][kind]["properties"]:
                self.assertIn(f"`{name}`", text)

    def test_fdd_with_every_feature(self):
        signal = self.simulate("--prb", 25, "--ports", 4, "--features", "all", "--mbsfn", 3,
                               "--modes", "2,3,4,5,6,7,8,9,10")
        self.assertLessEqual(USUAL, self.decode(signal))

    def test_several_carriers(self):
        signal = self.folder / "scene.sigmf-data"
        self.succeed("simulate", "--out", signal, "--duration", 0.3, "--freq", "1842.5M",
                     "--cell", "pci=1,prb=6,offset=-1M", "--cell", "pci=1,prb=6,offset=1M")
        found = records(self.succeed("decode", signal, "--cells", "all").stdout)
        self.assertLessEqual(USUAL | {"spectrum"}, self.hold(found))
        self.assertEqual({(r["offset_khz"], r["earfcn"]) for r in found if r["type"] == "dci"},
                         {(-1000, 1565), (1000, 1585)})

    def test_tdd(self):
        self.assertLessEqual(USUAL, self.decode(self.simulate("--prb", 15, "--tdd", 0)))

    def test_epdcch(self):
        given = ("--epdcch", "distributed:3,9,15,21:37", "--epdcch", "localized:5,6,17,18:400")
        signal = self.simulate("--prb", 25, "--duration", 0.2, *given)
        self.assertIn("epdcch_set", self.decode(signal, *given))
        self.assertIn("epdcch_set", self.decode(signal))

    def test_a_waveform_without_a_mib(self):
        self.assertIn("dci", self.decode(self.simulate("--prb", 15, "--filler-mib"), "--prb", 15))

    def test_a_gap(self):
        signal = self.simulate("--prb", 6, "--duration", 0.3, "--users", 2)
        samples = signal.read_bytes()
        signal.write_bytes(samples[:4 * 288000] + samples[4 * 301234:])
        self.assertIn("gap", self.decode(signal))

    def test_no_cell(self):
        noise = self.folder / "noise.cs8"
        noise.write_bytes(random.Random(1).randbytes(2 * 500000))
        done = run("decode", noise, "--rate", "1.92M")
        self.assertEqual(done.returncode, 3)
        self.assertLessEqual(self.hold(records(done.stdout)), {"status"})

    def test_zeromq(self):
        signal, endpoint = self.simulate("--prb", 6), f"ipc://{self.folder}/records"
        count = len(records(self.succeed("decode", signal).stdout))
        with zmq.Context() as context, context.socket(zmq.SUB) as socket:
            socket.rcvtimeo = 1000 * PATIENCE
            socket.subscribe("")
            socket.connect(endpoint)
            self.start("decode", signal, "--publish", endpoint, "--output", "none")
            found = [json.loads(socket.recv_multipart()[1]) for _ in range(count)]
        self.assertLessEqual(USUAL, self.hold(found))
        self.assertTrue(all("seq" in record for record in found))


if __name__ == "__main__":
    unittest.main()
