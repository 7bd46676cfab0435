/* The acceptance rule, on control regions laid out by hand. */
#include <stdlib.h>

#include "decoder/lte/bitset.h"
#include "decoder/lte/coding/convolutional.h"
#include "decoder/lte/control_region.h"
#include "decoder/lte/search_space.h"
#include "decoder/search/parameters.h"
#include "decoder/search/search.h"
#include "tests/gaussian.h"
#include "tests/test.h"

#define N_CCE 40
#define CLEAN 100.0F
/* An uplink grant of a commercial 10 MHz cell. */
#define GRANT (UINT64_C(0x02ac2800) << 32)
#define GRANT_BITS 27
#define OTHER_GRANT (UINT64_C(0x03481000) << 32)

typedef struct {
    dcs_random random;
    dcs_stats stats;
    dcs_reader *reader;
    dcs_search *search;
    int64_t tti;
    int8_t sent[N_CCE * DCS_CCE_BITS]; /* +1, -1 or 0 */
    bool noiseless;                    /* every value has the mean energy, and the right sign */
    dcs_detections detections;
    dcs_decoded_dci dcis[DCS_MAX_DETECTIONS];
} rig;

static rig *rig_create(int n_prb, uint64_t seed)
{
    rig *r = calloc(1, sizeof *r);
    const dcs_cell_config config =
        dcs_cell_config_default(&(dcs_cell){.pci = 1, .n_prb = n_prb, .ports = 2});
    const dcs_settings settings = dcs_settings_default();
    r->random.state = seed;
    r->reader = dcs_reader_create(&config);
    r->search = dcs_search_create(&config, &settings, r->reader, &r->stats);
    return r;
}

static void rig_destroy(rig *r)
{
    dcs_search_destroy(r->search);
    dcs_reader_destroy(r->reader);
    free(r);
}

static unsigned user_space(const void *context, const dcs_candidate *candidate, int rnti, int bits,
                           int *n_candidates)
{
    (void)bits;
    int first[DCS_MAX_PDCCH_CANDIDATES];
    *n_candidates = dcs_pdcch_candidates(rnti, (int)(((const rig *)context)->tti % 10), N_CCE,
                                         candidate->level, 0, first);
    for (int i = 0; i < *n_candidates; i++)
        if (first[i] == candidate->cce)
            return 1;
    return 0;
}

static void fill(rig *r)
{
    for (size_t i = 0; i < sizeof r->sent; i++)
        r->sent[i] = dcs_random_chance(&r->random, 0.5) ? 1 : -1;
}

static void put(rig *r, int cce, int level, int rnti, uint64_t payload, int bits)
{
    uint8_t coded[8 * DCS_CCE_BITS];
    dcs_conv_encode(payload, bits, (uint16_t)rnti, level * DCS_CCE_BITS, coded);
    for (int i = 0; i < level * DCS_CCE_BITS; i++)
        r->sent[cce * DCS_CCE_BITS + i] = (int8_t)(1 - 2 * coded[i]);
}

static int first_cce(const rig *r, int rnti, int level)
{
    int first[DCS_MAX_PDCCH_CANDIDATES];
    dcs_pdcch_candidates(rnti, (int)(r->tti % 10), N_CCE, level, 0, first);
    return first[0];
}

/* Searches what was put, clears it and moves on; returns how many DCIs are reported at once. */
static int run(rig *r, float snr)
{
    int8_t llrs[N_CCE * DCS_CCE_BITS + DCS_LLR_SLACK] = {0};
    dcs_candidate candidates[2 * N_CCE];
    dcs_llr_summary summaries[N_CCE];
    for (int cce = 0; cce < N_CCE; cce++) {
        float matched[DCS_CCE_BITS], snrs[DCS_CCE_BITS];
        for (int i = 0; i < DCS_CCE_BITS; i++) {
            const float sent = r->sent[cce * DCS_CCE_BITS + i];
            matched[i] = r->noiseless ? sent * sqrtf(snr * snr + snr)
                                      : sent * snr + sqrtf(snr) * gaussian(&r->random);
            snrs[i] = snr;
            r->sent[cce * DCS_CCE_BITS + i] = 0;
        }
        summaries[cce] =
            dcs_compute_llrs(matched, snrs, DCS_CCE_BITS, 1, llrs + cce * DCS_CCE_BITS);
    }
    int count = 0;
    for (int level = 8; level >= 1; level /= 2) {
        for (int cce = 0; cce + level <= N_CCE; cce += level, count++) {
            candidates[count] = (dcs_candidate){.llrs = llrs + cce * DCS_CCE_BITS,
                                                .n_bits = level * DCS_CCE_BITS,
                                                .level = level,
                                                .cce = cce,
                                                .cces = dcs_bitset_range(cce, level),
                                                .common_space = dcs_in_common_space(level, cce),
                                                .epdcch_set = DCS_UNKNOWN};
            for (int i = cce; i < cce + level; i++)
                dcs_llr_summary_add(&candidates[count].summary, summaries[i]);
        }
    }
    r->detections =
        (dcs_detections){.tti = r->tti, .sfn = (int)(r->tti / 10), .subframe = (int)(r->tti % 10)};
    dcs_search_run(r->search, &(dcs_candidate_list){DCS_PDCCH, candidates, count, user_space, r},
                   &r->detections);
    dcs_search_learn(r->search, &r->detections);
    r->tti++;
    return dcs_search_decide(r->search, &r->detections, true, r->dcis);
}

TEST(a_first_grant_is_reported_at_the_level_sent_whatever_lies_beside_it)
{
    const int cases[][2] = {{50, 27}, {50, 41}, {100, 48}, {6, 21}, {25, 25}, {100, 54}};
    for (int i = 0; i < DCS_COUNT(cases) * 8; i++) {
        const int level = 1 << i % 4, bits = cases[i / 8][1], rnti = 1000 + 977 * i;
        if (level == 1 && bits > 30)
            continue;
        rig *r = rig_create(cases[i / 8][0], (uint64_t)i);
        if (i & 4)
            fill(r);
        const int cce = first_cce(r, rnti, level);
        put(r, cce, level, rnti, GRANT & ~(UINT64_MAX >> (bits - 2)), bits);
        assert_int_equal(run(r, CLEAN), 1);
        assert_int_equal(r->dcis[0].rnti, rnti);
        assert_int_equal(r->dcis[0].level, level);
        assert_int_equal(r->dcis[0].cce, cce);
        assert_int_equal(r->dcis[0].bits, bits);
        rig_destroy(r);
    }
}

TEST(an_rnti_that_cannot_be_at_its_candidate_is_rejected)
{
    rig *r = rig_create(50, 1);
    put(r, (first_cce(r, 5000, 1) + 20) % N_CCE, 1, 5000, GRANT, GRANT_BITS);
    assert_int_equal(run(r, CLEAN), 0);
    assert_true(r->stats.rejected_place > 0);
    put(r, 16, 4, DCS_SI_RNTI, GRANT, GRANT_BITS); /* past the common space */
    put(r, 0, 4, 0, 0, GRANT_BITS);                /* the all-zero word */
    assert_int_equal(run(r, CLEAN), 0);
    rig_destroy(r);
}

TEST(filler_yields_nothing_at_any_signal_level)
{
    rig *r = rig_create(50, 2);
    for (int i = 0; i < 150; i++) {
        fill(r);
        assert_int_equal(run(r, i % 3 == 0 ? CLEAN : i % 3 == 1 ? 4 : 1), 0);
    }
    rig_destroy(r);
}

/* LLRs that are all right but only faintly sure: enough for a known user, not for a new one.
 */
static int run_faint(rig *r, int rnti, uint64_t payload)
{
    r->noiseless = true;
    put(r, first_cce(r, rnti, 1), 1, rnti, payload, GRANT_BITS);
    const int count = run(r, 0.25F);
    r->noiseless = false;
    return count;
}

TEST(a_doubtful_dci_is_confirmed_by_a_later_one)
{
    rig *r = rig_create(50, 3);
    assert_int_equal(run_faint(r, 7000, GRANT), 0);
    dcs_detections *held = malloc(sizeof *held);
    *held = r->detections;
    put(r, first_cce(r, 7000, 2), 2, 7000, OTHER_GRANT, GRANT_BITS);
    assert_int_equal(run(r, CLEAN), 1);
    assert_int_equal(dcs_search_decide(r->search, held, true, r->dcis), 1);
    assert_true(r->dcis[0].rnti == 7000 && r->dcis[0].payload == GRANT);
    free(held);
    rig_destroy(r);
}

TEST(a_random_access_response_makes_the_first_faint_grant_count)
{
    rig *r = rig_create(50, 4);
    dcs_search_announce(r->search, 7000, 0);
    assert_int_equal(run_faint(r, 7000, GRANT), 1);
    rig_destroy(r);
}

TEST(a_dci_that_only_repeats_does_not_confirm_itself)
{
    rig *r = rig_create(50, 5);
    for (int i = 0; i < 30; i++)
        assert_int_equal(run_faint(r, 7000, GRANT), 0);
    rig_destroy(r);
}

/* At 1 to 3 dB one CCE can fail to decode, while two, with an empty one, happen to succeed. */
TEST(a_dci_beside_an_empty_cce_keeps_its_level)
{
    rig *r = rig_create(50, 6);
    int sent = 0, found = 0, at_level_2 = 0;
    for (int i = 0; i < 6000; i++) {
        int taken = 0;
        for (int rnti = 3000; rnti < 3040; rnti++) {
            const int cce = first_cce(r, rnti, 1);
            if (cce != first_cce(r, rnti, 2) || taken >> cce / 2 & 1)
                continue;
            taken |= 1 << cce / 2;
            put(r, cce, 1, rnti, i % 2 ? GRANT : OTHER_GRANT, GRANT_BITS);
            sent++;
        }
        for (int count = run(r, i % 2 ? 2 : 1.3F); count > 0; count--, found++)
            at_level_2 += r->dcis[count - 1].level != 1;
    }
    assert_true(sent > 1000 && found > sent * 7 / 10);
    assert_in_range(at_level_2, 0, found / 1000);
    rig_destroy(r);
}

/* A signal generator plays the same samples again, noise and filler too. */
TEST(a_loop_gives_every_dci_each_time_and_no_ghost)
{
    for (int i = 0; i < 4; i++) {
        rig *r = rig_create(50, 7);
        const int period = i % 2 ? 40 : 10;
        for (int ms = 0; ms < 240; ms++) {
            r->random.state = 100 + (uint64_t)(ms % period);
            const int rnti = 9000 + ms % period % 13, level = 2 << ms % 2;
            fill(r);
            put(r, first_cce(r, rnti, level), level, rnti, GRANT, GRANT_BITS);
            assert_int_equal(run(r, i < 2 ? CLEAN : 2), 1);
            assert_true(r->dcis[0].rnti == rnti && r->dcis[0].payload == GRANT);
        }
        rig_destroy(r);
    }
}

/* How many of a user's grants are found. */
static int follow_user(rig *r, int level, int subframes, float snr)
{
    int found = 0;
    for (int i = 0; i < subframes; i++) {
        put(r, first_cce(r, 4000, level), level, 4000, i % 2 ? GRANT : OTHER_GRANT, GRANT_BITS);
        found += run(r, snr) == 1 && r->dcis[0].rnti == 4000;
    }
    return found;
}

TEST(faint_candidates_are_skipped_only_while_no_dci_is_as_faint)
{
    rig *r = rig_create(50, 11);
    follow_user(r, 2, 300, 4);
    follow_user(r, 1, 300, 4);
    int64_t decodes[2] = {0, 0};
    for (int i = 0; i < 10 * FAINT_SEARCH_PERIOD; i++) {
        const bool all = r->tti % FAINT_SEARCH_PERIOD == 0;
        const int64_t before = r->stats.decodes;
        assert_int_equal(follow_user(r, 2, 1, 4), 1);
        decodes[all] += r->stats.decodes - before;
    }
    assert_true(decodes[0] < decodes[1] * (FAINT_SEARCH_PERIOD - 1) / 4);
    /* A sudden fall to where a sixth of the DCIs cannot be decoded. */
    const int first = follow_user(r, 2, 200, 0.6F), later = follow_user(r, 2, 200, 0.6F);
    assert_true(later > 150 && first > later * 85 / 100);
    rig_destroy(r);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_first_grant_is_reported_at_the_level_sent_whatever_lies_beside_it),
        cmocka_unit_test(an_rnti_that_cannot_be_at_its_candidate_is_rejected),
        cmocka_unit_test(filler_yields_nothing_at_any_signal_level),
        cmocka_unit_test(a_doubtful_dci_is_confirmed_by_a_later_one),
        cmocka_unit_test(a_random_access_response_makes_the_first_faint_grant_count),
        cmocka_unit_test(a_dci_that_only_repeats_does_not_confirm_itself),
        cmocka_unit_test(a_dci_beside_an_empty_cce_keeps_its_level),
        cmocka_unit_test(a_loop_gives_every_dci_each_time_and_no_ghost),
        cmocka_unit_test(faint_candidates_are_skipped_only_while_no_dci_is_as_faint),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
