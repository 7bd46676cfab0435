/* Packs SIB1, SIB2 (TS 36.331, unaligned PER) and random-access responses (TS 36.321 6.1.5). What
 * the simulator has no setting for takes a value that is usual in a macro cell. */
#include "sim/broadcast/blocks.h"

#include "decoder/broadcast/messages/messages.h"
#include "decoder/broadcast/messages/uper.h"

#include <errno.h>
#include <string.h>

enum { HIGHEST_R8_BAND = 64, MAX_MBSFN_ALLOCATIONS = 8 };

typedef struct {
    uint8_t *bytes;
    int position;
} writer;

static writer start(uint8_t out[DCS_MAX_BLOCK_BYTES])
{
    memset(out, 0, DCS_MAX_BLOCK_BYTES);
    return (writer){out, 0};
}

static void put(writer *w, uint32_t value, int bits)
{
    for (int i = bits - 1; i >= 0; i--, w->position++)
        w->bytes[w->position / 8] |= ((value >> i) & 1U) << (7 - w->position % 8);
}

static void put_integer(writer *w, int value, int low, int high)
{
    put(w, (uint32_t)(value - low), dcs_uper_width(high - low + 1));
}

static int finish(const writer *w)
{
    return (w->position + 7) / 8;
}

static void put_plmn(writer *w, const char *plmn)
{
    put(w, 1, 1); /* with its MCC */
    for (const char *c = plmn; *c; c++) {
        if (*c == '-')
            put_integer(w, (int)strlen(c + 1), 2, 3);
        else
            put_integer(w, *c - '0', 0, 9);
    }
    put(w, 1, 1); /* notReserved */
}

/* A band above 64 and special subframe 9 came after Release 8. */
static void put_sib1_extensions(writer *w, const dcs_sib1_record *sib1)
{
    put(w, sib1->band > HIGHEST_R8_BAND, 1);
    put(w, sib1->special_config == 9, 1);
    if (sib1->band > HIGHEST_R8_BAND) {
        put(w, 2, 8); /* octets */
        put(w, 1, 2); /* v8h0: only v9e0 */
        put(w, 4, 3); /* v9e0: only the band */
        put_integer(w, sib1->band, HIGHEST_R8_BAND + 1, 256);
        put(w, 0, 3);
    }
    if (sib1->special_config == 9) {
        put(w, 1, 3); /* v920: only v1130 */
        put(w, 4, 3); /* v1130: only tdd-Config */
        put(w, 1, 1); /* ssp9 */
    }
}

int dcs_pack_sib1(const dcs_sib1_record *sib1, int value_tag, uint8_t out[DCS_MAX_BLOCK_BYTES])
{
    writer state = start(out), *w = &state;
    bool tdd = sib1->tdd_config != DCS_UNKNOWN;
    bool extended = sib1->band > HIGHEST_R8_BAND || sib1->special_config == 9;
    put(w, 1, 2); /* c1, systemInformationBlockType1 */
    put(w, 0, 1); /* no p-Max */
    put(w, tdd, 1);
    put(w, extended, 1);

    put(w, 0, 1); /* no csg-Identity */
    put_integer(w, sib1->n_plmns, 1, DCS_MAX_PLMNS);
    for (int i = 0; i < sib1->n_plmns; i++)
        put_plmn(w, sib1->plmns[i]);
    put(w, (uint32_t)sib1->tac, 16);
    put(w, sib1->eci, 28);
    put(w, 4, 3);                  /* notBarred, reselection allowed, no CSG */
    put(w, 0, 1);                  /* no q-RxLevMinOffset */
    put_integer(w, -64, -70, -22); /* q-RxLevMin */
    put_integer(w, dcs_min(sib1->band, HIGHEST_R8_BAND), 1, HIGHEST_R8_BAND);

    put_integer(w, 1, 1, DCS_MAX_SI_MESSAGES);
    put(w, 0, 3); /* rf8 */
    put(w, 0, 5); /* SIB2 alone */
    if (tdd) {
        put(w, (uint32_t)sib1->tdd_config, 3);
        put(w, sib1->special_config == 9 ? 5 : (uint32_t)sib1->special_config, 4);
    }
    put(w, 5, 3); /* ms20 */
    put_integer(w, value_tag, 0, 31);
    if (extended)
        put_sib1_extensions(w, sib1);
    return finish(w);
}

static void put_radio_resources(writer *w, const dcs_pusch_config *pusch)
{
    static const struct {
        uint16_t value;
        uint8_t bits;
    } before[] =
        {
            {0, 2}, /* no extension of RACH, no group A */
            {12, 4},   {1, 2}, {8, 4}, {6, 4}, {7, 3}, {7, 3}, {3, 3}, /* RACH */
            {1, 2},    {2, 2}, {2, 3},                                 /* BCCH and PCCH */
            {128, 10}, {3, 6}, {0, 1}, {5, 4}, {0, 7},                 /* PRACH */
            {75, 7},   {1, 2},                                         /* PDSCH */
        },
      after[] = {
          {0, 10},                                       /* PUSCH reference signals */
          {0, 2},  {1, 7}, {0, 3},  {12, 11},            /* PUCCH */
          {0, 1},                                        /* no SRS */
          {41, 8}, {4, 3}, {20, 5}, {0x155, 10}, {5, 3}, /* power control */
          {0, 1},                                        /* normal uplink prefix */
      };
    put(w, pusch->enable_64qam, 1); /* whether it has additions */
    for (int i = 0; i < DCS_COUNT(before); i++)
        put(w, before[i].value, before[i].bits);
    put_integer(w, dcs_max(pusch->n_sb, 1), 1, 4);
    put(w, pusch->intra_subframe, 1);
    put_integer(w, pusch->offset, 0, 98);
    put(w, pusch->enable_64qam, 1);
    for (int i = 0; i < DCS_COUNT(after); i++)
        put(w, after[i].value, after[i].bits);
    if (!pusch->enable_64qam)
        return;
    put(w, 2, 7);    /* of three additions, */
    put(w, 1, 3);    /* only the last, */
    put(w, 1, 8);    /* one octet long: */
    put(w, 0x80, 8); /* enable64QAM-v1270 */
}

typedef struct {
    int log_period;
    int offset;
    int frames;
    uint32_t bitmap;
} mbsfn_allocation;

/* Fills the allocation's bitmap with every subframe that the cell has throughout its period, and
 * takes them from `left`. True if it took any. */
static bool cover(const dcs_cell_config *config, mbsfn_allocation *a, uint16_t *left)
{
    const int *subframes;
    int per_frame = dcs_mbsfn_subframes(config->cell.duplex, &subframes);
    bool useful = false;
    for (int i = 0; i < a->frames * per_frame; i++) {
        unsigned bit = 1U << subframes[i % per_frame], always = bit;
        int first = a->offset + i / per_frame, period = 1 << a->log_period;
        for (int n = 0; n < DCS_MBSFN_FRAMES; n += period)
            always &= config->mbsfn[(first + n) % DCS_MBSFN_FRAMES];
        if (!always)
            continue;
        a->bitmap |= 1U << (6 * a->frames - 1 - i);
        for (int n = 0; n < DCS_MBSFN_FRAMES; n += period) {
            useful |= (left[(first + n) % DCS_MBSFN_FRAMES] & bit) != 0;
            left[(first + n) % DCS_MBSFN_FRAMES] &= ~bit;
        }
    }
    return useful;
}

/* Shortest periods first. Returns how many allocations the cell's subframes take, or -EINVAL. */
static int plan_mbsfn(const dcs_cell_config *config, mbsfn_allocation out[MAX_MBSFN_ALLOCATIONS])
{
    uint16_t left[DCS_MBSFN_FRAMES];
    memcpy(left, config->mbsfn, sizeof left);
    int count = 0;
    for (int log_period = 0; log_period <= 5; log_period++) {
        for (int offset = 0; offset < dcs_min(1 << log_period, 8); offset++) {
            mbsfn_allocation a = {log_period, offset, log_period < 2 ? 1 : 4, 0};
            if (count < MAX_MBSFN_ALLOCATIONS && cover(config, &a, left))
                out[count++] = a;
        }
    }
    for (int frame = 0; frame < DCS_MBSFN_FRAMES; frame++)
        if (left[frame])
            return -EINVAL;
    return count;
}

int dcs_pack_sib2(const dcs_cell_config *config, uint8_t out[DCS_MAX_BLOCK_BYTES])
{
    writer state = start(out), *w = &state;
    mbsfn_allocation allocations[MAX_MBSFN_ALLOCATIONS];
    int n_allocations = plan_mbsfn(config, allocations);
    if (n_allocations < 0)
        return n_allocations;

    put(w, 0, 3 + 1 + 5 + 5); /* systemInformation-r8 with one SIB, which is sib2 */
    put(w, 0, 2);             /* no additions, no barring */
    put(w, n_allocations > 0, 1);
    put_radio_resources(w, &config->pusch);
    put(w, 0555010, 1 + 6 * 3); /* the timers, an octal digit each */

    bool own_bandwidth = config->n_prb_ul != config->cell.n_prb;
    put(w, own_bandwidth, 2);
    if (own_bandwidth) /* n6, n15, then steps of 25 */
        put(w, config->n_prb_ul == 6 ? 0 : (uint32_t)config->n_prb_ul / 25 + 1, 3);
    put(w, 0, 5); /* additionalSpectrumEmission */

    if (n_allocations > 0)
        put_integer(w, n_allocations, 1, MAX_MBSFN_ALLOCATIONS);
    for (const mbsfn_allocation *a = allocations; a < allocations + n_allocations; a++) {
        put(w, (uint32_t)a->log_period, 3);
        put(w, (uint32_t)a->offset, 3);
        put(w, a->frames == 4, 1);
        put(w, a->bitmap, 6 * a->frames);
    }
    put(w, 7, 3); /* timeAlignmentTimerCommon: infinity */
    return finish(w);
}

int dcs_pack_random_accesses(const dcs_random_access *accesses, int count,
                             uint8_t out[DCS_MAX_BLOCK_BYTES])
{
    writer state = start(out), *w = &state;
    for (int i = 0; i < count; i++) {
        put(w, i + 1 < count, 1);
        put(w, 1, 1);
        put(w, (uint32_t)(accesses[i].rnti % 52), 6); /* any preamble will do */
    }
    for (int i = 0; i < count; i++) {
        put(w, (uint32_t)accesses[i].timing_advance, 1 + 11);
        put(w, accesses[i].grant, 20);
        put(w, (uint32_t)accesses[i].rnti, 16);
    }
    return finish(w);
}
