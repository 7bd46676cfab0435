/* What `live`, `scan` and `doctor` share: the radio's options, and opening it with messages. */
#ifndef DCS_APPS_RADIO_OPTIONS_H
#define DCS_APPS_RADIO_OPTIONS_H

#include "apps/common/options.h"
#include "decoder/lte/bands.h"
#include "plugin/radio/device/radio.h"

#define HIGHEST_EARFCN 262143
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

/* Of a downlink channel. */
double earfcn_frequency_hz(int earfcn);

/* These say what is wrong with a value of the command's, and return the exit status. */
int check_earfcn(const char *command, int earfcn);
int check_frequency(const char *command, double frequency_hz);

/* Sends the drivers' warnings to standard error. */
void print_driver_messages(void);

/* The request, with the format that the options give. */
dcs_radio_request radio_request(const radio_options *options);

/* Says which radio it is, unless `quiet`, or why there is none. Returns the exit status. */
int radio_open(dcs_radio **radio, const radio_options *options, bool quiet);

#endif
