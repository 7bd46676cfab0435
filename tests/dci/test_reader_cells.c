/* The reader and the reporter against the simulator's scheduler, with every mode and feature mixed
 * in one cell. No signal is made, so the MCS table shows only in the grants. */
#include "tests/test.h"

#include <string.h>

#include "decoder/traffic/reporter.h"
#include "tests/dci/cells.h"
#include "tests/dci/traffic.h"
#include "tests/receiver/score.h"

enum { CELLS = 36, DCIS = 6000, TOTAL = CELLS * DCIS, HOLD_MS = 100 };

typedef struct {
    const sent_dci *next; /* whose record is due */
    int unflagged;        /* some field differs, and no guess covers it */
    int unflagged_sizes;  /* only a size does */
    int wrong_grants;     /* the link, the PRBs or an MCS, flagged or not */
    int format_guesses;
    int table_guesses;
    int sps[2][2]; /* by being an activation or release: as meant, and as read */
} tally;

static unsigned guesses_that_cover(const char *difference)
{
    if (!strcmp(difference, "prb"))
        return DCS_GUESS_FORMAT | DCS_GUESS_PRB;
    return DCS_GUESS_FORMAT | (strcmp(difference, "tbs") ? 0 : DCS_GUESS_TABLE);
}

static bool same_grant(const dcs_dci_record *read, const dcs_dci_record *meant)
{
    bool same = read->link == meant->link && read->n_blocks == meant->n_blocks &&
                same_prbs(read->prb[0], meant->prb[0]) && same_prbs(read->prb[1], meant->prb[1]);
    for (int i = 0; same && i < read->n_blocks; i++)
        same = read->blocks[i].mcs == meant->blocks[i].mcs;
    return same;
}

static void compare(void *context, const dcs_record *record)
{
    tally *t = context;
    if (record->type != DCS_RECORD_DCI)
        return;
    const dcs_dci_record *read = &record->dci;
    const dcs_dci_record *meant = &t->next++->meant;
    assert_int_equal(read->payload, meant->payload);
    const char *difference = dci_difference(meant, read);
    if (difference && !(read->guesses & guesses_that_cover(difference)))
        ++*(strcmp(difference, "tbs") ? &t->unflagged : &t->unflagged_sizes);
    t->wrong_grants += !same_grant(read, meant);
    t->format_guesses += (read->guesses & DCS_GUESS_FORMAT) != 0;
    t->table_guesses += (read->guesses & DCS_GUESS_TABLE) != 0;
    t->sps[meant->sps != DCS_SPS_NONE][read->sps != DCS_SPS_NONE]++;
}

/* Takes the DCIs of the subframe `tti` from `*next` on. */
static int take_subframe(const sent_dci **next, const sent_dci *end, int64_t tti,
                         dcs_decoded_dci dcis[DCS_SIM_MAX_DCIS])
{
    int count = 0;
    for (; *next < end && (*next)->tti == tti; ++*next)
        dcis[count++] = (*next)->decoded;
    return count;
}

static void receive(const dcs_cell_config *config, const sent_dci *sent, tally *t)
{
    dcs_reader *reader = dcs_reader_create(config);
    assert_non_null(reader);
    dcs_reporter *reporter = dcs_reporter_create(reader, compare, t);
    assert_non_null(reporter);
    const sent_dci *found = sent;
    const sent_dci *held = t->next = sent;
    for (int64_t tti = 0; held < sent + DCIS; tti++) {
        dcs_decoded_dci dcis[DCS_SIM_MAX_DCIS];
        int count = take_subframe(&found, sent + DCIS, tti, dcis);
        for (int i = 0; i < count; i++)
            dcs_reader_observe(reader, &dcis[i], tti);
        dcs_reporter_observe(reporter, NULL, tti, count ? found[-1].meant.cfi : 1, dcis, count);
        const int64_t then = tti - HOLD_MS;
        if (then < 0 || !dcs_downlink_symbols(config, (int)(then % 10)))
            continue;
        dcs_settled_subframe settled = {
            .tti = then,
            .subframe = {.sfn = (int)(then / 10 % 1024), .subframe = (int)(then % 10), .cfi = 1},
            .dcis = dcis,
            .n_dcis = take_subframe(&held, sent + DCIS, then, dcis)};
        dcs_reporter_report(reporter, &settled, NULL);
    }
    dcs_reporter_destroy(reporter);
    dcs_reader_destroy(reader);
}

static tally run_cells(unsigned features, bool usual_modes)
{
    tally t = {0};
    for (int i = 0; i < CELLS; i++) {
        dcs_sim_settings settings = dcs_sim_settings_default();
        settings.seed = 100 + i;
        settings.config = nth_cell(i < 18 ? 18 * (i % 6) + i : N_CELLS - 36 + i);
        settings.config.special_config = 7;
        settings.config.pusch = (dcs_pusch_config){.known = true,
                                                   .n_sb = 1 + i % 2,
                                                   .intra_subframe = i % 3,
                                                   .offset = 2,
                                                   .enable_64qam = i % 4 != 0};
        if (settings.config.cell.ports == 1)
            settings.traffic.modes = usual_modes ? 0x2 : 0x782;
        else
            settings.traffic.modes = usual_modes ? 0x1c : 0x7fc;
        settings.traffic.features = features;
        assert_null(dcs_sim_settings_check(&settings));
        sent_dci *sent = schedule_dcis(&settings, DCIS);
        assert_non_null(sent);
        receive(&settings.config, sent, &t);
        free(sent);
    }
    print_message("%d DCIs: %d misread and %d missized without a guess, %d wrong grants; guesses: "
                  "%d format, %d table. "
                  "SPS: %d found, %d missed, %d false\n",
                  TOTAL, t.unflagged, t.unflagged_sizes, t.wrong_grants, t.format_guesses,
                  t.table_guesses, t.sps[1][1], t.sps[1][0], t.sps[0][1]);
    return t;
}

TEST(with_every_feature_a_misreading_is_flagged)
{
    tally t = run_cells(DCS_SIM_ALL_FEATURES, false);
    assert_in_range(t.unflagged + t.unflagged_sizes, 0, TOTAL / 1500);
    assert_in_range(t.wrong_grants, 0, TOTAL / 300);
    assert_in_range(t.format_guesses, 0, TOTAL / 5);
    assert_in_range(t.table_guesses, 0, TOTAL * 2 / 5);
    assert_in_range(t.sps[1][0], 0, t.sps[1][1] / 8);
    assert_int_equal(t.sps[0][1], 0);
}

TEST(an_ordinary_cell_needs_few_guesses)
{
    tally t = run_cells(dcs_sim_settings_default().traffic.features, true);
    assert_in_range(t.unflagged + t.unflagged_sizes, 0, TOTAL / 20000);
    assert_in_range(t.wrong_grants, 0, TOTAL / 1000);
    assert_in_range(t.format_guesses, 0, TOTAL / 12);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_every_feature_a_misreading_is_flagged),
        cmocka_unit_test(an_ordinary_cell_needs_few_guesses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
