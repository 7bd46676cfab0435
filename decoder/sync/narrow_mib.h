/* From synchronisation signals to a cell: reads the MIB from the central six PRBs. */
#ifndef DCS_DECODER_SYNC_NARROW_MIB_H
#define DCS_DECODER_SYNC_NARROW_MIB_H

#include "decoder/lte/frame.h"
#include "dsp/sync/sss.h"

typedef struct {
    bool has_mib; /* without it, only the identity, duplex mode, prefix and ports are set */
    bool has_pilots;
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

dcs_narrow_cell dcs_narrow_mib_read(dcs_narrow_mib *reader, const dcs_narrowband *band,
                                    const dcs_sync *sync);

#endif
