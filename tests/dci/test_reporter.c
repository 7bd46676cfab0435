/* The order and the totals of the reporter's records. */
#include "tests/test.h"

#include "decoder/dci/grant.h"
#include "decoder/traffic/reporter.h"
#include "decoder/users/rnti_index.h"
#include "tests/dci/cells.h"

#define F(name) [DCS_FIELD_##name]

typedef struct {
    dcs_cell_config config;
    dcs_reader *reader;
    dcs_reporter *reporter;
    int count;
    dcs_record records[16]; /* the latest subframe's first */
    int events[3];
} bench;

static void keep(void *context, const dcs_record *record)
{
    bench *b = context;
    if (b->count < 16)
        b->records[b->count++] = *record;
    if (record->type == DCS_RECORD_USER)
        b->events[record->user.event]++;
}

static void open_bench(bench *b)
{
    *b = (bench){.config = cell_of(DCS_FDD, 50, 2)};
    b->reader = dcs_reader_create(&b->config);
    b->reporter = dcs_reporter_create(b->reader, keep, b);
    assert_non_null(b->reporter);
}

static void close_bench(bench *b)
{
    dcs_reporter_destroy(b->reporter);
    dcs_reader_destroy(b->reader);
}

static dcs_decoded_dci make(const bench *b, dcs_format format, int rnti, const int *fields)
{
    dcs_dci_layout layout = dcs_dci_layout_of(&b->config, format, DCS_PDCCH,
                                              fields[DCS_FIELD_CARRIER] ? DCS_OPTION_CARRIER : 0);
    dcs_decoded_dci word = word_of(&layout, rnti, fields);
    word.user_space = 1 << fields[DCS_FIELD_CARRIER];
    return word;
}

static void settle(bench *b, int64_t tti, const dcs_decoded_dci *words, int n_dcis,
                   const dcs_random_access *access)
{
    b->count = 0;
    dcs_reporter_subframe(
        b->reporter,
        &(dcs_settled_subframe){
            .time = (double)tti / 1000,
            .tti = tti,
            .subframe = {.subframe = (int)(tti % 10), .cfi = 2, .unexplained = PRBS(3, 4)},
            .dcis = words,
            .n_dcis = n_dcis,
            .accesses = access,
            .n_accesses = access != NULL});
}

TEST(a_subframe_sums_its_grants)
{
    bench b;
    open_bench(&b);
    const dcs_decoded_dci words[] = {
        make(&b, DCS_FORMAT_1A, 0xffff, FIELDS(F(ALLOC) = 150, F(MCS) = 3, F(TPC) = 1)),
        make(&b, DCS_FORMAT_1, 500, FIELDS(F(ALLOC) = 2, F(MCS) = 12)),
        make(&b, DCS_FORMAT_0, 500, FIELDS(F(ALLOC) = 50, F(MCS) = 7)),
        make(&b, DCS_FORMAT_1, 501, FIELDS(F(CARRIER) = 1, F(ALLOC) = 0xf0, F(MCS) = 12)),
        make(&b, DCS_FORMAT_0, 501, FIELDS(F(ALLOC) = 2000)),
    };
    settle(&b, 20, words, 5, NULL);
    assert_int_equal(b.count, 8);
    for (int i = 0; i < 8; i++)
        assert_int_equal(b.records[i].type, i == 7             ? DCS_RECORD_SUBFRAME
                                            : i == 1 || i == 4 ? DCS_RECORD_USER
                                                               : DCS_RECORD_DCI);
    assert_int_equal(b.records[3].dci.sightings, 2);
    assert_int_equal(b.records[3].dci.cfi, 2);
    assert_int_equal(b.records[5].dci.carrier, 1);
    assert_int_equal(b.records[6].dci.format, DCS_FORMAT_UNKNOWN);
    assert_int_equal(b.records[6].dci.payload, words[4].payload);
    const dcs_subframe_record *subframe = &b.records[7].subframe;
    assert_int_equal(subframe->n_dci, 5);
    assert_int_equal(subframe->dl_prbs, 4 + 3);
    assert_int_equal(subframe->dl_bits, 176 + 584);
    assert_int_equal(subframe->ul_prbs, 2);
    assert_int_equal(subframe->ul_bits, 224);
    assert_int_equal(subframe->cce_unexplained, 2);
    close_bench(&b);
}

TEST(a_user_arrives_by_random_access_and_idles_with_its_totals)
{
    bench b;
    open_bench(&b);
    settle(&b, 1, NULL, 0, &(dcs_random_access){500, 12, dcs_grant_pack_rar(100, 0, 3)});
    assert_int_equal(b.records[0].user.event, DCS_USER_RANDOM_ACCESS);
    assert_int_equal(b.records[0].user.timing_advance, 12);
    assert_same_prbs(b.records[0].user.grant_prb[0], PRBS(0, 1, 2));
    const dcs_decoded_dci words[] = {
        make(&b, DCS_FORMAT_1, 500, FIELDS(F(ALLOC) = 2, F(MCS) = 12)),
        make(&b, DCS_FORMAT_1, 500, FIELDS(F(ALLOC) = 2, F(MCS) = 30))};
    int64_t tti = 2;
    for (; !b.events[DCS_USER_IDLE]; tti++)
        settle(&b, tti, &words[tti == 28], tti == 20 || tti == 28, NULL);
    assert_int_equal(tti, 10030);
    assert_int_equal(b.events[DCS_USER_FIRST_SEEN], 0);
    const dcs_user_record *user = &b.records[0].user;
    assert_float_equal(user->first_time, 0.001, 1e-6);
    assert_float_equal(user->last_time, 0.028, 1e-6);
    assert_int_equal(user->dl_grants, 2);
    assert_int_equal(user->dl_bits, 2 * 584);
    assert_int_equal(user->retransmissions, 1);
    close_bench(&b);
}

TEST(no_size_is_carried_across_lost_subframes)
{
    bench b;
    open_bench(&b);
    dcs_decoded_dci word = make(&b, DCS_FORMAT_1, 500, FIELDS(F(ALLOC) = 2, F(MCS) = 12));
    settle(&b, 1, &word, 1, NULL);
    word = make(&b, DCS_FORMAT_1, 500, FIELDS(F(ALLOC) = 2, F(MCS) = 30));
    settle(&b, 41, &word, 1, NULL);
    assert_int_equal(b.records[0].dci.blocks[0].tbs, DCS_UNKNOWN);
    close_bench(&b);
}

TEST(more_users_than_slots_each_come_and_go_once)
{
    bench b;
    open_bench(&b);
    int users = 3 * DCS_RNTI_SLOTS;
    for (int i = 0; i < users; i++) {
        const dcs_decoded_dci words[] = {make(&b, DCS_FORMAT_0, 100 + i, FIELDS(F(MCS) = 7)),
                                         make(&b, DCS_FORMAT_0, 99, FIELDS(F(MCS) = 7))};
        settle(&b, i, words, 2, NULL);
    }
    assert_in_range(b.records[b.count - 2].dci.sightings, 500, 1000);
    dcs_reporter_finish(b.reporter, 7);
    assert_int_equal(b.events[DCS_USER_FIRST_SEEN], users + 1);
    assert_int_equal(b.events[DCS_USER_IDLE], users + 1);
    close_bench(&b);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_subframe_sums_its_grants),
        cmocka_unit_test(a_user_arrives_by_random_access_and_idles_with_its_totals),
        cmocka_unit_test(no_size_is_carried_across_lost_subframes),
        cmocka_unit_test(more_users_than_slots_each_come_and_go_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
