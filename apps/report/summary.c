#include "apps/report/summary.h"

#include <errno.h>
#include <math.h>
#include <string.h>

void summary_free(summary *s)
{
    for (int i = 0; i < s->n_cells; i++)
        log_cell_destroy(s->cells[i]);
}

static void end_interval(const summary *s, log_cell *c)
{
    const totals *t = &c->recent;
    if (t->subframes == 0 && t->dcis == 0)
        return;
    const double seconds = t->subframes > 0 ? t->seconds : s->interval_s;
    table_row row;
    row.count = 0;
    table_add_known(&row, "pci", NULL, c->profile.pci);
    table_add(&row, "time", NULL, c->interval_index * s->interval_s, 3);
    add_rates(&row, t, c->recent_rntis.seen, seconds);
    if (s->extended) {
        table_add(&row, "offset_khz", NULL, c->profile.offset_khz, 0);
        table_add_known(&row, "earfcn", NULL, c->profile.earfcn);
        add_total_rates(&row, t, seconds);
    }
    table_print(s->intervals, &row);
    c->recent = (totals){0};
    memset(&c->recent_rntis, 0, sizeof c->recent_rntis);
}

static void follow_interval(const summary *s, log_cell *c, const dcs_record *record)
{
    const bool timed = record->type == DCS_RECORD_DCI || record->type == DCS_RECORD_SUBFRAME ||
                       record->type == DCS_RECORD_IMPLICIT;
    if (!timed || isnan(record->time))
        return;
    /* A subframe belongs to the interval that holds its middle. */
    const double index = floor((record->time + 0.5e-3) / s->interval_s);
    if (index != c->interval_index)
        end_interval(s, c);
    c->interval_index = index;
}

/* Where the record's cell is among the sorted ones, or would be. */
static int index_of(const summary *s, const dcs_record *record)
{
    int low = 0, high = s->n_cells;
    while (low < high) {
        const int middle = (low + high) / 2;
        const dcs_profile *p = &s->cells[middle]->profile;
        if (p->offset_khz != record->offset_khz ? p->offset_khz < record->offset_khz
                                                : p->pci < record->pci)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static int insert_cell(summary *s, int index, const dcs_record *record, dcs_error *error)
{
    if (s->n_cells == SUMMARY_MAX_CELLS)
        return dcs_fail(error, -EINVAL, "more than %d cells; choose some with --pci or --offset",
                        SUMMARY_MAX_CELLS);
    log_cell *c = log_cell_create(record);
    if (!c)
        return dcs_fail(error, -ENOMEM, "out of memory");
    c->keeps_recent = s->intervals != NULL;
    for (int i = s->n_cells++; i > index; i--)
        s->cells[i] = s->cells[i - 1];
    s->cells[index] = c;
    return 0;
}

/* When a cell has named its eNodeB for the first time. */
static void join_siblings(summary *s, log_cell *c)
{
    for (int i = 0; i < s->n_cells && c->n_siblings < MAX_SIBLINGS; i++) {
        log_cell *other = s->cells[i];
        if (other->profile.offset_khz == c->profile.offset_khz ||
            other->n_siblings == MAX_SIBLINGS ||
            !dcs_profile_same_enodeb(&c->profile, &other->profile))
            continue;
        c->siblings[c->n_siblings++] = other;
        other->siblings[other->n_siblings++] = c;
    }
}

static bool is_extended(const entry *e)
{
    const dcs_record *record = &e->record;
    return record->offset_khz != 0 || record->earfcn != DCS_UNKNOWN ||
           record->type == DCS_RECORD_IMPLICIT || entry_has(e, DCS_KEY_FREQUENCY_HZ) ||
           entry_has(e, DCS_KEY_TBS_RANGE) || entry_has(e, DCS_KEY_RSRP_DBFS);
}

int log_summary_add(summary *s, const entry *e, dcs_error *error)
{
    const dcs_record *record = &e->record;
    /* Rows that have begun keep their columns. */
    if (!s->extended && !(s->intervals && s->intervals->started))
        s->extended = is_extended(e);
    const int index = index_of(s, record);
    if (index == s->n_cells || !dcs_profile_owns(&s->cells[index]->profile, record)) {
        if (record->type == DCS_RECORD_STATUS || record->type == DCS_RECORD_SPECTRUM)
            return 0;
        int status = insert_cell(s, index, record, error);
        if (status < 0)
            return status;
    }
    log_cell *c = s->cells[index];
    if (s->intervals)
        follow_interval(s, c, record);
    const bool had_sib1 = c->profile.has_sib1;
    if (log_cell_add(c, record) < 0)
        return dcs_fail(error, -ENOMEM, "out of memory");
    if (!had_sib1 && c->profile.has_sib1)
        join_siblings(s, c);
    return 0;
}

void summary_finish(summary *s)
{
    for (int i = 0; s->intervals && i < s->n_cells; i++)
        end_interval(s, s->cells[i]);
}

/* Where a log has no subframe records, the span of its DCIs stands in. */
static double seconds_of(const log_cell *c)
{
    return c->whole.subframes > 0 ? c->whole.seconds : c->last_time - c->first_time + 1e-3;
}

static void add_identity(table_row *row, const dcs_profile *p)
{
    table_add(row, "offset_khz", p->offset_khz ? "Carrier, from the centre (kHz)" : NULL,
              p->offset_khz, 0);
    table_add_known(row, "earfcn", "EARFCN", p->earfcn);
    table_add_text(row, "plmn", "Network (PLMN)", p->sib1.plmns[0]);
    table_add_known(row, "enodeb", "eNodeB", dcs_profile_enodeb(p));
}

bool summary_cell_row(const summary *s, const log_cell *c, bool list, table_row *row)
{
    const totals *t = &c->whole;
    const int n_prb = c->profile.cell.cell.n_prb;
    if (c->profile.pci == DCS_UNKNOWN && t->dcis + t->subframes == 0)
        return false;
    table_add_known(row, "pci", "Cell (PCI)", c->profile.pci);
    if (s->extended && list)
        add_identity(row, &c->profile);
    table_add_known(row, "n_prb", "Bandwidth (PRBs)", n_prb > 0 ? n_prb : DCS_UNKNOWN);
    table_add(row, "subframes", "Downlink subframes", t->subframes, 0);
    add_rates(row, t, c->whole_rntis.seen, seconds_of(c));
    add_traffic(row, t->links);
    table_add(row, "random_accesses", "Random accesses", t->random_accesses, 0);
    table_add(row, "cce_unexplained_pct", "CCEs unexplained (%)",
              100 * t->cces_unexplained / t->cces, 2);
    table_add(row, "gaps", "Gaps", t->gaps, 0);
    table_add(row, "gap_seconds", "Signal lost in gaps (s)", t->gap_seconds, 3);
    return true;
}

void summary_extend_row(const summary *s, const log_cell *c, bool list, table_row *row)
{
    if (!s->extended)
        return;
    if (!list)
        add_identity(row, &c->profile);
    add_total_traffic(row, c->whole.links);
    add_total_rates(row, &c->whole, seconds_of(c));
    table_add(row, "prb_explained_pct", "PRBs with data that a grant explains (%)",
              100 * c->whole.prb_explained / (double)c->whole.n_explained, 1);
}
