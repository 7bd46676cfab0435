#include "plugin/radio/drivers/gain_stages.h"

#include <math.h>
#include <string.h>

#define RX SOAPY_SDR_RX

/* The HackRF's LNA and VGA. */
#define LNA_STEP_DB 8
#define LNA_MAX_DB 40
#define VGA_STEP_DB 2
#define VGA_MAX_DB 62

/* An SDRplay's IFGR is in dB. RFGR numbers the states of its LNA, whose steps depend on the model
 * and the band: they count as 6 dB each here. The driver gives one range for all bands, so the last
 * third, which a band may lack, is left alone. */
#define IFGR_MIN_DB 20
#define IFGR_SPAN_DB 39
#define IFGR_FIRST_DB 20 /* taken off before the LNA is touched, to spare the noise figure */
#define RFGR_STEP_DB 6
#define RFGR_USED_SHARE (2.0 / 3)

static bool has_element(SoapySDRDevice *device, const char *name)
{
    size_t count = 0;
    char **names = SoapySDRDevice_listGains(device, RX, 0, &count);
    bool found = false;
    for (size_t i = 0; i < count; i++)
        found |= strcmp(names[i], name) == 0;
    SoapySDRStrings_clear(&names, count);
    return found;
}

dcs_gain_stages dcs_gain_stages_of(SoapySDRDevice *device, bool automatic)
{
    if (has_element(device, "IFGR") && has_element(device, "RFGR")) {
        double states = SoapySDRDevice_getGainElementRange(device, RX, 0, "RFGR").maximum;
        return (dcs_gain_stages){DCS_GAIN_REDUCTIONS, 0,
                                 IFGR_SPAN_DB + RFGR_STEP_DB * round(states * RFGR_USED_SHARE)};
    }
    if (automatic && has_element(device, "TUNER")) {
        SoapySDRRange range = SoapySDRDevice_getGainElementRange(device, RX, 0, "TUNER");
        return (dcs_gain_stages){DCS_GAIN_TUNER, range.minimum, range.maximum};
    }
    bool staged = automatic && has_element(device, "LNA") && has_element(device, "VGA");
    if (staged && has_element(device, "AMP"))
        return (dcs_gain_stages){DCS_GAIN_NO_AMP, 0, LNA_MAX_DB + VGA_MAX_DB};
    SoapySDRRange range = SoapySDRDevice_getGainRange(device, RX, 0);
    return (dcs_gain_stages){staged && has_element(device, "MIX") ? DCS_GAIN_EVEN
                                                                  : DCS_GAIN_OVERALL,
                             range.minimum, range.maximum};
}

static int set_without_amplifier(SoapySDRDevice *device, size_t channel, double gain_db)
{
    double lna_db = fmin(LNA_STEP_DB * floor(gain_db / 2 / LNA_STEP_DB + 0.5), LNA_MAX_DB);
    double vga_db = VGA_STEP_DB * floor((gain_db - lna_db) / VGA_STEP_DB);
    return SoapySDRDevice_setGainElement(device, RX, channel, "AMP", 0) ||
           SoapySDRDevice_setGainElement(device, RX, channel, "LNA", lna_db) ||
           SoapySDRDevice_setGainElement(device, RX, channel, "VGA", vga_db);
}

static int set_evenly(SoapySDRDevice *device, size_t channel, double steps)
{
    return SoapySDRDevice_setGainElement(device, RX, channel, "LNA", floor((steps + 2) / 3)) ||
           SoapySDRDevice_setGainElement(device, RX, channel, "MIX", floor((steps + 1) / 3)) ||
           SoapySDRDevice_setGainElement(device, RX, channel, "VGA", floor(steps / 3));
}

static int set_reductions(SoapySDRDevice *device, size_t channel, double max_db, double gain_db)
{
    double reduction_db = max_db - gain_db;
    double state =
        floor(fmax(fmin(reduction_db - IFGR_FIRST_DB, max_db - IFGR_SPAN_DB), 0) / RFGR_STEP_DB);
    double if_db = round(reduction_db - state * RFGR_STEP_DB);
    return SoapySDRDevice_setGainElement(device, RX, channel, "RFGR", state) ||
           SoapySDRDevice_setGainElement(device, RX, channel, "IFGR", IFGR_MIN_DB + if_db);
}

int dcs_gain_stages_set(const dcs_gain_stages *stages, SoapySDRDevice *device, size_t channel,
                        double gain_db)
{
    switch (stages->scheme) {
    case DCS_GAIN_TUNER:
        return SoapySDRDevice_setGainElement(device, RX, channel, "TUNER", gain_db);
    case DCS_GAIN_NO_AMP:
        return set_without_amplifier(device, channel, gain_db);
    case DCS_GAIN_EVEN:
        return set_evenly(device, channel, gain_db);
    case DCS_GAIN_REDUCTIONS:
        return set_reductions(device, channel, stages->max_db, gain_db);
    default:
        return SoapySDRDevice_setGain(device, RX, channel, gain_db);
    }
}
