/* The level and the first ECCE: every sent level against every assumed one, at every size. */
#include "tests/test.h"

#include <stdlib.h>
#include <string.h>

#include "decoder/dci/catalogue.h"
#include "decoder/epdcch/demapper.h"
#include "decoder/lte/bitset.h"
#include "decoder/lte/coding/convolutional.h"
#include "sim/epdcch/transmit.h"

#define RNTI 0x4d2b
#define NOISE 0.01F

typedef struct {
    dcs_sim_settings sim;
    dcs_sim_plan plan;
    dcs_sim_grid grid;
    dcs_random random;
    dcs_pair pairs[DCS_MAX_EPDCCH_PRBS];
    dcs_snapshot snapshot;
    dcs_set_hypothesis request;
    dcs_sequences sequences;
    dcs_pair_estimator *estimator;
    dcs_demapper *demapper;
    dcs_reader *reader;
    dcs_search *search;
    dcs_stats stats;
    dcs_detections detections;
    uint64_t ecce_lengths; /* bit n: an ECCE of n elements was met */
} bench;

static float noise_part(dcs_random *random)
{
    return (float)(dcs_random_uniform(random) - 0.5) * sqrtf(6 * NOISE);
}

/* One DCI, alone or among other users' symbols, as one antenna hears it. */
static const dcs_dci_record *send(bench *b, int bits, int level, int ecce, bool crowded)
{
    const dcs_epdcch_set *set = &b->request.set;
    b->plan.n_dcis = 1;
    b->plan.dcis[0] = (dcs_sim_dci){.amplitude = 1, .c_rnti = RNTI};
    b->plan.dcis[0].record =
        (dcs_dci_record){.subframe = b->plan.subframe,
                         .rnti = RNTI,
                         .channel = DCS_EPDCCH,
                         .level = level,
                         .cce = ecce,
                         .bits = bits,
                         .payload = dcs_random_bits(&b->random) << (64 - bits)};
    b->sim.traffic.fill_cces = crowded;
    dcs_epdcch_eregs(&b->snapshot.shape, set, level, ecce, b->plan.epdcch.eregs);
    for (int i = 0; i < DCS_MAX_PORTS * DCS_MAX_SYMBOLS; i++)
        memset(b->grid.elements[i % DCS_MAX_PORTS][i / DCS_MAX_PORTS], 0, 96 * sizeof(dcs_cf));
    dcs_sim_send_precoded(&b->sim, &b->plan, &b->random, &b->grid);
    const float gain = sqrtf((float)b->sim.config.cell.ports);
    for (int prb = 0; prb < set->n_prbs; prb++) {
        b->pairs[prb].noise = NOISE;
        for (int i = 0; i < DCS_GRID_ELEMENTS; i++)
            b->pairs[prb].y[i] = gain * b->grid.elements[0][i / 12][12 * prb + i % 12] +
                                 dcs_complex(noise_part(&b->random), noise_part(&b->random));
    }
    dcs_pair_estimator_select(b->estimator, &b->snapshot);
    return &b->plan.dcis[0].record;
}

/* The best detection of the sent codeword among the candidates of one level, or of all if it is 0.
 */
static const dcs_detection *find(bench *b, const dcs_candidate_list *all,
                                 const dcs_dci_record *sent, int level)
{
    dcs_candidate_list list = *all;
    while (level && list.n_candidates && list.items[0].level != level)
        list.items++, list.n_candidates--;
    while (level && list.n_candidates && list.items[list.n_candidates - 1].level != level)
        list.n_candidates--;
    b->detections.count = 0;
    dcs_search_run(b->search, &list, &b->detections);
    const dcs_detection *best = NULL;
    for (const dcs_detection *f = b->detections.items;
         f < b->detections.items + b->detections.count; f++)
        if (f->dci.rnti == RNTI && f->dci.payload == sent->payload && f->dci.bits == sent->bits &&
            (!best || f->score > best->score))
            best = f;
    return best;
}

static void check_level(bench *b, int bits, int level, int n_ecce)
{
    const int ecce = level * dcs_random_below(&b->random, n_ecce / level);
    const dcs_dci_record *sent = send(b, bits, level, ecce, dcs_random_chance(&b->random, 0.5));
    const dcs_candidate_list *list =
        dcs_demapper_candidates(b->demapper, &b->snapshot, &b->request);
    const dcs_detection *best = find(b, list, sent, 0);
    if (!best || best->dci.level != level || best->dci.cce != ecce)
        fail_msg("%d bits at level %d, ECCE %d of %d %s, with %d elements a pair, gave level %d",
                 bits, level, ecce, n_ecce,
                 b->request.set.distributed ? "distributed" : "localized",
                 b->plan.epdcch.layout.n_elements, best ? best->dci.level : 0);
    const float evidence = best ? best->evidence : 0;
    for (int assumed = 1; assumed <= n_ecce; assumed *= 2) {
        const dcs_detection *other = assumed == level ? NULL : find(b, list, sent, assumed);
        assert_true(!other || other->evidence < evidence - 5);
    }
}

/* The search tries an unusual size only now and then, until it has seen it. */
static void introduce(bench *b, int bits)
{
    const dcs_settings settings = dcs_settings_default();
    dcs_search_destroy(b->search);
    b->search = dcs_search_create(&b->sim.config, &settings, b->reader, &b->stats);
    assert_non_null(b->search);
    b->detections.count = 1;
    b->detections.items[0] = (dcs_detection){
        .dci = {.bits = bits, .rnti = RNTI, .channel = DCS_EPDCCH, .level = 2, .user_space = 1},
        .score = 100};
    dcs_search_learn(b->search, &b->detections);
    dcs_search_set_effort(b->search, DCS_EFFORT_NO_LIST);
}

static void check_set(bench *b, int bits)
{
    const dcs_epdcch_layout *layout = &b->plan.epdcch.layout;
    const dcs_epdcch_set *set = &b->request.set;
    const int per_pair = layout->shape.ecces_per_pair;
    const int n_ecce = set->n_prbs * per_pair;
    b->snapshot.n_kept = b->snapshot.n_slots = set->n_prbs;
    for (int level = dcs_epdcch_case(layout, 0, false) == 1 ? 2 : 1;
         level <= dcs_min(n_ecce, (set->distributed ? 8 : 4) * per_pair); level *= 2)
        /* The payloads are random, so the code alone must prove them. */
        if (2 * level * layout->n_elements / per_pair >= bits + DCS_CRC_BITS + 26)
            check_level(b, bits, level, n_ecce);
    dcs_epdcch_element map[DCS_MAX_EPDCCH_ELEMENTS];
    for (int ecce = 0; ecce < n_ecce; ecce++)
        b->ecce_lengths |= UINT64_C(1) << dcs_epdcch_map(layout, set, 1, ecce, map);
}

static void check_cell(bench *b, dcs_cell cell, int special, bool mbsfn, int start)
{
    b->sim = dcs_sim_settings_default();
    b->sim.config = dcs_cell_config_default(&cell);
    b->sim.config.special_config = special;
    b->plan.subframe = b->detections.subframe = 1;
    b->snapshot = (dcs_snapshot){
        .info = {.config = &b->sim.config, .antennas = 1, .subframe = 1, .mbsfn = mbsfn},
        .prbs = {0, 1, 2, 3, 4, 5, 6, 7},
        .pairs = b->pairs};
    assert_true(dcs_pair_shape_of(&b->sim.config, 1, &b->snapshot.shape));
    dcs_epdcch_layout_build(&cell, &b->snapshot.shape, mbsfn, start, 0, &b->plan.epdcch.layout);
    b->plan.epdcch.sets = &b->request.set;
    dcs_sequences_init(&b->sequences, cell.extended_cp);
    b->demapper = dcs_demapper_create(b->estimator, &b->sim.config);
    b->reader = dcs_reader_create(&b->sim.config);

    dcs_dci_size_class sizes[DCS_MAX_DCI_SIZES];
    for (int i = dcs_dci_catalogue(&b->sim.config, DCS_EPDCCH, sizes) - 1; i >= 0; i--) {
        introduce(b, sizes[i].bits);
        for (int kind = 1; kind < DCS_EPDCCH_PARTNERS; kind++) {
            const dcs_epdcch_set *like = dcs_epdcch_partner(kind);
            b->request = (dcs_set_hypothesis){
                .set = {like->distributed, like->n_prbs, {0, 1, 2, 3, 4, 5, 6, 7}, 100 + kind},
                .number = DCS_UNKNOWN,
                .guess = {.start_symbol = start}};
            /* A localized set of eight has every level of the smaller ones. */
            if (like->distributed || like->n_prbs == 8)
                check_set(b, sizes[i].bits);
        }
    }
    dcs_demapper_destroy(b->demapper);
    dcs_reader_destroy(b->reader);
}

TEST(the_sent_level_wins)
{
    bench *b = calloc(1, sizeof *b);
    assert_non_null(b);
    b->estimator = dcs_pair_estimator_create(&b->sequences);
    check_cell(b, (dcs_cell){.n_prb = 50, .ports = 2}, 0, false, 3);
    check_cell(b, (dcs_cell){.n_prb = 50, .ports = 4, .pci = 1}, 0, true, 2);
    check_cell(b, (dcs_cell){.n_prb = 50, .ports = 2}, 0, true, 1);
    check_cell(b, (dcs_cell){.n_prb = 100, .ports = 1, .pci = 5}, 0, false, 1);
    check_cell(b, (dcs_cell){.n_prb = 15, .ports = 2, .extended_cp = true}, 0, false, 2);
    check_cell(b, (dcs_cell){.n_prb = 25, .ports = 4, .duplex = DCS_TDD}, 3, false, 4);
    check_cell(b, (dcs_cell){.n_prb = 25, .ports = 2, .duplex = DCS_TDD}, 9, false, 3);
    check_cell(b, (dcs_cell){.n_prb = 50, .ports = 1, .duplex = DCS_TDD}, 9, false, 4);
    check_cell(b, (dcs_cell){.n_prb = 75, .ports = 2, .duplex = DCS_TDD}, 7, false, 2);
    /* With these the circular buffers of 28 and 48 bits repeat on an ECCE's boundary. */
    const uint64_t awkward = UINT64_C(1) << 12 | UINT64_C(1) << 24 | UINT64_C(1) << 33;
    assert_int_equal(b->ecce_lengths & awkward, awkward);
    dcs_search_destroy(b->search);
    dcs_pair_estimator_destroy(b->estimator);
    free(b);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_sent_level_wins)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
