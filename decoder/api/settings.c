/* The receiver's settings: defaults and limits. */
#include <dciscope/dciscope.h>

#include <math.h>

#include "decoder/lte/frame.h"

const char *dcs_version(void)
{
    return DCS_VERSION;
}

dcs_settings dcs_settings_default(void)
{
    return (dcs_settings){.format = DCS_CF32,
                          .channels = 1,
                          .start_utc = NAN,
                          .pci = DCS_UNKNOWN,
                          .hold_ms = 100,
                          .epdcch = DCS_EPDCCH_AUTO};
}

static const char *check_set(const dcs_epdcch_set *set)
{
    if (set->n_prbs != 2 && set->n_prbs != 4 && set->n_prbs != 8)
        return "an EPDCCH set has 2, 4 or 8 PRB pairs";
    for (int i = 0; i < set->n_prbs; i++)
        if (set->prbs[i] < (i ? set->prbs[i - 1] + 1 : 0) || set->prbs[i] >= DCS_MAX_PRB)
            return "an EPDCCH set's PRBs must be distinct, ascending, and from 0 to 99";
    if (set->n_id < 0 || set->n_id > 503)
        return "an EPDCCH set's scrambling identity must be from 0 to 503";
    return NULL;
}

static const char *check_epdcch(const dcs_settings *settings)
{
    if (settings->epdcch == DCS_EPDCCH_AUTO || settings->epdcch == DCS_EPDCCH_OFF)
        return NULL;
    if (settings->epdcch != DCS_EPDCCH_GIVEN)
        return "the EPDCCH mode is unknown";
    if (settings->n_epdcch_sets < 1 || settings->n_epdcch_sets > DCS_MAX_EPDCCH_SETS)
        return "one or two EPDCCH sets can be given";
    const char *fault = NULL;
    for (int i = 0; i < settings->n_epdcch_sets && !fault; i++)
        fault = check_set(&settings->epdcch_sets[i]);
    return fault;
}

const char *dcs_settings_check(const dcs_settings *settings)
{
    if (!(settings->rate_hz >= DCS_MIN_RATE_HZ && settings->rate_hz <= DCS_MAX_RATE_HZ))
        return "the sample rate must be from 1.2 to 125 million samples a second";
    if ((unsigned)settings->format > DCS_CU8)
        return "the sample format must be cf32, cs16, cs8 or cu8";
    if (settings->channels < 1 || settings->channels > DCS_MAX_CHANNELS)
        return "there can be 1 or 2 channels";
    if (!(settings->full_scale >= 0) || isinf(settings->full_scale))
        return "the full scale must be positive, or 0 for the format's own";
    if (settings->pci < DCS_UNKNOWN || settings->pci > 503)
        return "a PCI is from 0 to 503";
    if (settings->n_prb && !dcs_n_prb_valid(settings->n_prb))
        return "a cell has 6, 15, 25, 50, 75 or 100 PRBs";
    if (settings->hold_ms < 0 || settings->hold_ms > DCS_MAX_HOLD_MS)
        return "the hold must be from 0 to 1000 ms";
    if (settings->n_rntis < 0 || settings->n_rntis > DCS_MAX_RNTIS)
        return "at most 64 RNTIs can be given";
    for (int i = 0; i < settings->n_rntis; i++)
        if (settings->rntis[i] == 0)
            return "an RNTI is from 1 to 65535";
    return check_epdcch(settings);
}
