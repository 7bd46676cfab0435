#include "plugin/records/reader/reader.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "decoder/lte/bands.h"
#include "decoder/lte/frame.h"
#include "decoder/lte/search_space.h"
#include "plugin/records/names.h"
#include "plugin/records/reader/values.h"

enum { MAX_CCES = 128, MAX_BITS = 1000000, MAX_PCI = 503, MAX_EARFCN = 262143, MAX_NAMES = 16 };

#define MAX_SUBFRAME_BITS 100000000
#define MAX_REAL 1e12
#define MAX_COUNTER 1e15
#define MAX_OFFSET_KHZ 1e7

static inline int optional(dcs_reading *from, dcs_key field, int max)
{
    return dcs_read_whole(from, field, from->fields[field], max, DCS_UNKNOWN);
}

static inline int amount(dcs_reading *from, dcs_key field, int max)
{
    return dcs_read_whole(from, field, from->fields[field], max, 0);
}

/* A log may lack it. */
static inline int required(dcs_reading *from, dcs_key field, int max)
{
    const int value = optional(from, field, max);
    if (value == DCS_UNKNOWN && from->mode == DCS_READ_MESSAGE)
        dcs_reading_refuse(from, field, NULL, NULL);
    return value;
}

static inline double real(dcs_reading *from, dcs_key field)
{
    return from->fields[field] ? dcs_read_real(from, field, from->fields[field], MAX_REAL) : NAN;
}

/* A count that may outgrow an int. */
static int64_t counter(dcs_reading *from, dcs_key field, int64_t fallback)
{
    const double value = dcs_read_real(from, field, from->fields[field], MAX_COUNTER);
    return value >= 0 ? (int64_t)value : fallback;
}

static inline bool flag(const dcs_reading *from, dcs_key field)
{
    return dcs_value_is(from->fields[field], DCS_VALUE_TRUE);
}

static inline bool says(const dcs_reading *from, dcs_key field, const char *name)
{
    return dcs_value_says(from->fields[field], name);
}

static inline const dcs_value *list(dcs_reading *from, dcs_key field, int max_length)
{
    return dcs_read_list(from, field, from->fields[field], max_length);
}

static inline dcs_bitset bitset(dcs_reading *from, dcs_key field, int size)
{
    return from->fields[field] ? dcs_read_bitset(from, field, from->fields[field], size)
                               : (dcs_bitset){{0}};
}

/* The index of the field's text among the names. A later release's name gives `fallback`. */
static inline int choice(dcs_reading *from, dcs_key field, dcs_names names, int fallback)
{
    const dcs_value *value = from->fields[field];
    if (!value)
        return fallback;
    if (value->kind != DCS_VALUE_STRING)
        dcs_reading_doubt(from, field, value, "a name");
    for (int i = 0; i < names.count; i++)
        if (dcs_value_says(value, names.items[i]))
            return i;
    return fallback;
}

static void read_cell(dcs_reading *from, dcs_cell_record *record, int pci)
{
    const int tdd_config = optional(from, DCS_KEY_TDD_CONFIG, DCS_TDD_CONFIGS - 1);
    const bool tdd = says(from, DCS_KEY_DUPLEX, "tdd") || tdd_config != DCS_UNKNOWN;
    *record = (dcs_cell_record){
        .cell = {.pci = pci,
                 .n_prb = required(from, DCS_KEY_N_PRB, DCS_MAX_PRB),
                 .ports = amount(from, DCS_KEY_PORTS, DCS_MAX_PORTS),
                 .duplex = tdd ? DCS_TDD : DCS_FDD,
                 .extended_cp = says(from, DCS_KEY_CP, "extended"),
                 .extended_phich = says(from, DCS_KEY_PHICH_DURATION, "extended"),
                 .phich_ng = choice(from, DCS_KEY_PHICH_NG, dcs_phich_ng_names, 0)},
        .tdd_config = tdd_config,
        .mirrored = flag(from, DCS_KEY_MIRRORED),
        .cfo_hz = real(from, DCS_KEY_CFO_HZ),
        .rate_needed_hz = fmax(real(from, DCS_KEY_RATE_NEEDED_HZ), 0)};
    if (!dcs_n_prb_valid(record->cell.n_prb))
        dcs_reading_doubt(from, DCS_KEY_N_PRB, from->fields[DCS_KEY_N_PRB], "a bandwidth");
}

static void read_sib1(dcs_reading *from, dcs_sib1_record *record)
{
    *record =
        (dcs_sib1_record){.tac = amount(from, DCS_KEY_TAC, UINT16_MAX),
                          .eci = amount(from, DCS_KEY_ECI, (1 << 28) - 1),
                          .band = amount(from, DCS_KEY_BAND, 256),
                          .tdd_config = optional(from, DCS_KEY_TDD_CONFIG, DCS_TDD_CONFIGS - 1),
                          .special_config = optional(from, DCS_KEY_SPECIAL_CONFIG, 10)};
    const dcs_value *at = dcs_value_element(list(from, DCS_KEY_PLMNS, DCS_MAX_PLMNS), 0);
    for (; at; at = at->next)
        record->n_plmns += dcs_read_plmn(from, at, record->plmns[record->n_plmns]);
    if (record->n_plmns == 0)
        record->n_plmns = dcs_read_plmn(from, from->fields[DCS_KEY_PLMN], record->plmns[0]);
}

static void read_neighbours(dcs_reading *from, dcs_neighbour_list *neighbours)
{
    const dcs_value *at =
        dcs_value_element(list(from, DCS_KEY_NEIGHBOURS, DCS_MAX_LISTED_CELLS), 0);
    for (; at; at = at->next) {
        const dcs_value *pci = dcs_value_member(at, DCS_KEY_PCI);
        const double offset_db =
            dcs_read_real(from, DCS_KEY_Q_OFFSET_DB, dcs_value_member(at, DCS_KEY_Q_OFFSET_DB), 24);
        neighbours->cells[neighbours->n_cells++] =
            (dcs_listed_cell){dcs_read_whole(from, DCS_KEY_NEIGHBOURS, pci, MAX_PCI, 0),
                              isnan(offset_db) ? 0 : (int)offset_db};
    }
}

static void read_sib5(dcs_reading *from, dcs_sib5_record *record)
{
    const int priority = optional(from, DCS_KEY_PRIORITY, 7);
    *record =
        (dcs_sib5_record){.index = required(from, DCS_KEY_INDEX, DCS_MAX_NEIGHBOUR_FREQUENCIES - 1),
                          .count = required(from, DCS_KEY_COUNT, DCS_MAX_NEIGHBOUR_FREQUENCIES),
                          .dl_earfcn = required(from, DCS_KEY_DL_EARFCN, MAX_EARFCN),
                          .priority = priority == DCS_UNKNOWN ? DCS_NOT_SENT : priority};
    read_neighbours(from, &record->neighbours);
}

/* A value for each block. A log may give the first alone, and the second in the field after it. */
static inline void read_pair(dcs_reading *from, dcs_key field, int max, int pair[2])
{
    const dcs_value *value = from->fields[field];
    if (from->mode == DCS_READ_LOG && (field == DCS_KEY_MCS || field == DCS_KEY_TBS) &&
        !dcs_value_is(value, DCS_VALUE_ARRAY)) {
        pair[0] = optional(from, field, max);
        pair[1] = optional(from, field == DCS_KEY_MCS ? DCS_KEY_MCS2 : DCS_KEY_TBS2, max);
        return;
    }
    const dcs_value *first = dcs_value_element(list(from, field, 2), 0);
    pair[0] = dcs_read_whole(from, field, first, max, DCS_UNKNOWN);
    pair[1] = dcs_read_whole(from, field, first ? first->next : NULL, max, DCS_UNKNOWN);
}

/* Fills both, and returns how many are there. */
static int read_blocks(dcs_reading *from, dcs_transport_block blocks[2])
{
    int mcs[2], tbs[2], ndi[2], rv[2], count = 0;
    read_pair(from, DCS_KEY_MCS, 31, mcs);
    read_pair(from, DCS_KEY_TBS, MAX_BITS, tbs);
    read_pair(from, DCS_KEY_NDI, 1, ndi);
    read_pair(from, DCS_KEY_RV, 3, rv);
    const dcs_value *retx = list(from, DCS_KEY_RETX, 2);
    for (int i = 0; i < 2; i++) {
        const bool again = dcs_value_is(dcs_value_element(retx, i), DCS_VALUE_TRUE);
        blocks[i] = (dcs_transport_block){i, mcs[i], tbs[i], ndi[i], rv[i], again};
        count = mcs[i] != DCS_UNKNOWN || tbs[i] != DCS_UNKNOWN || again ? i + 1 : count;
    }
    return count;
}

static void read_slots(dcs_reading *from, dcs_bitset slots[2])
{
    const dcs_value *first = dcs_value_element(list(from, DCS_KEY_PRB, 2), 0);
    const dcs_value *second = first ? first->next : NULL;
    const bool shared = second && second->text == first->text;
    slots[0] = dcs_read_bitset(from, DCS_KEY_PRB, first, DCS_MAX_PRB);
    slots[1] = shared ? slots[0] : dcs_read_bitset(from, DCS_KEY_PRB, second, DCS_MAX_PRB);
}

static unsigned read_guesses(dcs_reading *from)
{
    unsigned guesses = 0;
    const dcs_value *at = dcs_value_element(list(from, DCS_KEY_GUESS, MAX_NAMES), 0);
    for (; at; at = at->next)
        guesses |= (dcs_value_says(at, "format") ? DCS_GUESS_FORMAT : 0) |
                   (dcs_value_says(at, "table") ? DCS_GUESS_TABLE : 0) |
                   (dcs_value_says(at, "prb") ? DCS_GUESS_PRB : 0);
    return guesses;
}

static dcs_link read_link(dcs_reading *from)
{
    const dcs_value *value = from->fields[DCS_KEY_LINK];
    const dcs_link link = choice(from, DCS_KEY_LINK, dcs_link_names, DCS_LINK_UNKNOWN);
    if (link == DCS_LINK_UNKNOWN && from->mode == DCS_READ_LOG && !dcs_value_absent(from, value))
        dcs_reading_refuse(from, DCS_KEY_LINK, value, "dl, ul or tpc");
    return link;
}

/* A log may write format 2 as a number. */
static dcs_format read_format(dcs_reading *from)
{
    const dcs_value *given = from->fields[DCS_KEY_FORMAT];
    if (!given)
        return DCS_FORMAT_UNKNOWN;
    char digits[32];
    dcs_value value = *given;
    if (given->kind == DCS_VALUE_INTEGER || given->kind == DCS_VALUE_REAL)
        value =
            (dcs_value){.kind = DCS_VALUE_STRING,
                        .text = digits,
                        .length = (uint32_t)snprintf(digits, sizeof digits, "%g", given->number)};
    for (int format = DCS_FORMAT_0; format <= DCS_FORMAT_4; format++)
        if (dcs_value_says(&value, dcs_name_of_format(format)))
            return format;
    return DCS_FORMAT_UNKNOWN;
}

static dcs_rnti_type read_rnti_type(dcs_reading *from, int rnti)
{
    if (from->fields[DCS_KEY_RNTI_TYPE])
        return choice(from, DCS_KEY_RNTI_TYPE, dcs_rnti_type_names, DCS_RNTI_OTHER);
    return rnti > DCS_MAX_RA_RNTI && rnti <= DCS_MAX_C_RNTI ? DCS_RNTI_C : DCS_RNTI_OTHER;
}

static void read_grant(dcs_reading *from, dcs_dci_record *dci)
{
    int range[2];
    read_pair(from, DCS_KEY_TBS_RANGE, 2 * MAX_BITS, range);
    dci->tbs_low = range[0] < 0 ? 0 : range[0];
    dci->tbs_high = range[1] < 0 ? 0 : range[1];
    dci->link = read_link(from);
    dci->guesses = read_guesses(from);
    dci->alloc = choice(from, DCS_KEY_ALLOC, dcs_alloc_names, DCS_ALLOC_NONE);
    read_slots(from, dci->prb);
    dci->n_blocks = read_blocks(from, dci->blocks);
    dci->qam256 = flag(from, DCS_KEY_QAM256);
    dci->qam1024 = flag(from, DCS_KEY_QAM1024);
    dci->sps = choice(from, DCS_KEY_SPS, dcs_sps_names, DCS_SPS_NONE);
    dci->harq = optional(from, DCS_KEY_HARQ, 15);
    dci->layers = optional(from, DCS_KEY_LAYERS, 8);
    dci->tpc = optional(from, DCS_KEY_TPC, 3);
    dci->carrier = optional(from, DCS_KEY_CARRIER, 7);
    dci->preamble = optional(from, DCS_KEY_PREAMBLE, 63);
    dci->ul_delay_ms = optional(from, DCS_KEY_UL_DELAY_MS, 15);
}

static void read_dci(dcs_reading *from, dcs_dci_record *dci)
{
    *dci = (dcs_dci_record){0};
    dci->sfn = optional(from, DCS_KEY_SFN, 1023);
    dci->subframe = optional(from, DCS_KEY_SUBFRAME, 9);
    dci->rnti = required(from, DCS_KEY_RNTI, UINT16_MAX);
    dci->rnti_type = read_rnti_type(from, dci->rnti);
    dci->channel = says(from, DCS_KEY_CHANNEL, "epdcch") ? DCS_EPDCCH : DCS_PDCCH;
    dci->level = required(from, DCS_KEY_LEVEL, 32);
    dci->cce = optional(from, DCS_KEY_CCE, MAX_CCES - 1);
    dci->epdcch_set = optional(from, DCS_KEY_EPDCCH_SET, DCS_READ_EPDCCH_SETS - 1);
    dci->epdcch_prbs = bitset(from, DCS_KEY_EPDCCH_PRBS, DCS_MAX_PRB);
    dci->bits = optional(from, DCS_KEY_BITS, 64);
    dci->payload = dcs_read_payload(from, dci->bits);
    dci->confidence = real(from, DCS_KEY_CONFIDENCE);
    dci->format = read_format(from);
    read_grant(from, dci);
    if (dci->level == 0)
        dcs_reading_doubt(from, DCS_KEY_LEVEL, from->fields[DCS_KEY_LEVEL], "at least 1");
    if (from->mode == DCS_READ_LOG && !from->spoilt && (dci->rnti < 0 || dci->subframe < 0))
        from->spoilt = dcs_fail(from->error, true, "a DCI needs an sfn, a subframe and an rnti");
}

static void read_implicit(dcs_reading *from, dcs_implicit_record *record)
{
    *record = (dcs_implicit_record){.cause = choice(from, DCS_KEY_CAUSE, dcs_cause_names, 0),
                                    .sfn = optional(from, DCS_KEY_SFN, 1023),
                                    .subframe = required(from, DCS_KEY_SUBFRAME, 9),
                                    .rnti = optional(from, DCS_KEY_RNTI, UINT16_MAX),
                                    .link = read_link(from),
                                    .guesses = read_guesses(from)};
    read_slots(from, record->prb);
    record->n_blocks = read_blocks(from, record->blocks);
    if (record->rnti == DCS_UNKNOWN)
        dcs_reading_refuse(from, DCS_KEY_RNTI, NULL, NULL);
}

static void read_subframe(dcs_reading *from, dcs_subframe_record *record)
{
    *record = (dcs_subframe_record){
        .sfn = optional(from, DCS_KEY_SFN, 1023),
        .subframe = required(from, DCS_KEY_SUBFRAME, 9),
        .cfi = amount(from, DCS_KEY_CFI, 4),
        .n_cce = amount(from, DCS_KEY_N_CCE, MAX_CCES),
        .n_dci = amount(from, DCS_KEY_N_DCI, UINT16_MAX),
        .dl_prbs = amount(from, DCS_KEY_DL_PRBS, UINT16_MAX),
        .ul_prbs = amount(from, DCS_KEY_UL_PRBS, UINT16_MAX),
        .dl_bits = amount(from, DCS_KEY_DL_BITS, MAX_SUBFRAME_BITS),
        .ul_bits = amount(from, DCS_KEY_UL_BITS, MAX_SUBFRAME_BITS),
        .cce_unexplained = amount(from, DCS_KEY_CCE_UNEXPLAINED, MAX_CCES),
        .unexplained = bitset(from, DCS_KEY_UNEXPLAINED, MAX_CCES),
        .special = flag(from, DCS_KEY_SPECIAL),
        .mbsfn = flag(from, DCS_KEY_MBSFN),
        .implicit_dl_prbs = amount(from, DCS_KEY_IMPLICIT_DL_PRBS, UINT16_MAX),
        .implicit_ul_prbs = amount(from, DCS_KEY_IMPLICIT_UL_PRBS, UINT16_MAX),
        .implicit_dl_bits = amount(from, DCS_KEY_IMPLICIT_DL_BITS, MAX_SUBFRAME_BITS),
        .implicit_ul_bits = amount(from, DCS_KEY_IMPLICIT_UL_BITS, MAX_SUBFRAME_BITS)};
}

static void read_user(dcs_reading *from, dcs_user_record *record)
{
    *record = (dcs_user_record){
        .rnti = required(from, DCS_KEY_RNTI, UINT16_MAX),
        .event = choice(from, DCS_KEY_EVENT, dcs_user_event_names, DCS_USER_FIRST_SEEN),
        .timing_advance = optional(from, DCS_KEY_TIMING_ADVANCE, 2047)};
}

static void read_status(dcs_reading *from, dcs_status_record *record)
{
    *record =
        (dcs_status_record){.locked = !dcs_value_is(from->fields[DCS_KEY_LOCKED], DCS_VALUE_FALSE),
                            .snr_db = real(from, DCS_KEY_SNR_DB),
                            .cfo_hz = real(from, DCS_KEY_CFO_HZ),
                            .clock_ppm = real(from, DCS_KEY_CLOCK_PPM),
                            .doppler_hz = real(from, DCS_KEY_DOPPLER_HZ),
                            .delay_spread_us = real(from, DCS_KEY_DELAY_SPREAD_US),
                            .level_dbfs = real(from, DCS_KEY_LEVEL_DBFS),
                            .clipping = real(from, DCS_KEY_CLIPPING),
                            .samples_lost = counter(from, DCS_KEY_SAMPLES_LOST, 0),
                            .cpu_load = real(from, DCS_KEY_CPU_LOAD),
                            .effort = amount(from, DCS_KEY_EFFORT, 100),
                            .rsrp_dbfs = real(from, DCS_KEY_RSRP_DBFS),
                            .rssi_dbfs = real(from, DCS_KEY_RSSI_DBFS),
                            .rsrq_db = real(from, DCS_KEY_RSRQ_DB),
                            .prb_explained = real(from, DCS_KEY_PRB_EXPLAINED)};
    record->calibration_db = real(from, DCS_KEY_RSRP_DBM) - record->rsrp_dbfs;
    const dcs_value *at = dcs_value_element(list(from, DCS_KEY_PRB_POWER_DB, DCS_MAX_PRB), 0);
    for (; at; at = at->next)
        record->prb_power_db[record->n_prb++] =
            (float)dcs_read_real(from, DCS_KEY_PRB_POWER_DB, at, MAX_REAL);
}

static void read_spectrum(dcs_reading *from, dcs_spectrum_record *record)
{
    record->rate_hz = fmax(real(from, DCS_KEY_RATE_HZ), 0);
    const dcs_value *at = dcs_value_element(list(from, DCS_KEY_POWER_DBFS, DCS_SPECTRUM_BINS), 0);
    for (int i = 0; i < DCS_SPECTRUM_BINS; i++, at = at ? at->next : NULL) {
        const double dbfs = dcs_read_real(from, DCS_KEY_POWER_DBFS, at, MAX_REAL);
        record->power[i] = (int16_t)lround(fmin(fmax(10 * dbfs, INT16_MIN), INT16_MAX));
    }
}

static void read_gap(dcs_reading *from, dcs_gap_record *record)
{
    *record = (dcs_gap_record){.duration = real(from, DCS_KEY_DURATION),
                               .reason = choice(from, DCS_KEY_REASON, dcs_gap_reason_names, 0)};
    if (record->duration < 0)
        dcs_reading_doubt(from, DCS_KEY_DURATION, from->fields[DCS_KEY_DURATION], "seconds");
}

static void read_epdcch_set(dcs_reading *from, dcs_epdcch_set_record *record)
{
    *record = (dcs_epdcch_set_record){
        .set = {.distributed = says(from, DCS_KEY_SET_TYPE, "distributed"),
                .n_id = amount(from, DCS_KEY_N_ID, MAX_PCI)},
        .number = required(from, DCS_KEY_SET, DCS_READ_EPDCCH_SETS - 1),
        .active = !dcs_value_is(from->fields[DCS_KEY_ACTIVE], DCS_VALUE_FALSE),
        .discovered = flag(from, DCS_KEY_DISCOVERED),
        .start_symbol = amount(from, DCS_KEY_START_SYMBOL, 4)};
    const dcs_value *at = dcs_value_element(list(from, DCS_KEY_PRBS, DCS_MAX_EPDCCH_PRBS), 0);
    for (; at; at = at->next)
        record->set.prbs[record->set.n_prbs++] =
            dcs_read_whole(from, DCS_KEY_PRBS, at, DCS_MAX_PRB - 1, DCS_UNKNOWN);
}

static void read_body(dcs_reading *from, dcs_record *record)
{
    switch (record->type) {
    case DCS_RECORD_CELL:
        read_cell(from, &record->cell, record->pci);
        break;
    case DCS_RECORD_SIB1:
        read_sib1(from, &record->sib1);
        break;
    case DCS_RECORD_SIB4:
        record->sib4 = (dcs_sib4_record){0};
        read_neighbours(from, &record->sib4.neighbours);
        break;
    case DCS_RECORD_SIB5:
        read_sib5(from, &record->sib5);
        break;
    case DCS_RECORD_DCI:
        read_dci(from, &record->dci);
        break;
    case DCS_RECORD_IMPLICIT:
        read_implicit(from, &record->implicit);
        break;
    case DCS_RECORD_SUBFRAME:
        read_subframe(from, &record->subframe);
        break;
    case DCS_RECORD_USER:
        read_user(from, &record->user);
        break;
    case DCS_RECORD_STATUS:
        read_status(from, &record->status);
        break;
    case DCS_RECORD_SPECTRUM:
        read_spectrum(from, &record->spectrum);
        break;
    case DCS_RECORD_GAP:
        read_gap(from, &record->gap);
        break;
    case DCS_RECORD_EPDCCH_SET:
        read_epdcch_set(from, &record->epdcch_set);
        break;
    default:
        memset(record->reserved, 0, sizeof record->reserved);
    }
}

static void read_carrier(dcs_reading *from, dcs_record *record)
{
    const dcs_value *offset = from->fields[DCS_KEY_OFFSET_KHZ];
    const double offset_khz = dcs_read_real(from, DCS_KEY_OFFSET_KHZ, offset, MAX_OFFSET_KHZ);
    const double frequency_hz = real(from, DCS_KEY_FREQUENCY_HZ);
    record->offset_khz = isnan(offset_khz) ? 0 : (int)offset_khz;
    record->earfcn = optional(from, DCS_KEY_EARFCN, MAX_EARFCN);
    record->frequency_hz = frequency_hz > 0 ? frequency_hz : 0;
    if (record->type != DCS_RECORD_CELL || record->frequency_hz > 0)
        return;
    const dcs_band *band = dcs_band_by_earfcn(record->earfcn);
    record->frequency_hz = band ? dcs_band_frequency_hz(band, record->earfcn) : 0;
}

/* DCS_UNKNOWN for a later release's. */
static int read_type(dcs_reading *from)
{
    const int type = choice(from, DCS_KEY_TYPE, dcs_record_names, DCS_UNKNOWN);
    if (type != DCS_UNKNOWN || !dcs_value_absent(from, from->fields[DCS_KEY_TYPE]))
        return type;
    if (from->mode == DCS_READ_MESSAGE)
        dcs_reading_refuse(from, DCS_KEY_TYPE, NULL, NULL);
    return DCS_RECORD_DCI;
}

int dcs_record_read(const dcs_document *document, dcs_read_mode mode, dcs_record *record,
                    int64_t *seq, dcs_error *error)
{
    dcs_reading from = {.fields = dcs_document_fields(document), .mode = mode, .error = error};
    const dcs_value *v = from.fields[DCS_KEY_V];
    const bool numbered = dcs_value_is(v, DCS_VALUE_INTEGER) || dcs_value_is(v, DCS_VALUE_REAL);
    if (numbered ? v->number > 1 : mode == DCS_READ_MESSAGE)
        dcs_reading_refuse(&from, DCS_KEY_V, v, "1: these records need a newer dciscope");
    const int type = read_type(&from);
    if (from.spoilt || type == DCS_UNKNOWN)
        return from.spoilt ? -EINVAL : 0;

    *seq = counter(&from, DCS_KEY_SEQ, DCS_UNKNOWN);
    record->type = type;
    record->pci = optional(&from, DCS_KEY_PCI, MAX_PCI);
    const dcs_key time = from.fields[DCS_KEY_TIME] ? DCS_KEY_TIME : DCS_KEY_TIME_S;
    record->time =
        dcs_read_real(&from, time, from.fields[time], mode == DCS_READ_LOG ? INFINITY : MAX_REAL);
    record->utc = real(&from, DCS_KEY_UTC);
    if (isnan(record->time) && mode == DCS_READ_MESSAGE)
        dcs_reading_refuse(&from, DCS_KEY_TIME, NULL, NULL);
    read_carrier(&from, record);
    read_body(&from, record);
    return from.spoilt ? -EINVAL : 1;
}
