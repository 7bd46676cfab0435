/* The cells of one carrier. */
#include "tests/sync/air.h"

#include <string.h>

#include "dsp/fft.h"

#define MOST 8

static int acquire(const air *signal, int pci, dcs_acquired *cells, int max)
{
    dcs_acquirer *acquirer = dcs_acquirer_create(signal->rate_hz, signal->antennas);
    const dcs_wanted wanted = {.pci = pci, .span_hz = DCS_FAR_CFO_HZ};
    int sync_pci = DCS_UNKNOWN;
    assert_true(dcs_acquirer_load(acquirer, signal->stream, 0, signal->count));
    dcs_acquirer_insist(acquirer, DCS_MAX_CFO_HZ);
    const int count = dcs_acquirer_find(acquirer, &wanted, cells, max, &sync_pci);
    dcs_acquirer_destroy(acquirer);
    return count;
}

/* Releases the signal. */
static dcs_acquired the_cell(air signal, int pci)
{
    dcs_acquired cell;
    assert_int_equal(acquire(&signal, DCS_UNKNOWN, &cell, 1), 1);
    assert_int_equal(cell.found.cell.pci, pci);
    release(&signal);
    return cell;
}

static void a_crystal_may_be_200_khz_out(void **state)
{
    (void)state;
    const double offsets_hz[] = {-198e3, -140e3, -42e3, 11.3e3, 107e3, 199e3};
    for (int i = 0; i < DCS_COUNT(offsets_hz); i++) {
        dcs_scene_settings scene = empty_scene(2.4e6, 5);
        scene.radio.cfo_hz = offsets_hz[i];
        scene.radio.mirror = i % 2;
        add_cell(&scene, 70 + i, 50, 0, 0);
        const dcs_acquired cell = the_cell(render(&scene, 0.0212), 70 + i);
        assert_int_equal(cell.found.mirrored, i % 2);
        assert_int_equal(cell.found.cell.n_prb, 50);
        assert_float_equal(cell.timing.cfo_hz, offsets_hz[i], 150);
    }
}

static void five_milliseconds_with_a_subframe_0_are_enough(void **state)
{
    (void)state;
    for (int i = 0; i < 4; i++) {
        dcs_scene_settings scene = empty_scene(3.84e6, 15);
        scene.radio.skip_s = i % 2 ? 6.5e-3 : 0;
        add_cell(&scene, 33, 15, 0, 0)->config.cell.duplex = i / 2 ? DCS_TDD : DCS_FDD;
        assert_int_equal(the_cell(render(&scene, 0.005), 33).sfn, 100 + i % 2);
    }
}

static void a_mib_may_be_all_zeros(void **state)
{
    (void)state;
    for (int ports = 1; ports <= 4; ports *= 2) {
        dcs_scene_settings scene = empty_scene(3.84e6, 15);
        dcs_sim_settings *sim = add_cell(&scene, 5, 6, 0, 0);
        sim->config.cell.phich_ng = DCS_PHICH_NG_SIXTH;
        sim->config.cell.ports = ports;
        sim->first_sfn = 1;
        const dcs_acquired cell = the_cell(render(&scene, 0.01), 5);
        assert_true(cell.mib == 0);
        assert_int_equal(cell.sfn, 1);
        assert_int_equal(cell.found.cell.ports, ports);
        assert_int_equal(cell.found.cell.n_prb, 6);
    }
}

static void a_test_waveform_shows_its_bandwidth(void **state)
{
    (void)state;
    const int widths[] = {15, 25, 50, 75, 100};
    for (int i = 0; i < DCS_COUNT(widths); i++) {
        dcs_scene_settings scene = empty_scene(30.72e6, 20);
        dcs_sim_settings *sim = add_cell(&scene, 1, widths[i], 0, 0);
        sim->filler_mib = true;
        sim->config.cell.ports = 1 << i % 3;
        const dcs_acquired cell = the_cell(render(&scene, 0.01), 1);
        assert_int_equal(cell.found.cell.n_prb, widths[i]);
        assert_int_equal(cell.found.cell.ports, 1 << i % 3);
        assert_int_equal(cell.sfn, DCS_UNKNOWN);
    }
}

/* Replaces the PBCH of PCI 8, in a frame at 15.36 MS/s, by what another signal has there. */
static void graft_pbch(air *onto, const air *from)
{
    enum { SIZE = 1024, FIRST_SLOT = 7680 };
    dcs_fft *forward = dcs_fft_create(SIZE, DCS_FFT_FORWARD),
            *inverse = dcs_fft_create(SIZE, DCS_FFT_INVERSE);
    for (int symbol = 0; symbol < 4; symbol++) {
        const int body = FIRST_SLOT + 80 + symbol * (SIZE + 72);
        for (int i = 0; i < SIZE; i++)
            forward->in[i] = from->samples[body + i] - onto->samples[body + i];
        dcs_fft_run(forward);
        for (int k = 0; k < 72; k++) {
            const int bin = (k - 36 + (k >= 36) + SIZE) % SIZE;
            const bool pilot = symbol < 2 && k % 3 == 8 % 3;
            inverse->in[bin] = pilot ? 0 : forward->out[bin] / SIZE;
        }
        dcs_fft_run(inverse);
        for (int i = -72; i < SIZE; i++)
            onto->samples[body + i] += inverse->out[(i + SIZE) % SIZE];
    }
    dcs_fft_destroy(forward);
    dcs_fft_destroy(inverse);
}

static void a_mib_is_held_against_the_reference_signals(void **state)
{
    (void)state;
    /* The true bandwidth, and the one that the MIB names. */
    const int widths[][2] = {{50, 15}, {25, 6}, {25, 50}, {6, 75}};
    for (int i = 0; i < DCS_COUNT(widths); i++) {
        air parts[2];
        for (int j = 0; j < 2; j++) {
            const int n_prb = widths[i][j];
            dcs_scene_settings scene = empty_scene(15.36e6, 25);
            scene.radio.level_dbfs = 10 * log10(n_prb) - 40;
            add_cell(&scene, 8, n_prb, 0, 0);
            parts[j] = render(&scene, 0.01);
        }
        graft_pbch(&parts[0], &parts[1]);
        release(&parts[1]);
        const dcs_acquired cell = the_cell(parts[0], 8);
        assert_int_equal(cell.found.cell.n_prb, widths[i][0]);
        assert_int_equal(cell.sfn, DCS_UNKNOWN);
    }
}

static void a_clear_cell_without_a_mib_is_a_test_waveform(void **state)
{
    (void)state;
    for (int clear = 0; clear < 2; clear++) {
        dcs_scene_settings scene = empty_scene(15.36e6, clear ? 25 : 0);
        add_cell(&scene, 8, 25, 0, 0);
        air signal = render(&scene, 0.01);
        scene.cells[0].sim.config.cell.pci = 9;
        air other = render(&scene, 0.01);
        graft_pbch(&signal, &other);
        dcs_acquired cell;
        assert_int_equal(acquire(&signal, DCS_UNKNOWN, &cell, 1), clear);
        assert_true(!clear || (cell.found.cell.n_prb == 25 && cell.sfn == DCS_UNKNOWN));
        release(&other);
        release(&signal);
    }
}

static void tones_and_wild_samples_hide_nothing(void **state)
{
    (void)state;
    dcs_scene_settings scene = empty_scene(7.68e6, 10);
    add_cell(&scene, 77, 25, 0, 0);
    air signal = render(&scene, 0.0212);
    for (int i = 0; i < signal.count; i++)
        signal.samples[i] +=
            (dcs_cf)(0.5 * dcs_turn(203e3 / 7.68e6 * i) + 0.1 * dcs_turn(-91.7e3 / 7.68e6 * i));
    signal.samples[0] = 2.2e8F;
    signal.samples[3500] = -1e14F;
    signal.samples[4000] = NAN;
    const dcs_stream before = *signal.stream;
    dcs_acquired cell;
    assert_int_equal(acquire(&signal, DCS_UNKNOWN, &cell, 1), 1);
    assert_int_equal(cell.found.cell.pci, 77);
    assert_true(cell.found.snr_db > 6);
    assert_true(signal.stream->largest == before.largest &&
                signal.stream->invalid == before.invalid);
    release(&signal);
}

static void a_cell_that_leaks_through_the_decimator_is_none(void **state)
{
    (void)state;
    enum { SIZE = 163840 };
    dcs_scene_settings scene = empty_scene(7.68e6, 200);
    add_cell(&scene, 77, 6, -2e6, 0);
    air signal = render(&scene, SIZE / 7.68e6);
    /* A perfect channel filter leaves nothing at all at the centre. */
    dcs_fft *forward = dcs_fft_create(SIZE, DCS_FFT_FORWARD),
            *inverse = dcs_fft_create(SIZE, DCS_FFT_INVERSE);
    memcpy(forward->in, signal.samples, SIZE * sizeof(dcs_cf));
    dcs_fft_run(forward);
    for (int k = SIZE * 65 / 100; k < SIZE * 83 / 100; k++)
        inverse->in[k] = forward->out[k] / SIZE;
    dcs_fft_run(inverse);
    memcpy(signal.samples, inverse->out, SIZE * sizeof(dcs_cf));
    dcs_acquired cell;
    assert_int_equal(acquire(&signal, DCS_UNKNOWN, &cell, 1), 0);
    shift(&signal, 2e6);
    the_cell(signal, 77);
    dcs_fft_destroy(forward);
    dcs_fft_destroy(inverse);
}

static air two_cells(int weak_pci, double weak_db, int variant)
{
    dcs_scene_settings scene = empty_scene(3.84e6, 30);
    scene.seed = (uint32_t)(1 + variant);
    scene.radio.cfo_hz = 8300;
    scene.radio.clock_ppm = 15;
    scene.radio.mirror = variant % 2;
    scene.radio.antennas = 1 + (variant == 2);
    for (int i = 0; i < 2; i++) {
        dcs_sim_settings *sim = add_cell(&scene, i ? weak_pci : 120, 15, 0, i ? weak_db : 0);
        sim->traffic.load = 1;
        sim->config.cell.duplex = variant / 2 % 2 ? DCS_TDD : DCS_FDD;
        sim->config.cell.ports = 1 << (variant + i) % 3;
        sim->config.cell.extended_cp = variant == 5;
        sim->channel.cfo_hz = 60 * i;
    }
    return render(&scene, 0.0412);
}

static void cancelling_uncovers_a_cell_with_the_same_timing(void **state)
{
    (void)state;
    for (int variant = 0; variant < 12; variant++) {
        /* A sector, then a cell with the same PSS and the same pilots' places. */
        const int pci = variant < 6 ? 121 : 405;
        air signal = two_cells(pci, -15, variant % 6);
        dcs_acquired cells[MOST];
        assert_int_equal(acquire(&signal, DCS_UNKNOWN, cells, MOST), 2);
        assert_int_equal(cells[0].found.cell.pci, 120);
        assert_int_equal(cells[1].found.cell.pci, pci);
        assert_float_equal(cells[1].found.level_dbfs - cells[0].found.level_dbfs, -15, 3);
        assert_int_equal(acquire(&signal, pci, cells, 1), 1);
        assert_int_equal(cells[0].found.cell.pci, pci);
        release(&signal);
    }
}

/* Searches 21 ms after another, given only what the first showed of the cell 120. */
static int count_further(const air *signal, int expected_pci)
{
    const int length = (int)(0.0212 * signal->rate_hz);
    dcs_acquirer *acquirer = dcs_acquirer_create(signal->rate_hz, signal->antennas);
    dcs_acquired first, cells[MOST];
    int sync_pci = DCS_UNKNOWN, found = 0;
    assert_true(dcs_acquirer_load(acquirer, signal->stream, 0, length));
    assert_int_equal(
        dcs_acquirer_find(acquirer, &(dcs_wanted){120, 0, 11e3, 0}, &first, 1, &sync_pci), 1);
    dcs_known_cell known = {first.found.cell, first.timing, 3, first.sfn, first.mib};
    dcs_timing_advance(&known.timing, 3e-3, signal->rate_hz);
    for (int from = length / 3; from + length <= signal->count; from += length / 2) {
        assert_true(dcs_acquirer_load(acquirer, signal->stream, from, from + length));
        const int count = dcs_acquirer_find_further(acquirer, &known, 1, cells, MOST);
        for (int i = 0; i < count; i++)
            assert_int_equal(cells[i].found.cell.pci, expected_pci);
        found += count;
    }
    dcs_acquirer_destroy(acquirer);
    return found;
}

static void a_further_search_finds_a_neighbour_and_invents_none(void **state)
{
    (void)state;
    air signal = two_cells(122, -12, 1);
    assert_int_equal(count_further(&signal, 122), 2);
    release(&signal);
    for (int i = 0; i < 12; i++) {
        dcs_scene_settings scene = empty_scene(1.92e6, i % 2 ? 60 : 15);
        scene.seed = (uint32_t)i;
        dcs_sim_settings *sim = add_cell(&scene, 120, 6, 0, 0);
        sim->channel.fading = (dcs_sim_fading)(i % 4);
        sim->channel.doppler_hz = 70;
        if (i % 3 == 0)
            make_idle(sim);
        signal = render(&scene, 0.15);
        assert_int_equal(count_further(&signal, DCS_UNKNOWN), 0);
        release(&signal);
    }
}

static void a_weak_cell_is_found_and_noise_is_not(void **state)
{
    (void)state;
    for (int i = 0; i < 9; i++) {
        dcs_scene_settings scene = empty_scene(1.92e6, i < 6 ? -7 : -60);
        scene.seed = (uint32_t)i;
        scene.radio.cfo_hz = 17e3 * i;
        dcs_sim_settings *sim = add_cell(&scene, 50 * i, 6, 0, 0);
        if (i % 2)
            make_idle(sim);
        air signal = render(&scene, 0.0412);
        dcs_acquired cell;
        assert_int_equal(acquire(&signal, DCS_UNKNOWN, &cell, 1), i < 6);
        release(&signal);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_crystal_may_be_200_khz_out),
        cmocka_unit_test(five_milliseconds_with_a_subframe_0_are_enough),
        cmocka_unit_test(a_mib_may_be_all_zeros),
        cmocka_unit_test(a_test_waveform_shows_its_bandwidth),
        cmocka_unit_test(a_mib_is_held_against_the_reference_signals),
        cmocka_unit_test(a_clear_cell_without_a_mib_is_a_test_waveform),
        cmocka_unit_test(tones_and_wild_samples_hide_nothing),
        cmocka_unit_test(a_cell_that_leaks_through_the_decimator_is_none),
        cmocka_unit_test(cancelling_uncovers_a_cell_with_the_same_timing),
        cmocka_unit_test(a_further_search_finds_a_neighbour_and_invents_none),
        cmocka_unit_test(a_weak_cell_is_found_and_noise_is_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
