/* What base stations do in general. These shares are judgements, kept broad: they must tell a
 * format from the same bits misread, on any scheduler, before anything is known of the cell. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "decoder/dci/resources/uplink.h"
#include "decoder/inference/field_priors.h"
#include "decoder/inference/parameters.h"

#define SYMBOLS(row) ((int)(sizeof(row) / sizeof *(row)) - 1)

const dcs_small_field *dcs_small_fields(void)
{
    static const dcs_small_field fields[DCS_SMALL_FIELDS] = {
        {DCS_FIELD_CARRIER, 0.2F, {60, 25, 8, 3, 1, 1, 1, 1}},
        {DCS_FIELD_TPC, 0.1F, {2, 4, 2, 2}},
        {DCS_FIELD_DAI, 0.1F, {3, 2, 2, 2}},
        {DCS_FIELD_TOTAL_DAI, 0.1F, {2, 3, 2, 2}},
        {DCS_FIELD_CYCLIC_SHIFT, 0.2F, {3, 1, 1, 1, 1, 1, 1, 1}},
        /* Formats 2A and 2B can differ in these two alone, so a zero must favour neither. */
        {DCS_FIELD_SWAP, 0.3F, {95, 5}},
        {DCS_FIELD_SCRAMBLING, 0.3F, {95, 5}},
        {DCS_FIELD_PMI_CONFIRM, 0.3F, {2, 1}},
        {DCS_FIELD_POWER_OFFSET, 0.3F, {2, 1}},
        {DCS_FIELD_RE_MAPPING, 0.3F, {5, 2, 1, 1}},
        {DCS_FIELD_ACK_OFFSET, 0.1F, {4, 1, 1, 1}},
        /* A toggle for users, but reserved or the gap for broadcasts. */
        {DCS_FIELD_NDI, 0, {1, 1}},
    };
    return fields;
}

/* Scales the counts already in the row, with `stickiness` moved to the symbol `last`. */
static void finish_sticky(float *row, int symbols, int last, float stickiness)
{
    float sum = 0;
    for (int i = 1; i <= symbols; i++)
        sum += row[i];
    if (last >= symbols)
        stickiness = 0;
    for (int i = 0; i < symbols; i++)
        row[1 + i] = DCS_FIELD_PRIOR_GRANTS *
                     ((1 - stickiness) * row[1 + i] / sum + (i == last ? stickiness : 0));
    row[0] = DCS_FIELD_PRIOR_GRANTS;
}

static void finish(float *row, int symbols)
{
    finish_sticky(row, symbols, symbols, 0);
}

static void fill(float *row, int symbols, const float *shares)
{
    memcpy(row + 1, shares, symbols * sizeof *shares);
    finish(row, symbols);
}

#define FILL(row, ...) fill(row, SYMBOLS(row), (const float[SYMBOLS(row)]){__VA_ARGS__})

static void init_allocation_kinds(dcs_family_priors *priors, dcs_family family)
{
    if (family == DCS_FAMILY_UPLINK)
        FILL(priors->alloc[0], [DCS_ALLOC_LOCALIZED] = 84, [DCS_ALLOC_HOPPING] = 4,
             [DCS_ALLOC_CLUSTERS] = 12);
    else if (family == DCS_FAMILY_TWO_BLOCKS)
        FILL(priors->alloc[0], [DCS_ALLOC_TYPE0] = 85, [DCS_ALLOC_TYPE1] = 15);
    else if (family == DCS_FAMILY_ONE_BLOCK)
        FILL(priors->alloc[0], [DCS_ALLOC_TYPE0] = 50, [DCS_ALLOC_TYPE1] = 10,
             [DCS_ALLOC_LOCALIZED] = 32, [DCS_ALLOC_DISTRIBUTED] = 8);
    else
        FILL(priors->alloc[0], [DCS_ALLOC_LOCALIZED] = 75, [DCS_ALLOC_DISTRIBUTED] = 25);
    memcpy(priors->alloc[1], priors->alloc[0], sizeof priors->alloc[0]);
    finish_sticky(priors->alloc[1], SYMBOLS(priors->alloc[1]),
                  family == DCS_FAMILY_UPLINK ? DCS_ALLOC_CLUSTERS : DCS_ALLOC_TYPE1, 0.4F);
    if (family < DCS_USER_FAMILIES) {
        FILL(priors->purpose, 1000, family == DCS_FAMILY_1A ? 10 : 0, 1);
        FILL(priors->repeat, 75, 15, 10);
    } else {
        FILL(priors->purpose, 1);
        FILL(priors->repeat, 30, 50, 20);
    }
}

/* Small allocations are the most common, and then the whole band. */
static void init_allocation_sizes(dcs_family_priors *priors, dcs_family family,
                                  const dcs_cell_config *config)
{
    bool uplink = family == DCS_FAMILY_UPLINK;
    int n_prb = uplink ? config->n_prb_ul : config->cell.n_prb;
    for (int length = 1; length <= n_prb; length++) {
        float share = 1.0F / (length + 2);
        if (family >= DCS_USER_FAMILIES)
            share /= length + 6;
        priors->length[1 + length] = !uplink || dcs_ul_length_valid(length) ? share : 0;
    }
    finish(priors->length, SYMBOLS(priors->length));
    for (int type = 0; type < 2; type++) {
        int width =
            type ? dcs_type1_bitmap_bits(config->cell.n_prb) : dcs_rbg_count(config->cell.n_prb);
        for (int ones = 1; ones <= width; ones++)
            priors->ones[type][1 + ones] = 1.0F / ones + (ones == width ? 0.3F : 0);
        for (int runs = 1; runs <= (width + 1) / 2; runs++)
            priors->runs[type][1 + runs] = 1.0F / (runs * runs);
        finish(priors->ones[type], SYMBOLS(priors->ones[type]));
        finish(priors->runs[type], SYMBOLS(priors->runs[type]));
    }
}

static void init_mcs(dcs_family_priors *priors, dcs_family family)
{
    bool broadcast = family >= DCS_USER_FAMILIES;
    for (int mcs = 0; mcs < 32; mcs++) {
        priors->mcs[0][1 + mcs] = broadcast ? 1.0F / (mcs + 4) : 1;
        priors->mcs[1][1 + mcs] = mcs > 28 ? 12 : 1;
    }
    for (int i = 0; i < 2; i++) {
        float *row = priors->mcs_move[i];
        for (int step = -DCS_MAX_MCS_STEP; step <= DCS_MAX_MCS_STEP; step++)
            row[1 + DCS_MAX_MCS_STEP + step] =
                expf(-0.5F * abs(step)) + 0.015F + (step == 0 ? 0.5F : 0);
        for (int code = 0; code < 3; code++)
            row[DCS_MCS_MOVES - code] = broadcast ? 0.015F : 0.15F;
        finish(row, DCS_MCS_MOVES);
        finish(priors->mcs[i], 32);
    }
    if (family == DCS_FAMILY_SI)
        FILL(priors->rv[DCS_RV_ORDINARY], 1, 1, 1, 1);
    else
        FILL(priors->rv[DCS_RV_ORDINARY], 90, 2, 5, 3);
    FILL(priors->rv[DCS_RV_MCS_28], 70, 5, 17, 8);
    FILL(priors->rv[DCS_RV_RETRANSMISSION], 15, 20, 40, 25);
}

static void init_fields(dcs_family_priors *priors, dcs_family family)
{
    const dcs_small_field *fields = dcs_small_fields();
    for (int i = 0; i < DCS_SMALL_FIELDS; i++)
        for (int last = 0; last <= 8; last++) {
            memcpy(priors->small[i][last] + 1, fields[i].shares, sizeof fields[i].shares);
            finish_sticky(priors->small[i][last], 8, last, fields[i].stickiness);
        }
    /* A broadcast's process number is reserved, and nearly always zero. */
    for (int wide = 0; wide < 2; wide++)
        for (int last = 0; last <= 16; last++) {
            float *row = priors->harq[wide][last];
            for (int process = 0; process < 8 << wide; process++)
                row[1 + process] = process < 8 ? 1 : process < 10 ? 0.6F : 0.25F;
            /* Many schedulers take the processes in turn. */
            if (last < 8 << wide && family < DCS_USER_FAMILIES)
                row[1 + (last + 1) % (8 << wide)] += 2;
            finish_sticky(row, 16, 0, family < DCS_USER_FAMILIES ? 0.05F : 0.8F);
        }
    FILL(priors->requests[0], 82, 18);
    FILL(priors->requests[1], 91, 9);
    for (int last = 0; last <= 4; last++) {
        memcpy(priors->enabled[last] + 1, (const float[]){0, 50, 3, 47}, 4 * sizeof(float));
        finish_sticky(priors->enabled[last], 4, last, 0.3F);
    }
    FILL(priors->other_port, 80, 20);
    FILL(priors->layers[0], 0, 97, 2, 0.5F, 0.5F);
    FILL(priors->layers[1], 0, 0, 82, 9, 7, 0.5F, 0.5F, 0.5F, 0.5F);
}

void dcs_field_priors_init(dcs_field_priors *priors, const dcs_cell_config *config)
{
    memset(priors, 0, sizeof *priors);
    for (dcs_family family = 0; family < DCS_FAMILIES; family++) {
        dcs_family_priors *own = &priors->families[family];
        init_allocation_kinds(own, family);
        init_allocation_sizes(own, family, config);
        init_mcs(own, family);
        init_fields(own, family);
    }
}
