#include "apps/report/summary.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "decoder/lte/frame.h"

enum { RNTIS = 65536, DL = 0, UL = 1 };

/* Users' grants in one direction. */
typedef struct {
    int64_t grants;
    int64_t blocks;
    int64_t retransmissions;
    int64_t bits; /* of first transmissions */
} traffic;

typedef struct {
    int rnti;
    int64_t interval; /* the last in which it was counted; 0: never */
    double first_time;
    double last_time;
    traffic links[2];
} user;

typedef struct {
    double seconds; /* that the subframes stand for */
    int64_t subframes;
    int64_t dcis;
    int64_t users;
    int64_t random_accesses;
    int64_t gaps;
    double gap_seconds;
    double prbs[2];
    double capacity[2];
    double cces;
    double cces_unexplained;
    traffic links[2];
} totals;

typedef struct {
    int pci;
    int n_prb;            /* 0: not known */
    int uplink_subframes; /* in a TDD frame; 0 for FDD */
    double first_time;    /* of a DCI */
    double last_time;
    bool in_gap; /* a long one has a record for each second */
    totals whole;
    totals recent;
    int64_t interval; /* counts from 1 */
    double interval_index;
    user users[RNTIS]; /* only the pages that are touched take memory */
} cell;

struct summary {
    table *intervals;
    double interval_s;
    cell *cells[1 + ENTRY_PCIS]; /* by PCI + 1 */
};

summary *summary_create(table *intervals, double interval_s)
{
    summary *s = calloc(1, sizeof *s);
    if (s) {
        s->intervals = intervals;
        s->interval_s = interval_s;
    }
    return s;
}

void summary_destroy(summary *s)
{
    for (int i = 0; s && i <= ENTRY_PCIS; i++)
        free(s->cells[i]);
    free(s);
}

static void count_grant(traffic links[2], const entry *e)
{
    if (e->fields[FIELD_LINK] != DCS_LINK_DL && e->fields[FIELD_LINK] != DCS_LINK_UL)
        return;
    traffic *t = &links[e->fields[FIELD_LINK] == DCS_LINK_UL ? UL : DL];
    t->grants++;
    for (int i = 0; i < 2; i++) {
        /* A grant for a CSI report alone has an MCS, but no block. */
        t->blocks += e->retransmitted[i] || e->fields[FIELD_TBS + i] > 0;
        t->retransmissions += e->retransmitted[i];
        if (!e->retransmitted[i] && e->fields[FIELD_TBS + i] > 0)
            t->bits += e->fields[FIELD_TBS + i];
    }
}

static double count_of(const entry *e, entry_field field)
{
    return e->fields[field] == DCS_UNKNOWN ? 0 : e->fields[field];
}

/* In TDD only downlink subframes have records, so each also stands for its share of the uplink. */
static void count_subframe(totals *t, const cell *c, const entry *e)
{
    double uplink_share = c->uplink_subframes / (10.0 - c->uplink_subframes);
    t->subframes++;
    t->seconds += 1e-3 * (1 + uplink_share);
    t->cces += count_of(e, FIELD_N_CCE);
    t->cces_unexplained += count_of(e, FIELD_CCE_UNEXPLAINED);
    if (c->n_prb == 0)
        return;
    t->prbs[DL] += count_of(e, FIELD_DL_PRBS);
    t->prbs[UL] += count_of(e, FIELD_UL_PRBS);
    t->capacity[DL] += c->n_prb;
    t->capacity[UL] += c->n_prb * (c->uplink_subframes ? uplink_share : 1);
}

static void count(totals *t, const cell *c, const entry *e)
{
    t->dcis += e->kind == ENTRY_DCI;
    t->random_accesses += e->kind == ENTRY_USER && e->random_access;
    t->gaps += e->kind == ENTRY_GAP && !c->in_gap;
    if (e->kind == ENTRY_GAP && e->duration > 0)
        t->gap_seconds += e->duration;
    if (e->kind == ENTRY_SUBFRAME)
        count_subframe(t, c, e);
    if (e->of_user)
        count_grant(t->links, e);
}

static void count_user(cell *c, const entry *e)
{
    user *u = &c->users[e->fields[FIELD_RNTI]];
    if (u->interval == 0) {
        u->rnti = e->fields[FIELD_RNTI];
        u->first_time = e->time;
        c->whole.users++;
    }
    c->recent.users += u->interval != c->interval;
    u->interval = c->interval;
    u->last_time = e->time;
    count_grant(u->links, e);
}

static void describe(cell *c, const entry *e)
{
    if (e->fields[FIELD_N_PRB] != DCS_UNKNOWN)
        c->n_prb = e->fields[FIELD_N_PRB];
    if (e->fields[FIELD_TDD_CONFIG] == DCS_UNKNOWN)
        return;
    dcs_cell_config config = {.cell.duplex = DCS_TDD, .tdd_config = e->fields[FIELD_TDD_CONFIG]};
    c->uplink_subframes = 0;
    for (int subframe = 0; subframe < 10; subframe++)
        c->uplink_subframes += dcs_subframe_kind_of(&config, subframe) == DCS_SUBFRAME_UPLINK;
}

static void add_pci(table_row *row, const cell *c)
{
    table_add(row, "pci", "Cell (PCI)", c->pci == DCS_UNKNOWN ? NAN : (double)c->pci, 0);
}

static void add_retransmissions(table_row *row, const traffic links[2])
{
    table_add(row, "dl_retx_pct", "Downlink blocks retransmitted (%)",
              100.0 * links[DL].retransmissions / links[DL].blocks, 2);
    table_add(row, "ul_retx_pct", "Uplink blocks retransmitted (%)",
              100.0 * links[UL].retransmissions / links[UL].blocks, 2);
}

/* `span_s` stands in for the time decoded where a log has no subframe records. */
static void add_rates(table_row *row, const totals *t, double span_s)
{
    double seconds = t->subframes > 0 ? t->seconds : span_s;
    table_add(row, "seconds", "Signal decoded (s)", seconds, 3);
    table_add(row, "dcis", "DCIs", t->dcis, 0);
    table_add(row, "users", "Users (C-RNTIs)", t->users, 0);
    table_add(row, "dl_load_pct", "Downlink load (% of PRBs)", 100 * t->prbs[DL] / t->capacity[DL],
              2);
    table_add(row, "ul_load_pct", "Uplink load (% of PRBs)", 100 * t->prbs[UL] / t->capacity[UL],
              2);
    table_add(row, "dl_mbps", "Downlink throughput (Mbit/s)", 1e-6 * t->links[DL].bits / seconds,
              3);
    table_add(row, "ul_mbps", "Uplink throughput (Mbit/s)", 1e-6 * t->links[UL].bits / seconds, 3);
    add_retransmissions(row, t->links);
}

static void add_traffic(table_row *row, const traffic links[2])
{
    table_add(row, "dl_grants", "Downlink grants", links[DL].grants, 0);
    table_add(row, "ul_grants", "Uplink grants", links[UL].grants, 0);
    table_add(row, "dl_bits", "Downlink bits", links[DL].bits, 0);
    table_add(row, "ul_bits", "Uplink bits", links[UL].bits, 0);
}

static void end_interval(const summary *s, cell *c)
{
    table_row row = {0};
    add_pci(&row, c);
    table_add(&row, "time", NULL, c->interval_index * s->interval_s, 3);
    add_rates(&row, &c->recent, s->interval_s);
    if (s->intervals && (c->recent.subframes > 0 || c->recent.dcis > 0))
        table_print(s->intervals, &row);
    c->recent = (totals){0};
    c->interval++;
}

static cell *cell_of(summary *s, int pci)
{
    cell **c = &s->cells[pci + 1];
    if (!*c && (*c = calloc(1, sizeof **c))) {
        (*c)->pci = pci;
        (*c)->interval = 1;
        (*c)->first_time = (*c)->last_time = (*c)->interval_index = NAN;
    }
    return *c;
}

int log_summary_add(summary *s, const entry *e)
{
    if (e->kind == ENTRY_OTHER)
        return 0;
    cell *c = cell_of(s, e->fields[FIELD_PCI]);
    if (!c)
        return -ENOMEM;
    if (s->intervals && (e->kind == ENTRY_DCI || e->kind == ENTRY_SUBFRAME) && !isnan(e->time)) {
        /* A subframe belongs to the interval that holds its middle. */
        double index = floor((e->time + 0.5e-3) / s->interval_s);
        if (index != c->interval_index)
            end_interval(s, c);
        c->interval_index = index;
    }
    if (e->kind == ENTRY_CELL)
        describe(c, e);
    if (e->kind == ENTRY_DCI) {
        c->first_time = fmin(c->first_time, e->time);
        c->last_time = fmax(c->last_time, e->time);
    }
    if (e->of_user)
        count_user(c, e);
    count(&c->whole, c, e);
    count(&c->recent, c, e);
    if (e->kind == ENTRY_GAP || e->kind == ENTRY_SUBFRAME)
        c->in_gap = e->kind == ENTRY_GAP;
    return 0;
}

void summary_finish(summary *s)
{
    for (int i = 0; i <= ENTRY_PCIS; i++)
        if (s->cells[i])
            end_interval(s, s->cells[i]);
}

bool summary_cell_row(const summary *s, int pci, table_row *row)
{
    const cell *c = s->cells[pci + 1];
    if (!c || (pci == DCS_UNKNOWN && c->whole.dcis + c->whole.subframes == 0))
        return false;
    const totals *t = &c->whole;
    add_pci(row, c);
    table_add(row, "n_prb", "Bandwidth (PRBs)", c->n_prb ? (double)c->n_prb : NAN, 0);
    table_add(row, "subframes", "Downlink subframes", t->subframes, 0);
    add_rates(row, t, c->last_time - c->first_time + 1e-3);
    add_traffic(row, t->links);
    table_add(row, "random_accesses", "Random accesses", t->random_accesses, 0);
    table_add(row, "cce_unexplained_pct", "CCEs unexplained (%)",
              100 * t->cces_unexplained / t->cces, 2);
    table_add(row, "gaps", "Gaps", t->gaps, 0);
    table_add(row, "gap_seconds", "Signal lost in gaps (s)", t->gap_seconds, 3);
    return true;
}

static int busiest_first(const void *left, const void *right)
{
    const user *a = left, *b = right;
    int64_t more = b->links[DL].bits + b->links[UL].bits - a->links[DL].bits - a->links[UL].bits;
    return more > 0 ? 1 : more < 0 ? -1 : a->rnti - b->rnti;
}

int summary_print_users(const summary *s, int pci, int limit, table *out)
{
    const cell *c = s->cells[pci + 1];
    if (!c || c->whole.users == 0)
        return 0;
    user *users = malloc((size_t)c->whole.users * sizeof *users);
    if (!users)
        return -ENOMEM;
    int n_users = 0;
    for (int rnti = 0; rnti < RNTIS; rnti++)
        if (c->users[rnti].interval > 0)
            users[n_users++] = c->users[rnti];
    qsort(users, (size_t)n_users, sizeof *users, busiest_first);
    for (int i = 0; i < n_users && i < limit; i++) {
        table_row row = {0};
        add_pci(&row, c);
        table_add(&row, "rnti", NULL, users[i].rnti, 0);
        table_add(&row, "first_time", NULL, users[i].first_time, 3);
        table_add(&row, "last_time", NULL, users[i].last_time, 3);
        add_traffic(&row, users[i].links);
        add_retransmissions(&row, users[i].links);
        table_print(out, &row);
    }
    free(users);
    return 0;
}
