/* What a dcs_config holds. The command and the module fill one in directly. */
#ifndef DCS_DECODER_INPUT_CONFIG_H
#define DCS_DECODER_INPUT_CONFIG_H

#include <dciscope/dciscope.h>

/* The settings that dcs_settings lacks; dcs_setting describes them. */
typedef struct {
    double frequency_hz;
    double ppm;
    int cells;
    int threads;
    double calibration_db;
    bool spectrum;
    int n_carriers; /* 0: wherever they are found */
    double offsets_hz[DCS_MAX_CARRIERS];
} dcs_input_settings;

struct dcs_config {
    dcs_settings settings;
    dcs_input_settings input;
};

dcs_input_settings dcs_input_settings_default(void);

#endif
