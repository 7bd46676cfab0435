/* From synchronisation signals to a cell: reads the MIB from the central six PRBs. */
#ifndef DCS_DECODER_SYNC_CELL_NARROW_MIB_H
#define DCS_DECODER_SYNC_CELL_NARROW_MIB_H

#include "decoder/lte/frame.h"
#include "dsp/sync/sss.h"

typedef struct {
    bool has_mib; /* without it, only the identity, duplex mode, prefix and ports are set */
    bool has_pilots;
    bool mib_absent; /* the signal is so clear that a MIB would have been read */
    dcs_cell cell;
    uint64_t mib;
    int sfn;
    double frame_start; /* of that frame, in narrowband samples */
    double cfo_hz;
    float power; /* of a reference element */
    float snr;
} dcs_narrow_cell;

typedef struct dcs_narrow_mib dcs_narrow_mib;

dcs_narrow_mib *dcs_narrow_mib_create(void);
void dcs_narrow_mib_destroy(dcs_narrow_mib *reader);

/* `offset_known`: the carrier offset is another cell's, and is kept unless the pilots are clear. */
dcs_narrow_cell dcs_narrow_mib_read(dcs_narrow_mib *reader, const dcs_narrowband *band,
                                    const dcs_sync *sync, bool offset_known);

#endif
