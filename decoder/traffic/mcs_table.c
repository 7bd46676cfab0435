/* Evidence for TS 36.213 Table 7.1.7.1-1A against Table 7.1.7.1-1. */
#include "decoder/traffic/mcs_table.h"

#include <math.h>
#include <stdlib.h>

#include "decoder/dci/resources/tbs.h"

/* Bounds on the evidence, so that a reconfigured user is followed within a few grants. */
#define MAX_FROM_HARQ 8.0F
#define MAX_FROM_1A 4.0F
#define MIN_FROM_1A (-0.5F)
#define SETTLED 3.0F
enum { RECENT_MS = 100, CENSUS_MEMORY = 64 };

typedef struct dcs_mcs_sighting sighting;

static void count_user(dcs_table_census *census, bool qam256, float users)
{
    census->users[qam256] += users;
    if (census->users[0] + census->users[1] > CENSUS_MEMORY) {
        census->users[0] /= 2;
        census->users[1] /= 2;
    }
    census->log_odds = logf((census->users[1] + 0.25F) / (census->users[0] + 2));
}

dcs_table_census dcs_table_census_empty(void)
{
    dcs_table_census census = {0};
    count_user(&census, false, 0);
    return census;
}

static void add(float *sum, float evidence, float least, float most)
{
    *sum += evidence;
    *sum = *sum > most ? most : *sum < least ? least : *sum;
}

static bool recent(const sighting *then, const sighting *now)
{
    return then->valid && now->tti - then->tti <= RECENT_MS;
}

/* MCS 28 is the top size of one table, and marks a QPSK retransmission in the other. And a
 * retransmission's code names a modulation, usually that of the first transmission. */
static float weigh_block(const sighting *first, const sighting *now, int rv)
{
    bool repeated = recent(first, now) && first->ndi == now->ndi;
    if (now->mcs == 28 && rv == 0 && !repeated)
        return -2.5F;
    if (now->mcs < 28 || !repeated || first->mcs == 28)
        return 0;
    bool fits[2];
    for (int table = 0; table < 2; table++)
        fits[table] = dcs_dl_modulation(now->mcs, table) == dcs_dl_modulation(first->mcs, table);
    if (now->mcs == 28)
        return fits[1] ? 6.0F : rv != 0 ? 3.0F : 0;
    return 2.0F * (fits[1] - fits[0]);
}

/* Format 1A always has the 64QAM table. On one channel, it and the user's own format should reach
 * about the same I_TBS. A cautious scheduler has a low MCS in format 1A with either table, so that
 * counts for little. */
static float weigh_1a(const sighting *own, const sighting *now)
{
    if (!recent(own, now) || now->mcs > 28 || own->mcs < 4 || own->mcs > 22)
        return 0;
    int index = dcs_dl_tbs_index(now->mcs, false);
    int miss_64 = abs(index - dcs_dl_tbs_index(own->mcs, false));
    int miss_256 = abs(index - dcs_dl_tbs_index(own->mcs, true));
    if (miss_256 <= 2 && miss_64 > 4)
        return 0.65F;
    return miss_256 > 4 && miss_64 < miss_256 ? -1.0F : 0;
}

void dcs_table_observe(dcs_table_evidence *evidence, dcs_table_census *census,
                       const dcs_specimen *grant, int64_t tti)
{
    const dcs_dci_layout *layout = grant->layout;
    /* Each carrier has its own table. */
    if (dcs_dci_get(layout, grant->payload, DCS_FIELD_CARRIER) != 0)
        return;
    for (int block = 0; block < 2; block++) {
        if (!(grant->parsed.enabled >> block & 1))
            continue;
        sighting *first =
            &evidence->first[dcs_dci_get(layout, grant->payload, DCS_FIELD_HARQ)][block];
        int rv = dcs_dci_get(layout, grant->payload, dcs_block_field(DCS_FIELD_RV, block));
        sighting now = {(uint32_t)tti,
                        dcs_dci_get(layout, grant->payload, dcs_block_field(DCS_FIELD_MCS, block)),
                        dcs_dci_get(layout, grant->payload, dcs_block_field(DCS_FIELD_NDI, block)),
                        true};
        if (layout->format == DCS_FORMAT_1A) {
            add(&evidence->from_1a, weigh_1a(&evidence->single, &now), MIN_FROM_1A, MAX_FROM_1A);
            first->valid = false;
            continue;
        }
        if (now.mcs >= 28)
            add(&evidence->from_harq, weigh_block(first, &now, rv), -MAX_FROM_HARQ, MAX_FROM_HARQ);
        if (now.mcs < 28 || now.ndi != first->ndi) {
            now.valid = now.mcs <= 28 && rv == 0;
            *first = now;
        }
        if (now.mcs < 28 && grant->parsed.enabled != 3)
            evidence->single = now;
    }
    float sum = evidence->from_harq + evidence->from_1a;
    if (!evidence->counted && fabsf(sum) > SETTLED) {
        evidence->counted = true;
        count_user(census, sum > 0, 1);
    }
}

bool dcs_table_choose(const dcs_table_evidence *evidence, const dcs_table_census *census,
                      bool *guess)
{
    float own = evidence->from_harq + evidence->from_1a;
    float log_odds = own + census->log_odds;
    bool qam256 = own > 1 && log_odds > 0;
    *guess = qam256 ? log_odds < SETTLED : log_odds > -SETTLED;
    return qam256;
}
