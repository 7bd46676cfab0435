#include "plugin/records/rnti_count.h"

#include <math.h>

/* An active RNTI's mark is FIRST_SLOT plus the slot in which it was last seen. */
enum { NEVER_SEEN, INACTIVE, FIRST_SLOT };

static void take_step(dcs_rnti_count *count)
{
    count->slot = (count->slot + 1) % DCS_RNTI_STEPS;
    if (count->last_seen_in[count->slot] == 0)
        return;
    count->active -= count->last_seen_in[count->slot];
    count->last_seen_in[count->slot] = 0;
    const uint8_t expired = (uint8_t)(FIRST_SLOT + count->slot);
    for (int rnti = 0; rnti <= UINT16_MAX; rnti++)
        count->marks[rnti] = count->marks[rnti] == expired ? INACTIVE : count->marks[rnti];
}

static void advance(dcs_rnti_count *count, double time)
{
    /* Records are out of order by less than a second. A longer step back is a new run. */
    const double ahead = time * DCS_RNTI_STEPS - count->step;
    if (!(ahead >= 1 || ahead < -DCS_RNTI_STEPS))
        return;
    for (int i = 1; i <= DCS_RNTI_STEPS && i <= fabs(ahead); i++)
        take_step(count);
    count->step = floor(time * DCS_RNTI_STEPS);
}

void dcs_rnti_count_add(dcs_rnti_count *count, const dcs_record *record)
{
    advance(count, record->time);
    if (record->type != DCS_RECORD_DCI || record->dci.rnti_type != DCS_RNTI_C)
        return;
    uint8_t *mark = &count->marks[(uint16_t)record->dci.rnti];
    count->seen += *mark == NEVER_SEEN;
    if (*mark >= FIRST_SLOT)
        count->last_seen_in[*mark - FIRST_SLOT]--;
    else
        count->active++;
    count->last_seen_in[count->slot]++;
    *mark = (uint8_t)(FIRST_SLOT + count->slot);
}
