#include "tests/test.h"

#include <errno.h>
#include <string.h>

#include "decoder/broadcast/messages/messages.h"
#include "decoder/broadcast/si_plan.h"
#include "decoder/broadcast/sib_queue.h"
#include "sim/broadcast/blocks.h"

static bool apply_sib2(const uint8_t *bytes, int n_bytes, dcs_cell_config *config)
{
    dcs_sibs sibs;
    dcs_parse_system_information(bytes, n_bytes, config->cell.duplex, &sibs);
    if (sibs.has_sib2)
        dcs_sib2_apply(&sibs.sib2, config);
    return sibs.has_sib2;
}

TEST(sib1_comes_back_whole_and_not_when_cut)
{
    const dcs_sib1_record cells[] = {
        {1, {"001-01"}, 0, 0, 1, DCS_UNKNOWN, DCS_UNKNOWN},
        {6,
         {"310-410", "310-260", "311-480", "206-01", "999-99", "460-00"},
         65535,
         0xfffffff,
         66,
         DCS_UNKNOWN,
         DCS_UNKNOWN},
        {2, {"460-00", "460-11"}, 4417, 18963458, 41, 6, 9},
    };
    for (int i = 0; i < DCS_COUNT(cells); i++) {
        uint8_t bytes[DCS_MAX_BLOCK_BYTES];
        dcs_sib1 sib1;
        int length = dcs_pack_sib1(&cells[i], 17, bytes);
        assert_true(dcs_parse_sib1(bytes, length, &sib1));
        assert_memory_equal(&sib1.record, &cells[i], sizeof cells[i]);
        const dcs_si_schedule schedule = {
            17, DCS_SIM_SI_WINDOW_MS, 1, {DCS_SIM_SIB2_PERIOD_FRAMES}};
        assert_memory_equal(&sib1.schedule, &schedule, sizeof schedule);
        for (int cut = 0; cut < length - 4; cut++)
            assert_false(dcs_parse_sib1(bytes, cut, &sib1));
        assert_false(apply_sib2(bytes, DCS_MAX_BLOCK_BYTES, &(dcs_cell_config){0}));
    }
}

TEST(sib2_comes_back_whole_and_changes_nothing_when_cut)
{
    const int bandwidths[] = {6, 15, 25, 50, 75, 100};
    for (int i = 0; i < 12; i++) {
        dcs_cell_config blank = dcs_cell_config_default(&(dcs_cell){.n_prb = 50, .duplex = i / 6});
        dcs_cell_config sent = blank, read = blank;
        sent.n_prb_ul = bandwidths[i % 6];
        sent.pusch = (dcs_pusch_config){true, 1 + i % 4, i % 2, 8 * i, i % 3 == 0};
        for (int frame = 0; frame < 32; frame++)
            sent.mbsfn[frame] =
                (i % 2 ? 1 << 3 : 0) | (frame % (1 << i % 6) == i % 11 ? 3 << 7 : 0);
        uint8_t bytes[DCS_MAX_BLOCK_BYTES];
        int length = dcs_pack_sib2(&sent, bytes);
        assert_false(apply_sib2(bytes, length - 1, &read));
        assert_false(read.pusch.known);
        assert_true(apply_sib2(bytes, length, &read));
        assert_int_equal(read.n_prb_ul, sent.n_prb_ul);
        assert_int_equal(read.pusch.n_sb, sent.pusch.n_sb);
        assert_int_equal(read.pusch.intra_subframe, sent.pusch.intra_subframe);
        assert_int_equal(read.pusch.offset, sent.pusch.offset);
        assert_int_equal(read.pusch.enable_64qam, sent.pusch.enable_64qam);
        assert_memory_equal(read.mbsfn, sent.mbsfn, sizeof sent.mbsfn);
        sent.mbsfn[0] |= 1 << 5;
        assert_int_equal(dcs_pack_sib2(&sent, bytes), -EINVAL);
    }
}

static int take_all(dcs_sib_queue *queue, dcs_record *last)
{
    int count = 0;
    while (dcs_sib_queue_take(queue, last))
        count++;
    return count;
}

TEST(a_sib_is_reported_when_it_is_new_has_changed_or_is_repeated)
{
    static dcs_sib_queue queue;
    static dcs_sibs sibs = {.has_sib3 = true, .n_sib5 = 3, .sib5 = {[2] = {.dl_earfcn = 1300}}};
    dcs_record last;
    dcs_sib_queue_add(&queue, &sibs);
    assert_int_equal(take_all(&queue, &last), 4);
    assert_int_equal(last.type, DCS_RECORD_SIB5);
    assert_int_equal(last.sib5.dl_earfcn, 1300);
    dcs_sib_queue_add(&queue, &sibs);
    assert_int_equal(take_all(&queue, &last), 0);

    sibs.sib3.priority = 6;
    dcs_sib_queue_add(&queue, &sibs);
    assert_int_equal(take_all(&queue, &last), 1);
    assert_int_equal(last.sib3.priority, 6);
    sibs.n_sib5 = 1;
    dcs_sib_queue_add(&queue, &sibs);
    dcs_sib_queue_repeat(&queue);
    assert_int_equal(take_all(&queue, &last), 2);
    dcs_sib_queue_expire(&queue);
    dcs_sib_queue_repeat(&queue);
    assert_int_equal(take_all(&queue, &last), 0);
}

TEST(a_response_may_have_a_backoff_and_entries_without_an_rnti)
{
    const uint8_t pdu[] = {0x85, 0xc7, 0x7f, 0x00, 0x10, 0x00, 0x00, 0x00,
                           0x00, 0x01, 0x2a, 0xbc, 0xde, 0x1a, 0x68};
    dcs_random_access read[DCS_MAX_RANDOM_ACCESSES];
    assert_int_equal(dcs_parse_random_accesses(pdu, sizeof pdu, read), 1);
    assert_memory_equal(read, (&(dcs_random_access){0x1a68, 18, 0xabcde}), sizeof *read);
    assert_int_equal(dcs_parse_random_accesses(pdu, sizeof pdu - 1, read), -EBADMSG);
    assert_int_equal(dcs_parse_random_accesses((uint8_t[]){0x05}, 1, read), 0);
}

TEST(windows_follow_one_another_in_the_order_of_the_list)
{
    dcs_si_plan plan = {0};
    assert_int_equal(dcs_si_plan_window(&plan, 0, 0).message, DCS_SI_UNSCHEDULED);
    dcs_si_plan_follow(&plan, &(dcs_si_schedule){0, 15, 3, {16, 32, 64}});
    const int cases[][4] = {{16, 0, 0, 0}, {17, 4, 0, 3}, {17, 5, DCS_SI_UNSCHEDULED, DCS_UNKNOWN},
                            {33, 5, 1, 0}, {34, 9, 1, 3}, {34, 5, DCS_SI_SIB1, 2},
                            {67, 3, 2, 1}};
    for (int i = 0; i < DCS_COUNT(cases); i++) {
        dcs_si_window window = dcs_si_plan_window(&plan, cases[i][0], cases[i][1]);
        assert_int_equal(window.message, cases[i][2]);
        assert_int_equal(window.rv, cases[i][3]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sib1_comes_back_whole_and_not_when_cut),
        cmocka_unit_test(sib2_comes_back_whole_and_changes_nothing_when_cut),
        cmocka_unit_test(a_sib_is_reported_when_it_is_new_has_changed_or_is_repeated),
        cmocka_unit_test(a_response_may_have_a_backoff_and_entries_without_an_rnti),
        cmocka_unit_test(windows_follow_one_another_in_the_order_of_the_list),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
