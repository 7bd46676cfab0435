/* Every kind of cell is decoded from its first whole subframe, with nothing told but the rate. */
#include "tests/receiver/expect.h"

#include "sim/random.h"

static const int bandwidths[] = {6, 15, 25, 50, 75, 100};

/* `tdd_config` is DCS_UNKNOWN for FDD. What the caller does not choose, the seed does. */
static trial seeded_cell(int seed, int n_prb, int ports, bool extended_cp, int tdd_config)
{
    dcs_random random = {(uint64_t)seed};
    trial t = trial_default();
    t.duration_s = 0.05;
    t.sim.seed = (uint32_t)seed;
    t.sim.first_sfn = dcs_random_below(&random, 1024);
    t.sim.channel.skip_s = 0.01 * dcs_random_uniform(&random);
    t.sim.traffic.users = 4 + n_prb / 12;
    t.sim.traffic.load = 0.8;
    dcs_cell *cell = &t.sim.config.cell;
    *cell = (dcs_cell){.pci = dcs_random_below(&random, 504),
                       .n_prb = n_prb,
                       .ports = ports,
                       .duplex = tdd_config == DCS_UNKNOWN ? DCS_FDD : DCS_TDD,
                       .extended_cp = extended_cp};
    cell->phich_ng = (dcs_phich_ng)dcs_random_below(&random, 3);
    t.sim.config.tdd_config = tdd_config;
    t.sim.config.special_config = dcs_random_below(&random, dcs_special_configs(cell));
    return t;
}

static int count_failure(trial t)
{
    bool good = runs_cleanly(&t);
    trial_free(&t);
    return !good;
}

TEST(every_bandwidth_port_count_prefix_and_duplex_configuration)
{
    int failures = 0;
    for (int i = 0; i < 6 * 3 * 2 * 8; i++)
        failures += count_failure(
            seeded_cell(i, bandwidths[i % 6], 1 << i / 6 % 3, i / 18 % 2, i / 36 + DCS_UNKNOWN));
    assert_int_equal(failures, 0);
}

TEST(every_phich_setting)
{
    static const int tdd_configs[] = {DCS_UNKNOWN, 0, 1, 3};
    int failures = 0;
    for (int i = 0; i < 4 * 2 * 4; i++) {
        trial t = seeded_cell(1000 + i, bandwidths[1 + i % 2], 1 << i % 3, i % 5 == 0,
                              tdd_configs[i / 8]);
        t.sim.config.cell.phich_ng = (dcs_phich_ng)(i % 4);
        t.sim.config.cell.extended_phich = i / 4 % 2;
        failures += count_failure(t);
    }
    assert_int_equal(failures, 0);
}

TEST(every_special_subframe)
{
    int failures = 0;
    for (int i = 0; i < 11 + 8; i++) {
        trial t = seeded_cell(2000 + i, 25, 2, i >= 11, 1 + i % 2);
        t.sim.config.special_config = i % 11;
        failures += count_failure(t);
    }
    assert_int_equal(failures, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_bandwidth_port_count_prefix_and_duplex_configuration),
        cmocka_unit_test(every_phich_setting),
        cmocka_unit_test(every_special_subframe),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
