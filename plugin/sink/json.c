/* Written by hand: a busy cell gives 12,000 records a second, and a JSON library would spend more
 * on each than the search does. */
#include "plugin/sink/json.h"

#include <math.h>

#include "decoder/lte/bitset.h"
#include "plugin/records/names.h"
#include "plugin/sink/json_system_information.h"
#include "plugin/sink/text/numbers.h"

/* A field's comma, name and colon, as one literal. */
#define KEY(p, name) dcs_put_text(p, ",\"" name "\":")
#define OPTIONAL(p, name, value) ((value) < 0 ? (p) : dcs_put_int(KEY(p, name), value))
#define NONZERO(p, name, value) ((value) ? dcs_put_int(KEY(p, name), value) : (p))
#define IF_FINITE(p, name, value, places)                                                          \
    (isfinite(value) ? dcs_put_real(KEY(p, name), value, places) : (p))
#define IF_TRUE(p, name, value) ((value) ? dcs_put_text(KEY(p, name), "true") : (p))

static inline char *put_nullable(char *p, int64_t value)
{
    return value < 0 ? dcs_put_text(p, "null") : dcs_put_int(p, value);
}

static char *put_bool(char *p, bool value)
{
    return value ? dcs_put_text(p, "true") : dcs_put_text(p, "false");
}

/* For our own names, which need no escapes. */
static char *put_name(char *p, const char *name)
{
    if (!name)
        return dcs_put_text(p, "null");
    *p++ = '"';
    while (*name)
        *p++ = *name++;
    *p++ = '"';
    return p;
}

/* Every item is followed by a comma; the last one's is taken back. */
static char *end_list(char *p)
{
    p -= p[-1] == ',';
    *p++ = ']';
    return p;
}

#define TENS(t) t "0,", t "1,", t "2,", t "3,", t "4,", t "5,", t "6,", t "7,", t "8,", t "9,"

static char *put_members(char *p, dcs_bitset set)
{
    static const char items[][5] = {TENS(""),   TENS("1"),  TENS("2"), TENS("3"), TENS("4"),
                                    TENS("5"),  TENS("6"),  TENS("7"), TENS("8"), TENS("9"),
                                    TENS("10"), TENS("11"), TENS("12")};
    *p++ = '[';
    for (int w = 0; w < 2; w++)
        for (uint64_t left = set.words[w]; left; left &= left - 1) {
            int member = 64 * w + __builtin_ctzll(left);
            dcs_put_bytes(p, items[member], 4);
            p += 2 + (member >= 10) + (member >= 100);
        }
    return end_list(p);
}

static char *put_slots(char *p, const dcs_bitset slots[2])
{
    *p++ = '[';
    const char *first = p;
    p = put_members(p, slots[0]);
    size_t length = (size_t)(p - first);
    *p++ = ',';
    bool same = dcs_bitset_equal(slots[0], slots[1]);
    p = same ? dcs_put_bytes(p, first, length) : put_members(p, slots[1]);
    *p++ = ']';
    return p;
}

static char *put_list(char *p, const int *values, int count)
{
    *p++ = '[';
    for (int i = 0; i < count; i++) {
        p = put_nullable(p, values[i]);
        *p++ = ',';
    }
    return end_list(p);
}

static char *put_cell(char *p, const dcs_cell_record *record)
{
    const dcs_cell *cell = &record->cell;
    p = dcs_put_int(KEY(p, "n_prb"), cell->n_prb);
    p = dcs_put_int(KEY(p, "ports"), cell->ports);
    p = put_name(KEY(p, "duplex"), dcs_name_of_duplex(cell->duplex));
    p = put_name(KEY(p, "cp"), cell->extended_cp ? "extended" : "normal");
    p = put_name(KEY(p, "phich_duration"), cell->extended_phich ? "extended" : "normal");
    p = put_name(KEY(p, "phich_ng"), dcs_name_of_phich_ng(cell->phich_ng));
    if (cell->duplex == DCS_TDD)
        p = OPTIONAL(p, "tdd_config", record->tdd_config);
    p = put_bool(KEY(p, "mirrored"), record->mirrored);
    p = dcs_put_real(KEY(p, "cfo_hz"), record->cfo_hz, 1);
    if (record->rate_needed_hz > 0)
        p = dcs_put_real(KEY(p, "rate_needed_hz"), record->rate_needed_hz, 0);
    return p;
}

static char *put_sib1(char *p, const dcs_sib1_record *sib1)
{
    /* A copy, as gcc 12 would take the whole list for its first entry, and warn. */
    const dcs_sib1_record copy = *sib1;
    p = dcs_json_plmn(KEY(p, "plmn"), copy.plmns[0]);
    p = dcs_json_plmns(KEY(p, "plmns"), sib1->plmns, sib1->n_plmns);
    p = dcs_put_int(KEY(p, "tac"), sib1->tac);
    p = dcs_put_int(KEY(p, "eci"), sib1->eci);
    p = dcs_put_int(KEY(p, "band"), sib1->band);
    p = OPTIONAL(p, "tdd_config", sib1->tdd_config);
    p = OPTIONAL(p, "special_config", sib1->special_config);
    p = dcs_json_further_networks(p, sib1->further_networks, sib1->n_further_networks);
    return dcs_json_further_bands(p, &sib1->further_bands);
}

static char *put_retransmissions(char *p, const dcs_transport_block blocks[2], int n)
{
    if (!(n > 0 && blocks[0].retransmission) && !(n == 2 && blocks[1].retransmission))
        return p;
    p = put_bool(dcs_put_text(KEY(p, "retx"), "["), blocks[0].retransmission);
    if (n == 2)
        p = put_bool(dcs_put_text(p, ","), blocks[1].retransmission);
    return dcs_put_text(p, "]");
}

static char *put_grant(char *p, const dcs_dci_record *dci)
{
    const dcs_transport_block *a = &dci->blocks[0];
    const dcs_transport_block *b = &dci->blocks[1];
    int n = dci->n_blocks < 2 ? dci->n_blocks : 2;
    if (dci->alloc != DCS_ALLOC_NONE)
        p = put_name(KEY(p, "alloc"), dcs_name_of_alloc(dci->alloc));
    p = put_slots(KEY(p, "prb"), dci->prb);
    p = put_list(KEY(p, "mcs"), (int[]){a->mcs, b->mcs}, n);
    p = put_list(KEY(p, "tbs"), (int[]){a->tbs, b->tbs}, n);
    p = OPTIONAL(p, "harq", dci->harq);
    if (n <= 0)
        return p;
    p = put_list(KEY(p, "ndi"), (int[]){a->ndi, b->ndi}, n);
    p = put_list(KEY(p, "rv"), (int[]){a->rv, b->rv}, n);
    p = put_retransmissions(p, dci->blocks, n);
    if (n == 1 && a->index == 1)
        p = dcs_put_text(KEY(p, "tb"), "[1]");
    if (dci->tbs_high > dci->tbs_low)
        p = put_list(KEY(p, "tbs_range"), (int[]){dci->tbs_low, dci->tbs_high}, 2);
    p = IF_TRUE(p, "qam1024", dci->qam1024);
    return IF_TRUE(p, "qam256", dci->qam256);
}

static char *put_guesses(char *p, unsigned guesses)
{
    *p++ = '[';
    if (guesses & DCS_GUESS_FORMAT)
        p = dcs_put_text(p, "\"format\",");
    if (guesses & DCS_GUESS_TABLE)
        p = dcs_put_text(p, "\"table\",");
    if (guesses & DCS_GUESS_PRB)
        p = dcs_put_text(p, "\"prb\",");
    return end_list(p);
}

static char *put_reading(char *p, const dcs_dci_record *dci)
{
    if (dci->link != DCS_LINK_UNKNOWN)
        p = put_name(KEY(p, "link"), dcs_name_of_link(dci->link));
    if (dci->link == DCS_LINK_DL || dci->link == DCS_LINK_UL)
        p = put_grant(p, dci);
    p = OPTIONAL(p, "layers", dci->layers);
    p = OPTIONAL(p, "tpc", dci->tpc);
    p = OPTIONAL(p, "dai", dci->dai);
    p = OPTIONAL(p, "carrier", dci->carrier);
    p = OPTIONAL(p, "srs_request", dci->srs_request);
    p = OPTIONAL(p, "csi_request", dci->csi_request);
    p = OPTIONAL(p, "ack_offset", dci->ack_offset);
    if (dci->sps != DCS_SPS_NONE)
        p = put_name(KEY(p, "sps"), dcs_name_of_sps(dci->sps));
    p = OPTIONAL(p, "preamble", dci->preamble);
    p = OPTIONAL(p, "ul_delay_ms", dci->ul_delay_ms);
    return dci->guesses ? put_guesses(KEY(p, "guess"), dci->guesses) : p;
}

static char *put_dci(char *p, const dcs_dci_record *dci)
{
    p = put_nullable(KEY(p, "sfn"), dci->sfn);
    p = dcs_put_int(KEY(p, "subframe"), dci->subframe);
    p = dcs_put_int(KEY(p, "rnti"), dci->rnti);
    p = put_name(KEY(p, "rnti_type"), dcs_name_of_rnti_type(dci->rnti_type));
    p = put_name(KEY(p, "channel"), dci->channel == DCS_EPDCCH ? "epdcch" : "pdcch");
    p = dcs_put_int(KEY(p, "level"), dci->level);
    p = put_nullable(KEY(p, "cce"), dci->cce);
    if (dci->channel == DCS_EPDCCH) {
        p = OPTIONAL(p, "epdcch_set", dci->epdcch_set);
        p = put_members(KEY(p, "epdcch_prbs"), dci->epdcch_prbs);
    }
    p = put_name(KEY(p, "format"), dcs_name_of_format(dci->format));
    p = dcs_put_int(KEY(p, "bits"), dci->bits);
    p = dcs_put_hex(dcs_put_text(KEY(p, "hex"), "\""), dci->payload, dci->bits);
    *p++ = '"';
    if (dci->format != DCS_FORMAT_UNKNOWN)
        p = put_reading(p, dci);
    /* Rounded down, so that a near certainty does not read as a certainty. */
    return dcs_put_real(KEY(p, "confidence"), floor(dci->confidence * 1e4 + 1e-9) * 1e-4, 4);
}

static char *put_implicit(char *p, const dcs_implicit_record *implicit)
{
    const dcs_transport_block *blocks = implicit->blocks;
    int n = implicit->n_blocks < 2 ? implicit->n_blocks : 2;
    p = put_nullable(KEY(p, "sfn"), implicit->sfn);
    p = dcs_put_int(KEY(p, "subframe"), implicit->subframe);
    p = dcs_put_int(KEY(p, "rnti"), implicit->rnti);
    p = put_name(KEY(p, "cause"), dcs_name_of_cause(implicit->cause));
    p = put_name(KEY(p, "link"), dcs_name_of_link(implicit->link));
    p = put_slots(KEY(p, "prb"), implicit->prb);
    p = put_list(KEY(p, "mcs"), (int[]){blocks[0].mcs, blocks[1].mcs}, n);
    p = put_list(KEY(p, "tbs"), (int[]){blocks[0].tbs, blocks[1].tbs}, n);
    p = put_retransmissions(p, blocks, n);
    return implicit->guesses ? put_guesses(KEY(p, "guess"), implicit->guesses) : p;
}

static char *put_subframe(char *p, const dcs_subframe_record *subframe)
{
    p = put_nullable(KEY(p, "sfn"), subframe->sfn);
    p = dcs_put_int(KEY(p, "subframe"), subframe->subframe);
    p = dcs_put_int(KEY(p, "cfi"), subframe->cfi);
    p = dcs_put_int(KEY(p, "n_cce"), subframe->n_cce);
    p = dcs_put_int(KEY(p, "n_dci"), subframe->n_dci);
    p = dcs_put_int(KEY(p, "dl_prbs"), subframe->dl_prbs);
    p = dcs_put_int(KEY(p, "ul_prbs"), subframe->ul_prbs);
    p = dcs_put_int(KEY(p, "dl_bits"), subframe->dl_bits);
    p = dcs_put_int(KEY(p, "ul_bits"), subframe->ul_bits);
    p = dcs_put_int(KEY(p, "cce_unexplained"), subframe->cce_unexplained);
    if (subframe->unexplained.words[0] || subframe->unexplained.words[1])
        p = put_members(KEY(p, "unexplained"), subframe->unexplained);
    p = NONZERO(p, "implicit_dl_prbs", subframe->implicit_dl_prbs);
    p = NONZERO(p, "implicit_ul_prbs", subframe->implicit_ul_prbs);
    p = NONZERO(p, "implicit_dl_bits", subframe->implicit_dl_bits);
    p = NONZERO(p, "implicit_ul_bits", subframe->implicit_ul_bits);
    p = IF_TRUE(p, "special", subframe->special);
    return IF_TRUE(p, "mbsfn", subframe->mbsfn);
}

static char *put_user(char *p, const dcs_user_record *user)
{
    p = dcs_put_int(KEY(p, "rnti"), user->rnti);
    p = put_name(KEY(p, "event"), dcs_name_of_user_event(user->event));
    p = dcs_put_real(KEY(p, "first_time"), user->first_time, 6);
    p = dcs_put_real(KEY(p, "last_time"), user->last_time, 6);
    p = dcs_put_int(KEY(p, "dl_grants"), user->dl_grants);
    p = dcs_put_int(KEY(p, "ul_grants"), user->ul_grants);
    p = dcs_put_int(KEY(p, "dl_bits"), user->dl_bits);
    p = dcs_put_int(KEY(p, "ul_bits"), user->ul_bits);
    p = dcs_put_int(KEY(p, "retransmissions"), user->retransmissions);
    p = NONZERO(p, "implicit_dl", user->implicit_dl);
    p = NONZERO(p, "implicit_ul", user->implicit_ul);
    p = NONZERO(p, "implicit_dl_bits", user->implicit_dl_bits);
    p = NONZERO(p, "implicit_ul_bits", user->implicit_ul_bits);
    p = NONZERO(p, "implicit_retransmissions", user->implicit_retransmissions);
    if (user->event != DCS_USER_RANDOM_ACCESS)
        return p;
    p = put_nullable(KEY(p, "timing_advance"), user->timing_advance);
    p = put_slots(KEY(p, "grant_prb"), user->grant_prb);
    p = put_nullable(KEY(p, "grant_mcs"), user->grant_mcs);
    return put_nullable(KEY(p, "grant_tbs"), user->grant_tbs);
}

static char *put_cell_measurements(char *p, const dcs_status_record *status)
{
    p = IF_FINITE(p, "rsrp_dbfs", status->rsrp_dbfs, 1);
    p = IF_FINITE(p, "rssi_dbfs", status->rssi_dbfs, 1);
    p = IF_FINITE(p, "rsrq_db", status->rsrq_db, 1);
    p = IF_FINITE(p, "rsrp_dbm", status->rsrp_dbfs + status->calibration_db, 1);
    p = IF_FINITE(p, "rssi_dbm", status->rssi_dbfs + status->calibration_db, 1);
    return IF_FINITE(p, "prb_explained", status->prb_explained, 3);
}

static char *put_status(char *p, const dcs_status_record *status)
{
    p = put_bool(KEY(p, "locked"), status->locked);
    p = dcs_put_real(KEY(p, "snr_db"), status->snr_db, 1);
    p = dcs_put_real(KEY(p, "cfo_hz"), status->cfo_hz, 1);
    p = dcs_put_real(KEY(p, "clock_ppm"), status->clock_ppm, 2);
    p = dcs_put_real(KEY(p, "doppler_hz"), status->doppler_hz, 0);
    p = dcs_put_real(KEY(p, "delay_spread_us"), status->delay_spread_us, 2);
    p = dcs_put_real(KEY(p, "level_dbfs"), status->level_dbfs, 1);
    p = dcs_put_real(KEY(p, "clipping"), status->clipping, 5);
    p = dcs_put_text(KEY(p, "prb_power_db"), "[");
    for (int i = 0; i < status->n_prb && i < DCS_MAX_PRB; i++)
        p = dcs_put_text(dcs_put_real(p, status->prb_power_db[i], 1), ",");
    p = end_list(p);
    p = dcs_put_int(KEY(p, "samples_lost"), status->samples_lost);
    p = dcs_put_real(KEY(p, "cpu_load"), status->cpu_load, 3);
    p = dcs_put_int(KEY(p, "effort"), status->effort);
    return status->locked ? put_cell_measurements(p, status) : p;
}

static char *put_spectrum(char *p, const dcs_spectrum_record *spectrum)
{
    p = dcs_put_real(KEY(p, "rate_hz"), spectrum->rate_hz, 0);
    p = dcs_put_text(KEY(p, "power_dbfs"), "[");
    for (int i = 0; i < DCS_SPECTRUM_BINS; i++)
        p = dcs_put_text(dcs_put_real(p, spectrum->power[i] / 10.0, 1), ",");
    return end_list(p);
}

static char *put_gap(char *p, const dcs_gap_record *gap)
{
    p = dcs_put_real(KEY(p, "duration"), gap->duration, 6);
    p = put_name(KEY(p, "reason"), dcs_name_of_gap_reason(gap->reason));
    return put_nullable(KEY(p, "subframes"), gap->subframes);
}

static char *put_epdcch_set(char *p, const dcs_epdcch_set_record *record)
{
    const dcs_epdcch_set *set = &record->set;
    p = put_nullable(KEY(p, "set"), record->number);
    p = put_name(KEY(p, "set_type"), set->distributed ? "distributed" : "localized");
    p = put_list(KEY(p, "prbs"), set->prbs,
                 set->n_prbs < DCS_MAX_EPDCCH_PRBS ? set->n_prbs : DCS_MAX_EPDCCH_PRBS);
    p = dcs_put_int(KEY(p, "n_id"), set->n_id);
    p = put_bool(KEY(p, "active"), record->active);
    p = put_bool(KEY(p, "discovered"), record->discovered);
    p = put_nullable(KEY(p, "start_symbol"),
                     record->start_symbol ? record->start_symbol : DCS_UNKNOWN);
    if (record->csi_rs_period <= 0)
        return p;
    p = dcs_put_int(KEY(p, "csi_rs_period"), record->csi_rs_period);
    p = dcs_put_int(KEY(p, "csi_rs_offset"), record->csi_rs_offset);
    return dcs_put_int(KEY(p, "csi_rs_elements"), record->csi_rs_elements);
}

static char *put_body(char *p, const dcs_record *record)
{
    switch (record->type) {
    case DCS_RECORD_CELL:
        return put_cell(p, &record->cell);
    case DCS_RECORD_SIB1:
        return put_sib1(p, &record->sib1);
    case DCS_RECORD_DCI:
        return put_dci(p, &record->dci);
    case DCS_RECORD_SUBFRAME:
        return put_subframe(p, &record->subframe);
    case DCS_RECORD_USER:
        return put_user(p, &record->user);
    case DCS_RECORD_STATUS:
        return put_status(p, &record->status);
    case DCS_RECORD_GAP:
        return put_gap(p, &record->gap);
    case DCS_RECORD_EPDCCH_SET:
        return put_epdcch_set(p, &record->epdcch_set);
    case DCS_RECORD_IMPLICIT:
        return put_implicit(p, &record->implicit);
    case DCS_RECORD_SPECTRUM:
        return put_spectrum(p, &record->spectrum);
    case DCS_RECORD_SIB2:
        return dcs_json_sib2(p, &record->sib2);
    case DCS_RECORD_SIB3:
        return dcs_json_sib3(p, &record->sib3);
    case DCS_RECORD_SIB4:
        return dcs_json_sib4(p, &record->sib4);
    case DCS_RECORD_SIB5:
        return dcs_json_sib5(p, &record->sib5);
    default:
        return p;
    }
}

static char *put_carrier(char *p, const dcs_record *record)
{
    p = NONZERO(p, "offset_khz", record->offset_khz);
    const bool known = record->frequency_hz > 0;
    if (known && record->type != DCS_RECORD_SPECTRUM)
        p = OPTIONAL(p, "earfcn", record->earfcn);
    if (record->type == DCS_RECORD_CELL || record->type == DCS_RECORD_SPECTRUM)
        p = dcs_put_real(KEY(p, "frequency_hz"), known ? record->frequency_hz : NAN, 0);
    return p;
}

size_t dcs_record_json(const dcs_record *record, int64_t seq, char out[DCS_JSON_MAX])
{
    const char *type = dcs_name_of_record(record->type);
    if (!type)
        return 0;
    char *p = put_name(dcs_put_text(out, "{\"v\":1,\"type\":"), type);
    p = put_nullable(KEY(p, "pci"), record->pci);
    p = dcs_put_real(KEY(p, "time"), record->time, 6);
    if (!isnan(record->utc))
        p = dcs_put_real(KEY(p, "utc"), record->utc, 6);
    p = OPTIONAL(p, "seq", seq);
    p = put_body(put_carrier(p, record), record);
    *p++ = '}';
    return (size_t)(p - out);
}
