"""Wireshark, with no set-up, must read our capture files and find in them what we do."""
import json
import os
import random
import subprocess
import unittest
from pathlib import Path

from command import PATIENCE, CommandTest, records
from random_messages import random_sib1, random_system_information

BANDWIDTHS = [6, 15, 25, 50, 75, 100]
RRC = ("trackingAreaCode cellIdentity freqBandIndicator freqBandIndicator_v9e0 subframeAssignment "
       "specialSubframePatterns specialSubframePatterns_v1130 systemInfoValueTag si_WindowLength "
       "si_Periodicity MCC_MNC_Digit ul_Bandwidth n_SB hoppingMode pusch_HoppingOffset enable64QAM "
       "radioframeAllocationPeriod radioframeAllocationOffset oneFrame fourFrames "
       "subframeAllocation dl_Bandwidth systemFrameNumber "
       "FreqBandIndicator FreqBandIndicator_r11 trackingAreaCode_r14 cellIdentity_r14 "
       "ul_CarrierFreq ul_CarrierFreq_v9e0 dl_CarrierFreq dl_CarrierFreq_v9e0 dl_CarrierFreq_r12 "
       "physCellId q_OffsetCell start range q_OffsetFreq q_OffsetFreq_r12 "
       "enable64QAM_v1270").split()
OFFSETS_DB = [*range(-24, -6, 2), *range(-6, 7), *range(8, 25, 2)]
RANGES = [4, 8, 12, 16, 24, 32, 48, 64, 84, 96, 128, 168, 252, 504]


def twice(n):
    return 2 * n


# Our field, through the message's SIBs in order: Wireshark's fields, and what their values mean.
SAME = {
    "ul_n_prb": ("ul_Bandwidth", BANDWIDTHS),
    "reference_signal_power_dbm": ("referenceSignalPower", int),
    "p_b": ("p_b", int),
    "paging_cycle_frames": ("defaultPagingCycle", [32, 64, 128, 256]),
    "time_alignment_ms": ("timeAlignmentTimerCommon",
                          [500, 750, 1280, 1920, 2560, 5120, 10240, None]),
    "ra_preambles": ("numberOfRA_Preambles", range(4, 65, 4)),
    "ra_response_window_ms": ("ra_ResponseWindowSize", [2, 3, 4, 5, 6, 7, 8, 10]),
    "max_msg3_transmissions": ("maxHARQ_Msg3Tx", int),
    "prach_root_sequence": ("rootSequenceIndex", int),
    "prach_config_index": ("prach_ConfigIndex", int),
    "prach_high_speed": ("highSpeedFlag", bool),
    "prach_zero_correlation_zone": ("zeroCorrelationZoneConfig", int),
    "prach_frequency_offset": ("prach_FreqOffset", int),
    "hopping_subbands": ("n_SB", int),
    "hopping_intra_subframe": ("hoppingMode", bool),
    "hopping_offset": ("pusch_HoppingOffset", int),
    "pusch_64qam": ("enable64QAM", bool),
    "pucch_cqi_prbs": ("nRB_CQI", int),
    "n1_pucch_an": ("n1PUCCH_AN", int),
    "srs_bandwidth_config": ("srs_BandwidthConfig", int),
    "srs_subframe_config": ("srs_SubframeConfig", int),
    "p0_pusch_dbm": ("p0_NominalPUSCH", int),
    "p0_pucch_dbm": ("p0_NominalPUCCH", int),
    "q_hyst_db": ("q_Hyst", OFFSETS_DB[15:]),
    "s_intra_search_db": ("s_IntraSearch", twice),
    "s_non_intra_search_db": ("s_NonIntraSearch", twice),
    "thresh_serving_low_db": ("threshServingLow", twice),
    "priority": ("cellReselectionPriority cellReselectionPriority_r12", int),
    "q_rx_lev_min_dbm": ("q_RxLevMin q_RxLevMin_r12", twice),
    "q_qual_min_db": ("q_QualMin_r9 q_QualMin_r12", int),
    "p_max_dbm": ("p_Max p_Max_r12", int),
    "t_reselection_s": ("t_ReselectionEUTRA t_ReselectionEUTRA_r12", int),
    "measurement_prbs": ("allowedMeasBandwidth allowedMeasBandwidth_r12", BANDWIDTHS),
    "thresh_high_db": ("threshX_High threshX_High_r12", twice),
    "thresh_low_db": ("threshX_Low threshX_Low_r12", twice),
}
RRC = sorted({*RRC, *(name for names, _ in SAME.values() for name in names.split())})
MAC = "sfn subframe rnti radio-type rar.ta rar.temporary-crnti rar.ul-grant.tmcs".split()


def extended(values, highest, high_values):
    """Each value that is the highest of its field stands for the one beside it."""
    return [high if value == highest else value
            for value, high in zip(values, high_values or values)]


def identity(packet):
    """SIB1 as in our record, from Wireshark's fields; of the networks, only their digits."""
    band = packet["freqBandIndicator"][0]
    # The further bands' high values come after the cell's own.
    high = packet["freqBandIndicator_v9e0"]
    high = high[:max(len(high) - len(packet["FreqBandIndicator"]), 0)]
    special = packet["specialSubframePatterns"] or [-1]
    return dict(tac=packet["trackingAreaCode"][0], eci=packet["cellIdentity"][0] >> 4,
                band=(high or [64])[0] if band == 64 else band,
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
        bit_strings = ("trackingAreaCode trackingAreaCode_r14 cellIdentity cellIdentity_r14 "
                       "oneFrame fourFrames systemFrameNumber").split()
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
                              input=b"".join(make(rng) for _ in range(300)))
        pairs = list(zip(map(json.loads, done.stdout.splitlines()), self.dissect(path)))
        self.assertEqual(len(pairs), 300)
        return pairs

    def test_sib1_with_every_option(self):
        for ours, packet in self.compare(random_sib1):
            digits = "".join(map(str, packet["MCC_MNC_Digit"]))
            # Where an entry has no country code, ours must be the previous entry's.
            further = ours.pop("further_networks", [])
            plmns = [plmn.split("-") for network in [ours, *further]
                     for plmn in network.pop("plmns")]
            self.assertEqual(further, [dict(tac=tac, eci=eci >> 4) for tac, eci in zip(
                packet["trackingAreaCode_r14"], packet["cellIdentity_r14"])])
            bands = packet["FreqBandIndicator"]
            self.assertEqual(ours.pop("further_bands", []),
                             extended(bands, 64, packet["freqBandIndicator_v9e0"][-len(bands):]))
            self.assertRegex(digits, "^" + "".join(
                f"({mcc}){'?' if i and mcc == plmns[i - 1][0] else ''}{mnc}"
                for i, (mcc, mnc) in enumerate(plmns)) + "$")
            self.assertEqual(ours, dict(
                identity(packet), value_tag=packet["systemInfoValueTag"][0],
                window_ms=[1, 2, 5, 10, 15, 20, 40][packet["si_WindowLength"][0]],
                periods=[8 << n for n in packet["si_Periodicity"]]))

    def check_values(self, sibs, packet):
        for key, (names, meaning) in SAME.items():
            meant = [meaning(n) if callable(meaning) else meaning[n]
                     for name in names.split() for n in packet[name]]
            self.assertEqual([sib[key] for sib in sibs if key in sib],
                             [value for value in meant if value is not None], key)
        self.assertEqual(sum(sib.get("pusch_64qam_v1270", 0) for sib in sibs),
                         len(packet["enable64QAM_v1270"]))

    def check_neighbours(self, sibs, packet):
        cells = [cell for sib in sibs for cell in sib.get("neighbours", [])]
        self.assertEqual(cells, [dict(pci=pci, q_offset_db=OFFSETS_DB[n])
                                 for pci, n in zip(packet["physCellId"], packet["q_OffsetCell"])])
        ranges = [r for sib in sibs for r in [*sib.get("excluded", []), sib.get("csg")] if r]
        self.assertEqual([r["first"] for r in ranges], packet["start"])
        self.assertEqual([r["count"] for r in ranges if r["count"] > 1],
                         [RANGES[n] for n in packet["range"]])

    def check_frequencies(self, sibs, packet):
        self.assertEqual([sib["ul_earfcn"] for sib in sibs if "ul_earfcn" in sib],
                         extended(packet["ul_CarrierFreq"], 65535, packet["ul_CarrierFreq_v9e0"]))
        listed = [sib for sib in sibs if "dl_earfcn" in sib]
        self.assertEqual([(f["index"], f["count"]) for f in listed],
                         [(i, len(listed)) for i in range(len(listed))])
        self.assertEqual([f["dl_earfcn"] for f in listed], [
            *extended(packet["dl_CarrierFreq"], 65535, packet["dl_CarrierFreq_v9e0"]),
            *packet["dl_CarrierFreq_r12"]])
        self.assertEqual([band for f in listed for band in f.get("further_bands", [])], [
            *extended(packet["FreqBandIndicator"], 64, packet["freqBandIndicator_v9e0"]),
            *packet["FreqBandIndicator_r11"]])
        offsets = packet["q_OffsetFreq"] + packet["q_OffsetFreq_r12"]
        self.assertEqual([f["q_offset_db"] for f in listed if f["q_offset_db"]],
                         [OFFSETS_DB[n] for n in offsets if OFFSETS_DB[n]])

    def test_sib2_to_sib5_with_every_option(self):
        for ours, packet in self.compare(random_system_information):
            self.assertTrue(ours["sibs"])
            self.assertEqual(ours["mbsfn"], mbsfn_frames(packet))
            self.check_values(ours["sibs"], packet)
            self.check_neighbours(ours["sibs"], packet)
            self.check_frequencies(ours["sibs"], packet)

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

    def test_srsrans_sib2_and_sib3(self):
        signal, path = Path(__file__).parents[1] / "data/srsran-6prb.cs8", self.folder / "cell.pcap"
        text = self.succeed("decode", signal, "--rate", "1.92M", "--pcap", path).stdout
        sibs = [records(text, "sib2")[0], records(text, "sib3")[0]]
        packet = [p for p in self.dissect(path) if p["n_SB"]][0]
        self.check_values(sibs, packet)
        self.assertEqual([sibs[0]["ul_earfcn"]], packet["ul_CarrierFreq"])

    def test_sibs_are_repeated_for_late_subscribers(self):
        signal = self.folder / "cell.sigmf-data"
        self.succeed("simulate", "--out", signal, "--prb", 6, "--duration", 2.3, "--users", 1,
                     "--features", "later-tables")
        sib2s = records(self.succeed("decode", signal).stdout, "sib2")
        self.assertEqual([int(sib2["time"]) for sib2 in sib2s], [0, 1, 2])
        self.assertTrue(sib2s[0]["pusch_64qam_v1270"])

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
