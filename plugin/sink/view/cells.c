#include "plugin/sink/view/cells.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#define SHOWN_S 1.5 /* after its last record; `cell` records come each second */

void dcs_tallies_free(dcs_tallies *tallies)
{
    for (int i = 0; i < tallies->count; i++)
        free(tallies->items[i]);
}

static void forget_oldest(dcs_tallies *tallies)
{
    int oldest = 0;
    for (int i = 1; i < tallies->count; i++)
        if (tallies->items[i]->time < tallies->items[oldest]->time)
            oldest = i;
    free(tallies->items[oldest]);
    tallies->count--;
    for (int i = oldest; i < tallies->count; i++)
        tallies->items[i] = tallies->items[i + 1];
}

static dcs_tally *tally_for(dcs_tallies *tallies, const dcs_record *record)
{
    for (int i = 0; i < tallies->count; i++)
        if (dcs_profile_owns(&tallies->items[i]->profile, record))
            return tallies->items[i];
    dcs_tally *tally = calloc(1, sizeof *tally);
    if (!tally)
        return NULL;
    dcs_profile_init(&tally->profile, record);
    if (tallies->count > DCS_MAX_CELLS)
        forget_oldest(tallies);
    int at = tallies->count++;
    for (; at > 0 && dcs_profile_compare(&tallies->items[at - 1]->profile, &tally->profile) > 0;
         at--)
        tallies->items[at] = tallies->items[at - 1];
    return tallies->items[at] = tally;
}

int dcs_tallies_add(dcs_tallies *tallies, const dcs_record *record)
{
    if (record->type == DCS_RECORD_SPECTRUM || record->type == DCS_RECORD_NOTICE)
        return 0;
    dcs_tally *tally = tally_for(tallies, record);
    if (!tally)
        return -ENOMEM;
    tallies->time = fmax(tallies->time, record->time);
    dcs_tally_add(tally, record);
    return 0;
}

int dcs_tallies_shown(const dcs_tallies *tallies, dcs_period span, dcs_tally **shown)
{
    int count = 0;
    dcs_tally *latest = NULL;
    for (int i = 0; i < tallies->count; i++) {
        dcs_tally *tally = tallies->items[i];
        if (tally->profile.has_cell &&
            (span == DCS_PERIOD_WHOLE || tallies->time - tally->time < SHOWN_S))
            shown[count++] = tally;
        if (!latest || tally->time > latest->time)
            latest = tally;
    }
    if (count == 0 && latest)
        shown[count++] = latest;
    return count;
}
