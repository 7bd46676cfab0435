#include "apps/report/totals.h"

#include <math.h>

#include "dsp/vector.h"

bool is_of_user(const dcs_record *record)
{
    return record->type == DCS_RECORD_IMPLICIT ||
           (record->type == DCS_RECORD_DCI && record->dci.rnti_type == DCS_RNTI_C);
}

/* Returns the bits of the first transmissions. */
static int count_blocks(transmissions *t, const dcs_transport_block blocks[2])
{
    int bits = 0;
    for (int i = 0; i < 2; i++) {
        /* A grant for a CSI report alone has an MCS, but no block. */
        t->blocks += blocks[i].retransmission || blocks[i].tbs > 0;
        t->retransmissions += blocks[i].retransmission;
        bits += !blocks[i].retransmission && blocks[i].tbs > 0 ? blocks[i].tbs : 0;
    }
    t->count++;
    t->bits += bits;
    return bits;
}

void traffic_add(traffic links[2], const dcs_record *record)
{
    const bool implicit = record->type == DCS_RECORD_IMPLICIT;
    const dcs_link link = implicit ? record->implicit.link : record->dci.link;
    if (link != DCS_LINK_DL && link != DCS_LINK_UL)
        return;
    traffic *t = &links[link == DCS_LINK_UL ? UL : DL];
    if (implicit) {
        count_blocks(&t->implicit, record->implicit.blocks);
        return;
    }
    /* A DCI's range is of both its blocks. If one is sent again, the other may take all of it. */
    const int bits = count_blocks(&t->granted, record->dci.blocks);
    const dcs_bits_margin margin = dcs_dci_margin(&record->dci);
    t->bits_below += dcs_min(margin.below, bits);
    t->bits_above += bits > 0 ? margin.above : 0;
}

static transmissions sum_of(transmissions a, transmissions b)
{
    return (transmissions){a.count + b.count, a.blocks + b.blocks,
                           a.retransmissions + b.retransmissions, a.bits + b.bits};
}

void traffic_merge(traffic links[2], const traffic more[2])
{
    for (int i = 0; i < 2; i++) {
        links[i].granted = sum_of(links[i].granted, more[i].granted);
        links[i].implicit = sum_of(links[i].implicit, more[i].implicit);
        links[i].bits_below += more[i].bits_below;
        links[i].bits_above += more[i].bits_above;
    }
}

static transmissions total_of(const traffic *t)
{
    return sum_of(t->granted, t->implicit);
}

int64_t traffic_bits(const traffic links[2])
{
    return total_of(&links[DL]).bits + total_of(&links[UL]).bits;
}

static void count_subframe(totals *t, const dcs_profile *cell, const dcs_subframe_record *subframe)
{
    const int n_prb = cell->cell.cell.n_prb;
    t->subframes++;
    t->seconds += 1e-3 * dcs_profile_subframe_ms(cell);
    t->cces += subframe->n_cce;
    t->cces_unexplained += subframe->cce_unexplained;
    if (n_prb <= 0)
        return;
    t->prbs[DL] += subframe->dl_prbs;
    t->prbs[UL] += subframe->ul_prbs;
    t->implicit_prbs[DL] += subframe->implicit_dl_prbs;
    t->implicit_prbs[UL] += subframe->implicit_ul_prbs;
    t->capacity[DL] += n_prb;
    t->capacity[UL] += n_prb * dcs_profile_uplink_ratio(cell);
    t->unicast_capacity += dcs_profile_allows_unicast(cell, subframe) ? n_prb : 0;
}

void totals_add(totals *t, const dcs_profile *cell, const dcs_record *record, bool in_gap)
{
    t->dcis += record->type == DCS_RECORD_DCI;
    if (is_of_user(record)) {
        traffic_add(t->links, record);
    } else if (record->type == DCS_RECORD_SUBFRAME) {
        count_subframe(t, cell, &record->subframe);
    } else if (record->type == DCS_RECORD_USER) {
        t->random_accesses += record->user.event == DCS_USER_RANDOM_ACCESS;
    } else if (record->type == DCS_RECORD_GAP) {
        t->gaps += !in_gap;
        t->gap_seconds += record->gap.duration > 0 ? record->gap.duration : 0;
    } else if (record->type == DCS_RECORD_STATUS && isfinite(record->status.prb_explained)) {
        t->prb_explained += record->status.prb_explained;
        t->n_explained++;
    }
}

static double retransmitted_pct(transmissions t)
{
    return 100.0 * t.retransmissions / t.blocks;
}

void add_retransmissions(table_row *row, const traffic links[2])
{
    table_add(row, "dl_retx_pct", "Downlink blocks retransmitted (%)",
              retransmitted_pct(links[DL].granted), 2);
    table_add(row, "ul_retx_pct", "Uplink blocks retransmitted (%)",
              retransmitted_pct(links[UL].granted), 2);
}

void add_rates(table_row *row, const totals *t, int users, double seconds)
{
    table_add(row, "seconds", "Signal decoded (s)", seconds, 3);
    table_add(row, "dcis", "DCIs", t->dcis, 0);
    table_add(row, "users", "Users (C-RNTIs)", users, 0);
    table_add(row, "dl_load_pct", "Downlink load (% of PRBs)", 100 * t->prbs[DL] / t->capacity[DL],
              2);
    table_add(row, "ul_load_pct", "Uplink load (% of PRBs)", 100 * t->prbs[UL] / t->capacity[UL],
              2);
    table_add(row, "dl_mbps", "Downlink throughput (Mbit/s)",
              1e-6 * t->links[DL].granted.bits / seconds, 3);
    table_add(row, "ul_mbps", "Uplink throughput (Mbit/s)",
              1e-6 * t->links[UL].granted.bits / seconds, 3);
    add_retransmissions(row, t->links);
}

void add_traffic(table_row *row, const traffic links[2])
{
    table_add(row, "dl_grants", "Downlink grants", links[DL].granted.count, 0);
    table_add(row, "ul_grants", "Uplink grants", links[UL].granted.count, 0);
    table_add(row, "dl_bits", "Downlink bits", links[DL].granted.bits, 0);
    table_add(row, "ul_bits", "Uplink bits", links[UL].granted.bits, 0);
}

void add_total_retransmissions(table_row *row, const traffic links[2])
{
    table_add(row, "ul_total_retx_pct", "Total uplink blocks retransmitted (%)",
              retransmitted_pct(total_of(&links[UL])), 2);
}

/* The names of one direction's columns, and their labels. */
static const struct {
    const char *total[2], *low[2], *high[2];
} rate_columns[2] = {{{"dl_total_mbps", "Total downlink throughput (Mbit/s)"},
                      {"dl_low_mbps", "  at least, by the MCS tables in doubt"},
                      {"dl_high_mbps", "  at most"}},
                     {{"ul_total_mbps", "Total uplink throughput (Mbit/s)"},
                      {"ul_low_mbps", "  at least, by the MCS tables in doubt"},
                      {"ul_high_mbps", "  at most"}}};

void add_total_rates(table_row *row, const totals *t, double seconds)
{
    const double dl_prbs = t->prbs[DL] + t->implicit_prbs[DL];
    table_add(row, "dl_unicast_load_pct", "Total load of unicast subframes (%)",
              100 * dl_prbs / t->unicast_capacity, 2);
    table_add(row, "ul_total_load_pct", "Total uplink load (% of PRBs)",
              100 * (t->prbs[UL] + t->implicit_prbs[UL]) / t->capacity[UL], 2);
    for (int i = 0; i < 2; i++) {
        const traffic *link = &t->links[i];
        const double bits = (double)total_of(link).bits, scale = 1e-6 / seconds;
        const bool doubt = link->bits_below + link->bits_above > 0;
        table_add(row, rate_columns[i].total[0], rate_columns[i].total[1], bits * scale, 3);
        table_add(row, rate_columns[i].low[0], doubt ? rate_columns[i].low[1] : NULL,
                  (bits - link->bits_below) * scale, 3);
        table_add(row, rate_columns[i].high[0], doubt ? rate_columns[i].high[1] : NULL,
                  (bits + link->bits_above) * scale, 3);
    }
    add_total_retransmissions(row, t->links);
}

void add_total_traffic(table_row *row, const traffic links[2])
{
    const int64_t dl_bits = total_of(&links[DL]).bits, ul_bits = total_of(&links[UL]).bits;
    table_add(row, "dl_implicit", "Downlink transmissions without a DCI", links[DL].implicit.count,
              0);
    table_add(row, "ul_implicit", "Uplink transmissions without a DCI", links[UL].implicit.count,
              0);
    table_add(row, "dl_total_bits", NULL, dl_bits, 0);
    table_add(row, "dl_low_bits", NULL, dl_bits - links[DL].bits_below, 0);
    table_add(row, "dl_high_bits", NULL, dl_bits + links[DL].bits_above, 0);
    table_add(row, "ul_total_bits", NULL, ul_bits, 0);
}
