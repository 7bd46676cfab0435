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
    uint64_t bits[(DCS_SETUPS + 63) / 64];
} dcs_setup_set;

static inline void dcs_setup_set_add(dcs_setup_set *set, int setup)
{
    set->bits[setup / 64] |= UINT64_C(1) << setup % 64;
}

static inline bool dcs_setup_set_has(const dcs_setup_set *set, int setup)
{
    return set->bits[setup / 64] >> setup % 64 & 1;
}

/* The sum of the members' values. */
float dcs_setup_set_sum(const dcs_setup_set *set, const float values[DCS_SETUPS]);

/* Adds `amount` to each member's value. */
void dcs_setup_set_raise(const dcs_setup_set *set, float amount, float values[DCS_SETUPS]);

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
