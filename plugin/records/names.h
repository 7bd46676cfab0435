/* The names that records give to the library's enumerations. NULL for an unknown or absent one. */
#ifndef DCS_PLUGIN_RECORDS_NAMES_H
#define DCS_PLUGIN_RECORDS_NAMES_H

#include <dciscope/records.h>

enum { DCS_RECORD_TYPES = DCS_RECORD_SIB5 + 1 };

/* NULL too for the types that have no JSON form: blocks and notices. */
const char *dcs_name_of_record(dcs_record_type type);
const char *dcs_name_of_duplex(dcs_duplex duplex);
const char *dcs_name_of_phich_ng(dcs_phich_ng ng);
const char *dcs_name_of_rnti_type(dcs_rnti_type type);
const char *dcs_name_of_format(dcs_format format);
const char *dcs_name_of_link(dcs_link link);
const char *dcs_name_of_alloc(dcs_alloc alloc);
const char *dcs_name_of_sps(dcs_sps sps);
const char *dcs_name_of_cause(dcs_cause cause);
const char *dcs_name_of_user_event(dcs_user_event event);
const char *dcs_name_of_gap_reason(dcs_gap_reason reason);

/* The same by value, for reading them back. */
typedef struct {
    const char *const *items;
    int count;
} dcs_names;

extern const dcs_names dcs_record_names, dcs_phich_ng_names, dcs_rnti_type_names, dcs_link_names,
    dcs_alloc_names, dcs_sps_names, dcs_cause_names, dcs_user_event_names, dcs_gap_reason_names;

/* The channel's width in MHz: "1.4", "3" ... "20". */
const char *dcs_name_of_bandwidth(int n_prb);

#endif
