#include "tests/epdcch/cells.h"

#include <stdio.h>
#include <string.h>

trial epdcch_trial(dcs_epdcch_set first, const dcs_epdcch_set *second)
{
    trial t = trial_default();
    t.sim.config.cell.n_prb = 25;
    t.sim.traffic.modes = 1 << 3 | 1 << 9;
    t.sim.epdcch.share = 0.8;
    t.sim.epdcch.sets[t.sim.epdcch.n_sets++] = first;
    if (second)
        t.sim.epdcch.sets[t.sim.epdcch.n_sets++] = *second;
    t.sim.channel.fading = DCS_SIM_EVA;
    t.sim.channel.doppler_hz = 30;
    t.sim.channel.snr_db = 30;
    t.duration_s = 0.16;
    return t;
}

void give_the_sets(trial *t)
{
    t->receiver.epdcch = DCS_EPDCCH_GIVEN;
    t->receiver.n_epdcch_sets = t->sim.epdcch.n_sets;
    memcpy(t->receiver.epdcch_sets, t->sim.epdcch.sets, sizeof t->receiver.epdcch_sets);
}

bool on_epdcch(const dcs_dci_record *sent)
{
    return sent->channel == DCS_EPDCCH;
}

bool hears_epdcch(const trial *t, double from_s, double missed)
{
    return is_clean(t, (score_filter){.from_s = from_s, .wanted = on_epdcch}, missed);
}

static bool is_of(const dcs_record *record, const dcs_epdcch_set *set)
{
    const dcs_epdcch_set *named = &record->epdcch_set.set;
    return record->type == DCS_RECORD_EPDCCH_SET && named->distributed == set->distributed &&
           named->n_prbs == set->n_prbs && named->n_id == set->n_id &&
           memcmp(named->prbs, set->prbs, (size_t)set->n_prbs * sizeof(int)) == 0;
}

const dcs_record *record_of(const trial *t, const dcs_epdcch_set *set)
{
    for (int i = t->heard.count - 1; i >= 0; i--)
        if (is_of(&t->heard.records[i], set))
            return &t->heard.records[i];
    return NULL;
}

static void show_sets(const trial *t)
{
    for (const dcs_record *record = t->heard.records; record < t->heard.records + t->heard.count;
         record++) {
        const dcs_epdcch_set_record *named = &record->epdcch_set;
        if (record->type != DCS_RECORD_EPDCCH_SET)
            continue;
        printf("%.3f s: set %d%s, identity %d, start %d, %s", record->time, named->number,
               named->active ? "" : " has gone", named->set.n_id, named->start_symbol,
               named->set.distributed ? "distributed" : "localized");
        for (int i = 0; i < named->set.n_prbs; i++)
            printf(" %d", named->set.prbs[i]);
        printf("\n");
    }
}

bool names_the_sets(const trial *t)
{
    const dcs_sim_epdcch_settings *sent = &t->sim.epdcch;
    const dcs_epdcch_set *sets = sent->change_at_ms ? sent->later_sets : sent->sets;
    bool good = true;
    for (int i = 0; i < (sent->change_at_ms ? sent->n_later_sets : sent->n_sets); i++) {
        const dcs_record *record = record_of(t, &sets[i]);
        good &= record && record->epdcch_set.active && record->epdcch_set.number == i &&
                record->epdcch_set.start_symbol == sent->start_symbol &&
                record->epdcch_set.discovered == (t->receiver.epdcch == DCS_EPDCCH_AUTO);
    }
    double time = 0;
    for (const dcs_record *record = t->heard.records; record < t->heard.records + t->heard.count;
         record++) {
        bool known = record->type != DCS_RECORD_EPDCCH_SET;
        for (int i = 0; i < DCS_MAX_EPDCCH_SETS; i++)
            known |= is_of(record, &sent->sets[i]) || is_of(record, &sent->later_sets[i]);
        good &= known && record->time >= time;
        time = record->type == DCS_RECORD_GAP ? time : record->time;
    }
    if (!good) {
        printf("seed %u: these are not the sets that were sent\n", t->sim.seed);
        show_sets(t);
    }
    return good;
}
