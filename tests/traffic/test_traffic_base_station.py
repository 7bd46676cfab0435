"""The uplink of a recording of srsRAN's base station is the one that it logged (tests/data)."""
import json
import unittest
from pathlib import Path

from command import CommandTest, records

DATA = Path(__file__).resolve().parents[1] / "data"
CAUSES = {"dci": None, "phich": "phich", "rar": "rar"}


def tti(record):
    return 10 * record["sfn"] + record["subframe"] + record.get("ul_delay_ms", 0)


class Uplink(CommandTest):
    def test_every_pusch_is_the_logs(self):
        output = self.succeed("decode", DATA / "srsran-6prb.cs8", "--rate", "1.92M").stdout
        subframes = records(output, "subframe")
        # Those at either end have their grant or their PHICH outside the recording.
        inside = range(tti(subframes[0]) + 12, tti(subframes[-1]) - 4)
        log = map(json.loads, (DATA / "srsran-6prb.uplink.jsonl").read_text().splitlines())
        logged = [(tti(r), r["rnti"], r["prb"], r["tbs"], r["retx"], CAUSES[r["trigger"]])
                  for r in log if r["type"] == "pusch" and tti(r) in inside]
        reported = [(tti(r), r["rnti"], r["prb"], r["tbs"][0], any(r.get("retx", [])),
                     r.get("cause"))
                    for r in records(output) if r.get("link") == "ul" and tti(r) in inside]
        self.assertEqual({entry[-1] for entry in logged}, set(CAUSES.values()))
        self.assertEqual(sorted(reported), sorted(logged))


if __name__ == "__main__":
    unittest.main()
