/* What a cell broadcasts of itself and its neighbours (TS 36.331 6.3.1), for records.h. The values
 * are in the units that their names give, not in the steps that are sent. */
#ifndef DCISCOPE_SYSTEM_INFORMATION_H
#define DCISCOPE_SYSTEM_INFORMATION_H

#include <stdbool.h>
#include <stdint.h>

#define DCS_MAX_PLMNS 6
#define DCS_MAX_FURTHER_NETWORKS 5
#define DCS_MAX_FURTHER_BANDS 8
#define DCS_MAX_MBSFN_PATTERNS 8
#define DCS_MAX_LISTED_CELLS 16
#define DCS_MAX_NEIGHBOUR_FREQUENCIES 16

/* In a member marked "optional": the cell does not send it. Many of them can be -1. */
#define DCS_NOT_SENT INT32_MIN

/* Operators that share the cell under an identity of their own: CellAccessRelatedInfo-r14. */
typedef struct {
    int n_plmns;
    char plmns[DCS_MAX_PLMNS][8]; /* "206-01" */
    int tac;
    uint32_t eci;
} dcs_network;

/* Other bands that hold the same carrier: MultiBandInfoList. */
typedef struct {
    int count;
    int bands[DCS_MAX_FURTHER_BANDS];
} dcs_band_list;

/* From each frame whose SFN modulo `period` is `offset`, for 1 or 4 frames. */
typedef struct {
    int period;
    int offset;
    int n_frames;
    uint16_t subframes[4]; /* by frame: bit i marks subframe i */
} dcs_mbsfn_pattern;

typedef struct {
    int ul_earfcn; /* optional: else the band's usual distance from the downlink */
    int ul_n_prb;  /* optional: else the downlink's */
    int reference_signal_power_dbm;
    int p_b;
    bool access_barring; /* ac-BarringInfo is sent */
    int paging_cycle_frames;
    int modification_period_frames;
    int time_alignment_ms; /* optional: else it never expires */

    int ra_preambles;
    int ra_response_window_ms;
    int max_msg3_transmissions;
    int prach_root_sequence;
    int prach_config_index;
    bool prach_high_speed;
    int prach_zero_correlation_zone;
    int prach_frequency_offset;

    int hopping_subbands;
    bool hopping_intra_subframe;
    int hopping_offset;
    bool pusch_64qam;
    bool pusch_64qam_v1270; /* also for the uplink categories of Release 12 and later */
    int pucch_cqi_prbs;
    int n1_pucch_an;
    int srs_bandwidth_config; /* optional, with the next */
    int srs_subframe_config;
    int p0_pusch_dbm;
    int p0_pucch_dbm;

    int n_mbsfn;
    dcs_mbsfn_pattern mbsfn[DCS_MAX_MBSFN_PATTERNS];
} dcs_sib2_record;

/* Cell reselection on this frequency. */
typedef struct {
    int priority;
    int q_hyst_db;
    int q_rx_lev_min_dbm;
    int q_qual_min_db;         /* optional */
    int p_max_dbm;             /* optional */
    int s_intra_search_db;     /* optional */
    int s_non_intra_search_db; /* optional */
    int thresh_serving_low_db;
    int t_reselection_s;
    int measurement_prbs; /* optional */
} dcs_sib3_record;

typedef struct {
    int pci;
    int q_offset_db;
} dcs_listed_cell;

typedef struct {
    int first;
    int count;
} dcs_pci_range;

/* A cell need list only the neighbours that have an offset, or that are not to be chosen. */
typedef struct {
    int n_cells;
    dcs_listed_cell cells[DCS_MAX_LISTED_CELLS];
    int n_excluded;
    dcs_pci_range excluded[DCS_MAX_LISTED_CELLS];
} dcs_neighbour_list;

/* Neighbours on this frequency. */
typedef struct {
    dcs_neighbour_list neighbours;
    dcs_pci_range csg; /* of closed subscriber groups; a count of 0 if it is not sent */
} dcs_sib4_record;

/* One of the other LTE frequencies that SIB5 lists. */
typedef struct {
    int index; /* from 0 */
    int count; /* how many SIB5 lists */
    int dl_earfcn;
    int priority; /* optional */
    int measurement_prbs;
    int q_rx_lev_min_dbm;
    int q_qual_min_db; /* optional */
    int p_max_dbm;     /* optional */
    int q_offset_db;
    int thresh_high_db;
    int thresh_low_db;
    int t_reselection_s;
    dcs_band_list further_bands;
    dcs_neighbour_list neighbours;
} dcs_sib5_record;

#endif
