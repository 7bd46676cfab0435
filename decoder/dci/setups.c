/* The transmission modes (TS 36.213 Table 7.1-5), the options, and how common each is. The shares
 * are judgements, not measurements: a cell's own grants soon outweigh them. */
#include "decoder/dci/setups.h"

#include <assert.h>

#include "dsp/vector.h"

static const struct {
    dcs_format format;
    unsigned options;
    int least_ports;
    float share[2]; /* FDD, TDD */
} modes[DCS_MODES] = {
    {DCS_FORMAT_1, 0, 1, {0.15F, 0.15F}},
    {DCS_FORMAT_1B, 0, 2, {0.01F, 0.005F}},
    {DCS_FORMAT_1D, 0, 2, {0.002F, 0.001F}},
    {DCS_FORMAT_2, 0, 2, {0.3F, 0.15F}},
    {DCS_FORMAT_2A, 0, 2, {0.35F, 0.4F}},
    {DCS_FORMAT_2B, 0, 1, {0.005F, 0.15F}},
    {DCS_FORMAT_2C, 0, 1, {0.07F, 0.09F}},
    {DCS_FORMAT_2C, DCS_OPTION_LONG_PORTS, 1, {0.008F, 0.012F}},
    {DCS_FORMAT_2D, 0, 1, {0.013F, 0.013F}},
    {DCS_FORMAT_2D, DCS_OPTION_LONG_PORTS, 1, {0.002F, 0.002F}},
};

/* Options come together: users are on one carrier, or aggregate several, or have anything at all.
 */
enum { USER_CLASSES = 3, MAX_VALUES = 5 };
static const float class_shares[USER_CLASSES] = {0.77F, 0.22F, 0.01F};

/* The first varies fastest with the option set's number. */
static const struct {
    int count;
    unsigned values[MAX_VALUES];
    float share[USER_CLASSES][MAX_VALUES];
} options[] = {
    {5,
     {0, DCS_OPTION_CSI, DCS_OPTION_CSI_3, DCS_OPTION_CSI_4, DCS_OPTION_CSI_5},
     {{0.99F, 0.01F}, {0.25F, 0.71F, 0.03F, 0.008F, 0.002F}, {0.3F, 0.25F, 0.15F, 0.15F, 0.15F}}},
    {2, {0, DCS_OPTION_SRS}, {{0.975F, 0.025F}, {0.75F, 0.25F}, {0.5F, 0.5F}}},
    {2, {0, DCS_OPTION_CARRIER}, {{0.998F, 0.002F}, {0.85F, 0.15F}, {0.5F, 0.5F}}},
    {2, {0, DCS_OPTION_OTHER_PRIMARY}, {{1}, {0.85F, 0.15F}, {0.5F, 0.5F}}},
    {2, {0, DCS_OPTION_LONG_DAI}, {{1}, {0.97F, 0.03F}, {0.5F, 0.5F}}},
};
enum { OPTIONS = DCS_COUNT(options) };

dcs_format dcs_setup_format(const dcs_cell *cell, int setup)
{
    int mode = setup / DCS_OPTION_SETS;
    return cell->ports >= modes[mode].least_ports ? modes[mode].format : DCS_FORMAT_UNKNOWN;
}

/* Each option's index in its list of values. */
static void values_of(int option_set, int values[OPTIONS])
{
    for (int i = 0; i < OPTIONS; i++) {
        values[i] = option_set % options[i].count;
        option_set /= options[i].count;
    }
    assert(option_set == 0);
}

unsigned dcs_setup_options(int setup)
{
    int values[OPTIONS];
    values_of(setup % DCS_OPTION_SETS, values);
    unsigned flags = modes[setup / DCS_OPTION_SETS].options;
    for (int i = 0; i < OPTIONS; i++)
        flags |= options[i].values[values[i]];
    return flags;
}

static void outer_product(const float by_mode[DCS_MODES], const float by_set[DCS_OPTION_SETS],
                          float product[DCS_SETUPS])
{
    float sum = 0;
    for (int mode = 0; mode < DCS_MODES; mode++)
        sum += by_mode[mode];
    for (int mode = 0; mode < DCS_MODES; mode++)
        for (int set = 0; set < DCS_OPTION_SETS; set++)
            product[mode * DCS_OPTION_SETS + set] = by_mode[mode] / sum * by_set[set];
}

void dcs_setups_prior(const dcs_cell *cell, float prior[DCS_SETUPS])
{
    float by_mode[DCS_MODES];
    for (int mode = 0; mode < DCS_MODES; mode++)
        by_mode[mode] =
            cell->ports >= modes[mode].least_ports ? modes[mode].share[cell->duplex] : 0;
    float by_set[DCS_OPTION_SETS] = {0};
    for (int set = 0; set < DCS_OPTION_SETS; set++) {
        int values[OPTIONS];
        values_of(set, values);
        for (int c = 0; c < USER_CLASSES; c++) {
            float share = class_shares[c];
            for (int i = 0; i < OPTIONS; i++)
                share *= options[i].share[c][values[i]];
            by_set[set] += share;
        }
    }
    outer_product(by_mode, by_set, prior);
}

void dcs_setups_independent(const float joint[DCS_SETUPS], float product[DCS_SETUPS])
{
    float by_mode[DCS_MODES] = {0};
    float by_set[DCS_OPTION_SETS] = {0};
    for (int mode = 0; mode < DCS_MODES; mode++)
        for (int set = 0; set < DCS_OPTION_SETS; set++) {
            by_mode[mode] += joint[mode * DCS_OPTION_SETS + set];
            by_set[set] += joint[mode * DCS_OPTION_SETS + set];
        }
    float marginals[OPTIONS][MAX_VALUES] = {{0}};
    int values[DCS_OPTION_SETS][OPTIONS];
    for (int set = 0; set < DCS_OPTION_SETS; set++) {
        values_of(set, values[set]);
        for (int i = 0; i < OPTIONS; i++)
            marginals[i][values[set][i]] += by_set[set];
    }
    for (int set = 0; set < DCS_OPTION_SETS; set++) {
        by_set[set] = 1;
        for (int i = 0; i < OPTIONS; i++)
            by_set[set] *= marginals[i][values[set][i]];
    }
    outer_product(by_mode, by_set, product);
}
