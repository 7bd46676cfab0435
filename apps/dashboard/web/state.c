#include "apps/dashboard/web/views.h"

#include <math.h>
#include <stdlib.h>

#include <dciscope/dciscope.h>
#include <jansson.h>

#include "apps/dashboard/model/aggregation.h"
#include "apps/dashboard/web/layout.h"
#include "decoder/lte/bands.h"
#include "plugin/records/names.h"
#include "plugin/sink/json.h"

enum { MAX_SHARES = 1024 };

static json_t *number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

/* In the form that the receiver publishes. */
static json_t *as_published(const dash_cell *cell, bool known, dcs_record record)
{
    if (!known)
        return json_null();
    record.pci = cell->profile.pci;
    record.time = cell->time;
    record.utc = NAN;
    record.earfcn = cell->profile.earfcn;
    record.frequency_hz = cell->profile.frequency_hz;
    char text[DCS_JSON_MAX];
    json_t *object = json_loadb(text, dcs_record_json(&record, -1, text), 0, NULL);
    return object ? object : json_null();
}

static json_t *frequency(double hz)
{
    return number(hz > 0 ? hz : NAN);
}

static json_t *describe_spectrum(const dash_source *source)
{
    if (!(source->spectrum.rate_hz > 0))
        return json_null();
    json_t *power = json_array();
    for (int i = 0; i < DCS_SPECTRUM_BINS; i++)
        json_array_append_new(power, json_real(source->spectrum.power[i] / 10.0));
    return json_pack("{sfsoso}", "rate_hz", source->spectrum.rate_hz, "frequency_hz",
                     frequency(source->frequency_hz), "power_dbfs", power);
}

static json_t *describe_source(const dash_source *source, double now)
{
    static const char *const links[] = {[DASH_LINK_CONNECTING] = "connecting",
                                        [DASH_LINK_CONNECTED] = "connected",
                                        [DASH_LINK_REFUSED] = "refused",
                                        [DASH_LINK_ENDED] = "ended"};
    json_t *object = json_object();
    json_object_set_new(object, "name", json_string(source->name));
    json_object_set_new(object, "link", json_string(links[source->link]));
    json_object_set_new(object, "silent_s", number(now - source->heard_at));
    json_object_set_new(object, "level_dbfs", number(source->level_dbfs));
    json_object_set_new(object, "spectrum", describe_spectrum(source));
    json_object_set_new(object, "lost", json_integer(source->lost));
    json_object_set_new(object, "malformed", json_integer(source->dropped[DASH_DROP_MALFORMED]));
    json_object_set_new(object, "oversized", json_integer(source->dropped[DASH_DROP_OVERSIZED]));
    json_object_set_new(object, "no_room", json_integer(source->dropped[DASH_DROP_NO_ROOM]));
    return object;
}

static json_t *describe_epdcch(const dash_cell *cell)
{
    json_t *sets = json_array();
    for (int i = 0; i < DCS_READ_EPDCCH_SETS; i++) {
        dcs_record record = {.type = DCS_RECORD_EPDCCH_SET, .epdcch_set = cell->epdcch_sets[i]};
        if (record.epdcch_set.active)
            json_array_append_new(sets, as_published(cell, true, record));
    }
    return sets;
}

static json_t *describe_neighbours(const dcs_neighbour_list *list)
{
    json_t *cells = json_array();
    for (int i = 0; i < list->n_cells; i++)
        json_array_append_new(cells, json_pack("{sisi}", "pci", list->cells[i].pci, "q_offset_db",
                                               list->cells[i].q_offset_db));
    return cells;
}

static json_t *describe_frequencies(const dash_cell *cell)
{
    json_t *frequencies = json_array();
    for (int i = 0; i < cell->n_frequencies; i++) {
        const dcs_sib5_record *sib5 = &cell->frequencies[i];
        const dcs_band *band = dcs_band_by_earfcn(sib5->dl_earfcn);
        if (sib5->count == 0)
            continue;
        json_array_append_new(
            frequencies,
            json_pack("{sisosososo}", "earfcn", sib5->dl_earfcn, "band",
                      number(band ? (double)band->number : NAN), "frequency_hz",
                      frequency(band ? dcs_band_frequency_hz(band, sib5->dl_earfcn) : 0),
                      "priority",
                      number(sib5->priority == DCS_NOT_SENT ? NAN : (double)sib5->priority),
                      "neighbours", describe_neighbours(&sib5->neighbours)));
    }
    return frequencies;
}

static json_t *describe_aggregation(const dash_store *store)
{
    json_t *list = json_array();
    dash_share *shares = calloc(MAX_SHARES, sizeof *shares);
    const int count = shares ? dash_find_aggregation(store, shares, MAX_SHARES) : 0;
    for (int i = 0; i < count; i++)
        json_array_append_new(list, json_pack("{sisisisoso}", "enodeb", shares[i].enodeb, "rnti",
                                              shares[i].rnti, "cell", shares[i].cell_id, "dl_bps",
                                              number(shares[i].dl_bps), "ul_bps",
                                              number(shares[i].ul_bps)));
    free(shares);
    return list;
}

static json_t *describe_cell(const dash_store *store, const dash_cell *cell, double now)
{
    dash_rates rates = dash_cell_rates(cell);
    dcs_record identity = {.type = DCS_RECORD_CELL, .cell = cell->profile.cell};
    dcs_record sib1 = {.type = DCS_RECORD_SIB1, .sib1 = cell->profile.sib1};
    dcs_record status = {.type = DCS_RECORD_STATUS, .status = cell->profile.status};
    status.status.n_prb = 0; /* the feed carries the spectrum */
    const struct {
        const char *key;
        json_t *value;
    } fields[] = {
        {"id", json_integer(cell->id)},
        {"source", json_integer(cell->source)},
        {"pci", json_integer(cell->profile.pci)},
        {"offset_khz", json_integer(cell->profile.offset_khz)},
        {"enodeb", json_integer(dash_enodeb_of(store, cell))},
        {"neighbours", describe_neighbours(&cell->neighbours)},
        {"frequencies", describe_frequencies(cell)},
        {"silent_s", number(now - cell->heard_at)},
        {"identity", as_published(cell, cell->profile.has_cell, identity)},
        {"sib1", as_published(cell, cell->profile.has_sib1, sib1)},
        {"status", as_published(cell, cell->profile.has_status, status)},
        {"epdcch_sets", describe_epdcch(cell)},
        {"uplink_ratio", number(dcs_profile_uplink_ratio(&cell->profile))},
        {"subframe_ms", number(dcs_profile_subframe_ms(&cell->profile))},
        {"dcis", json_integer(cell->totals.dcis)},
        {"gaps", json_integer(cell->totals.gaps)},
        {"gap_s", number(cell->totals.gap_seconds)},
        {"dl_load", number(rates.dl_load)},
        {"ul_load", number(rates.ul_load)},
        {"dl_bps", number(rates.dl_bps)},
        {"ul_bps", number(rates.ul_bps)},
        {"dl_total_load", number(rates.dl_total_load)},
        {"ul_total_load", number(rates.ul_total_load)},
        {"dl_total_bps", number(rates.dl_total_bps)},
        {"ul_total_bps", number(rates.ul_total_bps)},
        {"users", number(rates.users)},
    };
    json_t *object = json_object();
    for (size_t i = 0; i < sizeof fields / sizeof fields[0]; i++)
        json_object_set_new(object, fields[i].key, fields[i].value);
    return object;
}

/* What the numbers in the feed stand for. */
static json_t *describe_names(void)
{
    json_t *names =
        json_pack("{s[]s[]s[]s[]s[]s[]}", "format", "rnti_type", "alloc", "sps", "gap", "cause");
    for (int i = 0; i <= DCS_FORMAT_4; i++) {
        const char *const row[][2] = {
            {"format", dcs_name_of_format(i)},  {"rnti_type", dcs_name_of_rnti_type(i)},
            {"alloc", dcs_name_of_alloc(i)},    {"sps", dcs_name_of_sps(i)},
            {"gap", dcs_name_of_gap_reason(i)}, {"cause", dcs_name_of_cause(i)}};
        for (size_t k = 0; k < sizeof row / sizeof row[0]; k++)
            json_array_append_new(json_object_get(names, row[k][0]),
                                  json_string(row[k][1] ? row[k][1] : ""));
    }
    return names;
}

char *dash_view_state(dash_store *store)
{
    json_t *sources = json_array();
    json_t *cells = json_array();
    pthread_mutex_lock(&store->lock);
    double now = dcs_clock_steady();
    for (int i = 0; i < store->n_sources; i++)
        json_array_append_new(sources, describe_source(&store->sources[i], now));
    for (int i = 0; i < store->n_cells; i++)
        json_array_append_new(cells, describe_cell(store, store->cells[i], now));
    json_t *aggregation = describe_aggregation(store);
    pthread_mutex_unlock(&store->lock);

    json_t *state =
        json_pack("{sssfsfsososososo}", "version", dcs_version(), "started", store->started_utc,
                  "quiet_s", DASH_QUIET_S, "names", describe_names(), "sources", sources, "cells",
                  cells, "aggregation", aggregation, "layouts", dash_describe_layouts());
    char *text = json_dumps(state, JSON_COMPACT | JSON_REAL_PRECISION(14));
    json_decref(state);
    return text;
}
