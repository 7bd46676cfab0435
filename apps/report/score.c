#include "apps/report/score.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PROBES = 512, MAX_GROUP = 32 };

static bool differs(const timed_dci *a, const timed_dci *b, entry_field field)
{
    return a->fields[field] != b->fields[field] && a->fields[field] != DCS_UNKNOWN &&
           b->fields[field] != DCS_UNKNOWN;
}

/* Within a subframe, a DCI is known by its RNTI and its payload, or failing that its direction. */
static bool same_dci(const timed_dci *a, const timed_dci *b)
{
    if (differs(a, b, FIELD_RNTI) || differs(a, b, FIELD_BITS))
        return false;
    return a->has_payload && b->has_payload ? a->payload == b->payload : !differs(a, b, FIELD_LINK);
}

static unsigned wrong_fields(const timed_dci *a, const timed_dci *b)
{
    unsigned fields = 0;
    for (int field = FIELD_LINK; field < FIELD_COUNT; field++)
        fields |= (unsigned)differs(a, b, field) << field;
    return fields;
}

/* Looks through `other` for the first DCIs of `probed`. One found n cycles later in `other` is a
 * vote for votes[sign n]. */
static void vote(timeline *probed, timeline *other, int sign, int *votes)
{
    timed_dci probes[PROBES], dci;
    bool at[TIMELINE_CYCLE] = {false};
    int n_probes = 0;
    timeline_rewind(probed);
    while (n_probes < PROBES && timeline_next(probed, &probes[n_probes]))
        at[probes[n_probes++].tti % TIMELINE_CYCLE] = true;
    for (timeline_rewind(other); timeline_next(other, &dci);) {
        for (int i = 0; at[dci.tti % TIMELINE_CYCLE] && i < n_probes; i++) {
            int64_t later = dci.tti - probes[i].tti;
            if (later % TIMELINE_CYCLE == 0 && same_dci(&dci, &probes[i]))
                votes[sign * later / TIMELINE_CYCLE] += wrong_fields(&dci, &probes[i]) ? 1 : 2;
        }
    }
}

/* Either log can start any number of SFN cycles before the other. Gives what to add to the records'
 * count of subframes. Where traffic repeats, the cycle that brings the starts together is taken. */
static int align(timeline *records, timeline *truth, int64_t *shift)
{
    timeline_extent r = timeline_extent_of(records), t = timeline_extent_of(truth);
    *shift = 0;
    if (r.dcis == 0)
        return 0;
    int64_t lowest = (t.first_tti - r.last_tti) / TIMELINE_CYCLE - 1;
    int64_t highest = (t.last_tti - r.first_tti) / TIMELINE_CYCLE + 1;
    int64_t reach = llabs(lowest) > llabs(highest) ? llabs(lowest) : llabs(highest);
    int *all_votes = calloc((size_t)(2 * reach + 1), sizeof *all_votes);
    if (!all_votes)
        return -ENOMEM;
    int *votes = all_votes + reach, most = 0;
    vote(records, truth, 1, votes);
    vote(truth, records, -1, votes);
    for (int64_t n = lowest; n <= highest; n++)
        most = votes[n] > most ? votes[n] : most;
    int64_t nearest = INT64_MAX;
    for (int64_t n = lowest; n <= highest; n++) {
        int64_t apart = llabs(r.first_tti + n * TIMELINE_CYCLE - t.first_tti);
        if (votes[n] >= 0.9 * most && apart < nearest) {
            nearest = apart;
            *shift = n * TIMELINE_CYCLE;
        }
    }
    free(all_votes);
    return 0;
}

typedef struct {
    timeline *source;
    int64_t shift;
    bool more;
    timed_dci next;
    int count; /* one RNTI's DCIs of one subframe */
    timed_dci group[MAX_GROUP];
} cursor;

static void step(cursor *c)
{
    c->more = timeline_next(c->source, &c->next);
    c->next.tti += c->more ? c->shift : 0;
}

static void take_group(cursor *c, const timed_dci *key)
{
    for (c->count = 0; c->count < MAX_GROUP && c->more && timeline_compare(&c->next, key) == 0;
         step(c))
        c->group[c->count++] = c->next;
}

static table_row fault_row(const char *fault, const timed_dci *dci, unsigned fields)
{
    char hex[19] = "", names[96] = "";
    int bits = dci->fields[FIELD_BITS];
    if (dci->has_payload)
        snprintf(hex, sizeof hex, "0x%016" PRIx64, dci->payload);
    if (bits > 0)
        hex[2 + (bits + 7) / 8 * 2] = '\0';
    for (int field = 0; field < FIELD_COUNT; field++)
        if (fields >> field & 1)
            snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", *names ? " " : "",
                     entry_field_name(field));
    table_row row = {0};
    table_add_text(&row, "fault", NULL, fault);
    table_add(&row, "sfn", NULL, dci->fields[FIELD_SFN], 0);
    table_add(&row, "subframe", NULL, dci->fields[FIELD_SUBFRAME], 0);
    table_add(&row, "rnti", NULL, dci->fields[FIELD_RNTI], 0);
    table_add_text(&row, "fields", NULL, names);
    table_add_text(&row, "hex", NULL, hex);
    return row;
}

static void list(table *faults, const char *fault, const timed_dci *dci, unsigned fields)
{
    if (faults) {
        table_row row = fault_row(fault, dci, fields);
        table_print(faults, &row);
    }
}

/* Takes each pair out of both groups. */
static void pair_off(cursor *records, cursor *truth, bool exactly, table *faults, score *out)
{
    for (int i = records->count - 1; i >= 0; i--) {
        for (int j = 0; j < truth->count; j++) {
            unsigned fields = wrong_fields(&records->group[i], &truth->group[j]);
            if (!same_dci(&records->group[i], &truth->group[j]) || (exactly && fields))
                continue;
            out->found++;
            out->wrong += fields != 0;
            if (fields)
                list(faults, "wrong", &records->group[i], fields);
            records->group[i] = records->group[--records->count];
            truth->group[j] = truth->group[--truth->count];
            break;
        }
    }
}

static void score_group(cursor *records, cursor *truth, table *faults, score *out)
{
    pair_off(records, truth, true, faults, out);
    pair_off(records, truth, false, faults, out);
    out->invented += records->count;
    out->missed += truth->count;
    for (int i = 0; i < records->count; i++)
        list(faults, "false", &records->group[i], 0);
    for (int i = 0; i < truth->count; i++)
        list(faults, "missed", &truth->group[i], 0);
}

static bool covers(const cursor *c, int64_t tti)
{
    timeline_extent extent = timeline_extent_of(c->source);
    return tti - c->shift >= extent.first_tti && tti - c->shift <= extent.last_tti;
}

int score_logs(timeline *records, timeline *truth, bool overlap, table *faults, score *out)
{
    cursor r = {.source = records}, t = {.source = truth};
    if (align(records, truth, &r.shift) < 0)
        return -ENOMEM;
    if (faults) {
        table_row names = fault_row("", &r.next, 0);
        table_start(faults, &names);
    }
    *out = (score){0};
    timeline_rewind(records);
    timeline_rewind(truth);
    step(&r);
    step(&t);
    while (r.more || t.more) {
        timed_dci key =
            !t.more || (r.more && timeline_compare(&r.next, &t.next) < 0) ? r.next : t.next;
        take_group(&r, &key);
        take_group(&t, &key);
        bool inside = covers(&r, key.tti) && covers(&t, key.tti);
        out->outside += inside ? 0 : r.count + t.count;
        if (inside || !overlap)
            score_group(&r, &t, faults, out);
    }
    return 0;
}
