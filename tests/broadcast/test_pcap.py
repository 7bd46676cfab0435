"""Wireshark, with no set-up, must read our capture files and find in them what we do."""
import json
import os
import random
import subprocess
import unittest

from command import PATIENCE, CommandTest, records

BANDWIDTHS = [6, 15, 25, 50, 75, 100]
RRC = ("trackingAreaCode cellIdentity freqBandIndicator freqBandIndicator_v9e0 subframeAssignment "
       "specialSubframePatterns specialSubframePatterns_v1130 systemInfoValueTag si_WindowLength "
       "si_Periodicity MCC_MNC_Digit ul_Bandwidth n_SB hoppingMode pusch_HoppingOffset enable64QAM "
       "radioframeAllocationPeriod radioframeAllocationOffset oneFrame fourFrames "
       "subframeAllocation dl_Bandwidth systemFrameNumber").split()
MAC = "sfn subframe rnti radio-type rar.ta rar.temporary-crnti rar.ul-grant.tmcs".split()


class Message:
    """Random but well-formed unaligned PER, with every optional part now and then."""

    def __init__(self, rng, bits=""):
        self.rng, self.bits = rng, bits

    def put(self, value, width):
        self.bits += format(value, f"0{width}b")
        return value

    def pick(self, *ranges):
        """A field for each count of values; returns the last one's."""
        return [self.put(self.rng.randrange(n), (n - 1).bit_length()) for n in ranges][-1]

    def flags(self, count):
        return [self.pick(2) for _ in range(count)]

    def octets(self, inner):
        self.put((len(inner.bits) + 7) // 8, 8)
        self.bits += inner.bits + "0" * (-len(inner.bits) % 8)

    def additions(self, extended):
        """One addition of a later release than any reader knows, after 16 that are absent."""
        if extended:
            self.put(16, 7)
            self.put(1, 17)
            self.octets(Message(self.rng, "10" * self.rng.randint(1, 12)))

    def block(self):
        assert len(self.bits) <= 512
        return int(self.bits.ljust(512, "0"), 2).to_bytes(64, "big")


def sib1_extensions(m, tdd):
    late, v920 = m.flags(2)
    if late:
        inner = Message(m.rng)
        other_bands, v9e0 = inner.flags(2)
        if other_bands:
            inner.pick(*[64] * (1 + inner.pick(8)))
        if v9e0:
            inner.put(0b100, 3)
            inner.pick(192)
        m.octets(inner)
    if v920:
        _, selection, v1130 = m.flags(3)
        if selection:
            m.pick(32, *[8] * m.pick(2))
        if v1130 and m.put(4 * tdd, 3):
            m.pick(2)


def random_sib1(rng):
    m = Message(rng, "01")
    p_max, tdd, extended, csg = m.flags(4)
    for i in range(1 + m.pick(6)):
        if m.pick(2) if i else m.put(1, 1):
            m.pick(10, 10, 10)
        m.pick(*[10] * (2 + m.pick(2)), 2)
    m.pick(1 << 16, 1 << 28, 8, *[1 << 27] * csg)
    m.pick(49, *[8] * m.pick(2), *[64] * p_max)
    m.put(rng.choice([rng.randrange(64), 63]), 6)
    for _ in range(1 + m.put(rng.randrange(3), 5)):
        m.pick(7)
        for _ in range(m.put(rng.randrange(3), 5)):
            m.put(rng.randrange(3), 7) if m.pick(2) else m.pick(16)
    m.pick(*[7, 9] * tdd, 7, 32)
    if extended:
        sib1_extensions(m, tdd)
    return m.block()


def random_sib2(rng):
    m = Message(rng, "0" * 15)
    barring, mbsfn = m.flags(2)
    if barring:
        m.pick(2, *[16, 8, 32] * sum(m.flags(2)))
    common_extended, rach_extended, group_a = m.flags(3)
    preambles = m.pick(16)
    if group_a:
        extended = m.pick(2)
        m.put(rng.randint(0, min(preambles, 14)), 4)
        m.pick(4, 8)
        m.additions(extended)
    m.pick(4, 16, 11, 8, 8, 8)
    m.additions(rach_extended)
    m.pick(4, 4, 8, 838, 64, 2, 16, 95, 111, 4, 4, 2, 99, 2, 2, 30, 2, 8, 3, 99, 8, 2048)
    if m.pick(2):
        m.pick(2, 8, 16, 2)
    m.pick(151, 8, 32, 3, 3, 4, 3, 3, 8, 2)
    m.additions(common_extended)
    extended = m.pick(2)
    m.pick(8, 8, 7, 8, 7, 8)
    m.additions(extended)
    carrier, bandwidth = m.flags(2)
    m.pick(*[65536] * carrier, *[6] * bandwidth, 32)
    for _ in range(1 + m.put(rng.randrange(2), 3) if mbsfn else 0):
        period = m.pick(6)
        m.put(rng.randrange(min(8, 1 << period)), 3)
        m.pick(1 << 24 if (m.pick(2) if period >= 2 else m.put(0, 1)) else 64)
    m.pick(8)
    return m.block()


def identity(packet):
    """SIB1 as in our record, from Wireshark's fields; of the networks, only their digits."""
    band = packet["freqBandIndicator"][0]
    special = packet["specialSubframePatterns"] or [-1]
    return dict(tac=packet["trackingAreaCode"][0], eci=packet["cellIdentity"][0] >> 4,
                band=(packet["freqBandIndicator_v9e0"] or [64])[0] if band == 64 else band,
                tdd_config=(packet["subframeAssignment"] or [-1])[0],
                special_config=([7 + 2 * n for n in packet["specialSubframePatterns_v1130"]]
                                or special)[0])


def mbsfn_frames(packet):
    frames = [0] * 32
    for period, offset, four in zip(packet["radioframeAllocationPeriod"],
                                    packet["radioframeAllocationOffset"],
                                    packet["subframeAllocation"]):
        bits = f"{packet['fourFrames'].pop(0):024b}" if four else f"{packet['oneFrame'].pop(0):08b}"
        for first in range(offset, 32, 1 << period):
            for i, bit in enumerate(bits):
                frames[(first + i // 6) % 32] |= int(bit) << [1, 2, 3, 6, 7, 8][i % 6]
    return frames


class Wireshark(CommandTest):
    def dissect(self, path):
        """A dict of lists of numbers for each packet."""
        fields = [f"lte-rrc.{n}" for n in RRC] + [f"mac-lte.{n}" for n in MAC]
        fields += ["frame.time_epoch", "_ws.malformed"]
        done = subprocess.run(
            ["tshark", "-n", "-r", path, "-T", "fields", *(f"-e{name}" for name in fields)],
            capture_output=True, text=True, check=True, timeout=PATIENCE,
            env={"PATH": os.environ["PATH"], "HOME": self.folder})
        bit_strings = "trackingAreaCode cellIdentity oneFrame fourFrames systemFrameNumber".split()
        packets = []
        for line in done.stdout.splitlines():
            *cells, time, malformed = line.split("\t")
            self.assertEqual(malformed, "")
            packets.append({name: [int(v, 16 if name in bit_strings else 10)
                                   for v in cell.replace("True", "1").replace("False", "0")
                                   .split(",") if v] for name, cell in zip(RRC + MAC, cells)})
            packets[-1]["time"] = float(time)
        return packets

    def compare(self, make):
        rng, path = random.Random(1), self.folder / "random.pcap"
        done = subprocess.run([os.environ["READ_MESSAGES"], path], check=True, capture_output=True,
                              input=b"".join(make(rng) for _ in range(500)))
        pairs = list(zip(map(json.loads, done.stdout.splitlines()), self.dissect(path)))
        self.assertEqual(len(pairs), 500)
        return pairs

    def test_sib1_with_every_option(self):
        for ours, packet in self.compare(random_sib1):
            digits = "".join(map(str, packet["MCC_MNC_Digit"]))
            # Where an entry has no country code, ours must be the previous entry's.
            plmns = [plmn.split("-") for plmn in ours.pop("plmns")]
            self.assertRegex(digits, "^" + "".join(
                f"({mcc}){'?' if i and mcc == plmns[i - 1][0] else ''}{mnc}"
                for i, (mcc, mnc) in enumerate(plmns)) + "$")
            self.assertEqual(ours, dict(
                identity(packet), value_tag=packet["systemInfoValueTag"][0],
                window_ms=[1, 2, 5, 10, 15, 20, 40][packet["si_WindowLength"][0]],
                periods=[8 << n for n in packet["si_Periodicity"]]))

    def test_sib2_with_every_option(self):
        for ours, packet in self.compare(random_sib2):
            self.assertEqual(ours, dict(
                n_prb_ul=BANDWIDTHS[(packet["ul_Bandwidth"] or [5])[0]], n_sb=packet["n_SB"][0],
                intra=packet["hoppingMode"][0], offset=packet["pusch_HoppingOffset"][0],
                qam64=packet["enable64QAM"][0], mbsfn=mbsfn_frames(packet)))

    def decode(self, *cell):
        signal, path = self.folder / "cell.sigmf-data", self.folder / "cell.pcap"
        self.succeed("simulate", "--out", signal, "--prb", 25, "--duration", 0.3, "--sfn", 1014,
                     "--arrivals", 40, *cell)
        text = self.succeed("decode", signal, "--pcap", path).stdout
        packets = self.dissect(path)

        mibs = [p for p in packets if p["dl_Bandwidth"]]
        self.assertTrue(mibs)
        for mib in mibs:
            self.assertEqual(BANDWIDTHS[mib["dl_Bandwidth"][0]], records(text, "cell")[0]["n_prb"])
            self.assertEqual(mib["systemFrameNumber"][0], mib["sfn"][0] // 4)

        [ours], [sib1] = records(text, "sib1"), [p for p in packets if p["cellIdentity"]]
        self.assertEqual(identity(sib1), {name: ours.get(name, -1) for name in identity(sib1)})
        self.assertEqual("".join(map(str, sib1["MCC_MNC_Digit"])),
                         "".join(ours["plmns"]).replace("-", ""))
        self.assertAlmostEqual(sib1["time"], ours.get("utc", ours["time"]), 4)

        accesses = [(u["rnti"], u["timing_advance"], u["grant_mcs"])
                    for u in records(text, "user") if u["event"] == "random_access"]
        self.assertGreater(len(accesses), 2)
        self.assertEqual(accesses, [entry for p in packets for entry in zip(
            p["rar.temporary-crnti"], p["rar.ta"], p["rar.ul-grant.tmcs"])])

        grants = {(d["sfn"], d["subframe"], d["rnti"])
                  for d in records(text, "dci") if d["rnti_type"] in ("si", "ra")}
        self.assertLessEqual({(*p["sfn"], *p["subframe"], *p["rnti"])
                              for p in packets if not p["dl_Bandwidth"]}, grants)
        return [p for p in packets if p["n_SB"]][-1]

    def test_an_fdd_cell(self):
        sib2 = self.decode("--ports", 4, "--ul-prb", 15, "--mbsfn", "2,8")
        self.assertEqual(sib2["ul_Bandwidth"], [1])
        self.assertEqual(mbsfn_frames(sib2), [1 << 2 | 1 << 8] * 32)

    def test_a_tdd_cell(self):
        self.assertEqual(self.decode("--tdd", 2, "--special", 9)["radio-type"], [2])

    def test_a_file_is_replaced_only_when_asked(self):
        signal, path = self.folder / "cell.sigmf-data", self.folder / "cell.pcap"
        self.succeed("simulate", "--out", signal, "--prb", 6, "--duration", 0.1)
        self.refuse(2, "absent", "decode", self.folder / "absent.sigmf-data", "--pcap", path)
        self.succeed("decode", signal, "--pcap", path)
        path.write_text("precious")
        self.refuse(2, "--force", "decode", signal, "--pcap", path)
        self.assertEqual(path.read_text(), "precious")
        self.succeed("decode", signal, "--pcap", path, "--force")
        self.assertTrue(self.dissect(path))
        self.refuse(2, "absent", "decode", signal, "--pcap", self.folder / "absent" / "x.pcap")


if __name__ == "__main__":
    unittest.main()
