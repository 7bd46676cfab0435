#include "plugin/sink/json_system_information.h"

#include "plugin/sink/text/numbers.h"

/* A member's name is its key. */
#define NUMBER(p, record, member) put_number(p, ",\"" #member "\":", (record)->member)
#define FLAG(p, record, member) put_flag(p, ",\"" #member "\":", (record)->member)

static char *put_number(char *p, const char *key, int64_t value)
{
    return value == DCS_NOT_SENT ? p : dcs_put_int(dcs_put_text(p, key), value);
}

static char *put_flag(char *p, const char *key, bool value)
{
    return dcs_put_text(dcs_put_text(p, key), value ? "true" : "false");
}

/* Before each item of a list. */
static char *put_comma(char *p)
{
    return p[-1] == '[' ? p : dcs_put_text(p, ",");
}

/* A PLMN comes off the air, so only what can be in one is let through. */
char *dcs_json_plmn(char *p, const char plmn[8])
{
    *p++ = '"';
    for (int i = 0; i < 8 && plmn[i]; i++)
        *p++ = (plmn[i] >= '0' && plmn[i] <= '9') || plmn[i] == '-' ? plmn[i] : '?';
    *p++ = '"';
    return p;
}

char *dcs_json_plmns(char *p, const char plmns[DCS_MAX_PLMNS][8], int count)
{
    p = dcs_put_text(p, "[");
    for (int i = 0; i < count && i < DCS_MAX_PLMNS; i++)
        p = dcs_json_plmn(put_comma(p), plmns[i]);
    return dcs_put_text(p, "]");
}

char *dcs_json_further_networks(char *p, const dcs_network *networks, int count)
{
    if (count <= 0)
        return p;
    p = dcs_put_text(p, ",\"further_networks\":[");
    for (int i = 0; i < count && i < DCS_MAX_FURTHER_NETWORKS; i++) {
        p = dcs_put_text(put_comma(p), "{\"plmns\":");
        p = dcs_json_plmns(p, networks[i].plmns, networks[i].n_plmns);
        p = NUMBER(p, &networks[i], tac);
        p = dcs_put_text(NUMBER(p, &networks[i], eci), "}");
    }
    return dcs_put_text(p, "]");
}

char *dcs_json_further_bands(char *p, const dcs_band_list *list)
{
    if (list->count <= 0)
        return p;
    p = dcs_put_text(p, ",\"further_bands\":[");
    for (int i = 0; i < list->count && i < DCS_MAX_FURTHER_BANDS; i++)
        p = dcs_put_int(put_comma(p), list->bands[i]);
    return dcs_put_text(p, "]");
}

static char *put_mbsfn_pattern(char *p, const dcs_mbsfn_pattern *pattern)
{
    p = put_number(p, "{\"period\":", pattern->period);
    p = dcs_put_text(NUMBER(p, pattern, offset), ",\"subframes\":[");
    for (int frame = 0; frame < pattern->n_frames && frame < 4; frame++) {
        p = dcs_put_text(put_comma(p), "[");
        for (int subframe = 0; subframe < 10; subframe++)
            if (pattern->subframes[frame] >> subframe & 1)
                p = dcs_put_int(put_comma(p), subframe);
        p = dcs_put_text(p, "]");
    }
    return dcs_put_text(p, "]}");
}

char *dcs_json_sib2(char *p, const dcs_sib2_record *sib2)
{
    p = NUMBER(p, sib2, ul_earfcn);
    p = NUMBER(p, sib2, ul_n_prb);
    p = NUMBER(p, sib2, reference_signal_power_dbm);
    p = NUMBER(p, sib2, p_b);
    p = FLAG(p, sib2, access_barring);
    p = NUMBER(p, sib2, paging_cycle_frames);
    p = NUMBER(p, sib2, modification_period_frames);
    p = NUMBER(p, sib2, time_alignment_ms);
    p = NUMBER(p, sib2, ra_preambles);
    p = NUMBER(p, sib2, ra_response_window_ms);
    p = NUMBER(p, sib2, max_msg3_transmissions);
    p = NUMBER(p, sib2, prach_root_sequence);
    p = NUMBER(p, sib2, prach_config_index);
    p = FLAG(p, sib2, prach_high_speed);
    p = NUMBER(p, sib2, prach_zero_correlation_zone);
    p = NUMBER(p, sib2, prach_frequency_offset);
    p = NUMBER(p, sib2, hopping_subbands);
    p = FLAG(p, sib2, hopping_intra_subframe);
    p = NUMBER(p, sib2, hopping_offset);
    p = FLAG(p, sib2, pusch_64qam);
    p = FLAG(p, sib2, pusch_64qam_v1270);
    p = NUMBER(p, sib2, pucch_cqi_prbs);
    p = NUMBER(p, sib2, n1_pucch_an);
    p = NUMBER(p, sib2, srs_bandwidth_config);
    p = NUMBER(p, sib2, srs_subframe_config);
    p = NUMBER(p, sib2, p0_pusch_dbm);
    p = NUMBER(p, sib2, p0_pucch_dbm);
    p = dcs_put_text(p, ",\"mbsfn\":[");
    for (int i = 0; i < sib2->n_mbsfn && i < DCS_MAX_MBSFN_PATTERNS; i++)
        p = put_mbsfn_pattern(put_comma(p), &sib2->mbsfn[i]);
    return dcs_put_text(p, "]");
}

char *dcs_json_sib3(char *p, const dcs_sib3_record *sib3)
{
    p = NUMBER(p, sib3, priority);
    p = NUMBER(p, sib3, q_hyst_db);
    p = NUMBER(p, sib3, q_rx_lev_min_dbm);
    p = NUMBER(p, sib3, q_qual_min_db);
    p = NUMBER(p, sib3, p_max_dbm);
    p = NUMBER(p, sib3, s_intra_search_db);
    p = NUMBER(p, sib3, s_non_intra_search_db);
    p = NUMBER(p, sib3, thresh_serving_low_db);
    p = NUMBER(p, sib3, t_reselection_s);
    p = NUMBER(p, sib3, measurement_prbs);
    return p;
}

static char *put_range(char *p, const dcs_pci_range *range)
{
    p = put_number(p, "{\"first\":", range->first);
    return dcs_put_text(NUMBER(p, range, count), "}");
}

static char *put_neighbours(char *p, const dcs_neighbour_list *list)
{
    p = dcs_put_text(p, ",\"neighbours\":[");
    for (int i = 0; i < list->n_cells && i < DCS_MAX_LISTED_CELLS; i++) {
        p = put_number(put_comma(p), "{\"pci\":", list->cells[i].pci);
        p = dcs_put_text(NUMBER(p, &list->cells[i], q_offset_db), "}");
    }
    p = dcs_put_text(p, "],\"excluded\":[");
    for (int i = 0; i < list->n_excluded && i < DCS_MAX_LISTED_CELLS; i++)
        p = put_range(put_comma(p), &list->excluded[i]);
    return dcs_put_text(p, "]");
}

char *dcs_json_sib4(char *p, const dcs_sib4_record *sib4)
{
    p = put_neighbours(p, &sib4->neighbours);
    return sib4->csg.count ? put_range(dcs_put_text(p, ",\"csg\":"), &sib4->csg) : p;
}

char *dcs_json_sib5(char *p, const dcs_sib5_record *sib5)
{
    p = NUMBER(p, sib5, index);
    p = NUMBER(p, sib5, count);
    p = NUMBER(p, sib5, dl_earfcn);
    p = NUMBER(p, sib5, priority);
    p = NUMBER(p, sib5, measurement_prbs);
    p = NUMBER(p, sib5, q_rx_lev_min_dbm);
    p = NUMBER(p, sib5, q_qual_min_db);
    p = NUMBER(p, sib5, p_max_dbm);
    p = NUMBER(p, sib5, q_offset_db);
    p = NUMBER(p, sib5, thresh_high_db);
    p = NUMBER(p, sib5, thresh_low_db);
    p = NUMBER(p, sib5, t_reselection_s);
    return put_neighbours(dcs_json_further_bands(p, &sib5->further_bands), &sib5->neighbours);
}
