#include "apps/radio/doctor/verdicts.h"

#include <math.h>

#include "plugin/records/names.h"

/* A driver hands over up to 70 ms at a time, which is 5 % of the shortest measurement. */
#define SLOW_PACE 0.94
#define CLIPPING_SHARE 1e-3
/* Below this an 8-bit converter's own noise is within 10 dB of the signal. */
#define QUIET_8_BITS_DBFS (-40.0)
#define QUIET_DBFS (-60.0)
#define CRYSTAL_PPM 20.0
/* Fading and neighbours can double the load of the simulated cell. */
#define TIGHT_LOAD 0.5

void judge_stream(findings *report, const dcs_radio_state *radio, const stream_trial *trial)
{
    double rate = radio->rate_hz / 1e6;
    if (trial->signal_s == 0) {
        finding(report, FINDING_FAULT, "Stream", "no samples came at %.8g MS/s", rate);
        remedy(report, "Plug the radio in again, on a port or supply that can power it");
        return;
    }
    if (trial->outages)
        finding(report, FINDING_FAULT, "Stream", "it stopped at %.8g MS/s, and had to be restarted",
                rate);
    else if (trial->losses)
        finding(report, FINDING_FAULT, "Stream",
                "samples were lost %d time%s in %.1f s at %.8g MS/s", trial->losses,
                trial->losses == 1 ? "" : "s", trial->signal_s, rate);
    else if (trial->pace < SLOW_PACE)
        finding(report, FINDING_FAULT, "Stream",
                "only %.3g of %.8g MS/s arrive, though the driver reports no loss",
                trial->pace * rate, rate);
    else if (trial->timing_jumps)
        finding(
            report, FINDING_WARNING, "Stream",
            "the cell's timing was lost %d time%s: it faded, or samples went missing unreported",
            trial->timing_jumps, trial->timing_jumps == 1 ? "" : "s");
    else {
        finding(report, FINDING_OK, "Stream", "%.8g MS/s held for %.1f s without loss", rate,
                trial->signal_s);
        return;
    }
    remedy(report,
           "Give the radio a port of its own, close busy programs, allow a real-time thread "
           "(ulimit -r 1), or lower --rate");
}

void judge_level(findings *report, const dcs_radio_state *radio, const stream_trial *trial)
{
    bool eight_bits = radio->format == DCS_CS8 || radio->format == DCS_CU8;
    bool clipping = trial->clipping > CLIPPING_SHARE;
    bool quiet = trial->level_dbfs < (eight_bits ? QUIET_8_BITS_DBFS : QUIET_DBFS);
    if (trial->stage == DCS_STAGE_NO_SIGNAL) {
        finding(report, FINDING_FAULT, "Level", "the samples are constant: not even noise");
        remedy(report, "Plug the radio in again, and check its firmware");
        return;
    }
    finding(report, clipping || quiet ? FINDING_WARNING : FINDING_OK, "Level",
            "%.1f dBFS, %.2g %% clipped, at a gain of %g dB (%g to %g)", trial->level_dbfs,
            100 * trial->clipping, radio->gain_db, radio->min_gain_db, radio->max_gain_db);
    if (clipping)
        remedy(report, "%s",
               radio->gain_db > radio->min_gain_db ? "Lower --gain, or leave it out"
                                                   : "Add an attenuator");
    else if (quiet && radio->gain_db < radio->max_gain_db && !radio->own_gain)
        remedy(report, "Raise --gain, or leave it out");
    else if (quiet)
        remedy(report, "Check that the antenna is on the port %s", radio->antenna);
}

static void judge_crystal(findings *report, const dcs_radio_state *radio, double cfo_hz,
                          double given_ppm)
{
    double ppm = -cfo_hz / radio->frequency_hz * 1e6;
    bool far = fabs(ppm) > CRYSTAL_PPM;
    finding(report, far ? FINDING_WARNING : FINDING_OK, "Crystal",
            "%+.1f ppm, by the cell's carrier", round(10 * (ppm + given_ppm)) / 10 + 0.0);
    if (far)
        remedy(report, "Give --ppm %.0f, so that cells in the higher bands are found at once",
               ppm + given_ppm);
}

void judge_cell(findings *report, const dcs_radio_state *radio, const stream_trial *trial,
                bool expected)
{
    const dcs_cell *cell = &trial->cell;
    const char *width = cell->n_prb ? dcs_name_of_bandwidth(cell->n_prb) : "";
    if (trial->stage == DCS_STAGE_DECODED) {
        finding(report, FINDING_OK, "Cell", "PCI %d, %s MHz, SNR %.0f dB, %lld DCIs", cell->pci,
                width, trial->snr_db, trial->dcis);
        judge_crystal(report, radio, trial->cfo_hz, trial->given_ppm);
    } else if (trial->stage == DCS_STAGE_TOO_NARROW) {
        finding(report, expected ? FINDING_FAULT : FINDING_INFO, "Cell",
                "PCI %d is %s MHz wide, more than %.8g MS/s covers", cell->pci, width,
                radio->rate_hz / 1e6);
        remedy(report, "It takes a higher --rate, or a wider radio");
    } else {
        finding(report, expected ? FINDING_WARNING : FINDING_INFO, "Cell", "%s at %.10g MHz",
                trial->stage == DCS_STAGE_NO_MIB ? "one too weak to read" : "none",
                radio->frequency_hz / 1e6);
        remedy(report, "'dciscope scan --band N' lists the cells; try one with --earfcn");
    }
}

void judge_cpu(findings *report, double load, int n_prb)
{
    finding(report,
            load >= 1           ? FINDING_FAULT
            : load > TIGHT_LOAD ? FINDING_WARNING
                                : FINDING_OK,
            "CPU", "a simulated %s MHz cell at 10 dB takes %.0f %% of a core",
            dcs_name_of_bandwidth(n_prb), 100 * load);
    if (load > TIGHT_LOAD)
        remedy(report, "live may have to shed work: --epdcch off or --rnti lighten it");
}
