#include "plugin/records/names.h"

#include "decoder/dci/layout.h"

#define COUNT(names) (sizeof(names) / sizeof *(names))
#define LOOK_UP(names, i) ((size_t)(i) < COUNT(names) ? (names)[i] : NULL)

static const char *const records[] = {
    [DCS_RECORD_CELL] = "cell",         [DCS_RECORD_SIB1] = "sib1",
    [DCS_RECORD_DCI] = "dci",           [DCS_RECORD_SUBFRAME] = "subframe",
    [DCS_RECORD_USER] = "user",         [DCS_RECORD_STATUS] = "status",
    [DCS_RECORD_GAP] = "gap",           [DCS_RECORD_EPDCCH_SET] = "epdcch_set",
    [DCS_RECORD_IMPLICIT] = "implicit", [DCS_RECORD_SPECTRUM] = "spectrum",
    [DCS_RECORD_SIB2] = "sib2",         [DCS_RECORD_SIB3] = "sib3",
    [DCS_RECORD_SIB4] = "sib4",         [DCS_RECORD_SIB5] = "sib5"};
const dcs_names dcs_record_names = {records, COUNT(records)};

const char *dcs_name_of_record(dcs_record_type type)
{
    return LOOK_UP(records, type);
}

const char *dcs_name_of_duplex(dcs_duplex duplex)
{
    return duplex == DCS_TDD ? "tdd" : "fdd";
}

static const char *const phich_ngs[] = {"1/6", "1/2", "1", "2"};
const dcs_names dcs_phich_ng_names = {phich_ngs, COUNT(phich_ngs)};

const char *dcs_name_of_phich_ng(dcs_phich_ng ng)
{
    return LOOK_UP(phich_ngs, ng);
}

static const char *const rnti_types[] = {
    [DCS_RNTI_C] = "c",   [DCS_RNTI_SI] = "si",   [DCS_RNTI_P] = "p",
    [DCS_RNTI_RA] = "ra", [DCS_RNTI_TPC] = "tpc", [DCS_RNTI_M] = "m"};
const dcs_names dcs_rnti_type_names = {rnti_types, COUNT(rnti_types)};

const char *dcs_name_of_rnti_type(dcs_rnti_type type)
{
    return LOOK_UP(rnti_types, type);
}

const char *dcs_name_of_format(dcs_format format)
{
    return dcs_dci_format_name(format);
}

static const char *const links[] = {
    [DCS_LINK_DL] = "dl", [DCS_LINK_UL] = "ul", [DCS_LINK_TPC] = "tpc"};
const dcs_names dcs_link_names = {links, COUNT(links)};

const char *dcs_name_of_link(dcs_link link)
{
    return LOOK_UP(links, link);
}

static const char *const allocs[] = {
    [DCS_ALLOC_TYPE0] = "type0",         [DCS_ALLOC_TYPE1] = "type1",
    [DCS_ALLOC_LOCALIZED] = "localized", [DCS_ALLOC_DISTRIBUTED] = "distributed",
    [DCS_ALLOC_HOPPING] = "hopping",     [DCS_ALLOC_CLUSTERS] = "clusters"};
const dcs_names dcs_alloc_names = {allocs, COUNT(allocs)};

const char *dcs_name_of_alloc(dcs_alloc alloc)
{
    return LOOK_UP(allocs, alloc);
}

static const char *const sps_events[] = {
    [DCS_SPS_ACTIVATE] = "activate", [DCS_SPS_RELEASE] = "release"};
const dcs_names dcs_sps_names = {sps_events, COUNT(sps_events)};

const char *dcs_name_of_sps(dcs_sps sps)
{
    return LOOK_UP(sps_events, sps);
}

static const char *const causes[] = {[DCS_CAUSE_PHICH] = "phich",
                                     [DCS_CAUSE_RAR] = "rar",
                                     [DCS_CAUSE_SPS] = "sps",
                                     [DCS_CAUSE_BUNDLE] = "bundle",
                                     [DCS_CAUSE_UL_INDEX] = "ul_index"};
const dcs_names dcs_cause_names = {causes, COUNT(causes)};

const char *dcs_name_of_cause(dcs_cause cause)
{
    return LOOK_UP(causes, cause);
}

static const char *const user_events[] = {[DCS_USER_RANDOM_ACCESS] = "random_access",
                                          [DCS_USER_FIRST_SEEN] = "first_seen",
                                          [DCS_USER_IDLE] = "idle"};
const dcs_names dcs_user_event_names = {user_events, COUNT(user_events)};

const char *dcs_name_of_user_event(dcs_user_event event)
{
    return LOOK_UP(user_events, event);
}

static const char *const gap_reasons[] = {
    [DCS_GAP_SYNC_LOST] = "sync_lost",     [DCS_GAP_OVERFLOW] = "overflow",
    [DCS_GAP_TIMESTAMP] = "timestamp",     [DCS_GAP_STALL] = "stall",
    [DCS_GAP_DEVICE_LOST] = "device_lost", [DCS_GAP_CPU] = "cpu",
    [DCS_GAP_RETUNE] = "retune",           [DCS_GAP_RECORDING] = "recording"};
const dcs_names dcs_gap_reason_names = {gap_reasons, COUNT(gap_reasons)};

const char *dcs_name_of_gap_reason(dcs_gap_reason reason)
{
    return LOOK_UP(gap_reasons, reason);
}

const char *dcs_name_of_bandwidth(int n_prb)
{
    static const char *const names[] = {
        [6] = "1.4", [15] = "3", [25] = "5", [50] = "10", [75] = "15", [100] = "20"};
    return LOOK_UP(names, n_prb);
}
