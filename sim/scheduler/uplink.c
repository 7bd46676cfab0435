/* A user's uplink grant, in format 0 or 4, with synchronous HARQ. */
#include "sim/scheduler/state.h"

#include "decoder/dci/resources/tbs.h"
#include "decoder/dci/resources/uplink.h"

#define TRIES 8
#define MOST_TRIES 4
#define HIGHEST_MCS 24
#define HIGHEST_QPSK_MCS 10
#define BUNDLED_PRBS 3
#define TWO_SUBFRAMES_SHARE 0.3 /* of the grants of TDD configuration 0 that could */

typedef struct {
    dcs_format format;
    int delay;
    dcs_sim_process *process;
    bool again;
    bool bundled;
    dcs_alloc alloc; /* DCS_ALLOC_NONE until PRBs are found */
    int field;
    dcs_bitset prb[2];
} grant;

int dcs_sim_uplink_delay(dcs_scheduler *s, int *index)
{
    *index = s->config->tdd_config == 0 ? dcs_random_between(&s->random, 1, 2) : 0;
    return dcs_ul_delay(s->config, s->plan.subframe, *index);
}

void dcs_sim_put_uplink_index(dcs_scheduler *s, dcs_sim_draft *draft, int index)
{
    if (index)
        dcs_sim_put(draft, DCS_FIELD_DAI, index);
    else
        draft->record->dai = dcs_sim_put(draft, DCS_FIELD_DAI, dcs_random_below(&s->random, 4));
}

dcs_bitset dcs_sim_uplink_taken(const dcs_scheduler *s, int delay)
{
    int n = s->config->n_prb_ul;
    int edge = 1 + n / 40;
    dcs_bitset pucch = dcs_bitset_minus(dcs_bitset_below(n), dcs_bitset_range(edge, n - 2 * edge));
    return dcs_bitset_union(pucch, s->uplink[(s->plan.tti + delay) % DCS_SIM_UPLINK_AHEAD]);
}

void dcs_sim_take_uplink(dcs_scheduler *s, int delay, dcs_bitset prbs)
{
    dcs_bitset *taken = &s->uplink[(s->plan.tti + delay) % DCS_SIM_UPLINK_AHEAD];
    *taken = dcs_bitset_union(*taken, prbs);
}

static int valid_length(int most)
{
    while (most > 0 && !dcs_ul_length_valid(most))
        most--;
    return most;
}

static void find_contiguous(dcs_scheduler *s, grant *g, int wanted)
{
    int n = s->config->n_prb_ul;
    dcs_rb_range span =
        dcs_sim_free_range(&s->random, dcs_sim_uplink_taken(s, g->delay), n, wanted);
    span.length = valid_length(span.length);
    if (span.length == 0)
        return;
    g->alloc = DCS_ALLOC_LOCALIZED;
    g->field = dcs_riv(n, span);
    g->prb[0] = g->prb[1] = dcs_bitset_range(span.start, span.length);
}

static bool is_free(const dcs_scheduler *s, const grant *g)
{
    return !dcs_bitset_overlaps(dcs_sim_uplink_taken(s, g->delay),
                                dcs_bitset_union(g->prb[0], g->prb[1]));
}

static void try_hopping(dcs_scheduler *s, grant *g, int wanted)
{
    int n = s->config->n_prb_ul;
    int riv_bits = dcs_bits_for(dcs_riv_count(n)) - dcs_hopping_bits(n);
    int length = valid_length(dcs_min(wanted, 1 + n / 12));
    int ahead = s->plan.subframe + g->delay;
    dcs_hopping hopping = {.pattern = dcs_random_below(&s->random, 1 << dcs_hopping_bits(n)),
                           .span = {dcs_random_between(&s->random, 0, n - length), length},
                           .sfn = (s->plan.sfn + ahead / 10) % 1024,
                           .subframe = ahead % 10,
                           .tx_count = g->again ? g->process->tries : 0};
    int riv = dcs_riv(n, hopping.span);
    if (riv >> riv_bits || dcs_hopping_prbs(s->config, &hopping, g->prb) != DCS_HOP_EXACT ||
        !is_free(s, g))
        return;
    g->alloc = DCS_ALLOC_HOPPING;
    g->field = hopping.pattern << riv_bits | riv;
}

static void try_clusters(dcs_scheduler *s, grant *g, const dcs_dci_layout *layout)
{
    int n = s->config->n_prb_ul;
    int groups = dcs_rbg_count(n);
    dcs_rb_range first = {dcs_random_below(&s->random, groups),
                          dcs_random_between(&s->random, 1, 2)};
    dcs_rb_range second = {dcs_random_below(&s->random, groups),
                           dcs_random_between(&s->random, 1, 2)};
    if (second.start <= first.start + first.length || second.start + second.length > groups)
        return;
    g->field = dcs_clusters_index(n, first, second);
    g->prb[0] = g->prb[1] = dcs_clusters_prbs(n, g->field);
    int width = layout->fields[DCS_FIELD_ALLOC].width + layout->fields[DCS_FIELD_HOPPING].width;
    if (g->field >> width == 0 && dcs_ul_length_valid(dcs_bitset_count(g->prb[0])) && is_free(s, g))
        g->alloc = DCS_ALLOC_CLUSTERS;
}

static void find_resources(dcs_scheduler *s, const dcs_sim_user *user, grant *g, int share)
{
    int most = user->in_burst ? dcs_max(share, 1) : 2 + s->config->n_prb_ul / 16;
    int wanted = g->again ? g->process->n_prbs : dcs_random_between(&s->random, 1, most);
    if (dcs_sim_uses(s, user, DCS_SIM_CLUSTERS) && dcs_random_chance(&s->random, 0.5)) {
        dcs_dci_layout layout = dcs_dci_layout_of(s->config, g->format, DCS_PDCCH, 0);
        for (int i = 0; i < TRIES && !g->alloc && dcs_dci_has(&layout, DCS_FIELD_ALLOC_TYPE); i++)
            try_clusters(s, g, &layout);
    }
    if (g->format == DCS_FORMAT_0 && (user->features & DCS_SIM_HOPPING))
        for (int i = 0; i < TRIES && !g->alloc; i++)
            try_hopping(s, g, wanted);
    if (!g->alloc)
        find_contiguous(s, g, wanted);
}

/* A user has one bundle under way at a time, and starts it on an even turn of its process. */
static void find_bundle(dcs_scheduler *s, const dcs_sim_user *user, grant *g)
{
    const int64_t tti = s->plan.tti + g->delay;
    for (int i = 0; i < s->n_unanswered; i++)
        if (s->unanswered[i].user == user)
            return;
    if (g->again || dcs_ul_round(s->config, tti) % 2)
        return;
    find_contiguous(s, g, dcs_random_between(&s->random, 1, BUNDLED_PRBS));
    const dcs_pusch pusch = {
        .record = {.prb = {g->prb[0], g->prb[1]}}, .tti = tti, .bundled = true};
    if (!dcs_sim_pusch_fits(s, pusch))
        g->alloc = DCS_ALLOC_NONE;
}

static void write_resources(const grant *g, dcs_sim_draft *draft)
{
    int overflow = g->field >> draft->layout.fields[DCS_FIELD_ALLOC].width;
    dcs_sim_put(draft, DCS_FIELD_HOPPING, g->alloc == DCS_ALLOC_HOPPING || overflow);
    dcs_sim_put(draft, DCS_FIELD_ALLOC, g->field);
    dcs_sim_put(draft, DCS_FIELD_ALLOC_TYPE, g->alloc == DCS_ALLOC_CLUSTERS);
    draft->record->alloc = g->alloc;
    draft->record->ul_delay_ms = g->delay;
    for (int slot = 0; slot < 2; slot++)
        draft->record->prb[slot] = g->prb[slot];
}

static dcs_mcs_table table_of(const dcs_scheduler *s, const dcs_sim_user *user)
{
    return dcs_sim_configured(s, user) ? user->uplink_table : DCS_MCS_64QAM;
}

static void start_blocks(dcs_scheduler *s, const dcs_sim_user *user, const grant *g)
{
    dcs_sim_process *process = g->process;
    int rank = 1;
    if (g->format == DCS_FORMAT_4 && dcs_random_chance(&s->random, 0.6))
        rank = dcs_random_between(&s->random, 2, user->options & DCS_OPTION_UL_PORTS ? 4 : 2);
    process->layers[0] = rank == 4 ? 2 : 1;
    process->layers[1] = rank - process->layers[0];
    process->fallback = g->format == DCS_FORMAT_0;
    process->tries = 0;
    for (int b = 0; b < 2 && process->layers[b]; b++) {
        int mcs = dcs_sim_pick_mcs(s, user, g->bundled ? HIGHEST_QPSK_MCS : HIGHEST_MCS);
        int tbs = dcs_tbs(dcs_ul_tbs_index(mcs, table_of(s, user)), dcs_bitset_count(g->prb[0]),
                          process->layers[b]);
        process->blocks[b] = (dcs_transport_block){
            .index = b, .mcs = mcs, .tbs = tbs, .ndi = !process->blocks[b].ndi};
    }
}

void dcs_sim_count_try(dcs_scheduler *s, dcs_sim_process *process)
{
    process->tries++;
    process->failed[0] =
        process->tries < MOST_TRIES && dcs_random_chance(&s->random, DCS_SIM_BLOCK_ERRORS);
}

static void write_blocks(dcs_scheduler *s, const grant *g, dcs_sim_draft *draft)
{
    static const int rvs[MOST_TRIES] = {0, 2, 3, 1};
    /* Where each rank starts in TS 36.212 Tables 5.3.3.1.8-2 and -3. */
    static const int precoding[5] = {0, 0, 0, 16, 28};
    dcs_sim_process *process = g->process;
    dcs_dci_record *record = draft->record;
    process->n_prbs = dcs_bitset_count(g->prb[0]);
    dcs_sim_put(draft, DCS_FIELD_MCS2,
                process->n_prbs > 1 ? 0 : 28); /* disabled (TS 36.213 8.6.2) */
    for (int b = 0; b < 2 && process->layers[b]; b++) {
        dcs_transport_block *block = &process->blocks[b];
        block->retransmission = g->again;
        block->rv = rvs[process->tries];
        if (g->again)
            block->mcs = 28 + block->rv;
        dcs_sim_put(draft, b ? DCS_FIELD_MCS2 : DCS_FIELD_MCS, block->mcs);
        dcs_sim_put(draft, b ? DCS_FIELD_NDI2 : DCS_FIELD_NDI, block->ndi);
        record->blocks[record->n_blocks++] = *block;
    }
    record->layers = process->layers[0] + process->layers[1];
    int matrices = record->layers == 1 ? 6 : 1;
    dcs_sim_put(draft, DCS_FIELD_PRECODING,
                precoding[record->layers] + dcs_random_below(&s->random, matrices));
}

static int pick_request(dcs_scheduler *s, const dcs_sim_draft *draft, dcs_field field)
{
    int values = (1 << draft->layout.fields[field].width) - 1;
    return values && dcs_random_chance(&s->random, 0.15) ? dcs_random_between(&s->random, 1, values)
                                                         : 0;
}

/* In TDD configuration 0, a UL index of 3 starts a block in the process seven subframes on too. */
static void grant_second_subframe(dcs_scheduler *s, dcs_sim_user *user, const grant *g,
                                  dcs_sim_draft *draft)
{
    enum { BOTH = 3, LATER_DELAY = 7 };
    dcs_pusch second = dcs_pusch_of_grant(s->config, &draft->layout, s->plan.tti, draft->record, 0);
    second.record.cause = DCS_CAUSE_UL_INDEX;
    dcs_pusch_move(s->config, &second, s->plan.tti + LATER_DELAY, 0);
    dcs_sim_process *process = &user->uplink[dcs_ul_process(s->config, second.tti)];
    if (g->delay == LATER_DELAY || g->again || g->bundled || g->format != DCS_FORMAT_0 ||
        process->failed[0] || process->tti >= second.tti ||
        process->blocks[0].ndi == g->process->blocks[0].ndi || !dcs_sim_pusch_fits(s, second) ||
        !dcs_random_chance(&s->random, TWO_SUBFRAMES_SHARE))
        return;
    dcs_sim_put(draft, DCS_FIELD_DAI, BOTH);
    const dcs_transport_block unused = process->blocks[1];
    *process = *g->process;
    process->blocks[1] = unused;
    process->tti = second.tti;
    dcs_sim_count_try(s, process);
    dcs_sim_send_pusch(s, second, user, process);
}

static void send(dcs_scheduler *s, dcs_sim_user *user, const grant *g, dcs_sim_draft *draft)
{
    dcs_pusch pusch = dcs_pusch_of_grant(s->config, &draft->layout, s->plan.tti, draft->record,
                                         g->process->tries);
    pusch.bundled = g->bundled;
    if (s->config->tdd_config == 0)
        grant_second_subframe(s, user, g, draft);
    g->process->tti = pusch.tti;
    dcs_sim_count_try(s, g->process);
    dcs_sim_send_pusch(s, pusch, user, g->process);
}

void dcs_sim_schedule_uplink(dcs_scheduler *s, dcs_sim_user *user, int share)
{
    int index;
    grant g = {.delay = dcs_sim_uplink_delay(s, &index)};
    if (g.delay == DCS_UNKNOWN)
        return;
    int64_t tti = s->plan.tti + g.delay;
    g.process = &user->uplink[dcs_ul_process(s->config, tti)];
    if (g.process->tti >= tti)
        return;
    /* A retransmission that finds no room now is given up. */
    g.again = g.process->failed[0];
    g.process->failed[0] = false;
    if (!g.again && !user->wants_uplink)
        return;
    bool plain =
        g.again ? g.process->fallback
                : !dcs_sim_uses(s, user, DCS_SIM_UPLINK_MIMO) || dcs_random_chance(&s->random, 0.2);
    g.bundled = dcs_sim_uses(s, user, DCS_SIM_BUNDLING) && dcs_has_bundling(s->config) &&
                user->uplink_table == DCS_MCS_64QAM;
    g.format = plain || g.bundled ? DCS_FORMAT_0 : DCS_FORMAT_4;
    if (g.bundled)
        find_bundle(s, user, &g);
    else
        find_resources(s, user, &g, share);
    if (!g.alloc)
        return;
    /* The common space has neither clusters nor the 256QAM table. */
    bool qam256 = table_of(s, user) != DCS_MCS_64QAM;
    dcs_sim_draft draft =
        dcs_sim_place_user(s, user, g.format, 0, g.alloc == DCS_ALLOC_CLUSTERS || qam256);
    dcs_dci_record *record = draft.record;
    if (!record)
        return;
    record->qam256 = qam256;
    write_resources(&g, &draft);
    if (!g.again)
        start_blocks(s, user, &g);
    write_blocks(s, &g, &draft);
    record->tpc = dcs_sim_put(&draft, DCS_FIELD_TPC, dcs_sim_pick_tpc(s));
    dcs_sim_put_uplink_index(s, &draft, index);
    /* With a retransmission's MCS, a CSI request can mean a report without data. */
    int csi = g.again ? 0 : pick_request(s, &draft, DCS_FIELD_CSI);
    record->csi_request = dcs_sim_put(&draft, DCS_FIELD_CSI, csi);
    record->srs_request =
        dcs_sim_put(&draft, DCS_FIELD_SRS, pick_request(s, &draft, DCS_FIELD_SRS));
    dcs_sim_put(&draft, DCS_FIELD_CYCLIC_SHIFT, user->rnti % 8);
    send(s, user, &g, &draft);
    user->wants_uplink = user->wants_uplink && g.again;
}
