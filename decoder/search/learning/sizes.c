#include "decoder/search/learning/sizes.h"

#include <math.h>
#include <string.h>

#include "decoder/search/parameters.h"

void dcs_sizes_configure(dcs_sizes *sizes, const dcs_cell_config *config, dcs_channel channel,
                         float trust)
{
    float counts[DCS_MAX_PAYLOAD_BITS + 1] = {0};
    int64_t last[DCS_MAX_PAYLOAD_BITS + 1] = {0};
    for (int i = 0; i < sizes->count; i++) {
        counts[sizes->items[i].kind.bits] = sizes->items[i].count;
        last[sizes->items[i].kind.bits] = sizes->items[i].last_tti;
    }
    dcs_dci_size_class kinds[DCS_MAX_DCI_SIZES];
    sizes->count = dcs_dci_catalogue(config, channel, kinds);
    sizes->trust = trust;
    memset(sizes->by_bits, DCS_UNKNOWN, sizeof sizes->by_bits);
    for (int i = 0; i < sizes->count; i++) {
        const int bits = kinds[i].bits;
        sizes->items[i] =
            (dcs_size){.kind = kinds[i], .count = counts[bits], .last_tti = last[bits]};
        dcs_code_init(&sizes->items[i].code, bits);
        sizes->by_bits[bits] = (int8_t)i;
    }
}

const dcs_size *dcs_sizes_find(const dcs_sizes *sizes, int bits)
{
    return sizes->by_bits[bits] < 0 ? NULL : &sizes->items[sizes->by_bits[bits]];
}

float dcs_sizes_share(const dcs_sizes *sizes, const dcs_size *size)
{
    /* A new user may be set up like no user before it, so the catalogue keeps some say. */
    const float trust = sizes->trust * (1 + sizes->total / CATALOGUE_GROWTH_DCIS);
    return (size->count + trust * size->kind.share) / (sizes->total + trust);
}

void dcs_sizes_count(dcs_sizes *sizes, int bits, int level, int64_t tti)
{
    if (sizes->by_bits[bits] < 0)
        return;
    dcs_size *size = &sizes->items[sizes->by_bits[bits]];
    size->count++;
    size->at_level[__builtin_ctz((unsigned)level)]++;
    size->last_tti = tti > size->last_tti ? tti : size->last_tti;
    if (++sizes->total < SIZE_MEMORY_DCIS)
        return;
    sizes->total /= 2;
    for (int i = 0; i < sizes->count; i++) {
        sizes->items[i].count /= 2;
        for (int j = 0; j < DCS_N_LEVELS; j++)
            sizes->items[i].at_level[j] /= 2;
    }
}

uint64_t dcs_sizes_regular(const dcs_sizes *sizes, int64_t tti)
{
    uint64_t mask = 0;
    for (int i = 0; i < sizes->count; i++) {
        const dcs_size *size = &sizes->items[i];
        const bool seen = size->count > 0 && tti - size->last_tti < REGULAR_SIZE_MS;
        if (seen || size->kind.common_space || dcs_sizes_share(sizes, size) > REGULAR_SIZE_SHARE)
            mask |= UINT64_C(1) << i;
    }
    return mask;
}

uint64_t dcs_sizes_usual(const dcs_sizes *sizes)
{
    int count = 0; /* they are in the order of their shares */
    while (count < sizes->count && sizes->items[count].kind.share > TRIAL_SIZE_SHARE)
        count++;
    return (UINT64_C(1) << count) - 1;
}

uint64_t dcs_sizes_take_turns(dcs_sizes *sizes, uint64_t tried, int count)
{
    const uint64_t waiting = ((UINT64_C(1) << sizes->count) - 1) & ~tried;
    for (uint64_t rest = waiting; rest; rest &= rest - 1) {
        dcs_size *size = &sizes->items[__builtin_ctzll(rest)];
        size->credit += (float)count * sqrtf(dcs_sizes_share(sizes, size));
    }
    uint64_t chosen = 0;
    for (; count > 0 && chosen != waiting; count--) {
        int best = 0;
        float most = -1;
        for (uint64_t rest = waiting & ~chosen; rest; rest &= rest - 1) {
            const int i = __builtin_ctzll(rest);
            best = sizes->items[i].credit > most ? i : best;
            most = dcs_maxf(sizes->items[i].credit, most);
        }
        sizes->items[best].credit = 0;
        chosen |= UINT64_C(1) << best;
    }
    return chosen;
}
