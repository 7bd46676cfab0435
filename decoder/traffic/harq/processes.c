/* A grant repeats its process's last block if the new data indicator has not toggled. */
#include "decoder/traffic/harq/processes.h"

#include <string.h>

#include "decoder/dci/grant.h"
#include "decoder/traffic/parameters.h"

static bool is_fresh(const dcs_harq_buffer *buffer, int carrier, int64_t tti)
{
    return buffer->used && buffer->carrier == carrier &&
           (int32_t)((uint32_t)tti - buffer->tti) <= DCS_HARQ_LONGEST_WAIT_MS;
}

static uint16_t bytes_of(int tbs)
{
    return (uint16_t)(tbs > 0 ? tbs / 8 : 0);
}

/* `held`: the NDI says that the buffer has this block. Returns whether that is still believed. */
static bool size_block(const dcs_harq_buffer *buffer, bool held, dcs_transport_block *block,
                       dcs_size_range *range)
{
    const int known = held && buffer->bytes ? 8 * buffer->bytes : DCS_UNKNOWN;
    if (block->retransmission) {
        block->tbs = known;
        *range = known < 0 ? (dcs_size_range){0, 0}
                           : (dcs_size_range){8 * buffer->low_bytes, 8 * buffer->high_bytes};
        return held;
    }
    /* A block keeps its size, so another size means that a toggle was missed. */
    block->retransmission = held && !buffer->any_ndi && (known < 0 || known == block->tbs);
    return block->retransmission;
}

static dcs_harq_buffer buffer_of(const dcs_transport_block *block, dcs_size_range range,
                                 int carrier, int64_t tti)
{
    return (dcs_harq_buffer){.tti = (uint32_t)tti,
                             .bytes = bytes_of(block->tbs),
                             .low_bytes = bytes_of(range.low),
                             .high_bytes = bytes_of(range.high),
                             .used = true,
                             .ndi = block->ndi,
                             .first_rv = block->rv == 0,
                             .carrier = carrier};
}

/* For a block whose MCS gives a size. Most schedulers send RV 0 first and other versions later,
 * which shows what the NDI cannot once a grant was missed. */
static void judge_by_rv(dcs_rv_usage *usage, bool fresh, bool held, bool could_be_next,
                        dcs_transport_block *block)
{
    const float stepped = block->rv != 0;
    if (held)
        usage->on_repeated += (stepped - 1 - usage->on_repeated) / DCS_RV_MEMORY;
    else if (fresh)
        usage->on_new += (stepped - usage->on_new) / DCS_RV_MEMORY;
    if (usage->on_new > DCS_RV_MOST_EXCEPTIONS)
        return;
    if (block->rv != 0)
        block->retransmission = true;
    else if (could_be_next && usage->on_repeated + 1 > DCS_RV_LEAST_STEPPED)
        block->retransmission = false;
}

void dcs_harq_follow_downlink(dcs_harq_processes *harq, dcs_rv_usage *usage, dcs_duplex duplex,
                              int64_t tti, dcs_dci_record *grant, dcs_size_range ranges[2])
{
    const int carrier = grant->carrier > 0 ? grant->carrier : 0;
    const uint32_t two_round_trips =
        duplex == DCS_FDD ? DCS_HARQ_TWO_ROUND_TRIPS_FDD_MS : DCS_HARQ_TWO_ROUND_TRIPS_TDD_MS;
    for (int i = 0; i < grant->n_blocks; i++) {
        dcs_transport_block *block = &grant->blocks[i];
        dcs_harq_buffer *buffer = &harq->downlink[carrier > 0][grant->harq][block->index];
        const bool fresh = is_fresh(buffer, carrier, tti), sized = !block->retransmission;
        const bool held = fresh && buffer->ndi == block->ndi;
        size_block(buffer, held, block, &ranges[i]);
        if (sized)
            judge_by_rv(usage, fresh, held,
                        buffer->first_rv && (uint32_t)tti - buffer->tti >= two_round_trips, block);
        *buffer = buffer_of(block, ranges[i], carrier, tti);
    }
}

int dcs_harq_follow_uplink(dcs_harq_processes *harq, const dcs_cell_config *config,
                           const dcs_dci_layout *layout, int64_t tti, dcs_dci_record *grant,
                           dcs_size_range ranges[2])
{
    const int carrier = grant->carrier > 0 ? grant->carrier : 0;
    const int64_t sent = tti + grant->ul_delay_ms;
    const uint8_t round = (uint8_t)dcs_ul_round(config, sent);
    const int turn = 2 * dcs_ul_process(config, sent) + round % 2;
    int tx_count = 0;
    for (int i = grant->n_blocks - 1; i >= 0; i--) {
        dcs_transport_block *block = &grant->blocks[i];
        if (block->tbs == 0)
            continue;
        dcs_harq_buffer *buffer = &harq->uplink[carrier > 0][turn][block->index];
        const bool held = size_block(buffer,
                                     is_fresh(buffer, carrier, tti) &&
                                         (buffer->any_ndi || buffer->ndi == block->ndi),
                                     block, &ranges[i]);
        /* Retransmissions without a grant count too, so count the process's turns. */
        const uint8_t first_round = held ? buffer->first_round : round;
        tx_count = block->tbs < 0 ? DCS_UNKNOWN : (uint8_t)(round - first_round);
        *buffer = buffer_of(block, ranges[i], carrier, tti);
        buffer->first_round = first_round;
        if (!harq->bundling)
            harq->uplink[carrier > 0][turn ^ 1][block->index] = *buffer;
    }
    /* A bundle is four transmissions, and returns every second turn. */
    if (harq->bundling && tx_count > 0)
        tx_count *= 2;
    if (grant->alloc == DCS_ALLOC_HOPPING && grant->blocks[0].retransmission)
        dcs_grant_rehop(config, layout, tx_count, grant);
    return tx_count;
}

int dcs_harq_follow_sps(dcs_harq_processes *harq, dcs_dci_record *grant)
{
    uint16_t *bytes = &harq->persistent_bytes[grant->link == DCS_LINK_UL];
    for (int i = 0; i < grant->n_blocks; i++) {
        dcs_transport_block *block = &grant->blocks[i];
        if (grant->sps == DCS_SPS_ACTIVATE)
            *bytes = bytes_of(block->tbs);
        if (block->tbs < 0 && *bytes)
            block->tbs = 8 * *bytes;
        block->retransmission |= block->ndi && block->tbs != 0;
    }
    return grant->blocks[0].retransmission ? DCS_UNKNOWN : 0;
}

void dcs_harq_flush(dcs_harq_processes *harq)
{
    memset(harq->downlink, 0, sizeof harq->downlink);
    memset(harq->uplink, 0, sizeof harq->uplink);
}

void dcs_harq_start_msg3(dcs_harq_processes *harq, const dcs_cell_config *config, int64_t tti,
                         int tbs)
{
    dcs_harq_flush(harq);
    harq->bundling = false;
    dcs_harq_buffer msg3 =
        buffer_of(&(dcs_transport_block){.tbs = tbs}, (dcs_size_range){tbs, tbs}, 0, tti);
    msg3.first_round = (uint8_t)dcs_ul_round(config, tti);
    msg3.any_ndi = true;
    const int turn = 2 * dcs_ul_process(config, tti);
    harq->uplink[0][turn][0] = harq->uplink[0][turn + 1][0] = msg3;
}
