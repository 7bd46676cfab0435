#include "decoder/broadcast/broadcast.h"

#include "decoder/broadcast/demodulator.h"
#include "decoder/broadcast/parameters.h"
#include "decoder/broadcast/si_plan.h"
#include "decoder/broadcast/sib_queue.h"
#include "decoder/broadcast/transport.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The sum of a message's failed sendings. */
typedef struct {
    int k; /* 0: empty */
    int message;
    float llrs[DCS_MAX_CODED_BITS];
} soft_buffer;

struct dcs_broadcast {
    dcs_turbo *turbo;
    dcs_demodulator demodulator;
    int k; /* the block being decoded, with its CRC */
    dcs_circular_buffer circular;
    float codeword[DCS_MAX_CODED_BITS];
    uint8_t block[DCS_TURBO_MAX_BITS / 8];

    dcs_si_plan plan;
    /* SI windows do not overlap, but SIB1 falls inside them. */
    soft_buffer kept_sib1;
    soft_buffer kept_other;
    dcs_sib1_record sib1;
    dcs_sib_queue queue;
};

dcs_broadcast *dcs_broadcast_create(void)
{
    dcs_broadcast *broadcast = calloc(1, sizeof *broadcast);
    if (!broadcast)
        return NULL;
    broadcast->turbo = dcs_turbo_create();
    if (!broadcast->turbo) {
        free(broadcast);
        return NULL;
    }
    return broadcast;
}

void dcs_broadcast_destroy(dcs_broadcast *broadcast)
{
    if (broadcast)
        dcs_turbo_destroy(broadcast->turbo);
    free(broadcast);
}

static void rate_dematch(const dcs_broadcast *b, int rv, float *codeword)
{
    int at = b->circular.start[rv];
    for (int i = 0; i < b->demodulator.count; i++) {
        codeword[b->circular.order[at]] += b->demodulator.llrs[i];
        at = at + 1 < b->circular.length ? at + 1 : 0;
    }
}

static bool decode_alone(dcs_broadcast *b, int rv, int iterations)
{
    for (int guess = 0; guess < DCS_REDUNDANCY_VERSIONS; guess++) {
        if (rv != DCS_UNKNOWN && rv != guess)
            continue;
        memset(b->codeword, 0, (size_t)b->circular.length * sizeof *b->codeword);
        rate_dematch(b, guess, b->codeword);
        if (dcs_turbo_decode(b->turbo, b->codeword, b->k, iterations, dcs_block_crc_passes,
                             b->block))
            return true;
    }
    return false;
}

static bool decode_combined(dcs_broadcast *b, int rv, soft_buffer *kept)
{
    bool first = kept->k != b->k;
    if (first)
        memset(kept->llrs, 0, sizeof kept->llrs);
    kept->k = b->k;
    rate_dematch(b, rv, kept->llrs);
    return !first && dcs_turbo_decode(b->turbo, kept->llrs, b->k, DCS_BLOCK_ITERATIONS,
                                      dcs_block_crc_passes, b->block);
}

/* `kept` may be NULL. */
static bool decode_block(dcs_broadcast *b, dcs_grid *grid, const dcs_dci_record *grant, int rv,
                         soft_buffer *kept)
{
    int k = grant->blocks[0].tbs + DCS_BLOCK_CRC_BITS;
    if (b->k != k)
        dcs_circular_buffer_build(k, &b->circular);
    b->k = k;
    dcs_demodulator_start(&b->demodulator, grid, grant);
    if (dcs_demodulator_gather(&b->demodulator, DCS_BLOCK_EARLY_MARGIN * (float)k) &&
        decode_alone(b, rv, DCS_BLOCK_EARLY_ITERATIONS))
        return true;

    dcs_demodulator_gather(&b->demodulator, INFINITY);
    /* What was kept may be of a false grant or an older message, so this one also gets its own try.
     */
    return (kept && rv != DCS_UNKNOWN && decode_combined(b, rv, kept)) ||
           decode_alone(b, rv, DCS_BLOCK_ITERATIONS);
}

static bool decode_si(dcs_broadcast *b, dcs_grid *grid, const dcs_dci_record *grant)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    dcs_si_window window = dcs_si_plan_window(&b->plan, info->sfn, info->subframe);
    if (!dcs_si_plan_wants(&b->plan, window.message, info->tti))
        return false;

    soft_buffer *kept = window.message == DCS_SI_SIB1 ? &b->kept_sib1 : &b->kept_other;
    if (kept->message != window.message)
        kept->k = 0;
    kept->message = window.message;
    int rv = grant->blocks[0].rv == DCS_UNKNOWN ? window.rv : grant->blocks[0].rv;
    bool decoded = decode_block(b, grid, grant, rv, kept);
    if (!dcs_si_plan_note(&b->plan, window.message, info->tti, decoded))
        kept->k = 0;
    return decoded;
}

static void read_si(dcs_broadcast *b, dcs_cell_config *config, dcs_broadcast_result *result)
{
    dcs_sib1 sib1;
    if (!dcs_parse_sib1(result->bytes, result->n_bytes, &sib1)) {
        dcs_sibs sibs;
        dcs_parse_system_information(result->bytes, result->n_bytes, config->cell.duplex, &sibs);
        if (sibs.has_sib2)
            dcs_sib2_apply(&sibs.sib2, config);
        dcs_sib_queue_add(&b->queue, &sibs);
        return;
    }
    if (dcs_si_plan_follow(&b->plan, &sib1.schedule)) {
        b->kept_other.k = 0;
        if (b->sib1.n_plmns)
            dcs_sib_queue_expire(&b->queue);
    }
    if (config->cell.duplex == DCS_FDD) {
        sib1.record.tdd_config = sib1.record.special_config = DCS_UNKNOWN;
    } else if (sib1.record.tdd_config != DCS_UNKNOWN) {
        config->tdd_config = sib1.record.tdd_config;
        config->special_config = sib1.record.special_config;
    }
    result->has_sib1 = memcmp(&b->sib1, &sib1.record, sizeof b->sib1) != 0;
    result->sib1 = b->sib1 = sib1.record;
}

static bool carries_broadcast_block(const dcs_dci_record *grant)
{
    return (grant->rnti_type == DCS_RNTI_SI || grant->rnti_type == DCS_RNTI_RA) &&
           (grant->format == DCS_FORMAT_1A || grant->format == DCS_FORMAT_1C) &&
           grant->n_blocks == 1 && dcs_block_size_valid(grant->blocks[0].tbs);
}

bool dcs_broadcast_decode(dcs_broadcast *broadcast, dcs_grid *grid, const dcs_dci_record *grant,
                          dcs_cell_config *config, dcs_broadcast_result *result)
{
    if (!carries_broadcast_block(grant))
        return false;
    bool si = grant->rnti_type == DCS_RNTI_SI;
    /* With format 1C a response has redundancy version 0 (TS 36.213 7.1.7.3). */
    if (!(si ? decode_si(broadcast, grid, grant)
             : decode_block(broadcast, grid, grant, dcs_max(grant->blocks[0].rv, 0), NULL)))
        return false;

    *result = (dcs_broadcast_result){.n_bytes = grant->blocks[0].tbs / 8};
    memcpy(result->bytes, broadcast->block, (size_t)result->n_bytes);
    if (si)
        read_si(broadcast, config, result);
    else
        result->n_accesses =
            dcs_max(dcs_parse_random_accesses(result->bytes, result->n_bytes, result->accesses), 0);
    return true;
}

bool dcs_broadcast_next_record(dcs_broadcast *broadcast, dcs_record *record)
{
    return dcs_sib_queue_take(&broadcast->queue, record);
}

void dcs_broadcast_repeat(dcs_broadcast *broadcast)
{
    dcs_sib_queue_repeat(&broadcast->queue);
}
