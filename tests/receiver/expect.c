#include "tests/receiver/expect.h"

#include <math.h>
#include <stdio.h>

static bool complain(const trial *t, const char *fault)
{
    const dcs_cell_config *config = &t->sim.config;
    const dcs_cell *cell = &config->cell;
    printf("%s: seed %u, PCI %d, %d PRBs, %d ports, %s prefix, PHICH %d %s, %.0f samples/s", fault,
           t->sim.seed, cell->pci, cell->n_prb, cell->ports,
           cell->extended_cp ? "extended" : "normal", (int)cell->phich_ng,
           cell->extended_phich ? "extended" : "normal", t->receiver.rate_hz);
    if (cell->duplex == DCS_TDD)
        printf(", TDD %d, special subframe %d", config->tdd_config, config->special_config);
    printf("\n");
    return false;
}

bool has_the_cell(const trial *t)
{
    const dcs_record *record = log_first(&t->heard, DCS_RECORD_CELL);
    if (!record)
        return complain(t, "no cell");
    const dcs_cell *a = &t->sim.config.cell;
    const dcs_cell *b = &record->cell.cell;
    bool same = a->pci == b->pci && a->n_prb == b->n_prb && a->ports == b->ports &&
                a->duplex == b->duplex && a->extended_cp == b->extended_cp &&
                a->extended_phich == b->extended_phich && a->phich_ng == b->phich_ng &&
                record->cell.mirrored == t->sim.channel.mirror;
    return same || complain(t, "another cell");
}

bool is_clean(const trial *t, score_filter filter, double missed)
{
    score s = trial_score(t, filter);
    if (s.sent > 0 && s.sent - s.found <= ceil(missed * s.sent) && !s.invented && !s.misplaced &&
        !s.misread)
        return true;
    char fault[128];
    snprintf(fault, sizeof fault, "found %d of %d, invented %d, misplaced %d, misread %d", s.found,
             s.sent, s.invented, s.misplaced, s.misread);
    complain(t, fault);
    filter.verbose = true;
    trial_score(t, filter);
    return false;
}

static const dcs_record *next_subframe(const record_log *log, int *at)
{
    while (*at < log->count)
        if (log->records[(*at)++].type == DCS_RECORD_SUBFRAME)
            return &log->records[*at - 1];
    return NULL;
}

bool has_every_subframe(const trial *t, double from_s)
{
    int in_truth = 0;
    int in_heard = 0;
    for (const dcs_record *sent; (sent = next_subframe(&t->truth, &in_truth));) {
        if (sent->time < from_s || sent->time + 1.01e-3 > t->duration_s)
            continue;
        int ms = trial_subframe(t, sent);
        const dcs_record *heard = next_subframe(&t->heard, &in_heard);
        while (heard && trial_subframe(t, heard) < 1e3 * (from_s + t->sim.channel.skip_s) &&
               trial_subframe(t, heard) < ms)
            heard = next_subframe(&t->heard, &in_heard);
        if (heard && trial_subframe(t, heard) == ms && heard->subframe.cfi == sent->subframe.cfi &&
            heard->subframe.n_cce == sent->subframe.n_cce &&
            heard->subframe.special == sent->subframe.special)
            continue;
        char fault[128];
        snprintf(fault, sizeof fault,
                 "for ms %d with CFI %d and %d CCEs, came ms %d with %d and %d", ms,
                 sent->subframe.cfi, sent->subframe.n_cce, heard ? trial_subframe(t, heard) : -1,
                 heard ? heard->subframe.cfi : 0, heard ? heard->subframe.n_cce : 0);
        return complain(t, fault);
    }
    return true;
}

bool runs_cleanly(trial *t)
{
    trial_run(t);
    return has_the_cell(t) && is_clean(t, (score_filter){0}, 0.01) && has_every_subframe(t, 0);
}
