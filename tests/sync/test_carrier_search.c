/* The carriers of a wide input. */
#include "tests/sync/air.h"

#include <liquid/liquid.h>

#define MOST 12

typedef struct {
    int count;
    dcs_found_carrier at[MOST];
    double alias_hz; /* 0: none */
} carriers;

static carriers search_with(const air *signal, dcs_carrier_query query)
{
    dcs_carrier_search *search = dcs_carrier_search_create(signal->rate_hz, signal->antennas);
    carriers found = {0}, again;
    query.to = signal->count;
    found.count = dcs_carrier_search_run(search, signal->stream, &query, found.at, MOST);
    query.known = found.at;
    query.n_known = found.count;
    assert_int_equal(dcs_carrier_search_run(search, signal->stream, &query, again.at, MOST), 0);
    found.alias_hz =
        dcs_carrier_search_alias(search) ? dcs_carrier_search_alias(search)->offset_hz : 0;
    dcs_carrier_search_destroy(search);
    return found;
}

/* The scene's cells are listed strongest first, one to a carrier. */
static void assert_all_found(const dcs_scene_settings *scene, const carriers *found)
{
    assert_int_equal(found->count, scene->n_cells);
    for (int i = 0; i < found->count; i++) {
        const dcs_scene_cell *cell = &scene->cells[i];
        const dcs_found_carrier *carrier = &found->at[i];
        assert_int_equal(carrier->strongest.cell.pci, cell->sim.config.cell.pci);
        assert_int_equal(carrier->strongest.cell.n_prb, cell->sim.config.cell.n_prb);
        assert_int_equal(carrier->strongest.mirrored, scene->radio.mirror);
        assert_float_equal(scene->radio.mirror ? -carrier->offset_hz : carrier->offset_hz,
                           cell->offset_hz + scene->radio.cfo_hz, 200);
        assert_false(carrier->partial);
    }
}

static void check_scene(const dcs_scene_settings *scene, double seconds, bool thorough)
{
    air signal = render(scene, seconds);
    const carriers found = search_with(&signal, (dcs_carrier_query){.thorough = thorough});
    assert_all_found(scene, &found);
    release(&signal);
}

static void adjacent_carriers_of_every_kind(void **state)
{
    (void)state;
    for (int variant = 0; variant < 3; variant++) {
        dcs_scene_settings scene = empty_scene(variant == 1 ? 28e6 : 30.72e6, 30);
        scene.radio.cfo_hz = 43.7e3 * (variant - 1); /* a tuning off the raster */
        scene.radio.dc = 0.5;
        scene.radio.mirror = variant == 2;
        scene.radio.antennas = 1 + (variant == 0);
        add_cell(&scene, 10, 50, -7.5e6, 0);
        make_idle(add_cell(&scene, 20, 25, 4.8e6, -4));
        add_cell(&scene, 30, 15, 8.8e6, -8)->config.cell.duplex = DCS_TDD;
        add_cell(&scene, 40, 6, 11e6, -12)->config.cell.extended_cp = true;
        add_cell(&scene, 10, 25, 0, -20);
        check_scene(&scene, 0.0212, variant == 0);
    }
}

static void the_widest_input(void **state)
{
    (void)state;
    dcs_scene_settings scene = empty_scene(122.88e6, 15);
    add_cell(&scene, 1, 100, -45.3e6, 0);
    add_cell(&scene, 2, 6, 50.1e6, -5);
    check_scene(&scene, 0.0112, false);
}

static void weak_carriers_idle_or_in_fast_fading(void **state)
{
    (void)state;
    for (int i = 0; i < 6; i++) {
        dcs_scene_settings scene = empty_scene(7.68e6, -2);
        scene.seed = (uint32_t)i;
        dcs_sim_settings *sim = add_cell(&scene, 100 + i, 15, (i - 2.5) * 0.77e6, 0);
        if (i % 2) {
            make_idle(sim);
        } else {
            sim->channel.fading = DCS_SIM_EVA;
            sim->channel.doppler_hz = 150;
        }
        check_scene(&scene, 0.0412, true);
    }
}

static void add_image(air *signal, float share)
{
    for (int i = 0; i < signal->count; i++)
        signal->samples[i] += share * conjf(signal->samples[i]);
}

static void an_image_is_no_carrier_but_a_twin_is(void **state)
{
    (void)state;
    for (int twin = 0; twin < 2; twin++) {
        dcs_scene_settings scene = empty_scene(15.36e6, 45);
        scene.radio.cfo_hz = 1600;
        add_cell(&scene, 120, 25, -3e6, 0);
        if (twin)
            add_cell(&scene, 120, 25, 3e6, -18);
        air signal = render(&scene, 0.0212);
        add_image(&signal, twin ? 0.015F : 0.05F);
        const carriers found = search_with(&signal, (dcs_carrier_query){.thorough = true});
        assert_all_found(&scene, &found);

        dcs_carrier_search *search = dcs_carrier_search_create(signal.rate_hz, 1);
        const dcs_carrier_query query = {.to = signal.count};
        dcs_found_carrier one;
        assert_int_equal(dcs_carrier_search_at(search, signal.stream, &query, 3e6, 20e3, &one),
                         twin);
        assert_true(dcs_carrier_search_at(search, signal.stream, &query, -3.05e6, 100e3, &one));
        assert_float_equal(one.offset_hz, -2998400, 100);
        dcs_carrier_search_destroy(search);
        release(&signal);
    }
}

/* A quarter of the rate, through a filter as gentle as a HackRF's. */
static air decimated(const air *wide)
{
    enum { TAPS = 41 };
    float taps[TAPS];
    liquid_firdes_kaiser(TAPS, 0.115F, 40, 0, taps);
    air narrow = silent_air(wide->rate_hz / 4, 1, (wide->count - TAPS - 4) / wide->rate_hz);
    for (int i = 0; i < narrow.count; i++)
        for (int j = 0; j < TAPS; j++)
            narrow.samples[i] += taps[j] / 4 * wide->samples[4 * i + j];
    return narrow;
}

static void an_alias_is_no_carrier_but_one_at_the_edge_is_partial(void **state)
{
    (void)state;
    /* The input ends 3.84 MHz to each side. */
    const double offsets_hz[] = {4.5e6, -4.4e6, 4.43e6, 2.4e6, -3.1e6, 2.73e6};
    for (int i = 0; i < DCS_COUNT(offsets_hz); i++) {
        dcs_scene_settings scene = empty_scene(30.72e6, 50);
        add_cell(&scene, 300, 25, offsets_hz[i], 0);
        air wide = render(&scene, 0.0212), signal = decimated(&wide);
        const carriers found = search_with(
            &signal, (dcs_carrier_query){.thorough = true, .frequency_hz = i % 2 * 806e6});
        const bool inside = fabs(offsets_hz[i]) < 3.84e6;
        assert_int_equal(found.count, inside);
        assert_float_equal(inside ? found.at[0].offset_hz : found.alias_hz, offsets_hz[i], 200);
        assert_true(!inside || found.at[0].partial);
        release(&wide);
        release(&signal);
    }
}

/* At this rate an alias lies 20 kHz from the raster, and so does a cell heard with such a crystal.
 */
static void a_poor_crystal_makes_no_alias(void **state)
{
    (void)state;
    dcs_scene_settings scene = empty_scene(7.68e6, 20);
    add_cell(&scene, 3, 15, 2.2e6, 0);
    for (int sign = -1; sign <= 1; sign += 2) {
        scene.radio.cfo_hz = sign * 20e3;
        air signal = render(&scene, 0.0212);
        const carriers found = search_with(&signal, (dcs_carrier_query){.frequency_hz = 806e6});
        assert_all_found(&scene, &found);
        release(&signal);
    }
}

static void a_carrier_that_comes_on_later(void **state)
{
    (void)state;
    dcs_scene_settings scene = empty_scene(7.68e6, 15);
    add_cell(&scene, 9, 15, 1.7e6, 0);
    air present = render(&scene, 0.0212);
    scene.cells[0].gain_db = -80;
    air absent = render(&scene, 0.0212);
    dcs_carrier_search *search = dcs_carrier_search_create(7.68e6, 1);
    const dcs_carrier_query query = {.to = present.count};
    dcs_found_carrier found;
    for (int i = 0; i < 20; i++)
        assert_int_equal(dcs_carrier_search_run(search, absent.stream, &query, &found, 1), 0);
    assert_int_equal(dcs_carrier_search_run(search, present.stream, &query, &found, 1), 1);
    dcs_carrier_search_destroy(search);
    release(&present);
    release(&absent);
}

static void powers_are_as_defined(void **state)
{
    (void)state;
    /* Idle, a symbol with pilots has two of each port's in a PRB: RSRQ is 1/4 with two ports. */
    dcs_scene_settings scene = empty_scene(23.04e6, 60);
    make_idle(add_cell(&scene, 11, 50, 3e6, 0));
    air signal = render(&scene, 0.0412);
    const carriers found = search_with(&signal, (dcs_carrier_query){0});
    dcs_carrier_search *search = dcs_carrier_search_create(signal.rate_hz, 1);
    dcs_found_cell cells[MOST];
    dcs_cell_power powers[MOST];
    const dcs_carrier_query query = {.to = signal.count};
    assert_int_equal(
        dcs_carrier_search_cells(search, signal.stream, &query, found.at, cells, powers, MOST), 1);
    const double element_dbfs = scene.radio.level_dbfs - 10 * log10(600);
    assert_int_equal(powers[0].n_prb, 50);
    assert_float_equal(powers[0].rsrp_dbfs, element_dbfs, 0.1);
    assert_float_equal(found.at[0].rsrp_dbfs, element_dbfs, 0.1);
    /* The first symbol's PCFICH and PHICH add a little. */
    assert_float_equal(powers[0].rsrq_db, -6.3, 0.3);
    assert_float_equal(powers[0].rssi_dbfs, element_dbfs + 10 * log10(50) + 6.3, 0.3);
    dcs_carrier_search_destroy(search);
    release(&signal);
}

static void the_library_looks_off_centre_when_the_centre_is_empty(void **state)
{
    (void)state;
    dcs_scene_settings scene = empty_scene(7.68e6, 25);
    add_cell(&scene, 60, 15, -1.9e6, 0);
    add_cell(&scene, 7, 6, 2.2e6, -5);
    add_cell(&scene, 61, 15, -1.9e6, -10);
    air signal = render(&scene, 0.03);
    dcs_settings settings = dcs_settings_default();
    settings.rate_hz = signal.rate_hz;
    dcs_found_cell cells[MOST];
    for (int max = 1; max <= 4; max++) {
        const int count =
            dcs_find_cells(&settings, signal.samples, (size_t)signal.count, cells, max);
        assert_int_equal(count, dcs_min(max, 3));
        for (int i = 0; i < count; i++) {
            assert_int_equal(cells[i].cell.pci, scene.cells[i].sim.config.cell.pci);
            assert_float_equal(cells[i].cfo_hz, scene.cells[i].offset_hz, 200);
        }
    }
    release(&signal);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(adjacent_carriers_of_every_kind),
        cmocka_unit_test(the_widest_input),
        cmocka_unit_test(weak_carriers_idle_or_in_fast_fading),
        cmocka_unit_test(an_image_is_no_carrier_but_a_twin_is),
        cmocka_unit_test(an_alias_is_no_carrier_but_one_at_the_edge_is_partial),
        cmocka_unit_test(a_poor_crystal_makes_no_alias),
        cmocka_unit_test(a_carrier_that_comes_on_later),
        cmocka_unit_test(powers_are_as_defined),
        cmocka_unit_test(the_library_looks_off_centre_when_the_centre_is_empty),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
