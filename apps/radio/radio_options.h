/* What `live` and `scan` share: the radio's options, and opening it with messages. */
#ifndef DCS_APPS_RADIO_OPTIONS_H
#define DCS_APPS_RADIO_OPTIONS_H

#include "apps/common/options.h"
#include "plugin/radio/device/radio.h"

#define LOWEST_FREQUENCY_HZ 1e6
#define HIGHEST_FREQUENCY_HZ 100e9

typedef struct {
    dcs_radio_request request;
    int format; /* DCS_UNKNOWN: the radio's or the file's own */
} radio_options;

/* Its listener prints. */
radio_options radio_options_default(void);

/* Their target is a radio_options: --device --gain --antenna --rate --format --ppm. */
extern const option radio_option_table[];

/* Says which radio it is, unless `quiet`, or why there is none. Returns the exit status. */
int radio_open(dcs_radio **radio, const radio_options *options, bool quiet);

#endif
