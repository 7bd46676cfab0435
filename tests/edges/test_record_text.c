/* Records as JSON, as FALCON's trace, and as the table. */
#include "tests/test.h"

#include <errno.h>
#include <jansson.h>
#include <limits.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>

#include "plugin/records/names.h"
#include "plugin/sink/json.h"
#include "plugin/sink/sink.h"
#include "plugin/sink/text/numbers.h"
#include "tests/edges/fixtures.h"

static void assert_json_has(const dcs_record *record, const char *part)
{
    char text[DCS_JSON_MAX + 1];
    text[dcs_record_json(record, -1, text)] = '\0';
    json_t *parsed = json_loads(text, JSON_REJECT_DUPLICATES, NULL);
    if (!parsed || !strstr(text, part))
        fail_msg("%s is broken, or lacks %s", text, part);
    json_decref(parsed);
}

TEST(a_dci_reads_as_documented)
{
    dcs_record record = example_dci();
    assert_json_has(
        &record, "{\"v\":1,\"type\":\"dci\",\"pci\":212,\"time\":0.001,\"sfn\":148,\"subframe\":1,"
                 "\"rnti\":6760,\"rnti_type\":\"c\",\"channel\":\"pdcch\",\"level\":2,\"cce\":16,"
                 "\"format\":\"2A\",\"bits\":41,\"hex\":\"200036201000\",\"link\":\"dl\","
                 "\"alloc\":\"type0\",\"prb\":[[3,4,5],[3,4,5]],\"mcs\":[4,2],\"tbs\":[208,144],"
                 "\"harq\":3,\"ndi\":[0,0],\"rv\":[0,0],\"confidence\":0.9999}");
}

TEST(unknown_values_are_null_or_absent)
{
    dcs_record record = example_dci();
    record.dci.blocks[1].tbs = DCS_UNKNOWN;
    record.dci.blocks[1].retransmission = true;
    record.dci.prb[1] = (dcs_bitset){{1ULL << 63 | 1 << 9, 1ULL << 35}};
    record.dci.guesses = DCS_GUESS_FORMAT | DCS_GUESS_PRB;
    record.utc = 1700000000.000125;
    assert_json_has(&record, "\"tbs\":[208,null]");
    assert_json_has(&record, "\"retx\":[false,true]");
    assert_json_has(&record, "[[3,4,5],[9,63,99]]");
    assert_json_has(&record, "\"guess\":[\"format\",\"prb\"]");
    assert_json_has(&record, "\"utc\":1700000000.000125,");
    record.dci.format = DCS_FORMAT_UNKNOWN;
    assert_json_has(&record, "\"format\":null,\"bits\":41,\"hex\":\"200036201000\",\"confidence\"");
    record = (dcs_record){.type = DCS_RECORD_STATUS,
                          .pci = DCS_UNKNOWN,
                          .utc = NAN,
                          .status = {.snr_db = NAN, .level_dbfs = -INFINITY}};
    assert_json_has(&record, "\"pci\":null,\"time\":0,\"locked\":false,\"snr_db\":null");
    assert_json_has(&record, "\"level_dbfs\":null,\"clipping\":0,\"prb_power_db\":[]");
}

TEST(the_longest_records_fit_and_parse)
{
    dcs_record status = {.type = DCS_RECORD_STATUS, .status.n_prb = INT_MAX};
    for (int i = 0; i < DCS_MAX_PRB; i++)
        status.status.prb_power_db[i] = -9.9e11F;
    assert_json_has(&status, "\"effort\":0}");
    dcs_record dci = example_dci();
    dci.dci.channel = DCS_EPDCCH;
    dci.dci.prb[0] = dci.dci.epdcch_prbs = (dcs_bitset){{~0ULL, ~0ULL}};
    dci.dci.prb[1] = (dcs_bitset){{~1ULL, ~0ULL}};
    assert_json_has(&dci, ",99,100,");
    dcs_record sib1 = {.type = DCS_RECORD_SIB1, .sib1.n_plmns = 99};
    memset(sib1.sib1.plmns, '"', sizeof sib1.sib1.plmns);
    assert_json_has(&sib1, "\"plmn\":\"????????\"");
    for (int type = DCS_RECORD_CELL; type < DCS_RECORD_TYPES; type++)
        if (type != DCS_RECORD_BLOCK && type != DCS_RECORD_NOTICE)
            assert_json_has(&(dcs_record){.type = type}, "{\"v\":1,");
}

TEST(numbers_agree_with_the_c_library)
{
    unsigned short seed[3] = {1, 2, 3};
    for (int i = 0; i < 20000; i++) {
        double value = (erand48(seed) - 0.5) * pow(10, i % 14 - 4);
        int places = i / 14 % 7;
        char ours[64];
        char theirs[64];
        *dcs_put_real(ours, value, places) = '\0';
        assert_true(fabs(strtod(ours, NULL) - value) <=
                    0.5 * pow(10, -places) + fabs(value) * 3e-16);
        assert_string_not_equal(ours, "-0");
        *dcs_put_int(ours, (int64_t)(value * 1e9)) = '\0';
        snprintf(theirs, sizeof theirs, "%lld", (long long)(value * 1e9));
        assert_string_equal(ours, theirs);
    }
}

typedef int sink_creator(dcs_sink **, int, const char *, dcs_error *);

static void render(sink_creator *create, const dcs_record *records, int count, char text[4096])
{
    int fd = memfd_create("records", 0);
    dcs_sink *sink = NULL;
    dcs_error error;
    assert_int_equal(create(&sink, fd, "memory", &error), 0);
    for (int i = 0; i < count; i++)
        assert_int_equal(sink->write(sink, &records[i], &error), 0);
    assert_int_equal(sink->close(sink, &error), 0);
    memset(text, 0, 4096);
    assert_true(pread(fd, text, 4095, 0) > 0);
    close(fd);
}

TEST(falcon_lines_put_the_downlink_first)
{
    dcs_record records[] = {
        example_dci(), example_dci(), example_dci(), {.type = DCS_RECORD_SUBFRAME}};
    dcs_dci_record *up = &records[0].dci;
    up->format = DCS_FORMAT_0;
    up->link = DCS_LINK_UL;
    up->n_blocks = 1;
    up->blocks[0] = (dcs_transport_block){.mcs = 29, .tbs = 500, .ndi = 1};
    records[2].dci.format = DCS_FORMAT_3;
    records[2].dci.n_blocks = 0;
    char text[4096];
    render(dcs_falcon_sink_create, records, 4, text);
    assert_string_equal(
        text,
        "0."
        "001000\t0148\t1\t6760\t1\t4\t3\t352\t208\t144\t8\t0\t0\t3\t16\t1\t2\t9\t41\t200036201000\n"
        "0.001000\t0148\t1\t6760\t0\t29\t3\t0\t-1\t-1\t0\t1\t-"
        "1\t1\t16\t1\t2\t9\t41\t200036201000\n");
}

TEST(the_table_sums_loads_and_ranks_users_beyond_its_room)
{
    enum { SUBFRAMES = 2000 };
    static dcs_record records[1 + 2 * SUBFRAMES];
    records[0] = (dcs_record){.pci = 212, .cell.cell = {.pci = 212, .n_prb = 50, .ports = 2}};
    for (int i = 0; i < SUBFRAMES; i++) {
        dcs_record *pair = &records[1 + 2 * i];
        pair[0] = example_dci();
        pair[0].dci.rnti = i % 4 ? 100 + i : 6760;
        pair[1] = (dcs_record){.type = DCS_RECORD_SUBFRAME,
                               .pci = 212,
                               .subframe = {.n_cce = 20, .dl_prbs = 3, .dl_bits = 352}};
        pair[0].time = pair[1].time = i * 1e-3;
    }
    char text[4096];
    render(dcs_table_sink_create, records, 1 + 2 * SUBFRAMES, text);
    assert_non_null(strstr(text, "   6 %    0.35 Mbit/s"));
    assert_non_null(strstr(text, "  10 %    1000 DCIs/s"));
    assert_non_null(strstr(text, "1501 seen"));
    assert_non_null(strstr(text, "Format\n 6760 0x1a68"));
    assert_null(strchr(text, '\033'));
}

TEST(the_table_gives_each_of_several_cells_a_row)
{
    dcs_record records[6];
    for (int i = 0; i < 2; i++) {
        dcs_record *own = &records[3 * i];
        own[0] = (dcs_record){.pci = 212, .cell.cell = {.pci = 212, .n_prb = 50}};
        own[1] = example_dci();
        own[2] = (dcs_record){.type = DCS_RECORD_SUBFRAME,
                              .pci = 212,
                              .subframe = {.dl_prbs = 10 + 10 * i, .implicit_ul_prbs = 5}};
        own[0].offset_khz = own[1].offset_khz = own[2].offset_khz = -7500 * i;
    }
    char text[4096];
    render(dcs_table_sink_create, records, 6, text);
    assert_non_null(strstr(text, "2 cells on 2 carriers"));
    assert_non_null(strstr(text, "Users\n   -7.5 212"));
    assert_non_null(strstr(text, " 40 %   0.00   10 %   0.00     1\n   +0.0 212"));
    assert_non_null(strstr(text, " 20 %   0.00   10 %"));
}

static bool always(void)
{
    return true;
}

TEST(a_pipe_that_is_closed_or_never_read_ends_the_writing)
{
    signal(SIGPIPE, SIG_IGN);
    for (int closed = 0; closed < 2; closed++) {
        int ends[2];
        assert_int_equal(pipe(ends), 0);
        if (closed)
            close(ends[0]);
        dcs_sink *sink = NULL;
        dcs_error error;
        dcs_record record = example_dci();
        int result = dcs_jsonl_sink_create(&sink, ends[1], "the pipe", &error);
        dcs_text_sink_set_cancel(sink, always);
        while (result == 0)
            result = sink->write(sink, &record, &error);
        assert_int_equal(result, closed ? -EPIPE : -ECANCELED);
        sink->close(sink, &error);
        close(ends[1]);
        if (!closed)
            close(ends[0]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_dci_reads_as_documented),
        cmocka_unit_test(unknown_values_are_null_or_absent),
        cmocka_unit_test(the_longest_records_fit_and_parse),
        cmocka_unit_test(numbers_agree_with_the_c_library),
        cmocka_unit_test(falcon_lines_put_the_downlink_first),
        cmocka_unit_test(the_table_sums_loads_and_ranks_users_beyond_its_room),
        cmocka_unit_test(the_table_gives_each_of_several_cells_a_row),
        cmocka_unit_test(a_pipe_that_is_closed_or_never_read_ends_the_writing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
