/* Chooses one frequency and one sample rate for several carriers. */
#ifndef DCS_PLUGIN_RADIO_PLAN_H
#define DCS_PLUGIN_RADIO_PLAN_H

#include <dciscope/dciscope.h>

#include "plugin/radio/drivers/rates.h"

typedef struct {
    double frequency_hz;
    int n_prb;
    int cells; /* heard on it; may be 0 */
} dcs_wanted_carrier;

/* The most wanted comes first. */
typedef struct {
    int count;
    dcs_wanted_carrier items[DCS_MAX_CARRIERS];
} dcs_wanted_carriers;

typedef struct {
    dcs_rate_list rates;
    double widest_filter_hz;
    double min_frequency_hz; /* both 0: it tunes anywhere */
    double max_frequency_hz;
} dcs_tuning_limits;

typedef struct {
    double frequency_hz;
    double rate_hz;
    int n_fitting; /* if 0, the tuning is the first carrier's */
    bool fits[DCS_MAX_CARRIERS];
    bool dc_is_clear; /* the radio's DC spike falls on none of those that fit */
} dcs_tuning_plan;

/* In order of importance: the most cells, DC off the carriers, room for the filters' roll-off, the
 * lowest rate. A lone carrier is centred, which puts DC on its unused subcarrier, rather than given
 * more than the radio's usual rate. Neither list may be empty. */
dcs_tuning_plan dcs_plan_tuning(const dcs_wanted_carriers *carriers,
                                const dcs_tuning_limits *limits);

/* Gives each carrier whose `n_prb` is 0 the widest bandwidth that its neighbours leave room for. */
void dcs_plan_assume_widths(dcs_wanted_carriers *carriers);

#endif
