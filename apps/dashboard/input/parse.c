#include "apps/dashboard/input/parse.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "apps/dashboard/input/scan.h"
#include "decoder/lte/frame.h"
#include "plugin/sink/names.h"

#define MAX_CCES 128
#define MAX_BITS 100000000
#define MAX_REAL 1e12
#define MAX_COUNTER 1e15
#define MAX_NAMES 16

/* A bad field reads as its fallback and spoils the record, so that no caller has to check. */
typedef struct {
    const dash_value *object;
    bool bad;
} reader;

static bool is(const dash_value *value, dash_kind kind)
{
    return value && value->kind == kind;
}

static bool absent(const dash_value *value)
{
    return !value || value->kind == DASH_NULL;
}

static int length_of(const dash_value *array)
{
    return array ? array->count : 0;
}

static const dash_value *field(const reader *from, const char *key)
{
    return dash_member(from->object, key);
}

static int integer(reader *from, const dash_value *value, int max, int fallback)
{
    if (is(value, DASH_INTEGER) && value->number >= 0 && value->number <= max)
        return (int)value->number;
    from->bad |= !absent(value);
    return fallback;
}

/* A count that may outgrow an int. */
static int64_t counter(reader *from, const char *key, int64_t fallback)
{
    const dash_value *value = field(from, key);
    if (is(value, DASH_INTEGER) && value->number >= 0 && value->number <= MAX_COUNTER)
        return (int64_t)value->number;
    from->bad |= !absent(value);
    return fallback;
}

static int optional(reader *from, const char *key, int max)
{
    return integer(from, field(from, key), max, DCS_UNKNOWN);
}

static int amount(reader *from, const char *key, int max)
{
    return integer(from, field(from, key), max, 0);
}

static int required(reader *from, const char *key, int max)
{
    from->bad |= absent(field(from, key));
    return amount(from, key, max);
}

static double number(reader *from, const dash_value *value)
{
    if ((is(value, DASH_INTEGER) || is(value, DASH_REAL)) && fabs(value->number) <= MAX_REAL)
        return value->number;
    from->bad |= !absent(value);
    return NAN;
}

static double real(reader *from, const char *key)
{
    return number(from, field(from, key));
}

static dash_text text_of(reader *from, const dash_value *value)
{
    if (is(value, DASH_STRING))
        return value->text;
    from->bad |= !absent(value);
    return (dash_text){"", 0};
}

/* Copies a text that may hold only the `allowed` characters, and returns its length. */
static size_t copy_text(reader *from, const dash_value *value, const char *allowed, char *out,
                        size_t size)
{
    dash_text text = text_of(from, value);
    size_t length = text.length < size ? text.length : 0;
    memcpy(out, text.bytes, length);
    out[length] = '\0';
    from->bad |= strspn(out, allowed) != text.length;
    return length;
}

static bool says(reader *from, const char *key, const char *text)
{
    return dash_text_is(text_of(from, field(from, key)), text);
}

static const dash_value *list(reader *from, const dash_value *value, int max_length)
{
    if (is(value, DASH_ARRAY) && value->count <= max_length)
        return value;
    from->bad |= !absent(value);
    return NULL;
}

static dcs_bitset bitset(reader *from, const dash_value *value, int size)
{
    dcs_bitset set = {{0}};
    for (const dash_value *at = dash_element(list(from, value, size), 0); at; at = at->next) {
        int member = integer(from, at, size - 1, DCS_UNKNOWN);
        if (member != DCS_UNKNOWN)
            set.words[member / 64] |= UINT64_C(1) << (member % 64);
    }
    return set;
}

/* Sets an enumeration to the value that `name_of` calls by the field's text. A name from a later
 * release leaves it as it was. */
#define READ_NAME(target, from, key, name_of)                                                      \
    do {                                                                                           \
        dash_text text = text_of(from, field(from, key));                                          \
        for (int i = 0; i < MAX_NAMES; i++) {                                                      \
            if (dash_text_is(text, name_of(i))) {                                                  \
                (target) = i;                                                                      \
                break;                                                                             \
            }                                                                                      \
        }                                                                                          \
    } while (0)

static void read_cell(reader *from, dcs_cell_record *record, int pci)
{
    *record =
        (dcs_cell_record){.cell = {.pci = pci,
                                   .n_prb = required(from, "n_prb", DCS_MAX_PRB),
                                   .ports = amount(from, "ports", DCS_MAX_PORTS),
                                   .duplex = says(from, "duplex", "tdd") ? DCS_TDD : DCS_FDD,
                                   .extended_cp = says(from, "cp", "extended"),
                                   .extended_phich = says(from, "phich_duration", "extended")},
                          .tdd_config = optional(from, "tdd_config", DCS_TDD_CONFIGS - 1),
                          .mirrored = is(field(from, "mirrored"), DASH_TRUE),
                          .cfo_hz = real(from, "cfo_hz"),
                          .rate_needed_hz = fmax(real(from, "rate_needed_hz"), 0)};
    READ_NAME(record->cell.phich_ng, from, "phich_ng", dcs_name_of_phich_ng);
    from->bad |= !dcs_n_prb_valid(record->cell.n_prb);
}

static void add_plmn(reader *from, const dash_value *value, dcs_sib1_record *record)
{
    char *plmn = record->plmns[record->n_plmns];
    record->n_plmns += copy_text(from, value, "0123456789-", plmn, sizeof record->plmns[0]) > 0;
}

static void read_sib1(reader *from, dcs_sib1_record *record)
{
    *record = (dcs_sib1_record){.tac = amount(from, "tac", UINT16_MAX),
                                .eci = amount(from, "eci", (1 << 28) - 1),
                                .band = amount(from, "band", 256),
                                .tdd_config = optional(from, "tdd_config", DCS_TDD_CONFIGS - 1),
                                .special_config = optional(from, "special_config", 10)};
    const dash_value *plmns = list(from, field(from, "plmns"), DCS_MAX_PLMNS);
    for (int i = 0; i < length_of(plmns); i++)
        add_plmn(from, dash_element(plmns, i), record);
    if (record->n_plmns == 0)
        add_plmn(from, field(from, "plmn"), record);
}

static uint64_t read_payload(reader *from)
{
    char hex[17];
    size_t digits = copy_text(from, field(from, "hex"), "0123456789abcdefABCDEF", hex, sizeof hex);
    return from->bad || digits == 0 ? 0 : (uint64_t)strtoull(hex, NULL, 16) << (64 - 4 * digits);
}

static void read_blocks(reader *from, dcs_dci_record *dci)
{
    const dash_value *mcs = list(from, field(from, "mcs"), 2);
    const dash_value *tbs = list(from, field(from, "tbs"), 2);
    const dash_value *ndi = list(from, field(from, "ndi"), 2);
    const dash_value *rv = list(from, field(from, "rv"), 2);
    const dash_value *retx = list(from, field(from, "retx"), 2);
    dci->n_blocks = length_of(mcs);
    for (int i = 0; i < dci->n_blocks; i++)
        dci->blocks[i] =
            (dcs_transport_block){.index = i,
                                  .mcs = integer(from, dash_element(mcs, i), 31, DCS_UNKNOWN),
                                  .tbs = integer(from, dash_element(tbs, i), MAX_BITS, DCS_UNKNOWN),
                                  .ndi = integer(from, dash_element(ndi, i), 1, DCS_UNKNOWN),
                                  .rv = integer(from, dash_element(rv, i), 3, DCS_UNKNOWN),
                                  .retransmission = is(dash_element(retx, i), DASH_TRUE)};
}

static unsigned read_guesses(reader *from)
{
    unsigned guesses = 0;
    const dash_value *names = list(from, field(from, "guess"), MAX_NAMES);
    for (int i = 0; i < length_of(names); i++) {
        dash_text name = text_of(from, dash_element(names, i));
        guesses |= (dash_text_is(name, "format") ? DCS_GUESS_FORMAT : 0) |
                   (dash_text_is(name, "table") ? DCS_GUESS_TABLE : 0) |
                   (dash_text_is(name, "prb") ? DCS_GUESS_PRB : 0);
    }
    return guesses;
}

static void read_dci(reader *from, dcs_dci_record *dci)
{
    const dash_value *slots = list(from, field(from, "prb"), 2);
    *dci = (dcs_dci_record){
        .rnti = required(from, "rnti", UINT16_MAX),
        .channel = says(from, "channel", "epdcch") ? DCS_EPDCCH : DCS_PDCCH,
        .level = required(from, "level", 32),
        .cce = optional(from, "cce", MAX_CCES - 1),
        .epdcch_set = optional(from, "epdcch_set", DCS_MAX_EPDCCH_SETS - 1),
        .epdcch_prbs = bitset(from, field(from, "epdcch_prbs"), DCS_MAX_PRB),
        .bits = amount(from, "bits", 64),
        .payload = read_payload(from),
        .confidence = real(from, "confidence"),
        .guesses = read_guesses(from),
        .prb = {bitset(from, dash_element(slots, 0), DCS_MAX_PRB),
                bitset(from, dash_element(slots, 1), DCS_MAX_PRB)},
        .qam256 = is(field(from, "qam256"), DASH_TRUE),
        .harq = optional(from, "harq", 15),
        .layers = optional(from, "layers", 8),
        .tpc = optional(from, "tpc", 3),
        .carrier = optional(from, "carrier", 7),
        .preamble = optional(from, "preamble", 63),
        .ul_delay_ms = optional(from, "ul_delay_ms", 15),
    };
    READ_NAME(dci->rnti_type, from, "rnti_type", dcs_name_of_rnti_type);
    READ_NAME(dci->format, from, "format", dcs_name_of_format);
    READ_NAME(dci->link, from, "link", dcs_name_of_link);
    READ_NAME(dci->alloc, from, "alloc", dcs_name_of_alloc);
    READ_NAME(dci->sps, from, "sps", dcs_name_of_sps);
    read_blocks(from, dci);
    from->bad |= dci->level == 0;
}

static void read_subframe(reader *from, dcs_subframe_record *record)
{
    *record =
        (dcs_subframe_record){.sfn = optional(from, "sfn", 1023),
                              .subframe = required(from, "subframe", 9),
                              .cfi = amount(from, "cfi", 4),
                              .n_cce = amount(from, "n_cce", MAX_CCES),
                              .dl_prbs = amount(from, "dl_prbs", UINT8_MAX),
                              .ul_prbs = amount(from, "ul_prbs", UINT8_MAX),
                              .dl_bits = amount(from, "dl_bits", MAX_BITS),
                              .ul_bits = amount(from, "ul_bits", MAX_BITS),
                              .cce_unexplained = amount(from, "cce_unexplained", MAX_CCES),
                              .unexplained = bitset(from, field(from, "unexplained"), MAX_CCES),
                              .special = is(field(from, "special"), DASH_TRUE),
                              .mbsfn = is(field(from, "mbsfn"), DASH_TRUE)};
}

static void read_user(reader *from, dcs_user_record *record)
{
    *record = (dcs_user_record){.rnti = required(from, "rnti", UINT16_MAX),
                                .event = DCS_USER_FIRST_SEEN,
                                .timing_advance = optional(from, "timing_advance", 2047)};
    READ_NAME(record->event, from, "event", dcs_name_of_user_event);
}

static void read_status(reader *from, dcs_status_record *record)
{
    const dash_value *powers = list(from, field(from, "prb_power_db"), DCS_MAX_PRB);
    *record = (dcs_status_record){.locked = !is(field(from, "locked"), DASH_FALSE),
                                  .snr_db = real(from, "snr_db"),
                                  .cfo_hz = real(from, "cfo_hz"),
                                  .clock_ppm = real(from, "clock_ppm"),
                                  .doppler_hz = real(from, "doppler_hz"),
                                  .delay_spread_us = real(from, "delay_spread_us"),
                                  .level_dbfs = real(from, "level_dbfs"),
                                  .clipping = real(from, "clipping"),
                                  .n_prb = length_of(powers),
                                  .samples_lost = counter(from, "samples_lost", 0),
                                  .cpu_load = real(from, "cpu_load"),
                                  .effort = amount(from, "effort", 100)};
    for (int prb = 0; prb < record->n_prb; prb++)
        record->prb_power_db[prb] = (float)number(from, dash_element(powers, prb));
}

static void read_gap(reader *from, dcs_gap_record *record)
{
    *record = (dcs_gap_record){.duration = real(from, "duration")};
    READ_NAME(record->reason, from, "reason", dcs_name_of_gap_reason);
    from->bad |= record->duration < 0;
}

static void read_epdcch_set(reader *from, dcs_epdcch_set_record *record)
{
    const dash_value *prbs = list(from, field(from, "prbs"), DCS_MAX_EPDCCH_PRBS);
    *record = (dcs_epdcch_set_record){.set = {.distributed = says(from, "set_type", "distributed"),
                                              .n_prbs = length_of(prbs),
                                              .n_id = amount(from, "n_id", 503)},
                                      .number = required(from, "set", DCS_MAX_EPDCCH_SETS - 1),
                                      .active = !is(field(from, "active"), DASH_FALSE),
                                      .discovered = is(field(from, "discovered"), DASH_TRUE),
                                      .start_symbol = amount(from, "start_symbol", 4)};
    for (int i = 0; i < record->set.n_prbs; i++)
        record->set.prbs[i] = integer(from, dash_element(prbs, i), DCS_MAX_PRB - 1, DCS_UNKNOWN);
}

static dash_parse_result read_record(reader *from, dcs_record *record)
{
    record->type = DCS_RECORD_BLOCK; /* which is never published */
    READ_NAME(record->type, from, "type", dcs_name_of_record);
    record->pci = optional(from, "pci", 503);
    record->time = real(from, "time");
    record->utc = real(from, "utc");
    if (required(from, "v", 1) != 1 || absent(field(from, "type")) || isnan(record->time) ||
        from->bad)
        return DASH_MALFORMED;

    switch (record->type) {
    case DCS_RECORD_CELL:
        read_cell(from, &record->cell, record->pci);
        break;
    case DCS_RECORD_SIB1:
        read_sib1(from, &record->sib1);
        break;
    case DCS_RECORD_DCI:
        read_dci(from, &record->dci);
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
    case DCS_RECORD_GAP:
        read_gap(from, &record->gap);
        break;
    case DCS_RECORD_EPDCCH_SET:
        read_epdcch_set(from, &record->epdcch_set);
        break;
    default:
        return DASH_UNKNOWN_TYPE;
    }
    return from->bad ? DASH_MALFORMED : DASH_PARSED;
}

dash_parse_result dash_parse(const char *text, size_t size, dcs_record *record, int64_t *seq)
{
    dash_value values[DASH_MAX_VALUES];
    reader from = {.object = dash_scan(text, size, values)};
    *seq = counter(&from, "seq", DCS_UNKNOWN);
    return is(from.object, DASH_OBJECT) ? read_record(&from, record) : DASH_MALFORMED;
}
