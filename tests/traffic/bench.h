/* A reporter that is fed DCIs and PHICH without any signal, and keeps its records. */
#ifndef DCS_TESTS_TRAFFIC_BENCH_H
#define DCS_TESTS_TRAFFIC_BENCH_H

#include "tests/test.h"

#include <stdlib.h>

#include "decoder/dci/grant.h"
#include "decoder/traffic/reporter.h"
#include "tests/dci/cells.h"
#include "tests/receiver/score.h"

#define F(name) [DCS_FIELD_##name]
#define CLEAR_PHICH_SNR 1000.0F

typedef struct {
    dcs_cell_config config;
    dcs_reader *reader;
    dcs_reporter *reporter;
    int64_t tti; /* of the latest subframe */
    int cfi;
    record_log log;
} bench;

static inline void open_bench(bench *b, dcs_cell_config config)
{
    *b = (bench){.config = config, .tti = 99, .cfi = 1};
    b->reader = dcs_reader_create(&b->config);
    assert_non_null(b->reader);
    b->reporter = dcs_reporter_create(b->reader, log_add, &b->log);
    assert_non_null(b->reporter);
}

static inline void close_bench(bench *b)
{
    dcs_reporter_destroy(b->reporter);
    dcs_reader_destroy(b->reader);
    free(b->log.records);
}

static inline dcs_decoded_dci make(const bench *b, dcs_format format, int rnti, const int *fields)
{
    dcs_dci_layout layout = dcs_dci_layout_of(&b->config, format, DCS_PDCCH,
                                              fields[DCS_FIELD_CARRIER] ? DCS_OPTION_CARRIER : 0);
    dcs_decoded_dci dci = word_of(&layout, rnti, fields);
    dci.user_space = 1 << fields[DCS_FIELD_CARRIER];
    return dci;
}

/* What a subframe holds. */
typedef struct {
    dcs_decoded_dci *dcis;
    int n_dcis;
    const dcs_random_access *accesses;
    int n_accesses;
    const float *phich; /* DCS_MAX_PHICHS amplitudes, or NULL */
} contents;

static inline void observe(bench *b, int64_t tti, const contents *sent)
{
    for (int i = 0; i < sent->n_dcis; i++) {
        sent->dcis[i].sfn = (int)(tti / 10 % 1024);
        sent->dcis[i].subframe = (int)(tti % 10);
        dcs_reader_observe(b->reader, &sent->dcis[i], tti);
    }
    dcs_reporter_observe(b->reporter, NULL, tti, b->cfi, sent->dcis, sent->n_dcis);
}

static inline void report(bench *b, int64_t tti, const contents *sent)
{
    const dcs_settled_subframe settled = {
        .time = (double)tti / 1000,
        .tti = tti,
        .subframe = {.sfn = (int)(tti / 10 % 1024), .subframe = (int)(tti % 10), .cfi = b->cfi},
        .dcis = sent->dcis,
        .n_dcis = sent->n_dcis,
        .accesses = sent->accesses,
        .n_accesses = sent->n_accesses};
    dcs_phich_llrs phich;
    phich.count =
        sent->phich
            ? 8 * dcs_control_shape_of(&b->config, settled.subframe.subframe, false, 3).phich_units
            : 0;
    phich.amplitude = 1;
    for (int i = 0; i < phich.count; i++) {
        phich.matched[i] = CLEAR_PHICH_SNR * sent->phich[i];
        phich.snr[i / 4] = CLEAR_PHICH_SNR;
    }
    dcs_reporter_report(b->reporter, &settled, &phich);
    b->tti = tti;
}

/* Plays a subframe `later` after the last, and empty ones between. The log then has its records. */
static inline void play(bench *b, int later, contents sent)
{
    static const float silence[DCS_MAX_PHICHS];
    const int64_t tti = b->tti + later;
    for (int64_t empty = b->tti + 1; empty < tti; empty++)
        if (dcs_downlink_symbols(&b->config, (int)(empty % 10)))
            report(b, empty, &(contents){.phich = silence});
    b->log.count = 0;
    sent.phich = sent.phich ? sent.phich : silence;
    observe(b, tti, &sent);
    report(b, tti, &sent);
}

static inline dcs_dci_record hear(bench *b, int later, dcs_decoded_dci dci)
{
    play(b, later, (contents){.dcis = &dci, .n_dcis = 1});
    return log_last(&b->log, DCS_RECORD_DCI)->dci;
}

#define DCI(b, format, rnti, ...) make(b, DCS_FORMAT_##format, rnti, FIELDS(__VA_ARGS__))
#define HEAR(b, later, format, ...) hear(b, later, DCI(b, format, 500, __VA_ARGS__))

#endif
