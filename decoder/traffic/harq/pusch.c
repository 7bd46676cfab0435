#include "decoder/traffic/harq/pusch.h"

#include "decoder/dci/grant.h"
#include "decoder/dci/parse.h"
#include "decoder/lte/bitset.h"
#include "decoder/phy/phich.h"

#define MOST_BUNDLED_PRBS 3

/* Moves the record's time on from the subframe `from`. */
static void set_time(dcs_pusch *pusch, int64_t from, int64_t tti)
{
    dcs_implicit_record *record = &pusch->record;
    if (record->sfn != DCS_UNKNOWN)
        record->sfn = (int)((record->sfn + tti / 10 - from / 10) % 1024);
    record->subframe = (int)(tti % 10);
    pusch->tti = tti;
}

dcs_pusch dcs_pusch_of_grant(const dcs_cell_config *config, const dcs_dci_layout *layout,
                             int64_t tti, const dcs_dci_record *grant, int tx_count)
{
    dcs_pusch pusch = {.record = {.sfn = grant->sfn,
                                  .rnti = grant->rnti,
                                  .link = grant->link,
                                  .prb = {grant->prb[0], grant->prb[1]},
                                  .n_blocks = grant->n_blocks,
                                  .blocks = {grant->blocks[0], grant->blocks[1]},
                                  .guesses = grant->guesses},
                       .tx_count = tx_count,
                       .n_dmrs = dcs_dci_get(layout, grant->payload, DCS_FIELD_CYCLIC_SHIFT),
                       .granted_blocks = grant->n_blocks,
                       .has_dci = true};
    set_time(&pusch, tti, tti + dcs_max(grant->ul_delay_ms, 0));
    dcs_parsed parsed;
    if (grant->alloc == DCS_ALLOC_HOPPING &&
        dcs_dci_parse(config, layout, grant->payload, false, &parsed)) {
        pusch.hops = true;
        pusch.hopping = (dcs_hopping){.pattern = parsed.field, .span = parsed.span};
    }
    return pusch;
}

bool dcs_pusch_of_rar(const dcs_cell_config *config, uint32_t grant, int rnti, int sfn, int64_t tti,
                      dcs_pusch *msg3)
{
    const int subframe = (int)(tti % 10);
    dcs_user_record user;
    if (!dcs_grant_read_rar(config, grant, sfn, subframe, &user))
        return false;
    *msg3 = (dcs_pusch){
        .record = {.cause = DCS_CAUSE_RAR,
                   .sfn = sfn,
                   .rnti = rnti,
                   .link = DCS_LINK_UL,
                   .prb = {user.grant_prb[0], user.grant_prb[1]},
                   .n_blocks = 1,
                   .blocks = {{.mcs = user.grant_mcs, .tbs = user.grant_tbs, .ndi = DCS_UNKNOWN}}},
        .tti = tti,
        .granted_blocks = 1,
        .msg3 = true};
    msg3->hops = dcs_grant_rar_hopping(config, grant, sfn, subframe, &msg3->hopping);
    dcs_pusch_move(config, msg3, tti + dcs_rar_delay(config, subframe, grant & 2), 0);
    return true;
}

void dcs_pusch_move(const dcs_cell_config *config, dcs_pusch *pusch, int64_t tti, int tx_count)
{
    dcs_implicit_record *record = &pusch->record;
    set_time(pusch, pusch->tti, tti);
    pusch->tx_count = tx_count;
    pusch->has_dci = false;
    if (!pusch->hops)
        return;
    pusch->hopping.sfn = record->sfn;
    pusch->hopping.subframe = record->subframe;
    pusch->hopping.tx_count = tx_count;
    dcs_bitset prb[2];
    const dcs_hop_result result = dcs_hopping_prbs(config, &pusch->hopping, prb);
    for (int slot = 0; slot < 2 && result != DCS_HOP_ILLEGAL; slot++)
        record->prb[slot] = prb[slot];
    if (result != DCS_HOP_EXACT)
        record->guesses |= DCS_GUESS_PRB;
}

static int64_t next_uplink(const dcs_cell_config *config, int64_t tti)
{
    do
        tti++;
    while (config->cell.duplex == DCS_TDD &&
           dcs_subframe_kind_of(config, (int)(tti % 10)) != DCS_SUBFRAME_UPLINK);
    return tti;
}

static int64_t next_turn(const dcs_cell_config *config, int64_t tti)
{
    const int process = dcs_ul_process(config, tti);
    do
        tti = next_uplink(config, tti);
    while (dcs_ul_process(config, tti) != process);
    return tti;
}

/* Each transmission takes the next redundancy version of 0, 2, 3, 1 (TS 36.321 5.4.2.2). */
static void send_again(const dcs_cell_config *config, dcs_pusch *pusch, int64_t tti, int steps)
{
    static const int next_rv[4] = {2, 0, 3, 1};
    dcs_pusch_move(config, pusch, tti, pusch->tx_count < 0 ? DCS_UNKNOWN : pusch->tx_count + steps);
    for (int i = 0; i < pusch->record.n_blocks; i++) {
        dcs_transport_block *block = &pusch->record.blocks[i];
        block->retransmission = true;
        for (int step = 0; step < steps; step++)
            block->rv = next_rv[block->rv & 3];
    }
}

dcs_pusch dcs_pusch_repeat(const dcs_cell_config *config, const dcs_pusch *pusch, unsigned blocks)
{
    dcs_pusch next = *pusch;
    next.record.cause = DCS_CAUSE_PHICH;
    next.record.n_blocks = 0;
    for (int i = 0; i < pusch->record.n_blocks; i++)
        if (blocks >> i & 1)
            next.record.blocks[next.record.n_blocks++] = pusch->record.blocks[i];
    const int64_t turn = next_turn(config, pusch->tti);
    send_again(config, &next, pusch->bundled ? next_turn(config, turn) : turn,
               pusch->bundled ? DCS_BUNDLE_SIZE : 1);
    return next;
}

bool dcs_has_bundling(const dcs_cell_config *config)
{
    const int tdd = config->tdd_config;
    return config->cell.duplex == DCS_FDD || tdd == 0 || tdd == 1 || tdd == 6;
}

bool dcs_pusch_can_bundle(const dcs_cell_config *config, const dcs_pusch *pusch)
{
    return dcs_has_bundling(config) && pusch->granted_blocks == 1 &&
           dcs_bitset_count(pusch->record.prb[0]) <= MOST_BUNDLED_PRBS;
}

void dcs_pusch_step_bundle(const dcs_cell_config *config, dcs_pusch *pusch)
{
    pusch->record.cause = DCS_CAUSE_BUNDLE;
    send_again(config, pusch, next_uplink(config, pusch->tti), 1);
}

static int lowest_member(dcs_bitset set)
{
    return set.words[0]   ? __builtin_ctzll(set.words[0])
           : set.words[1] ? 64 + __builtin_ctzll(set.words[1])
                          : 0;
}

dcs_phich_address dcs_pusch_phich(const dcs_cell_config *config, const dcs_pusch *pusch)
{
    dcs_pusch last = *pusch;
    for (int i = 1; i < DCS_BUNDLE_SIZE && pusch->bundled; i++)
        dcs_pusch_step_bundle(config, &last);
    const dcs_implicit_record *record = &last.record;
    const int i_phich = config->tdd_config == 0 && record->subframe % 5 == 4;
    dcs_phich_address address = {last.tti + dcs_phich_delay(config, record->subframe), {0, 0}};
    for (int i = 0; i < record->n_blocks; i++) {
        /* A second block that is left over alone moves to the first one's resource. */
        const int second = record->n_blocks == last.granted_blocks && record->blocks[i].index == 1;
        address.resources[i] = dcs_phich_resource(
            &config->cell, lowest_member(record->prb[0]) + second, last.n_dmrs, i_phich);
    }
    return address;
}
