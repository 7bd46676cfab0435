/* From a transport block to QPSK symbols (TS 36.212 5.3.2, TS 36.211 6.3.1 and 7.1.2). */
#include "sim/broadcast/blocks.h"

#include "decoder/broadcast/transport.h"
#include "decoder/lte/coding/gold.h"

#include <errno.h>
#include <math.h>
#include <string.h>

int dcs_broadcast_encode(const dcs_cell *cell, int subframe, int rnti, const uint8_t *bytes,
                         int tbs, int rv, int count, dcs_cf *out)
{
    if (!dcs_block_size_valid(tbs) || rv < 0 || rv >= DCS_REDUNDANCY_VERSIONS || count < 0 ||
        count > DCS_MAX_PDSCH_ELEMENTS)
        return -EINVAL;

    uint8_t block[DCS_TURBO_MAX_BITS / 8];
    memcpy(block, bytes, (size_t)tbs / 8);
    dcs_block_attach_crc(block, tbs + DCS_BLOCK_CRC_BITS);

    uint8_t coded[DCS_MAX_CODED_BITS], bits[2 * DCS_MAX_PDSCH_ELEMENTS];
    dcs_circular_buffer buffer;
    dcs_turbo_encode(block, tbs + DCS_BLOCK_CRC_BITS, coded);
    dcs_circular_buffer_build(tbs + DCS_BLOCK_CRC_BITS, &buffer);
    dcs_gold(dcs_pdsch_c_init(cell, subframe, rnti), 2 * count, bits);
    for (int i = 0; i < count; i++) {
        float parts[2];
        for (int j = 0; j < 2; j++) {
            int entry = buffer.order[(buffer.start[rv] + 2 * i + j) % buffer.length];
            parts[j] = (float)(coded[entry] == bits[2 * i + j] ? M_SQRT1_2 : -M_SQRT1_2);
        }
        out[i] = dcs_complex(parts[0], parts[1]);
    }
    return 0;
}
