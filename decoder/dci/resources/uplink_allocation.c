/* Uplink resource allocation of types 0 and 1 (TS 36.213 8.1). */
#include "decoder/dci/resources/uplink.h"

bool dcs_ul_length_valid(int n_prbs)
{
    /* Every such number up to 110 divides 2^6 3^4 5^2. */
    return n_prbs > 0 && n_prbs <= DCS_MAX_PRB && 64 * 81 * 25 % n_prbs == 0;
}

static int choose(int n, int k)
{
    switch (k) {
    case 1:
        return n;
    case 2:
        return n * (n - 1) / 2;
    case 3:
        return n * (n - 1) * (n - 2) / 6;
    default:
        return n * (n - 1) * (n - 2) * (n - 3) / 24;
    }
}

int dcs_clusters_count(int n_prb_ul)
{
    return choose(dcs_rbg_count(n_prb_ul) + 1, 4);
}

int dcs_clusters_index(int n_prb_ul, dcs_rb_range first, dcs_rb_range second)
{
    int edges[4] = {first.start, first.start + first.length, second.start,
                    second.start + second.length};
    int index = 0;
    for (int i = 0; i < 4; i++)
        index += choose(dcs_rbg_count(n_prb_ul) - edges[i], 4 - i);
    return index;
}

dcs_bitset dcs_clusters_prbs(int n_prb_ul, int index)
{
    if (index >= dcs_clusters_count(n_prb_ul))
        return (dcs_bitset){{0, 0}};
    int groups = dcs_rbg_count(n_prb_ul);
    int edges[4];
    for (int i = 0, edge = 0; i < 4; i++, edge++) {
        while (choose(groups - edge, 4 - i) > index)
            edge++;
        index -= choose(groups - edge, 4 - i);
        edges[i] = edge * dcs_rbg_size(n_prb_ul);
    }
    int end = edges[3] < n_prb_ul ? edges[3] : n_prb_ul;
    return dcs_bitset_union(dcs_bitset_range(edges[0], edges[1] - edges[0]),
                            dcs_bitset_range(edges[2], end - edges[2]));
}
