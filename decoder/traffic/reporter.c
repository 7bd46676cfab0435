/* The dci, subframe and user records, and each user's totals. */
#include "decoder/traffic/reporter.h"

#include <stdlib.h>

#include "decoder/lte/bitset.h"
#include "decoder/users/rnti_index.h"

/* The usual inactivity timer, after which a base station releases the RNTI. */
enum { IDLE_MS = 10000 };
/* Sightings are those of the current window and the one before. */
enum { WINDOW_MS = 500 };

typedef struct {
    dcs_user_record totals;
    bool is_user; /* the others are here for their sightings alone */
    int64_t last_tti;
    int sightings[2]; /* in the window of `last_tti`, and the one before */
} account;

struct dcs_reporter {
    dcs_reader *reader;
    dcs_record_fn *emit;
    void *context;
    int64_t last_tti;
    int last_subframe;
    dcs_rnti_index rntis;
    account accounts[DCS_RNTI_SLOTS + 1];
};

/* The PRBs of slot 0 that a subframe's grants cover. */
typedef struct {
    dcs_bitset downlink;
    dcs_bitset uplink[2]; /* TDD configuration 0 grants two subframes at once */
} coverage;

dcs_reporter *dcs_reporter_create(dcs_reader *reader, dcs_record_fn *emit, void *context)
{
    dcs_reporter *reporter = calloc(1, sizeof *reporter);
    if (reporter) {
        reporter->reader = reader;
        reporter->emit = emit;
        reporter->context = context;
    }
    return reporter;
}

void dcs_reporter_destroy(dcs_reporter *reporter)
{
    free(reporter);
}

static dcs_user_record no_totals(int rnti, double time)
{
    return (dcs_user_record){.rnti = rnti,
                             .first_time = time,
                             .last_time = time,
                             .timing_advance = DCS_UNKNOWN,
                             .grant_mcs = DCS_UNKNOWN,
                             .grant_tbs = DCS_UNKNOWN};
}

static void emit_user(const dcs_reporter *reporter, dcs_user_record user, dcs_user_event event,
                      double time)
{
    dcs_record record = {.type = DCS_RECORD_USER, .time = time, .user = user};
    record.user.event = event;
    reporter->emit(reporter->context, &record);
}

static void close_account(dcs_reporter *reporter, int slot, double time)
{
    if (reporter->accounts[slot].is_user)
        emit_user(reporter, reporter->accounts[slot].totals, DCS_USER_IDLE, time);
    dcs_rnti_index_remove(&reporter->rntis, slot);
}

static account *account_of(dcs_reporter *reporter, int rnti, const dcs_settled_subframe *settled)
{
    dcs_rnti_index *rntis = &reporter->rntis;
    int slot = dcs_rnti_index_find(rntis, rnti);
    if (slot) {
        dcs_rnti_index_touch(rntis, slot);
    } else {
        if (dcs_rnti_index_full(rntis))
            close_account(reporter, dcs_rnti_index_oldest(rntis), settled->time);
        slot = dcs_rnti_index_add(rntis, rnti);
        reporter->accounts[slot] = (account){.last_tti = settled->tti};
    }
    account *own = &reporter->accounts[slot];
    int64_t windows = settled->tti / WINDOW_MS - own->last_tti / WINDOW_MS;
    if (windows > 0) {
        own->sightings[1] = windows == 1 ? own->sightings[0] : 0;
        own->sightings[0] = 0;
    }
    own->last_tti = settled->tti;
    return own;
}

static int granted_bits(const dcs_dci_record *dci)
{
    int bits = 0;
    for (int i = 0; i < dci->n_blocks; i++)
        bits += dci->blocks[i].tbs > 0 ? dci->blocks[i].tbs : 0;
    return bits;
}

static void add_to_user(dcs_user_record *totals, const dcs_dci_record *dci, double time)
{
    totals->last_time = time;
    if (!dci->n_blocks)
        return;
    bool uplink = dci->link == DCS_LINK_UL;
    ++*(uplink ? &totals->ul_grants : &totals->dl_grants);
    *(uplink ? &totals->ul_bits : &totals->dl_bits) += granted_bits(dci);
    totals->retransmissions +=
        dci->blocks[0].retransmission || (dci->n_blocks > 1 && dci->blocks[1].retransmission);
}

static void add_to_subframe(dcs_subframe_record *subframe, coverage *covered,
                            const dcs_dci_record *dci)
{
    /* A grant for another carrier is no load on this one. */
    if (dci->carrier > 0)
        return;
    bool uplink = dci->link == DCS_LINK_UL;
    dcs_bitset *prbs = uplink ? &covered->uplink[dci->ul_delay_ms == 7] : &covered->downlink;
    *prbs = dcs_bitset_union(*prbs, dci->prb[0]);
    *(uplink ? &subframe->ul_bits : &subframe->dl_bits) += granted_bits(dci);
}

static void report_word(dcs_reporter *reporter, const dcs_settled_subframe *settled,
                        const dcs_decoded_dci *word, dcs_record *record)
{
    dcs_dci_record *dci = &record->dci;
    dcs_reader_read(reporter->reader, word, settled->tti, dci);
    account *own = account_of(reporter, word->rnti, settled);
    dci->cfi = settled->subframe.cfi;
    dci->sightings = ++own->sightings[0] + own->sightings[1];
    if (dci->rnti_type == DCS_RNTI_C) {
        if (!own->is_user) {
            own->is_user = true;
            own->totals = no_totals(word->rnti, settled->time);
            emit_user(reporter, own->totals, DCS_USER_FIRST_SEEN, settled->time);
        }
        add_to_user(&own->totals, dci, settled->time);
    }
    reporter->emit(reporter->context, record);
}

static void report_access(dcs_reporter *reporter, const dcs_settled_subframe *settled,
                          const dcs_random_access *access)
{
    account *own = account_of(reporter, access->rnti, settled);
    /* A connected user that was ordered to do random access keeps its RNTI and its totals. */
    if (!own->is_user)
        own->totals = no_totals(access->rnti, settled->time);
    own->is_user = true;
    own->totals.last_time = settled->time;
    dcs_user_record user = own->totals;
    user.timing_advance = access->timing_advance;
    dcs_reader_announce(reporter->reader, access->rnti, access->grant, settled->subframe.sfn,
                        settled->subframe.subframe, settled->tti, &user);
    emit_user(reporter, user, DCS_USER_RANDOM_ACCESS, settled->time);
}

/* TDD has up to three uplink subframes in a row. A process could turn twice in a longer silence. */
static void check_continuity(dcs_reporter *reporter, const dcs_settled_subframe *settled)
{
    int64_t step = settled->tti - reporter->last_tti;
    if (step > 4 || (reporter->last_subframe + step) % 10 != settled->subframe.subframe)
        dcs_reader_skip(reporter->reader);
    reporter->last_tti = settled->tti;
    reporter->last_subframe = settled->subframe.subframe;
}

void dcs_reporter_subframe(dcs_reporter *reporter, const dcs_settled_subframe *settled)
{
    check_continuity(reporter, settled);
    int oldest = dcs_rnti_index_oldest(&reporter->rntis);
    while (oldest && settled->tti - reporter->accounts[oldest].last_tti > IDLE_MS) {
        close_account(reporter, oldest, settled->time);
        oldest = dcs_rnti_index_oldest(&reporter->rntis);
    }

    dcs_record record = {.type = DCS_RECORD_DCI, .time = settled->time};
    dcs_subframe_record subframe = settled->subframe;
    coverage covered = {0};
    subframe.dl_bits = subframe.ul_bits = 0;
    for (int i = 0; i < settled->n_dcis; i++) {
        report_word(reporter, settled, &settled->dcis[i], &record);
        add_to_subframe(&subframe, &covered, &record.dci);
    }
    for (int i = 0; i < settled->n_accesses; i++)
        report_access(reporter, settled, &settled->accesses[i]);

    subframe.n_dci = settled->n_dcis;
    subframe.dl_prbs = dcs_bitset_count(covered.downlink);
    subframe.ul_prbs = dcs_bitset_count(covered.uplink[0]) + dcs_bitset_count(covered.uplink[1]);
    subframe.cce_unexplained = dcs_bitset_count(subframe.unexplained);
    record.type = DCS_RECORD_SUBFRAME;
    record.subframe = subframe;
    reporter->emit(reporter->context, &record);
}

void dcs_reporter_finish(dcs_reporter *reporter, double time)
{
    while (dcs_rnti_index_oldest(&reporter->rntis))
        close_account(reporter, dcs_rnti_index_oldest(&reporter->rntis), time);
}
