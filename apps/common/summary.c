#include "apps/common/summary.h"

#include <stdlib.h>

#include "apps/common/process.h"
#include "plugin/error.h"
#include "plugin/records/names.h"
#include "plugin/values.h"

#define NOTABLE_CLIPPING 0.01

void run_summary_free(run_summary *summary)
{
    for (int i = 0; i < summary->count; i++)
        free(summary->cells[i]);
}

static cell_summary *cell_of(run_summary *summary, const dcs_record *record)
{
    for (int i = 0; i < summary->count; i++)
        if (summary->cells[i]->record.pci == record->pci &&
            summary->cells[i]->record.offset_khz == record->offset_khz)
            return summary->cells[i];
    if (record->type != DCS_RECORD_CELL || summary->count == DCS_MAX_CELLS)
        return NULL;
    cell_summary *added = calloc(1, sizeof *added);
    if (added)
        summary->cells[summary->count++] = added;
    return added;
}

void run_summary_add(run_summary *summary, const dcs_record *record)
{
    if (record->type == DCS_RECORD_CELL)
        summary->latest_cell = *record;
    cell_summary *cell = cell_of(summary, record);
    if (!cell)
        return;
    if (record->type == DCS_RECORD_CELL)
        cell->record = *record;
    cell->record.earfcn = record->earfcn; /* which SIB1 may correct */
    cell->dcis += record->type == DCS_RECORD_DCI;
    dcs_rnti_count_add(&cell->users, record);
    if (record->type == DCS_RECORD_EPDCCH_SET && !record->epdcch_set.discovered &&
        !record->epdcch_set.active)
        say("EPDCCH set %d is not decoded: this cell has only PRBs 0 to %d. Check --epdcch, or "
            "leave it out to have the sets found",
            record->epdcch_set.number, cell->record.cell.cell.n_prb - 1);
}

static const char *plural(int64_t count)
{
    return count == 1 ? "" : "s";
}

static dcs_error describe_cell(const dcs_record *record)
{
    const dcs_cell *cell = &record->cell.cell;
    dcs_error words;
    const char *megahertz = dcs_name_of_bandwidth(cell->n_prb);
    dcs_error_set(&words, "cell %d (%s, %s MHz, %d port%s)", cell->pci,
                  cell->duplex == DCS_TDD ? "TDD" : "FDD", megahertz ? megahertz : "?", cell->ports,
                  plural(cell->ports));
    if (record->offset_khz && record->earfcn >= 0)
        dcs_error_set(&words, "%s on EARFCN %d", words.text, record->earfcn);
    else if (record->offset_khz)
        dcs_error_set(&words, "%s at %+g MHz", words.text, record->offset_khz / 1e3);
    return words;
}

void run_summary_print(const run_summary *summary, const dcs_settings *settings,
                       const dcs_stats *stats, double cpu_s)
{
    double seconds = (double)stats->samples / settings->rate_hz;
    for (int i = 0; i < summary->count; i++) {
        const cell_summary *cell = summary->cells[i];
        dcs_error name = describe_cell(&cell->record);
        say("%s: %lld DCI%s, %d user%s", name.text, (long long)cell->dcis, plural(cell->dcis),
            cell->users.seen, plural(cell->users.seen));
    }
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

/* `advised`: more exact advice follows. */
static void explain_no_lte(dcs_error *why, const dcs_config *config, const dcs_stats *stats,
                           bool advised)
{
    dcs_error_set(
        why, "there is power (%.0f dBFS) but no LTE synchronisation signal, at %.10g MS/s as %s",
        stats->level_dbfs, config->settings.rate_hz / 1e6,
        dcs_sample_format_name(config->settings.format));
    const dcs_input_settings *input = &config->input;
    if (input->n_carriers == 1 && input->offsets_hz[0] != 0)
        dcs_error_set(why, "%s. Only the carrier %+g MHz from the centre was looked for", why->text,
                      input->offsets_hz[0] / 1e6);
    else if (input->n_carriers > 1)
        dcs_error_set(why, "%s. Only the %d carriers given were looked for", why->text,
                      input->n_carriers);
    else if (!advised)
        dcs_error_set(why, "%s. Check the tuning, the sample rate and the format", why->text);
}

static void explain_no_mib(dcs_error *why, const dcs_stats *stats)
{
    dcs_error_set(why,
                  "there are synchronisation signals (PCI %d) but no MIB whose CRC holds. The "
                  "signal may be too weak or too short, or the sample rate slightly off",
                  stats->sync_pci);
}

static int explain_too_narrow(const dcs_record *record, double rate_hz)
{
    dcs_error cell = describe_cell(record);
    if (record->offset_khz)
        return fail_with(STATUS_TOO_NARROW,
                         "found only %s, and its control channel spans its whole band", cell.text);
    return fail_with(STATUS_TOO_NARROW,
                     "found %s, but %.10g MS/s does not cover it, and its control channel spans "
                     "the whole band. Sample it at %.10g MS/s",
                     cell.text, rate_hz / 1e6, record->cell.rate_needed_hz / 1e6);
}

int run_summary_explain(const run_summary *summary, const dcs_config *config,
                        const dcs_stats *stats, const char *advice)
{
    const dcs_settings *settings = &config->settings;
    if (stats->stage == DCS_STAGE_TOO_NARROW)
        return explain_too_narrow(&summary->latest_cell, settings->rate_hz);
    dcs_error why;
    if (stats->stage == DCS_STAGE_TOO_SHORT)
        dcs_error_set(&why,
                      "the signal is too short: %lld samples, or %.1f ms. Finding a cell takes "
                      "5 to 20 ms; record 80 ms or more",
                      (long long)stats->samples, 1e3 * (double)stats->samples / settings->rate_hz);
    else if (stats->stage == DCS_STAGE_NO_SIGNAL)
        explain_no_signal(&why, stats);
    else if (settings->pci >= 0 && stats->sync_pci >= 0 && stats->sync_pci != settings->pci)
        dcs_error_set(&why,
                      "PCI %d is not there, but PCI %d is. Leave out --pci to take the strongest",
                      settings->pci, stats->sync_pci);
    else if (stats->stage == DCS_STAGE_NO_LTE)
        explain_no_lte(&why, config, stats, advice);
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
