/* A set-up is all that the layouts of a user's DCIs depend on: the downlink format of its
 * transmission mode, and a value for each option. They are numbered in mixed radix, so a further
 * option is one more row of the table in setups.c, and one more factor here. */
#ifndef DCS_DECODER_DCI_SETUPS_H
#define DCS_DECODER_DCI_SETUPS_H

#include "decoder/dci/layout.h"

enum {
    DCS_MODES = 10,
    DCS_OPTION_SETS = 2 * 2 * 5 * 2 * 2,
    DCS_SETUPS = DCS_MODES * DCS_OPTION_SETS /* mode * DCS_OPTION_SETS + option set */
};

typedef struct {
    const uint16_t *members;
    int count;
} dcs_setup_set;

/* The sum of the members' values. */
static inline float dcs_setup_set_sum(const dcs_setup_set *set, const float values[DCS_SETUPS])
{
    float sum = 0;
    for (int i = 0; i < set->count; i++)
        sum += values[set->members[i]];
    return sum;
}

/* DCS_FORMAT_UNKNOWN if the cell has too few ports for the mode. */
dcs_format dcs_setup_format(const dcs_cell *cell, int setup);

/* DCS_OPTION_* */
unsigned dcs_setup_options(int setup);

/* How common each set-up is in such a cell, before any user is seen. */
void dcs_setups_prior(const dcs_cell *cell, float prior[DCS_SETUPS]);

/* The distribution with the same marginals as `joint`, in which mode and options are independent.
 */
void dcs_setups_independent(const float joint[DCS_SETUPS], float product[DCS_SETUPS]);

#endif
