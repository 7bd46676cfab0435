/* The MIB and the channel that carries it (TS 36.331 6.2.2, TS 36.212 5.3.1, TS 36.211 6.6). */
#include "decoder/lte/mib.h"

#include "decoder/lte/coding/convolutional.h"
#include "decoder/lte/coding/gold.h"
#include "decoder/lte/crs.h"

#define PBCH_FRAMES 4

static const int bandwidths[] = {6, 15, 25, 50, 75, 100};

uint64_t dcs_mib_pack(const dcs_cell *cell, int sfn)
{
    uint64_t bandwidth = 0;
    for (int i = 0; i < DCS_COUNT(bandwidths); i++)
        if (bandwidths[i] == cell->n_prb)
            bandwidth = (uint64_t)i;
    return bandwidth << 61 | (uint64_t)cell->extended_phich << 60 | (uint64_t)cell->phich_ng << 58 |
           (uint64_t)(sfn >> 2 & 0xff) << 50;
}

bool dcs_mib_unpack(uint64_t payload, dcs_cell *cell, int *sfn)
{
    int bandwidth = (int)(payload >> 61);
    if (bandwidth >= DCS_COUNT(bandwidths))
        return false;
    cell->n_prb = bandwidths[bandwidth];
    cell->extended_phich = payload >> 60 & 1;
    cell->phich_ng = (dcs_phich_ng)(payload >> 58 & 3);
    *sfn = (int)(payload >> 50 & 0xff) << 2;
    return true;
}

uint64_t dcs_mib_at(uint64_t payload, int sfn)
{
    return (payload & ~(UINT64_C(0xff) << 50)) | (uint64_t)(sfn >> 2 & 0xff) << 50;
}

uint16_t dcs_pbch_crc_mask(int ports)
{
    return ports == 1 ? 0 : ports == 2 ? 0xffff : 0x5555;
}

int dcs_pbch_elements(const dcs_cell *cell, dcs_pbch_element out[DCS_PBCH_MAX_ELEMENTS])
{
    /* The mapping leaves room for four ports, however many there are. */
    dcs_cell widest = *cell;
    widest.ports = DCS_MAX_PORTS;
    int first = dcs_symbols_per_slot(cell);
    int count = 0;
    for (int symbol = first; symbol < first + 4; symbol++) {
        unsigned references = dcs_crs_mask(&widest, symbol);
        for (int k = 0; k < 72; k++)
            if (!(references >> (k % 12) & 1))
                out[count++] = (dcs_pbch_element){(uint8_t)symbol, (uint8_t)k};
    }
    return count;
}

void dcs_pbch_bits(const dcs_cell *cell, uint64_t payload, int sfn, uint8_t *out)
{
    uint8_t coded[PBCH_FRAMES * 2 * DCS_PBCH_MAX_ELEMENTS];
    uint8_t scrambling[sizeof coded];
    int count = cell->extended_cp ? 2 * 216 : 2 * DCS_PBCH_MAX_ELEMENTS;
    int first = (sfn & (PBCH_FRAMES - 1)) * count;
    dcs_conv_encode(payload, DCS_MIB_BITS, dcs_pbch_crc_mask(cell->ports), first + count, coded);
    dcs_gold((uint32_t)cell->pci, first + count, scrambling);
    for (int i = 0; i < count; i++)
        out[i] = coded[first + i] ^ scrambling[first + i];
}
