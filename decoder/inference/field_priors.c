/* A payload as a string of symbols. Every bit is paid for once, by a symbol or as a uniform choice,
 * so the probabilities of all the payloads of a layout add up to at most 1. */
#include "decoder/inference/field_priors.h"

#include <stddef.h>

#include "decoder/dci/grant.h"
#include "decoder/inference/parameters.h"

#define MAX_SYMBOLS 24

typedef struct {
    const dcs_parsed_dci *grant;
    const dcs_family_priors *priors;
    double choices; /* the product of the uniform choices' sizes */
    int count;
    struct {
        uint16_t row; /* its offset in the priors, in bytes */
        uint8_t symbols;
        uint8_t symbol;
    } string[MAX_SYMBOLS];
} symbol_string;

static void add_symbol(symbol_string *s, const float *row, int symbols, int symbol)
{
    s->string[s->count].row = (const char *)row - (const char *)s->priors;
    s->string[s->count].symbols = symbols;
    s->string[s->count++].symbol = symbol;
}

#define ADD_SYMBOL(s, row, symbol)                                                                 \
    add_symbol(s, (s)->priors->row, sizeof(s)->priors->row / sizeof(float) - 1, symbol)

static int get(const symbol_string *s, dcs_field field)
{
    return dcs_dci_get(s->grant->layout, s->grant->payload, field);
}

static int previous_or(const symbol_string *s, dcs_field field, int none)
{
    return s->grant->previous ? dcs_dci_get(s->grant->layout, *s->grant->previous, field) : none;
}

/* The bitmaps of `width` bits with so many ones in so many runs: C(ones - 1, runs - 1) ways to cut
 * the ones, times C(zeros + 1, runs) to place them. */
static double bitmaps(int width, int ones, int runs)
{
    int zeros = width - ones;
    double ways = zeros + 1;
    for (int i = 1; i < runs; i++)
        ways *= (double)((ones - i) * (zeros + 1 - i)) / (i * (i + 1));
    return ways;
}

static void add_bitmap(symbol_string *s, int type)
{
    int width = s->grant->layout->fields[DCS_FIELD_ALLOC].width;
    int n_prb = s->grant->config->cell.n_prb;
    if (type == 1) {
        width = dcs_type1_bitmap_bits(n_prb);
        s->choices *= 2 * dcs_rbg_size(n_prb);
    }
    unsigned bitmap = s->grant->parsed.field & ((1U << width) - 1);
    int ones = __builtin_popcount(bitmap);
    int runs = __builtin_popcount(bitmap & ~(bitmap << 1));
    ADD_SYMBOL(s, ones[type], ones);
    ADD_SYMBOL(s, runs[type], runs);
    s->choices *= bitmaps(width, ones, runs);
}

/* Where an allocation of its kind and length can lie. */
static int placements(const dcs_parsed_dci *grant)
{
    const dcs_cell_config *config = grant->config;
    int n_prb = grant->family == DCS_FAMILY_UPLINK ? config->n_prb_ul : config->cell.n_prb;
    int starts = n_prb - grant->parsed.span.length + 1;
    if (grant->parsed.alloc == DCS_ALLOC_CLUSTERS)
        return (int)bitmaps(dcs_rbg_count(n_prb),
                            (grant->parsed.span.length - 1) / dcs_rbg_size(n_prb) + 1, 2);
    if (grant->layout->format == DCS_FORMAT_1C)
        starts = (starts - 1) / dcs_1c_step(n_prb) + 1;
    if (grant->parsed.alloc == DCS_ALLOC_HOPPING)
        return starts << dcs_hopping_bits(n_prb);
    return grant->parsed.alloc == DCS_ALLOC_DISTRIBUTED && n_prb >= 50 ? 2 * starts : starts;
}

static dcs_repeat repeat_of(const dcs_parsed_dci *grant)
{
    const dcs_dci_layout *layout = grant->layout;
    uint64_t changed = grant->payload ^ *grant->previous;
    if (changed &
        (dcs_dci_mask(layout, DCS_FIELD_ALLOC_TYPE) | dcs_dci_mask(layout, DCS_FIELD_HOPPING) |
         dcs_dci_mask(layout, DCS_FIELD_DISTRIBUTED) | dcs_dci_mask(layout, DCS_FIELD_GAP)))
        return DCS_REPEAT_NOTHING;
    if (!(changed & dcs_dci_mask(layout, DCS_FIELD_ALLOC)))
        return DCS_REPEAT_ALLOCATION;
    if (grant->parsed.alloc != DCS_ALLOC_LOCALIZED)
        return DCS_REPEAT_NOTHING;
    int n_prb =
        grant->family == DCS_FAMILY_UPLINK ? grant->config->n_prb_ul : grant->config->cell.n_prb;
    dcs_rb_range last =
        dcs_riv_range(n_prb, dcs_dci_get(layout, *grant->previous, DCS_FIELD_ALLOC));
    return last.length == grant->parsed.span.length ? DCS_REPEAT_LENGTH : DCS_REPEAT_NOTHING;
}

static void add_allocation(symbol_string *s)
{
    const dcs_parsed_dci *grant = s->grant;
    dcs_alloc alloc = grant->parsed.alloc;
    if (grant->previous) {
        dcs_repeat repeat = repeat_of(grant);
        ADD_SYMBOL(s, repeat, repeat);
        if (repeat == DCS_REPEAT_LENGTH)
            s->choices *= placements(grant);
        if (repeat != DCS_REPEAT_NOTHING)
            return;
    }
    if (grant->layout->format != DCS_FORMAT_1C)
        ADD_SYMBOL(s, alloc[previous_or(s, DCS_FIELD_ALLOC_TYPE, 0)], alloc);
    if (alloc == DCS_ALLOC_TYPE0 || alloc == DCS_ALLOC_TYPE1) {
        add_bitmap(s, alloc == DCS_ALLOC_TYPE1);
    } else {
        ADD_SYMBOL(s, length, grant->parsed.span.length);
        s->choices *= placements(grant);
    }
}

static int mcs_move(int from, int to)
{
    return to > 28 ? DCS_MCS_MOVES - 32 + to : DCS_MAX_MCS_STEP + to - from;
}

/* The first enabled block goes by the last grant's, and the second by the first. */
static void add_blocks(symbol_string *s)
{
    const dcs_parsed_dci *grant = s->grant;
    const dcs_dci_layout *layout = grant->layout;
    unsigned before = grant->previous ? dcs_dci_enabled(layout, *grant->previous) : 4;
    int reference = previous_or(s, before == 2 ? DCS_FIELD_MCS2 : DCS_FIELD_MCS, 31);
    if (dcs_dci_has(layout, DCS_FIELD_MCS2)) {
        ADD_SYMBOL(s, enabled[before], grant->parsed.enabled);
        s->choices *= 2; /* the second NDI */
    }
    for (int block = 0, nth = 0; block < 2; block++) {
        if (!(grant->parsed.enabled >> block & 1))
            continue;
        int mcs = get(s, dcs_block_field(DCS_FIELD_MCS, block));
        if (reference > 28)
            ADD_SYMBOL(s, mcs[nth], mcs);
        else
            ADD_SYMBOL(s, mcs_move[nth], mcs_move(reference, mcs));
        if (dcs_dci_has(layout, DCS_FIELD_RV))
            ADD_SYMBOL(s, rv[(mcs >= 28) + (mcs > 28)],
                       get(s, dcs_block_field(DCS_FIELD_RV, block)));
        reference = mcs;
        nth++;
    }
}

static void add_requests(symbol_string *s)
{
    static const dcs_field fields[2] = {DCS_FIELD_CSI, DCS_FIELD_SRS};
    for (int i = 0; i < 2; i++) {
        int width = s->grant->layout->fields[fields[i]].width;
        bool requested = get(s, fields[i]) != 0;
        if (width > 0)
            ADD_SYMBOL(s, requests[i], requested);
        s->choices *= requested ? (1 << width) - 1 : 1;
    }
}

/* Port 7 with the first scrambling identity is the choice of a user that shares no PRBs. */
static void add_antennas(symbol_string *s)
{
    const dcs_parsed *parsed = &s->grant->parsed;
    ADD_SYMBOL(s, layers[parsed->enabled == 3], parsed->layers);
    if (!dcs_dci_has(s->grant->layout, DCS_FIELD_PORTS) || parsed->layer_choices == 1) {
        s->choices *= parsed->layer_choices;
        return;
    }
    ADD_SYMBOL(s, other_port, parsed->layer_choice > 0);
    s->choices *= parsed->layer_choice > 0 ? parsed->layer_choices - 1 : 1;
}

static void add_fields(symbol_string *s)
{
    const dcs_dci_layout *layout = s->grant->layout;
    const dcs_parsed *parsed = &s->grant->parsed;
    const dcs_small_field *fields = dcs_small_fields();
    for (int i = 0; i < DCS_SMALL_FIELDS; i++)
        if (dcs_dci_has(layout, fields[i].field))
            ADD_SYMBOL(s, small[i][previous_or(s, fields[i].field, 8)], get(s, fields[i].field));
    add_requests(s);
    if (dcs_dci_has(layout, DCS_FIELD_HARQ))
        ADD_SYMBOL(
            s, harq[layout->fields[DCS_FIELD_HARQ].width == 4][previous_or(s, DCS_FIELD_HARQ, 16)],
            get(s, DCS_FIELD_HARQ));
    if (dcs_dci_has(layout, DCS_FIELD_PRECODING) || dcs_dci_has(layout, DCS_FIELD_PORTS))
        add_antennas(s);
    /* With one block the swap flag is reserved, and format 2A's two codewords are equally good. */
    if (get(s, DCS_FIELD_SWAP))
        s->choices *= parsed->enabled != 3              ? DCS_RESERVED_SWAP_COST
                      : layout->format == DCS_FORMAT_2A ? DCS_NEEDLESS_SWAP_COST
                                                        : 1;
}

static void add_payload(symbol_string *s, const dcs_field_priors *priors,
                        const dcs_parsed_dci *grant)
{
    s->grant = grant;
    s->priors = &priors->families[grant->family];
    s->choices = 1;
    s->count = 0;
    ADD_SYMBOL(s, purpose, grant->parsed.purpose);
    if (grant->parsed.purpose != DCS_PURPOSE_GRANT) {
        /* An order leaves ten bits free. A release, which can look like one, leaves a few. */
        bool release = dcs_grant_sps_pattern(grant->layout, grant->payload) == DCS_SPS_RELEASE;
        s->choices = 1 << ((release ? 4 : 10) + grant->layout->fields[DCS_FIELD_CARRIER].width);
        return;
    }
    add_allocation(s);
    add_blocks(s);
    add_fields(s);
}

float dcs_field_priors_fit(const dcs_field_priors *priors, const dcs_parsed_dci *grant)
{
    symbol_string s;
    add_payload(&s, priors, grant);
    double counts = (double)(UINT64_C(1) << grant->layout->bits);
    double totals = s.choices;
    for (int i = 0; i < s.count; i++) {
        const float *row = (const void *)((const char *)s.priors + s.string[i].row);
        counts *= row[1 + s.string[i].symbol];
        totals *= row[0];
    }
    return (float)(counts / totals);
}

void dcs_field_priors_learn(dcs_field_priors *priors, const dcs_field_priors *general,
                            const dcs_parsed_dci *grant)
{
    symbol_string s;
    add_payload(&s, priors, grant);
    for (int i = 0; i < s.count; i++) {
        float *row = (void *)((char *)&priors->families[grant->family] + s.string[i].row);
        row[1 + s.string[i].symbol]++;
        if (++row[0] < DCS_FIELD_MEMORY_GRANTS)
            continue;
        const float *prior =
            (const void *)((const char *)&general->families[grant->family] + s.string[i].row);
        for (int j = 0; j <= s.string[i].symbols; j++)
            row[j] = (row[j] + prior[j]) / 2;
    }
}

/* The likelihood, if each pair of bits tends to match that of `pattern`. */
static float fit_near(uint64_t payload, int bits, uint64_t pattern)
{
    uint64_t differing = (payload ^ pattern) >> (64 - bits / 2 * 2);
    int misses = __builtin_popcountll((differing | differing >> 1) & UINT64_C(0x5555555555555555));
    float fit = 1;
    for (int pair = 0; pair < bits / 2; pair++)
        fit *= pair < misses ? 4 * (1 - DCS_COMMANDS_MATCH) / 3 : 4 * DCS_COMMANDS_MATCH;
    return fit;
}

float dcs_commands_fit(uint64_t payload, int bits, const uint64_t *previous)
{
    /* Most commands say "no change" (01), or fill places that no user has. */
    return 1 - DCS_COMMANDS_UNCHANGED - DCS_COMMANDS_ZERO - DCS_COMMANDS_REPEATED +
           DCS_COMMANDS_UNCHANGED * fit_near(payload, bits, UINT64_C(0x5555555555555555)) +
           DCS_COMMANDS_ZERO * fit_near(payload, bits, 0) +
           DCS_COMMANDS_REPEATED * (previous ? fit_near(payload, bits, *previous) : 1);
}
