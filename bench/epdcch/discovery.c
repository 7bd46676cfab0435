/* Discovery on random cells: what it finds, against the same receiver given the sets. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "decoder/lte/bitset.h"
#include "sim/random.h"
#include "tests/receiver/score.h"

#define DURATION_S 0.5
#define SETTLED_S 0.2

static dcs_epdcch_set random_set(dcs_random *random, int n_prb, int n_id)
{
    dcs_epdcch_set set = {.distributed = dcs_random_chance(random, 0.5), .n_id = n_id};
    const int size = 2 << dcs_random_below(random, n_prb < 25 ? 2 : 3);
    dcs_bitset members = {{0}};
    while (dcs_bitset_count(members) < size)
        dcs_bitset_add(&members, dcs_random_below(random, n_prb));
    for (int prb = 0; prb < n_prb; prb++)
        if (dcs_bitset_has(members, prb))
            set.prbs[set.n_prbs++] = prb;
    return set;
}

static trial random_trial(uint32_t seed, double snr_db)
{
    static const int bandwidths[] = {6, 15, 25, 25, 50, 50, 75, 100};
    dcs_random random = dcs_random_seeded(seed, DCS_STREAM_EPDCCH);
    trial t = trial_default();
    t.duration_s = DURATION_S;
    t.sim.seed = seed;
    dcs_cell *cell = &t.sim.config.cell;
    cell->pci = dcs_random_below(&random, 504);
    cell->n_prb = bandwidths[dcs_random_below(&random, DCS_COUNT(bandwidths))];
    cell->ports = 1 << dcs_random_below(&random, 3);
    cell->extended_cp = dcs_random_chance(&random, 0.15);
    cell->duplex = cell->n_prb > 6 && dcs_random_chance(&random, 0.25) ? DCS_TDD : DCS_FDD;
    t.sim.config.special_config = dcs_random_below(&random, dcs_special_configs(cell));
    t.sim.traffic.modes = 1 << 9 | 1 << 10 | (cell->ports > 1 ? 1 << 3 : 1 << 1);
    t.sim.traffic.users = dcs_random_between(&random, 4, 30);
    t.sim.channel.fading = (dcs_sim_fading)dcs_random_between(&random, DCS_SIM_EPA, DCS_SIM_ETU);
    t.sim.channel.doppler_hz = dcs_random_between(&random, 5, 100);
    t.sim.channel.snr_db = snr_db;

    dcs_sim_epdcch_settings *epdcch = &t.sim.epdcch;
    epdcch->share = 0.7;
    epdcch->n_sets = dcs_random_between(&random, 1, 2);
    for (int i = 0; i < epdcch->n_sets; i++)
        epdcch->sets[i] = random_set(
            &random, cell->n_prb,
            dcs_random_chance(&random, 0.5) ? cell->pci : dcs_random_below(&random, 504));
    if (dcs_random_chance(&random, 0.3))
        epdcch->start_symbol = dcs_control_symbols(cell, dcs_random_between(&random, 2, 3));
    if (dcs_random_chance(&random, 0.4)) {
        epdcch->csi_rs_period = 5 << dcs_random_below(&random, 3);
        epdcch->csi_rs_offset = dcs_random_below(&random, 5);
        epdcch->csi_rs_ports = 2 << dcs_random_below(&random, 3);
        epdcch->csi_rs_config = dcs_random_below(&random, 4);
        epdcch->zero_power = 0x8000 >> dcs_random_below(&random, 8);
    }
    return t;
}

static bool on_epdcch(const dcs_dci_record *sent)
{
    return sent->channel == DCS_EPDCCH;
}

typedef struct {
    score early;
    score settled;
    int sets;
    int named;
    int wrong; /* records of a set that was not sent */
} tally;

static void add_score(score *sum, score s)
{
    sum->sent += s.sent;
    sum->found += s.found;
    sum->invented += s.invented;
    sum->misplaced += s.misplaced;
}

static void count_sets(const trial *t, tally *sum)
{
    const dcs_sim_epdcch_settings *sent = &t->sim.epdcch;
    bool named[DCS_MAX_EPDCCH_SETS] = {false};
    for (const dcs_record *r = t->heard.records; r < t->heard.records + t->heard.count; r++) {
        if (r->type != DCS_RECORD_EPDCCH_SET)
            continue;
        const dcs_epdcch_set *set = &r->epdcch_set.set;
        bool known = false;
        for (int i = 0; i < sent->n_sets; i++) {
            const dcs_epdcch_set *own = &sent->sets[i];
            if (set->distributed != own->distributed || set->n_id != own->n_id ||
                set->n_prbs != own->n_prbs ||
                memcmp(set->prbs, own->prbs, (size_t)own->n_prbs * sizeof(int)) != 0)
                continue;
            known = true;
            named[i] = r->epdcch_set.active;
        }
        sum->wrong += !known;
    }
    bool used[DCS_MAX_EPDCCH_SETS] = {false};
    for (const dcs_record *r = t->truth.records; r < t->truth.records + t->truth.count; r++)
        if (r->type == DCS_RECORD_DCI && on_epdcch(&r->dci))
            used[r->dci.epdcch_set] = true;
    sum->sets += used[0] + used[1];
    sum->named += (named[0] && used[0]) + (named[1] && used[1]);
}

/* Adds the trial to each of two tallies. */
static void run(trial t, bool given, tally *one, tally *all)
{
    t.receiver.epdcch = given ? DCS_EPDCCH_GIVEN : DCS_EPDCCH_AUTO;
    t.receiver.n_epdcch_sets = t.sim.epdcch.n_sets;
    memcpy(t.receiver.epdcch_sets, t.sim.epdcch.sets, sizeof t.receiver.epdcch_sets);
    trial_run(&t);
    for (int i = 0; i < 2; i++) {
        tally *sum = i ? all : one;
        add_score(&sum->early,
                  trial_score(&t, (score_filter){.to_s = SETTLED_S, .wanted = on_epdcch}));
        add_score(&sum->settled,
                  trial_score(&t, (score_filter){.from_s = SETTLED_S, .wanted = on_epdcch}));
        count_sets(&t, sum);
    }
    trial_free(&t);
}

static void print(const char *name, const tally sums[2])
{
    const tally *blind = &sums[0], *given = &sums[1];
    printf("%-30s %3d/%-3d %5d %6d %6.1f %6.1f %6.1f %6.1f %4d/%-4d %4d/%-4d\n", name, blind->named,
           blind->sets, blind->wrong, blind->early.sent + blind->settled.sent,
           100.0 * blind->early.found / dcs_max(blind->early.sent, 1),
           100.0 * given->early.found / dcs_max(given->early.sent, 1),
           100.0 * blind->settled.found / dcs_max(blind->settled.sent, 1),
           100.0 * given->settled.found / dcs_max(given->settled.sent, 1),
           blind->early.misplaced + blind->settled.misplaced,
           given->early.misplaced + given->settled.misplaced,
           blind->early.invented + blind->settled.invented,
           given->early.invented + given->settled.invented);
    fflush(stdout);
}

static void describe(const trial *t, char *name, size_t size)
{
    const dcs_cell *cell = &t->sim.config.cell;
    const dcs_sim_epdcch_settings *epdcch = &t->sim.epdcch;
    int length = snprintf(name, size, "%u: %d PRBs%s%s%s", t->sim.seed, cell->n_prb,
                          cell->duplex == DCS_TDD ? " TDD" : "", cell->extended_cp ? " ext" : "",
                          epdcch->csi_rs_period ? " CSI" : "");
    for (int i = 0; i < epdcch->n_sets; i++)
        length += snprintf(name + length, size - (size_t)length, "%c%c%d",
                           i && epdcch->sets[0].n_id == epdcch->sets[1].n_id ? '=' : ' ',
                           epdcch->sets[i].distributed ? 'D' : 'L', epdcch->sets[i].n_prbs);
}

int main(int argc, char **argv)
{
    const long cells = argc > 1 ? strtol(argv[1], NULL, 10) : 40;
    const double snr_db = argc > 2 ? strtod(argv[2], NULL) : 20;
    const long first = argc > 3 ? strtol(argv[3], NULL, 10) : 1;
    if (argc > 4 || cells < 1 || cells > 100000 || !(snr_db >= -20 && snr_db <= 100) || first < 0) {
        fprintf(stderr, "usage: %s [CELLS [SNR_DB [FIRST_SEED]]]\n", argv[0]);
        return 2;
    }
    printf("Each pair is blind, then given the sets. L and D: localized and distributed; "
           "=: with one identity.\n%-30s %7s %5s %6s %13s %13s %9s %9s\n",
           "seed: cell", "named", "wrong", "DCIs", "% to 200 ms", "% after", "misplaced",
           "invented");
    tally all[2] = {{.sets = 0}};
    for (long i = 0; i < cells; i++) {
        const trial t = random_trial((uint32_t)(first + i), snr_db);
        tally one[2] = {{.sets = 0}};
        for (int given = 0; given < 2; given++)
            run(t, given, &one[given], &all[given]);
        char name[64];
        describe(&t, name, sizeof name);
        print(name, one);
    }
    print("all", all);
    return 0;
}
