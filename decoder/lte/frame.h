/* The frame structure (TS 36.211 4), and all that is known of a cell.
 *
 * Symbols are counted through the whole subframe, and subcarriers from 0 to 12 n_prb - 1. */
#ifndef DCS_DECODER_LTE_FRAME_H
#define DCS_DECODER_LTE_FRAME_H

#include <dciscope/records.h>

#define DCS_MAX_PORTS 4
#define DCS_TDD_CONFIGS 7
#define DCS_MAX_SYMBOLS 14
#define DCS_MAX_SUBCARRIERS (12 * DCS_MAX_PRB)
#define DCS_PBCH_SYMBOLS 4 /* the first of slot 1 */
#define DCS_PBCH_SUBCARRIERS 72

/* SIB2's PUSCH settings. */
typedef struct {
    bool known;
    int n_sb;
    bool intra_subframe;
    int offset;
    bool enable_64qam;
} dcs_pusch_config;

typedef struct {
    dcs_cell cell;
    int tdd_config;     /* DCS_UNKNOWN for FDD */
    int special_config; /* before SIB1, one whose DwPTS has the reference symbols seen */
    int n_prb_ul;       /* the downlink's until SIB2 says otherwise */
    dcs_pusch_config pusch;
    uint16_t mbsfn[32]; /* by SFN mod 32: bit i marks subframe i */
} dcs_cell_config;

typedef enum { DCS_SUBFRAME_DOWNLINK, DCS_SUBFRAME_SPECIAL, DCS_SUBFRAME_UPLINK } dcs_subframe_kind;

/* What holds before any system information: for TDD, configuration 0 and special subframe 0. */
dcs_cell_config dcs_cell_config_default(const dcs_cell *cell);

/* One of the six bandwidths? */
bool dcs_n_prb_valid(int n_prb);

/* The customary sample rate: 1.92, 3.84, 7.68, 15.36, 23.04 or 30.72 MS/s. */
double dcs_standard_rate_hz(int n_prb);

static inline int dcs_symbols_per_slot(const dcs_cell *cell)
{
    return cell->extended_cp ? 6 : 7;
}

dcs_subframe_kind dcs_subframe_kind_of(const dcs_cell_config *config, int subframe);

/* How many special-subframe configurations the cell's prefix has. */
int dcs_special_configs(const dcs_cell *cell);

/* A whole subframe's, DwPTS's, or 0. */
int dcs_downlink_symbols(const dcs_cell_config *config, int subframe);

/* False where the SFN is DCS_UNKNOWN. */
bool dcs_is_mbsfn(const dcs_cell_config *config, int sfn, int subframe);

/* The symbol that carries each signal in this subframe, or DCS_UNKNOWN. */
int dcs_pss_symbol(const dcs_cell *cell, int subframe);
int dcs_sss_symbol(const dcs_cell *cell, int subframe);

static inline int dcs_control_symbols(const dcs_cell *cell, int cfi)
{
    return cell->n_prb <= 10 ? cfi + 1 : cfi;
}

#endif
