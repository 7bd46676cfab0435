/* What the scheduler decided for one subframe: the transmitter's orders, and the truth. */
#ifndef DCS_SIM_PLAN_H
#define DCS_SIM_PLAN_H

#include "decoder/broadcast/broadcast.h"
#include "decoder/dci/layout.h"
#include "decoder/lte/control_region.h"
#include "decoder/phy/phich.h"
#include "sim/epdcch/subframe.h"

#define DCS_SIM_MAX_DCIS 64
#define DCS_SIM_MAX_BLOCKS 2 /* system information, and a random-access response */
#define DCS_SIM_MAX_ACCESSES 4
#define DCS_SIM_MAX_IMPLICIT 256

typedef struct {
    dcs_dci_record record;
    float amplitude; /* relative to the nominal one */
    int c_rnti;      /* whose search space it is in: not the record's RNTI, for SPS. 0 for none */
    int mode;        /* that user's transmission mode */
    dcs_dci_layout layout;
} dcs_sim_dci;

typedef struct {
    const dcs_dci_record *grant;
    int rv;
    uint8_t bytes[DCS_MAX_BLOCK_BYTES];
} dcs_sim_block;

typedef struct {
    int64_t tti; /* subframes since the start of the first frame */
    int sfn;
    int subframe;
    int n_symbols; /* 0 in an uplink subframe, where nothing below is set */
    bool mbsfn;
    int cfi;
    const dcs_control_map *map;
    dcs_bitset cces; /* in use */
    dcs_sim_epdcch_subframe epdcch;
    int n_dcis;
    dcs_sim_dci dcis[DCS_SIM_MAX_DCIS];
    dcs_bitset data[2]; /* by slot: the PRBs whose PDSCH is random symbols */
    int n_blocks;
    dcs_sim_block blocks[DCS_SIM_MAX_BLOCKS];
    int n_accesses;
    dcs_user_record accesses[DCS_SIM_MAX_ACCESSES];
    float phich[DCS_MAX_PHICHS]; /* amplitudes, as dcs_phich_map takes them */
    int n_implicit;              /* the transmissions without a DCI that were decided on */
    dcs_implicit_record implicit[DCS_SIM_MAX_IMPLICIT];
} dcs_sim_plan;

/* What each antenna port sends in one subframe. A reference signal has power 1. */
typedef struct {
    dcs_cf elements[DCS_MAX_PORTS][DCS_MAX_SYMBOLS][DCS_MAX_SUBCARRIERS];
} dcs_sim_grid;

#endif
