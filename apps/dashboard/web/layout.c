#include "apps/dashboard/web/layout.h"

#include <stdio.h>
#include <string.h>

#include "apps/dashboard/model/entries.h"

typedef struct {
    const char *path; /* as in C; the page knows it by the part before any dot or bracket */
    size_t offset;
    const char *type;
} member;

/* clang-format off */
#define TYPE_OF(value) \
    _Generic(value, uint8_t: "u8", int8_t: "i8", uint16_t: "u16", int16_t: "i16", int32_t: "i32", \
             uint64_t: "u64", float: "f32", double: "f64")
#define MEMBER(entry, path) {#path, offsetof(entry, path), TYPE_OF(((entry *)0)->path)}
/* clang-format on */

static const member dci_members[] = {MEMBER(dash_dci, prb[0].words[0]),
                                     MEMBER(dash_dci, epdcch_prbs.words[0]),
                                     MEMBER(dash_dci, payload),
                                     MEMBER(dash_dci, tbs[0]),
                                     MEMBER(dash_dci, confidence),
                                     MEMBER(dash_dci, bits_below),
                                     MEMBER(dash_dci, bits_above),
                                     MEMBER(dash_dci, rnti),
                                     MEMBER(dash_dci, rnti_type),
                                     MEMBER(dash_dci, carrier),
                                     MEMBER(dash_dci, level),
                                     MEMBER(dash_dci, cce),
                                     MEMBER(dash_dci, bits),
                                     MEMBER(dash_dci, format),
                                     MEMBER(dash_dci, link),
                                     MEMBER(dash_dci, alloc),
                                     MEMBER(dash_dci, guesses),
                                     MEMBER(dash_dci, n_prbs),
                                     MEMBER(dash_dci, n_blocks),
                                     MEMBER(dash_dci, retransmissions),
                                     MEMBER(dash_dci, mcs[0]),
                                     MEMBER(dash_dci, ndi[0]),
                                     MEMBER(dash_dci, rv[0]),
                                     MEMBER(dash_dci, harq),
                                     MEMBER(dash_dci, layers),
                                     MEMBER(dash_dci, epdcch_set),
                                     MEMBER(dash_dci, delay),
                                     MEMBER(dash_dci, table_order),
                                     MEMBER(dash_dci, sps),
                                     MEMBER(dash_dci, tpc),
                                     MEMBER(dash_dci, preamble),
                                     MEMBER(dash_dci, cause),
                                     {0}};

static const member subframe_members[] = {MEMBER(dash_subframe, tick),
                                          MEMBER(dash_subframe, time),
                                          MEMBER(dash_subframe, utc),
                                          MEMBER(dash_subframe, first_dci),
                                          MEMBER(dash_subframe, unexplained.words[0]),
                                          MEMBER(dash_subframe, dl_bits),
                                          MEMBER(dash_subframe, ul_bits),
                                          MEMBER(dash_subframe, sfn),
                                          MEMBER(dash_subframe, subframe),
                                          MEMBER(dash_subframe, cfi),
                                          MEMBER(dash_subframe, n_cce),
                                          MEMBER(dash_subframe, n_entries),
                                          MEMBER(dash_subframe, dl_prbs),
                                          MEMBER(dash_subframe, ul_prbs),
                                          MEMBER(dash_subframe, cce_unexplained),
                                          MEMBER(dash_subframe, special),
                                          MEMBER(dash_subframe, mbsfn),
                                          MEMBER(dash_subframe, unicast),
                                          {0}};

static const member bin_members[] = {MEMBER(dash_bin, tick),
                                     MEMBER(dash_bin, milliseconds),
                                     MEMBER(dash_bin, dl_prbs),
                                     MEMBER(dash_bin, dl_capacity),
                                     MEMBER(dash_bin, ul_prbs),
                                     MEMBER(dash_bin, ul_capacity),
                                     MEMBER(dash_bin, dl_bits),
                                     MEMBER(dash_bin, ul_bits),
                                     MEMBER(dash_bin, users),
                                     MEMBER(dash_bin, implicit_dl_prbs),
                                     MEMBER(dash_bin, implicit_ul_prbs),
                                     MEMBER(dash_bin, implicit_dl_bits),
                                     MEMBER(dash_bin, implicit_ul_bits),
                                     {0}};

static const member reading_members[] = {MEMBER(dash_reading, tick),
                                         MEMBER(dash_reading, snr_db),
                                         MEMBER(dash_reading, cfo_hz),
                                         MEMBER(dash_reading, clock_ppm),
                                         MEMBER(dash_reading, level_dbfs),
                                         MEMBER(dash_reading, clipping),
                                         MEMBER(dash_reading, cpu_load),
                                         MEMBER(dash_reading, rsrp_dbfs),
                                         MEMBER(dash_reading, rsrq_db),
                                         MEMBER(dash_reading, rssi_dbfs),
                                         MEMBER(dash_reading, prb_explained),
                                         MEMBER(dash_reading, prb_power_db[0]),
                                         {0}};

static const member event_members[] = {MEMBER(dash_event, tick),
                                       MEMBER(dash_event, value),
                                       MEMBER(dash_event, kind),
                                       MEMBER(dash_event, subject),
                                       {0}};

static json_t *describe(size_t size, const member *members)
{
    json_t *object = json_object();
    for (const member *m = members; m->path; m++) {
        char name[32];
        snprintf(name, sizeof name, "%.*s", (int)strcspn(m->path, ".["), m->path);
        json_object_set_new(object, name, json_pack("[is]", (int)m->offset, m->type));
    }
    return json_pack("{siso}", "size", (int)size, "members", object);
}

json_t *dash_describe_layouts(void)
{
    return json_pack("{sososososo}", "dci", describe(sizeof(dash_dci), dci_members), "subframe",
                     describe(sizeof(dash_subframe), subframe_members), "bin",
                     describe(sizeof(dash_bin), bin_members), "reading",
                     describe(sizeof(dash_reading), reading_members), "event",
                     describe(sizeof(dash_event), event_members));
}
