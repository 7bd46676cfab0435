/* The reader against the simulator's scheduler, with every mode and feature mixed in one cell. */
#include "tests/test.h"

#include "decoder/inference/reader.h"
#include "tests/dci/cells.h"
#include "tests/dci/traffic.h"

enum { CELLS = 36, DCIS = 6000, TOTAL = CELLS * DCIS, HOLD_MS = 100 };

typedef struct {
    int wrong;        /* the link, PRBs or MCS, or a size for any reason but the MCS table */
    int unknown;      /* retransmissions without a size */
    int tables[2][2]; /* by the table meant, and the one read */
    int sps[2][2];    /* likewise, by being an activation or release */
} tally;

static void compare(const dcs_dci_record *read, const dcs_dci_record *meant, tally *t)
{
    bool same = read->link == meant->link && read->rnti_type == meant->rnti_type &&
                read->n_blocks == meant->n_blocks;
    same &= (same_prbs(read->prb[0], meant->prb[0]) && same_prbs(read->prb[1], meant->prb[1]));
    bool sized = true;
    for (int i = 0; same && i < read->n_blocks; i++) {
        same = read->blocks[i].mcs == meant->blocks[i].mcs;
        sized &= read->blocks[i].tbs == meant->blocks[i].tbs || read->blocks[i].tbs == DCS_UNKNOWN;
        t->unknown += read->blocks[i].tbs == DCS_UNKNOWN;
    }
    t->wrong += !same || (!sized && !read->qam256 && !meant->qam256);
    t->tables[meant->qam256][read->qam256]++;
    t->sps[meant->sps != DCS_SPS_NONE][read->sps != DCS_SPS_NONE]++;
}

static void run_cell(int i, unsigned features, tally *t)
{
    dcs_sim_settings settings = dcs_sim_settings_default();
    settings.seed = 100 + i;
    settings.config = nth_cell(i < 18 ? 18 * (i % 6) + i : N_CELLS - 36 + i);
    settings.config.special_config = 7;
    settings.config.pusch =
        (dcs_pusch_config){.known = true, .n_sb = 1 + i % 2, .intra_subframe = i % 3, .offset = 2};
    settings.traffic.modes = settings.config.cell.ports == 1 ? 0x782 : 0x7fc;
    settings.traffic.features = features;
    assert_null(dcs_sim_settings_check(&settings));
    sent_dci *sent = schedule_dcis(&settings, DCIS);
    dcs_reader *reader = dcs_reader_create(&settings.config);
    assert_true(sent && reader);
    for (int read = 0, observed = 0; read < DCIS; read++) {
        for (; observed < DCIS && sent[observed].tti <= sent[read].tti + HOLD_MS; observed++)
            dcs_reader_observe(reader, &sent[observed].decoded, sent[observed].tti);
        dcs_dci_record record;
        dcs_reader_read(reader, &sent[read].decoded, sent[read].tti, &record);
        compare(&record, &sent[read].meant, t);
    }
    dcs_reader_destroy(reader);
    free(sent);
}

static tally run_cells(unsigned features)
{
    tally t = {0};
    for (int i = 0; i < CELLS; i++) {
        run_cell(i, features, &t);
    }
    print_message("%d DCIs: %d wrong, %d sizes unknown. 256QAM: %d found, %d missed, %d false. "
                  "SPS: %d found, %d missed, %d false\n",
                  TOTAL, t.wrong, t.unknown, t.tables[1][1], t.tables[1][0], t.tables[0][1],
                  t.sps[1][1], t.sps[1][0], t.sps[0][1]);
    return t;
}

TEST(every_mode_and_option_is_learned)
{
    tally t = run_cells(DCS_SIM_ALL_FEATURES & ~DCS_SIM_QAM256);
    assert_in_range(t.wrong, 0, TOTAL / 250);
    assert_in_range(t.unknown + t.tables[0][1] + t.sps[0][1], 0, TOTAL / 500);
    assert_true(t.sps[1][1] > t.sps[1][0]);
}

TEST(the_256qam_table_is_found_where_the_grants_show_it)
{
    tally t = run_cells(DCS_SIM_QAM256);
    assert_in_range(t.wrong, 0, TOTAL / 2000);
    assert_in_range(t.tables[0][1], 0, t.tables[1][1] / 20);
    assert_true(t.tables[1][1] > t.tables[1][0] / 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_mode_and_option_is_learned),
        cmocka_unit_test(the_256qam_table_is_found_where_the_grants_show_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
