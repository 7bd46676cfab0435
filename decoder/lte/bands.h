/* Operating bands and downlink channel numbers: TS 36.101 5.7.3. */
#ifndef DCS_DECODER_LTE_BANDS_H
#define DCS_DECODER_LTE_BANDS_H

#include <stdbool.h>

#define DCS_RASTER_HZ 100e3

typedef struct {
    int number;
    int low_100khz; /* F_DL_low */
    int first_earfcn;
    int last_earfcn;
} dcs_band;

/* Both return NULL if there is no such band. */
const dcs_band *dcs_band_by_number(int number);
const dcs_band *dcs_band_by_earfcn(int earfcn);

/* Bands overlap, so this is the lowest-numbered one of that duplex mode, or NULL. */
const dcs_band *dcs_band_by_frequency(double frequency_hz, bool tdd);

double dcs_band_frequency_hz(const dcs_band *band, int earfcn);

/* The nearest channel, or -1 if the frequency is outside the band. */
int dcs_band_earfcn(const dcs_band *band, double frequency_hz);

#endif
