/* dcs_config: the settings that can grow. */
#include "decoder/input/config.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>

/* Five times the poorest crystal's error; anything more is a mistake of units. */
#define MAX_PPM 1000
#define MAX_CALIBRATION_DB 200

dcs_input_settings dcs_input_settings_default(void)
{
    return (dcs_input_settings){.cells = 1, .threads = 1, .calibration_db = NAN};
}

dcs_config *dcs_config_create(const dcs_settings *settings)
{
    dcs_config *config = malloc(sizeof *config);
    if (config)
        *config = (dcs_config){settings ? *settings : dcs_settings_default(),
                               dcs_input_settings_default()};
    return config;
}

void dcs_config_destroy(dcs_config *config)
{
    free(config);
}

static double *real_field(dcs_config *config, dcs_setting setting)
{
    switch (setting) {
    case DCS_SET_RATE_HZ:
        return &config->settings.rate_hz;
    case DCS_SET_FULL_SCALE:
        return &config->settings.full_scale;
    case DCS_SET_START_UTC:
        return &config->settings.start_utc;
    case DCS_SET_FREQUENCY_HZ:
        return &config->input.frequency_hz;
    case DCS_SET_PPM:
        return &config->input.ppm;
    case DCS_SET_CALIBRATION_DB:
        return &config->input.calibration_db;
    default:
        return NULL;
    }
}

static int set_whole(dcs_config *config, dcs_setting setting, int value)
{
    switch (setting) {
    case DCS_SET_FORMAT:
        config->settings.format = (dcs_sample_format)value;
        return 0;
    case DCS_SET_CHANNELS:
        config->settings.channels = value;
        return 0;
    case DCS_SET_PCI:
        config->settings.pci = value;
        return 0;
    case DCS_SET_N_PRB:
        config->settings.n_prb = value;
        return 0;
    case DCS_SET_HOLD_MS:
        config->settings.hold_ms = value;
        return 0;
    case DCS_SET_EPDCCH:
        config->settings.epdcch = (dcs_epdcch_mode)value;
        return 0;
    case DCS_SET_CELLS:
        config->input.cells = value;
        return 0;
    case DCS_SET_THREADS:
        config->input.threads = value;
        return 0;
    case DCS_SET_SPECTRUM:
        config->input.spectrum = value != 0;
        return 0;
    default:
        return -ENOTSUP;
    }
}

int dcs_config_set(dcs_config *config, dcs_setting setting, double value)
{
    if (!config)
        return -EINVAL;
    if ((unsigned)setting > DCS_SET_SPECTRUM)
        return -ENOTSUP;
    double *real = real_field(config, setting);
    if (real) {
        *real = value;
        return 0;
    }
    if (!(fabs(value) <= INT_MAX) || value != floor(value))
        return -EINVAL;
    return set_whole(config, setting, (int)value);
}

int dcs_config_add_rnti(dcs_config *config, uint16_t rnti)
{
    if (!config)
        return -EINVAL;
    if ((unsigned)config->settings.n_rntis >= DCS_MAX_RNTIS)
        return -ERANGE;
    config->settings.rntis[config->settings.n_rntis++] = rnti;
    return 0;
}

int dcs_config_add_epdcch_set(dcs_config *config, const dcs_epdcch_set *set)
{
    if (!config || !set)
        return -EINVAL;
    if ((unsigned)config->settings.n_epdcch_sets >= DCS_MAX_EPDCCH_SETS)
        return -ERANGE;
    config->settings.epdcch = DCS_EPDCCH_GIVEN;
    config->settings.epdcch_sets[config->settings.n_epdcch_sets++] = *set;
    return 0;
}

int dcs_config_add_carrier(dcs_config *config, double offset_hz)
{
    if (!config)
        return -EINVAL;
    if (config->input.n_carriers == DCS_MAX_CARRIERS)
        return -ERANGE;
    config->input.offsets_hz[config->input.n_carriers++] = offset_hz;
    return 0;
}

const char *dcs_config_check(const dcs_config *config)
{
    const dcs_input_settings *input = &config->input;
    const char *fault = dcs_settings_check(&config->settings);
    if (fault)
        return fault;
    if (!(input->frequency_hz >= 0 && input->frequency_hz <= DCS_MAX_FREQUENCY_HZ))
        return "the frequency must be from 0 (not known) to 100 GHz";
    if (!(fabs(input->ppm) <= MAX_PPM))
        return "the oscillator's error must be from -1000 to 1000 ppm";
    if (input->cells < 1 || input->cells > DCS_MAX_CELLS)
        return "from 1 to 288 cells can be reported";
    if (input->threads < 0)
        return "the number of threads cannot be negative";
    if (fabs(input->calibration_db) > MAX_CALIBRATION_DB)
        return "the calibration must be from -200 to 200 dB";
    for (int i = 0; i < input->n_carriers; i++)
        if (!(fabs(input->offsets_hz[i]) < config->settings.rate_hz / 2))
            return "a carrier lies outside the input: more than half the sample rate from its "
                   "centre";
    return NULL;
}
