#include "plugin/sink/names.h"

#include "decoder/dci/layout.h"

#define LOOK_UP(names, i) ((size_t)(i) < sizeof(names) / sizeof *(names) ? (names)[i] : NULL)

const char *dcs_name_of_record(dcs_record_type type)
{
    static const char *const names[DCS_RECORD_TYPES] = {
        [DCS_RECORD_CELL] = "cell",         [DCS_RECORD_SIB1] = "sib1",
        [DCS_RECORD_DCI] = "dci",           [DCS_RECORD_SUBFRAME] = "subframe",
        [DCS_RECORD_USER] = "user",         [DCS_RECORD_STATUS] = "status",
        [DCS_RECORD_GAP] = "gap",           [DCS_RECORD_EPDCCH_SET] = "epdcch_set",
        [DCS_RECORD_IMPLICIT] = "implicit", [DCS_RECORD_SPECTRUM] = "spectrum",
        [DCS_RECORD_SIB2] = "sib2",         [DCS_RECORD_SIB3] = "sib3",
        [DCS_RECORD_SIB4] = "sib4",         [DCS_RECORD_SIB5] = "sib5"};
    return LOOK_UP(names, type);
}

const char *dcs_name_of_duplex(dcs_duplex duplex)
{
    return duplex == DCS_TDD ? "tdd" : "fdd";
}

const char *dcs_name_of_phich_ng(dcs_phich_ng ng)
{
    static const char *const names[] = {"1/6", "1/2", "1", "2"};
    return LOOK_UP(names, ng);
}

const char *dcs_name_of_rnti_type(dcs_rnti_type type)
{
    static const char *const names[] = {
        [DCS_RNTI_C] = "c",   [DCS_RNTI_SI] = "si",   [DCS_RNTI_P] = "p",
        [DCS_RNTI_RA] = "ra", [DCS_RNTI_TPC] = "tpc", [DCS_RNTI_M] = "m"};
    return LOOK_UP(names, type);
}

const char *dcs_name_of_format(dcs_format format)
{
    return dcs_dci_format_name(format);
}

const char *dcs_name_of_link(dcs_link link)
{
    static const char *const names[] = {
        [DCS_LINK_DL] = "dl", [DCS_LINK_UL] = "ul", [DCS_LINK_TPC] = "tpc"};
    return LOOK_UP(names, link);
}

const char *dcs_name_of_alloc(dcs_alloc alloc)
{
    static const char *const names[] = {
        [DCS_ALLOC_TYPE0] = "type0",         [DCS_ALLOC_TYPE1] = "type1",
        [DCS_ALLOC_LOCALIZED] = "localized", [DCS_ALLOC_DISTRIBUTED] = "distributed",
        [DCS_ALLOC_HOPPING] = "hopping",     [DCS_ALLOC_CLUSTERS] = "clusters"};
    return LOOK_UP(names, alloc);
}

const char *dcs_name_of_sps(dcs_sps sps)
{
    static const char *const names[] = {
        [DCS_SPS_ACTIVATE] = "activate", [DCS_SPS_RELEASE] = "release"};
    return LOOK_UP(names, sps);
}

const char *dcs_name_of_cause(dcs_cause cause)
{
    static const char *const names[] = {[DCS_CAUSE_PHICH] = "phich",
                                        [DCS_CAUSE_RAR] = "rar",
                                        [DCS_CAUSE_SPS] = "sps",
                                        [DCS_CAUSE_BUNDLE] = "bundle",
                                        [DCS_CAUSE_UL_INDEX] = "ul_index"};
    return LOOK_UP(names, cause);
}

const char *dcs_name_of_user_event(dcs_user_event event)
{
    static const char *const names[] = {[DCS_USER_RANDOM_ACCESS] = "random_access",
                                        [DCS_USER_FIRST_SEEN] = "first_seen",
                                        [DCS_USER_IDLE] = "idle"};
    return LOOK_UP(names, event);
}

const char *dcs_name_of_gap_reason(dcs_gap_reason reason)
{
    static const char *const names[] = {
        [DCS_GAP_SYNC_LOST] = "sync_lost",     [DCS_GAP_OVERFLOW] = "overflow",
        [DCS_GAP_TIMESTAMP] = "timestamp",     [DCS_GAP_STALL] = "stall",
        [DCS_GAP_DEVICE_LOST] = "device_lost", [DCS_GAP_CPU] = "cpu",
        [DCS_GAP_RETUNE] = "retune",           [DCS_GAP_RECORDING] = "recording"};
    return LOOK_UP(names, reason);
}

const char *dcs_name_of_bandwidth(int n_prb)
{
    static const char *const names[] = {
        [6] = "1.4", [15] = "3", [25] = "5", [50] = "10", [75] = "15", [100] = "20"};
    return LOOK_UP(names, n_prb);
}
