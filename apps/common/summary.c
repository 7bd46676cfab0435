#include "apps/common/summary.h"

#include "apps/common/process.h"
#include "plugin/error.h"
#include "plugin/sink/names.h"
#include "plugin/values.h"

#define NOTABLE_CLIPPING 0.01

void summary_add(run_summary *summary, const dcs_record *record)
{
    if (record->type == DCS_RECORD_CELL)
        summary->cell = record->cell;
    if (record->type == DCS_RECORD_EPDCCH_SET && !record->epdcch_set.discovered &&
        !record->epdcch_set.active)
        say("EPDCCH set %d is not decoded: this cell has only PRBs 0 to %d. Check --epdcch, or "
            "leave it out to have the sets found",
            record->epdcch_set.number, summary->cell.cell.n_prb - 1);
    if (record->type != DCS_RECORD_DCI || record->dci.rnti_type != DCS_RNTI_C)
        return;
    uint16_t rnti = (uint16_t)record->dci.rnti;
    summary->users += !(summary->seen[rnti / 8] >> rnti % 8 & 1);
    summary->seen[rnti / 8] |= (uint8_t)(1 << rnti % 8);
}

static const char *plural(int64_t count)
{
    return count == 1 ? "" : "s";
}

static dcs_error describe_cell(const dcs_cell *cell)
{
    dcs_error words;
    const char *megahertz = dcs_name_of_bandwidth(cell->n_prb);
    dcs_error_set(&words, "cell %d (%s, %s MHz, %d port%s)", cell->pci,
                  cell->duplex == DCS_TDD ? "TDD" : "FDD", megahertz ? megahertz : "?", cell->ports,
                  plural(cell->ports));
    return words;
}

void summary_print(const run_summary *summary, const dcs_settings *settings, const dcs_stats *stats,
                   double cpu_s)
{
    double seconds = (double)stats->samples / settings->rate_hz;
    dcs_error cell = describe_cell(&summary->cell.cell);
    say("%s: %lld DCI%s, %d user%s", cell.text, (long long)stats->dcis, plural(stats->dcis),
        summary->users, plural(summary->users));
    say("%.2f s of signal (%lld subframe%s, %lld gap%s) took %.2f s of CPU", seconds,
        (long long)stats->subframes, plural(stats->subframes), (long long)stats->gaps,
        plural(stats->gaps), cpu_s);
}

static void explain_no_signal(dcs_error *why, const dcs_stats *stats)
{
    if (stats->invalid_samples > 0)
        dcs_error_set(why, "no signal: the samples are not numbers (NaN or infinite). Check the "
                           "format, and the program that made them");
    else
        dcs_error_set(why, "no signal: the samples are constant or zero. Check the antenna, the "
                           "gain, and that the radio was streaming");
}

static void explain_no_lte(dcs_error *why, const dcs_settings *settings, const dcs_stats *stats)
{
    dcs_error_set(why,
                  "there is power (%.0f dBFS) but no LTE synchronisation signal, at %.10g MS/s as "
                  "%s. Check the sample rate and format, and that the cell's centre is within "
                  "100 kHz of the tuned frequency",
                  stats->level_dbfs, settings->rate_hz / 1e6,
                  dcs_sample_format_name(settings->format));
}

static void explain_no_mib(dcs_error *why, const dcs_stats *stats)
{
    dcs_error_set(why,
                  "there are synchronisation signals (PCI %d) but no MIB whose CRC holds. The "
                  "signal may be too weak or too short, or the sample rate slightly off; a test "
                  "waveform whose MIB is filler needs --prb",
                  stats->sync_pci);
}

int summary_explain(const run_summary *summary, const dcs_settings *settings,
                    const dcs_stats *stats, const char *advice)
{
    if (stats->stage == DCS_STAGE_TOO_NARROW) {
        dcs_error cell = describe_cell(&summary->cell.cell);
        return fail_with(STATUS_TOO_NARROW,
                         "found %s, but %.10g MS/s does not cover it, and its control channel "
                         "spans the whole band. Sample it at %.10g MS/s",
                         cell.text, settings->rate_hz / 1e6, summary->cell.rate_needed_hz / 1e6);
    }
    dcs_error why;
    if (stats->stage == DCS_STAGE_TOO_SHORT)
        dcs_error_set(&why,
                      "the signal is too short: %lld samples, or %.1f ms. Finding a cell takes "
                      "about 20 ms; record 80 ms or more",
                      (long long)stats->samples, 1e3 * (double)stats->samples / settings->rate_hz);
    else if (stats->stage == DCS_STAGE_NO_SIGNAL)
        explain_no_signal(&why, stats);
    else if (settings->pci >= 0 && stats->sync_pci >= 0 && stats->sync_pci != settings->pci)
        dcs_error_set(&why,
                      "PCI %d is not there, but PCI %d is. Leave out --pci to take the strongest",
                      settings->pci, stats->sync_pci);
    else if (stats->stage == DCS_STAGE_NO_LTE)
        explain_no_lte(&why, settings, stats);
    else
        explain_no_mib(&why, stats);
    if (stats->stage > DCS_STAGE_NO_SIGNAL && stats->clipping > NOTABLE_CLIPPING)
        dcs_error_set(&why, "%s. %.0f %% of the values are at full scale", why.text,
                      100 * stats->clipping);
    if (settings->pci >= 0 && stats->sync_pci < 0 && stats->stage == DCS_STAGE_NO_LTE)
        dcs_error_set(&why, "%s. Only PCI %d was looked for", why.text, settings->pci);
    say("no cell found: %s", why.text);
    if (advice)
        say("%s", advice);
    return STATUS_NO_CELL;
}
