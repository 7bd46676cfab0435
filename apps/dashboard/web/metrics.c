#include "apps/dashboard/web/views.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *name;
    const char *help;
    double value; /* NaN: no sample */
} metric;

/* Prometheus wants the samples grouped by metric, so they are gathered first. */
#define MAX_METRICS 56
typedef struct {
    char labels[600];
    char identity[128]; /* further labels, for cell_info */
    int n_metrics;
    metric metrics[MAX_METRICS];
} subject;

static void put(subject *to, const char *name, double value, const char *help)
{
    assert(to->n_metrics < MAX_METRICS);
    to->metrics[to->n_metrics++] = (metric){name, help, value};
}

static void count(subject *to, const char *name, int64_t value, const char *help)
{
    put(to, name, (double)value, help);
}

static void set_labels(subject *to, const dash_source *source, const dash_cell *cell)
{
    char escaped[2 * sizeof source->name];
    char *out = escaped;
    for (const char *c = source->name; *c; c++) {
        if (*c == '"' || *c == '\\' || *c == '\n')
            *out++ = '\\';
        *out++ = *c == '\n' ? 'n' : *c;
    }
    *out = '\0';
    char *labels = to->labels;
    labels += sprintf(labels, "receiver=\"%s\"", escaped);
    if (cell)
        labels += sprintf(labels, ",pci=\"%d\"", cell->profile.pci);
    if (cell && cell->profile.offset_khz)
        sprintf(labels, ",offset_khz=\"%d\"", cell->profile.offset_khz);
}

/* These come later than the cell does, so as labels of every series they would break each in two.
 */
static void gather_identity(subject *to, const dcs_profile *profile)
{
    char *labels = to->identity;
    if (profile->earfcn != DCS_UNKNOWN)
        labels += sprintf(labels, ",earfcn=\"%d\"", profile->earfcn);
    if (dcs_profile_enodeb(profile) != DCS_UNKNOWN)
        sprintf(labels, ",plmn=\"%.7s\",enodeb=\"%d\",eci=\"%u\",band=\"%d\"",
                profile->sib1.plmns[0], dcs_profile_enodeb(profile), profile->sib1.eci,
                profile->sib1.band);
    put(to, "cell_info", 1, "Its labels say which cell this is.");
}

static void gather_source(subject *to, const dash_source *source, double now)
{
    set_labels(to, source, NULL);
    put(to, "receiver_up", now - source->heard_at < DASH_QUIET_S,
        "1 if a record came in the last two seconds.");
    count(to, "receiver_records_total", source->records, "Records received.");
    count(to, "receiver_records_lost_total", source->lost, "Records lost on the way, by seq.");
    count(to, "receiver_malformed_total", source->dropped[DASH_DROP_MALFORMED],
          "Messages dropped as malformed.");
    count(to, "receiver_oversized_total", source->dropped[DASH_DROP_OVERSIZED],
          "Messages dropped as oversized.");
    count(to, "receiver_no_room_total", source->dropped[DASH_DROP_NO_ROOM],
          "Records dropped because the table of cells was full.");
}

static void gather_totals(subject *to, const dash_totals *totals)
{
    count(to, "subframes_total", totals->subframes, "Downlink subframes decoded.");
    count(to, "dcis_total", totals->dcis, "DCIs decoded.");
    count(to, "grants_total", totals->grants, "DCIs that grant a transport block.");
    count(to, "retransmissions_total", totals->retransmissions, "Grants with a retransmission.");
    count(to, "downlink_prbs_total", totals->dl_prbs, "Downlink PRB pairs granted.");
    count(to, "uplink_prbs_total", totals->ul_prbs, "Uplink PRB pairs granted.");
    count(to, "downlink_bits_total", totals->dl_bits, "Downlink bits granted.");
    count(to, "uplink_bits_total", totals->ul_bits, "Uplink bits granted.");
    count(to, "cces_total", totals->cces, "CCEs in the decoded subframes.");
    count(to, "cces_unexplained_total", totals->cces_unexplained, "CCEs with power but no DCI.");
    count(to, "random_accesses_total", totals->random_accesses, "Users seen to arrive.");
    count(to, "gaps_total", totals->gaps, "Gaps in the signal.");
    put(to, "gap_seconds_total", totals->gap_seconds, "Signal lost in gaps.");
}

static void gather_further_totals(subject *to, const dash_totals *totals)
{
    count(to, "downlink_implicit_total", totals->dl.implicit,
          "Downlink transmissions without a DCI.");
    count(to, "downlink_implicit_prbs_total", totals->dl.implicit_prbs,
          "Downlink PRB pairs used without a DCI.");
    count(to, "downlink_implicit_bits_total", totals->dl.implicit_bits,
          "Downlink bits sent without a DCI.");
    count(to, "downlink_bits_low_total", totals->dl_bits - totals->dl.bits_below,
          "Downlink bits granted, at least.");
    count(to, "downlink_bits_high_total", totals->dl_bits + totals->dl.bits_above,
          "Downlink bits granted, at most.");
    count(to, "uplink_implicit_total", totals->ul.implicit, "Uplink transmissions without a DCI.");
    count(to, "uplink_implicit_prbs_total", totals->ul.implicit_prbs,
          "Uplink PRB pairs used without a DCI.");
    count(to, "uplink_implicit_bits_total", totals->ul.implicit_bits,
          "Uplink bits sent without a DCI.");
    count(to, "uplink_bits_low_total", totals->ul_bits - totals->ul.bits_below,
          "Uplink bits granted, at least.");
    count(to, "uplink_bits_high_total", totals->ul_bits + totals->ul.bits_above,
          "Uplink bits granted, at most.");
    count(to, "implicit_retransmissions_total", totals->implicit_retransmissions,
          "Retransmissions without a DCI.");
    count(to, "unicast_subframes_total", totals->unicast_subframes,
          "Subframes that could carry a user's data.");
}

static void gather_measurements(subject *to, const dcs_status_record *status, bool known)
{
    const double rsrp = known ? status->rsrp_dbfs : NAN, rssi = known ? status->rssi_dbfs : NAN;
    put(to, "rsrp_dbfs", rsrp, "Reference signal received power.");
    put(to, "rsrp_dbm", rsrp + status->calibration_db, "The same, calibrated.");
    put(to, "rssi_dbfs", rssi, "The carrier's received signal strength.");
    put(to, "rssi_dbm", rssi + status->calibration_db, "The same, calibrated.");
    put(to, "rsrq_db", known ? status->rsrq_db : NAN, "Reference signal received quality.");
    put(to, "prbs_explained_ratio", known ? status->prb_explained : NAN,
        "Of the PRBs with this cell's data, the share that a grant explains.");
}

/* A quiet cell has no gauges: the last values would pass for current ones. */
static void gather_gauges(subject *to, const dash_cell *cell, double now)
{
    bool heard = cell->profile.has_status && now - cell->heard_at < DASH_QUIET_S;
    bool up = now - cell->heard_at < DASH_QUIET_S &&
              (!cell->profile.has_status || cell->profile.status.locked);
    const dcs_status_record *status = &cell->profile.status;
    dash_rates rates = dash_cell_rates(cell);
    put(to, "cell_up", up, "1 while the cell is being decoded.");
    put(to, "cell_prbs", cell->profile.has_cell ? (double)cell->profile.cell.cell.n_prb : NAN,
        "The cell's bandwidth in PRBs.");
    put(to, "downlink_load_ratio", up ? rates.dl_load : NAN, "Share of PRBs granted, last second.");
    put(to, "uplink_load_ratio", up ? rates.ul_load : NAN, "Share of PRBs granted, last second.");
    put(to, "downlink_unicast_load_ratio", up ? rates.dl_unicast_load : NAN,
        "Share of PRBs used in the subframes that unicast could use, last second.");
    put(to, "uplink_total_load_ratio", up ? rates.ul_total_load : NAN,
        "Share of PRBs used with or without a DCI, last second.");
    gather_measurements(to, status, heard && status->locked);
    put(to, "active_users", up ? rates.users : NAN, "C-RNTIs with a DCI in the last second.");
    put(to, "snr_db", heard ? status->snr_db : NAN, "SNR of the cell's reference signals.");
    put(to, "carrier_offset_hertz", heard ? status->cfo_hz : NAN, "Carrier frequency offset.");
    put(to, "clock_offset_ppm", heard ? status->clock_ppm : NAN, "Sample clock offset.");
    put(to, "level_dbfs", heard ? status->level_dbfs : NAN, "Input level.");
    put(to, "clipping_ratio", heard ? status->clipping : NAN, "Share of values at full scale.");
    put(to, "cpu_load_ratio", heard ? status->cpu_load : NAN, "The receiver's use of one core.");
    put(to, "samples_lost_total", cell->profile.has_status ? (double)status->samples_lost : NAN,
        "Samples that the receiver lost.");
}

static void print_subjects(FILE *out, const subject *subjects, int n_subjects)
{
    for (int m = 0; n_subjects > 0 && m < subjects[0].n_metrics; m++) {
        const metric *family = &subjects[0].metrics[m];
        fprintf(out, "# HELP dciscope_%s %s\n# TYPE dciscope_%s %s\n", family->name, family->help,
                family->name, strstr(family->name, "_total") ? "counter" : "gauge");
        for (int i = 0; i < n_subjects; i++)
            if (isfinite(subjects[i].metrics[m].value))
                fprintf(out, "dciscope_%s{%s%s} %.15g\n", family->name, subjects[i].labels,
                        strcmp(family->name, "cell_info") == 0 ? subjects[i].identity : "",
                        subjects[i].metrics[m].value);
    }
}

char *dash_view_metrics(dash_store *store)
{
    subject *sources = calloc(DASH_MAX_SOURCES + DASH_MAX_CELLS, sizeof *sources);
    if (!sources)
        return NULL;
    subject *cells = sources + DASH_MAX_SOURCES;

    pthread_mutex_lock(&store->lock);
    double now = dcs_clock_steady();
    int n_cells = store->n_cells;
    for (int i = 0; i < store->n_sources; i++)
        gather_source(&sources[i], &store->sources[i], now);
    for (int i = 0; i < n_cells; i++) {
        const dash_cell *cell = store->cells[i];
        set_labels(&cells[i], &store->sources[cell->source], cell);
        gather_gauges(&cells[i], cell, now);
        gather_totals(&cells[i], &cell->totals);
        gather_further_totals(&cells[i], &cell->totals);
        gather_identity(&cells[i], &cell->profile);
    }
    pthread_mutex_unlock(&store->lock);

    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (out) {
        print_subjects(out, sources, store->n_sources);
        print_subjects(out, cells, n_cells);
        fclose(out);
    }
    free(sources);
    return text;
}
