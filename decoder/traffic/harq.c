/* A grant repeats its process's last block if the new data indicator has not toggled. */
#include "decoder/traffic/harq.h"

#include <string.h>

#include "decoder/dci/grant.h"
#include "decoder/dci/resources/uplink.h"

/* A user in DRX can wait long for a retransmission. After this, an NDI that looks the same has more
 * likely toggled twice in grants that were missed. */
enum { LONGEST_WAIT_MS = 1500 };

/* `tti` can start at any subframe, so count from a frame's start. */
static int64_t pusch_time(int64_t tti, int subframe, int delay)
{
    return (tti - subframe + 10) / 10 * 10 + subframe + delay;
}

static void follow_block(dcs_harq_block *state, int carrier, int64_t tti, int round,
                         dcs_transport_block *block)
{
    bool same = state->used && state->carrier == carrier &&
                (uint32_t)tti - state->tti <= LONGEST_WAIT_MS &&
                (state->any_ndi || state->ndi == block->ndi);
    int known = same && state->bytes ? 8 * state->bytes : DCS_UNKNOWN;
    if (block->retransmission) {
        block->tbs = known;
    } else {
        /* A block keeps its size, so another size means that a toggle was missed. */
        same = same && !state->any_ndi && (known < 0 || known == block->tbs);
        block->retransmission = same;
    }
    *state = (dcs_harq_block){.tti = (uint32_t)tti,
                              .bytes = block->tbs > 0 ? block->tbs / 8 : 0,
                              .first_round = same ? state->first_round : round,
                              .used = true,
                              .ndi = block->ndi,
                              .carrier = carrier};
}

static void follow_uplink(dcs_harq *harq, const dcs_cell_config *config,
                          const dcs_dci_layout *layout, int64_t tti, dcs_dci_record *grant)
{
    int carrier = grant->carrier > 0 ? grant->carrier : 0;
    int64_t time = pusch_time(tti, grant->subframe, grant->ul_delay_ms);
    uint8_t round = (uint8_t)dcs_ul_round(config, time);
    dcs_harq_block *process = harq->uplink[carrier > 0][dcs_ul_process(config, time)];
    for (int i = 0; i < grant->n_blocks; i++)
        if (grant->blocks[i].tbs != 0)
            follow_block(&process[grant->blocks[i].index], carrier, tti, round, &grant->blocks[i]);
    /* Retransmissions without a grant count too, so count the process's turns. */
    if (grant->alloc == DCS_ALLOC_HOPPING && grant->blocks[0].retransmission)
        dcs_grant_rehop(config, layout,
                        grant->blocks[0].tbs < 0 ? DCS_UNKNOWN
                                                 : (uint8_t)(round - process->first_round),
                        grant);
    /* In TDD configuration 0, a UL index of 3 also grants the subframe seven later. */
    if (config->tdd_config == 0 && dcs_dci_get(layout, grant->payload, DCS_FIELD_DAI) == 3) {
        time = pusch_time(tti, grant->subframe, 7);
        dcs_harq_block *second = harq->uplink[carrier > 0][dcs_ul_process(config, time)];
        for (int i = 0; i < grant->n_blocks; i++) {
            dcs_transport_block block = grant->blocks[i];
            block.retransmission = block.mcs > 28;
            follow_block(&second[block.index], carrier, tti, (uint8_t)dcs_ul_round(config, time),
                         &block);
        }
    }
}

void dcs_harq_follow(dcs_harq *harq, const dcs_cell_config *config, const dcs_dci_layout *layout,
                     int64_t tti, dcs_dci_record *grant)
{
    if (grant->link == DCS_LINK_UL) {
        if (grant->ul_delay_ms != DCS_UNKNOWN)
            follow_uplink(harq, config, layout, tti, grant);
        return;
    }
    int carrier = grant->carrier > 0 ? grant->carrier : 0;
    for (int i = 0; i < grant->n_blocks; i++) {
        dcs_transport_block *block = &grant->blocks[i];
        follow_block(&harq->downlink[carrier > 0][grant->harq][block->index], carrier, tti, 0,
                     block);
    }
}

void dcs_harq_follow_persistent(dcs_harq *harq, dcs_dci_record *grant)
{
    uint16_t *bytes = &harq->persistent_bytes[grant->link == DCS_LINK_UL];
    for (int i = 0; i < grant->n_blocks; i++) {
        dcs_transport_block *block = &grant->blocks[i];
        if (grant->sps == DCS_SPS_ACTIVATE)
            *bytes = block->tbs / 8;
        if (block->tbs < 0 && *bytes)
            block->tbs = 8 * *bytes;
        block->retransmission |= block->ndi && block->tbs != 0;
    }
}

void dcs_harq_forget(dcs_harq *harq)
{
    memset(harq->downlink, 0, sizeof harq->downlink);
    memset(harq->uplink, 0, sizeof harq->uplink);
}

void dcs_harq_restart(dcs_harq *harq, const dcs_cell_config *config, int subframe, int64_t tti,
                      int delay, int tbs)
{
    dcs_harq_forget(harq);
    int64_t time = pusch_time(tti, subframe, delay);
    harq->uplink[0][dcs_ul_process(config, time)][0] =
        (dcs_harq_block){.tti = (uint32_t)tti,
                         .bytes = tbs > 0 ? tbs / 8 : 0,
                         .first_round = (uint8_t)dcs_ul_round(config, time),
                         .used = true,
                         .any_ndi = true};
}
