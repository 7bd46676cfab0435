/* A user's downlink assignment, in any format, with asynchronous HARQ. */
#include "sim/scheduler/state.h"

#include "decoder/dci/resources/tbs.h"
#include "decoder/lte/crs.h"

#define ROUND_TRIP_MS 8
#define MOST_TRIES 4
#define BLOCK_CRC_BITS 24
#define HIGHEST_CODE_RATE 0.932

typedef struct {
    dcs_format format;
    int carrier;
    int harq;
    dcs_sim_process *process;
    bool again;    /* the process has blocks to send again */
    int layers[2]; /* of each block; 0: disabled */
} assignment;

static bool is_steady(const dcs_scheduler *s, const dcs_sim_user *user)
{
    return s->settings->traffic.steady && user == s->users;
}

/* A failed process whose feedback has come, else the next one that is idle. */
static bool choose_process(const dcs_scheduler *s, dcs_sim_user *user, assignment *a)
{
    a->process = NULL;
    for (int i = 0; i < DCS_SIM_PROCESSES && !a->again; i++) {
        int harq = (user->next_process + i) % DCS_SIM_PROCESSES;
        dcs_sim_process *process = &user->downlink[a->carrier][harq];
        if (process->tries > 0 && s->plan.tti - process->tti < ROUND_TRIP_MS)
            continue;
        a->again = process->failed[0] || process->failed[1];
        if (a->again || !a->process) {
            a->harq = harq;
            a->process = process;
        }
    }
    return a->process;
}

static void choose_format(dcs_scheduler *s, const dcs_sim_user *user, assignment *a)
{
    const dcs_sim_process *process = a->process;
    double fallback = user->features & DCS_SIM_DISTRIBUTED ? 0.25 : 0.08;
    /* A block is sent again in the format, and so by the MCS table, that it was first sent in. */
    bool plain = a->again ? process->fallback
                          : !dcs_sim_configured(s, user) ||
                                (!is_steady(s, user) && dcs_random_chance(&s->random, fallback));
    a->format = plain ? DCS_FORMAT_1A : dcs_sim_own_format(user);
    if (a->again) {
        /* A block that got through makes room for a new one. */
        bool refill = dcs_random_chance(&s->random, 0.5);
        for (int b = 0; b < 2; b++)
            a->layers[b] = process->failed[b] || refill ? process->layers[b] : 0;
        return;
    }
    int rank = 1;
    if (dcs_format_has_two_blocks(a->format) &&
        dcs_random_chance(&s->random, 0.15 + 0.8 * user->quality)) {
        bool four = s->config->cell.ports == 4 && a->format != DCS_FORMAT_2B && user->quality > 0.6;
        rank = dcs_random_between(&s->random, 2, four ? 4 : 2);
    }
    a->layers[0] = rank == 4 ? 2 : 1;
    a->layers[1] = rank - a->layers[0];
}

static dcs_sim_resources choose_resources(dcs_scheduler *s, const dcs_sim_user *user,
                                          const assignment *a, int share)
{
    static const dcs_bitset other_carrier[2];
    const dcs_bitset *taken = a->carrier ? other_carrier : s->taken;
    int wanted = user->in_burst ? dcs_random_between(&s->random, share / 2, share)
                                : dcs_random_between(&s->random, 1, 2 + s->config->cell.n_prb / 12);
    wanted = a->again ? a->process->n_prbs : dcs_max(wanted, 1);
    dcs_alloc alloc = DCS_ALLOC_TYPE0;
    if (a->format == DCS_FORMAT_1A || a->format == DCS_FORMAT_1B || a->format == DCS_FORMAT_1D)
        alloc = (user->features & DCS_SIM_DISTRIBUTED) && dcs_random_chance(&s->random, 0.6)
                    ? DCS_ALLOC_DISTRIBUTED
                    : DCS_ALLOC_LOCALIZED;
    else if (s->config->cell.n_prb > 10 && dcs_random_chance(&s->random, wanted <= 8 ? 0.25 : 0))
        alloc = DCS_ALLOC_TYPE1;
    return dcs_sim_find_resources(s, taken, a->format, alloc, user->second_gap, wanted);
}

static int block_size(const dcs_scheduler *s, const dcs_sim_user *user,
                      const dcs_dci_record *record, int mcs, int layers)
{
    int index = dcs_dl_tbs_index(mcs, dcs_grant_table(record));
    if (user->downlink_tables.alternative)
        index = dcs_alternative_tbs_index(index, record->format);
    int n_prbs = dcs_tbs_prbs(s->config, s->plan.subframe, dcs_bitset_count(record->prb[0]));
    return index == DCS_UNKNOWN ? DCS_UNKNOWN : dcs_tbs(index, n_prbs, layers);
}

/* A handset may skip a first transmission whose code rate is too high (TS 36.213 7.1.7). */
static bool is_decodable(const dcs_scheduler *s, const dcs_sim_user *user,
                         const dcs_dci_record *record, int mcs)
{
    const dcs_cell *cell = &s->config->cell;
    int elements = 0;
    for (int symbol = dcs_control_symbols(cell, s->plan.cfi); symbol < s->plan.n_symbols; symbol++)
        elements += 12 - __builtin_popcount(dcs_crs_mask(cell, symbol));
    int capacity = elements * dcs_bitset_count(record->prb[0]) *
                   dcs_dl_modulation(mcs, dcs_grant_table(record));
    return block_size(s, user, record, mcs, 1) + BLOCK_CRC_BITS <= HIGHEST_CODE_RATE * capacity;
}

/* Link adaptation aims at a spectral efficiency, whichever table the grant's format has. */
static int adapt_mcs(dcs_scheduler *s, const dcs_sim_user *user, const dcs_dci_record *record)
{
    const dcs_mcs_table table = dcs_grant_table(record);
    static const int highest_index[DCS_MCS_TABLES] = {26, 33, 37};
    int index = dcs_sim_pick_mcs(s, user, highest_index[user->downlink_tables.mcs]);
    int mcs = dcs_dl_retransmission_mcs(2, table) - 1;
    for (; mcs > 1; mcs--) {
        int row = dcs_dl_tbs_index(mcs, table);
        if ((row == DCS_TBS_34A ? 34 : row) <= index && is_decodable(s, user, record, mcs))
            break;
    }
    return mcs;
}

/* Moves one of the process's blocks on to its next transmission. */
static void next_block(dcs_scheduler *s, const dcs_sim_user *user, const assignment *a,
                       const dcs_dci_record *record, int b)
{
    static const int next_rv[4] = {2, 0, 3, 1};
    dcs_transport_block *block = &a->process->blocks[b];
    const dcs_mcs_table table = dcs_grant_table(record);
    block->index = b;
    block->retransmission = a->process->failed[b];
    if (!block->retransmission) {
        block->mcs = adapt_mcs(s, user, record);
        block->tbs = block_size(s, user, record, block->mcs, a->layers[b]);
        block->ndi = !block->ndi;
        block->rv = 0;
        return;
    }
    block->rv = next_rv[block->rv];
    /* Where the old MCS would now mean another size, the one that only names a modulation. */
    if (block_size(s, user, record, block->mcs, a->layers[b]) != block->tbs)
        block->mcs = dcs_dl_retransmission_mcs(dcs_dl_modulation(block->mcs, table), table);
}

static void write_blocks(dcs_scheduler *s, const dcs_sim_user *user, const assignment *a,
                         dcs_sim_draft *draft)
{
    static const dcs_field fields[2][3] = {{DCS_FIELD_MCS, DCS_FIELD_NDI, DCS_FIELD_RV},
                                           {DCS_FIELD_MCS2, DCS_FIELD_NDI2, DCS_FIELD_RV2}};
    dcs_sim_process *process = a->process;
    dcs_dci_record *record = draft->record;
    process->tries = a->again ? process->tries + 1 : 1;
    process->tti = s->plan.tti;
    process->fallback = a->format == DCS_FORMAT_1A;
    process->n_prbs = dcs_bitset_count(record->prb[0]);
    for (int b = 0; b < 2; b++) {
        dcs_transport_block block = {.mcs = 0, .rv = 1}; /* disabled (TS 36.213 7.1.7.2) */
        if (a->layers[b]) {
            next_block(s, user, a, record, b);
            block = record->blocks[record->n_blocks++] = process->blocks[b];
        }
        dcs_sim_put(draft, fields[b][0], block.mcs);
        dcs_sim_put(draft, fields[b][1], block.ndi);
        dcs_sim_put(draft, fields[b][2], block.rv);
        process->layers[b] = a->layers[b];
        process->failed[b] = a->layers[b] && process->tries < MOST_TRIES &&
                             dcs_random_chance(&s->random, DCS_SIM_BLOCK_ERRORS);
    }
}

/* TS 36.212 Tables 5.3.3.1.5-4 and -5. With four ports each rank has 17 entries. */
static int closed_loop_precoding(dcs_scheduler *s, int blocks, int layers)
{
    if (s->config->cell.ports == 2)
        return blocks == 1 ? dcs_random_between(&s->random, 1, 6) : dcs_random_below(&s->random, 3);
    return (blocks == 1) + 17 * (layers - blocks) + dcs_random_below(&s->random, 17);
}

static void write_antennas(dcs_scheduler *s, const assignment *a, dcs_sim_draft *draft)
{
    dcs_random *random = &s->random;
    int blocks = draft->record->n_blocks;
    int layers = draft->record->layers = a->layers[0] + a->layers[1];
    if (a->format == DCS_FORMAT_2)
        dcs_sim_put(draft, DCS_FIELD_PRECODING, closed_loop_precoding(s, blocks, layers));
    else if (a->format == DCS_FORMAT_2A)
        dcs_sim_put(draft, DCS_FIELD_PRECODING, layers - blocks);
    else
        dcs_sim_put(draft, DCS_FIELD_PRECODING, dcs_random_below(random, 16));
    dcs_sim_put(draft, DCS_FIELD_PMI_CONFIRM, dcs_random_chance(random, 0.3));
    dcs_sim_put(draft, DCS_FIELD_POWER_OFFSET, dcs_random_chance(random, 0.7));
    dcs_sim_put(draft, DCS_FIELD_SCRAMBLING, dcs_random_chance(random, 0.2));
    dcs_sim_put(draft, DCS_FIELD_RE_MAPPING, dcs_random_below(random, 4));
    /* Tables 5.3.3.1.5C-1 and -2, on port 7 and up with the first scrambling identity. */
    int more_layers = blocks == 1 ? 4 : layers - 1;
    if (draft->layout.options & DCS_OPTION_LONG_PORTS)
        more_layers = blocks == 1 ? 12 : layers + 3;
    dcs_sim_put(draft, DCS_FIELD_PORTS, layers == blocks ? 0 : more_layers);
}

/* The DAI counts the user's assignments that one uplink subframe acknowledges. */
static int assignment_index(const dcs_scheduler *s, const dcs_sim_user *user, int carrier)
{
    int64_t half_frame = s->plan.tti / 5;
    int earlier = 0;
    for (int harq = 0; harq < DCS_SIM_PROCESSES; harq++) {
        const dcs_sim_process *process = &user->downlink[carrier][harq];
        earlier += process->tries > 0 && process->tti / 5 == half_frame;
    }
    return s->config->tdd_config == 0 ? 0 : earlier % 4;
}

void dcs_sim_schedule_downlink(dcs_scheduler *s, dcs_sim_user *user, int share)
{
    dcs_random *random = &s->random;
    assignment a = {.carrier =
                        dcs_sim_uses(s, user, DCS_SIM_CARRIER) && dcs_random_chance(random, 0.3)};
    if (!dcs_sim_has_pdsch(s) || !choose_process(s, user, &a))
        return;
    choose_format(s, user, &a);
    dcs_sim_resources resources = choose_resources(s, user, &a, share);
    if (!resources.alloc)
        return;
    dcs_sim_draft draft = dcs_sim_place_user(s, user, a.format, a.carrier, false);
    dcs_dci_record *record = draft.record;
    if (!record)
        return;
    record->qam256 = a.format != DCS_FORMAT_1A && user->downlink_tables.mcs != DCS_MCS_64QAM;
    record->qam1024 = record->qam256 && user->downlink_tables.mcs == DCS_MCS_1024QAM;
    record->harq = dcs_sim_put(&draft, DCS_FIELD_HARQ, a.harq);
    record->dai = dcs_sim_put(&draft, DCS_FIELD_DAI, assignment_index(s, user, a.carrier));
    /* The total also counts the assignments on the user's other carriers. */
    if (dcs_dci_has(&draft.layout, DCS_FIELD_TOTAL_DAI))
        dcs_sim_put(&draft, DCS_FIELD_TOTAL_DAI, record->dai + dcs_random_below(random, 3));
    record->tpc = dcs_sim_put(&draft, DCS_FIELD_TPC, dcs_sim_pick_tpc(s));
    record->srs_request = dcs_sim_put(&draft, DCS_FIELD_SRS, dcs_random_chance(random, 0.1));
    dcs_sim_grant_resources(s, &draft, &resources);
    write_blocks(s, user, &a, &draft);
    write_antennas(s, &a, &draft);
    user->next_process = (a.harq + 1) % DCS_SIM_PROCESSES;
    user->wants_downlink = false;
}
