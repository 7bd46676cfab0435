#include "apps/dashboard/web/views.h"

#include <math.h>

#include <dciscope/dciscope.h>
#include <jansson.h>

#include "plugin/sink/json.h"
#include "plugin/sink/names.h"

static json_t *number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

/* In the form that the receiver publishes. */
static json_t *as_published(const dash_cell *cell, bool known, dcs_record record)
{
    if (!known)
        return json_null();
    record.pci = cell->pci;
    record.time = cell->time;
    record.utc = NAN;
    char text[DCS_JSON_MAX];
    json_t *object = json_loadb(text, dcs_record_json(&record, -1, text), 0, NULL);
    return object ? object : json_null();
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
    json_object_set_new(object, "lost", json_integer(source->lost));
    json_object_set_new(object, "malformed", json_integer(source->dropped[DASH_DROP_MALFORMED]));
    json_object_set_new(object, "oversized", json_integer(source->dropped[DASH_DROP_OVERSIZED]));
    json_object_set_new(object, "no_room", json_integer(source->dropped[DASH_DROP_NO_ROOM]));
    return object;
}

static json_t *describe_epdcch(const dash_cell *cell)
{
    json_t *sets = json_array();
    for (int i = 0; i < DCS_MAX_EPDCCH_SETS; i++) {
        dcs_record record = {.type = DCS_RECORD_EPDCCH_SET, .epdcch_set = cell->epdcch_sets[i]};
        if (record.epdcch_set.active)
            json_array_append_new(sets, as_published(cell, true, record));
    }
    return sets;
}

static json_t *describe_cell(const dash_cell *cell, double now)
{
    dash_rates rates = dash_cell_rates(cell);
    dcs_record identity = {.type = DCS_RECORD_CELL, .cell = cell->identity};
    dcs_record sib1 = {.type = DCS_RECORD_SIB1, .sib1 = cell->sib1};
    dcs_record status = {.type = DCS_RECORD_STATUS, .status = cell->status};
    status.status.n_prb = 0; /* the feed carries the spectrum */
    const struct {
        const char *key;
        json_t *value;
    } fields[] = {
        {"id", json_integer(cell->id)},
        {"source", json_integer(cell->source)},
        {"pci", json_integer(cell->pci)},
        {"silent_s", number(now - cell->heard_at)},
        {"identity", as_published(cell, cell->has_identity, identity)},
        {"sib1", as_published(cell, cell->has_sib1, sib1)},
        {"status", as_published(cell, cell->has_status, status)},
        {"epdcch_sets", describe_epdcch(cell)},
        {"uplink_ratio", number(dash_cell_uplink_ratio(cell))},
        {"subframe_ms", number(dash_cell_subframe_ms(cell))},
        {"dcis", json_integer(cell->totals.dcis)},
        {"gaps", json_integer(cell->totals.gaps)},
        {"gap_s", number(cell->totals.gap_seconds)},
        {"dl_load", number(rates.dl_load)},
        {"ul_load", number(rates.ul_load)},
        {"dl_bps", number(rates.dl_bps)},
        {"ul_bps", number(rates.ul_bps)},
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
    json_t *names = json_pack("{s[]s[]s[]s[]s[]}", "format", "rnti_type", "alloc", "sps", "gap");
    for (int i = 0; i <= DCS_FORMAT_4; i++) {
        const char *const row[][2] = {{"format", dcs_name_of_format(i)},
                                      {"rnti_type", dcs_name_of_rnti_type(i)},
                                      {"alloc", dcs_name_of_alloc(i)},
                                      {"sps", dcs_name_of_sps(i)},
                                      {"gap", dcs_name_of_gap_reason(i)}};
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
        json_array_append_new(cells, describe_cell(store->cells[i], now));
    pthread_mutex_unlock(&store->lock);

    json_t *state = json_pack("{sssfsfsososo}", "version", dcs_version(), "started",
                              store->started_utc, "quiet_s", DASH_QUIET_S, "names",
                              describe_names(), "sources", sources, "cells", cells);
    char *text = json_dumps(state, JSON_COMPACT | JSON_REAL_PRECISION(14));
    json_decref(state);
    return text;
}
