#include "apps/dashboard/model/pack.h"

#include "decoder/lte/bitset.h"
#include "dsp/vector.h"
#include "plugin/records/profile.h"

static void pack_blocks(dash_dci *entry, const dcs_transport_block *blocks, int count)
{
    entry->n_blocks = count;
    for (int i = 0; i < count; i++) {
        entry->tbs[i] = blocks[i].tbs;
        entry->mcs[i] = blocks[i].mcs;
        entry->ndi[i] = blocks[i].ndi;
        entry->rv[i] = blocks[i].rv;
        entry->retransmissions |= blocks[i].retransmission << i;
    }
}

dash_dci dash_pack_dci(const dcs_dci_record *dci)
{
    const dcs_bits_margin margin = dcs_dci_margin(dci);
    dash_dci entry = {
        .prb = {dci->prb[0], dci->prb[1]},
        .epdcch_prbs = dci->epdcch_prbs,
        .payload = dci->payload,
        .confidence = (float)dci->confidence,
        .rnti = dci->rnti,
        .rnti_type = dci->rnti_type,
        .carrier = dci->carrier,
        .level = dci->level,
        .cce = dci->cce,
        .bits = dcs_max(dci->bits, 0),
        .format = dci->format,
        .link = dci->link,
        .alloc = dci->alloc,
        .guesses = dci->guesses,
        .n_prbs = dcs_bitset_count(dci->prb[0]),
        .harq = dci->harq,
        .layers = dci->layers,
        .epdcch_set = dci->channel == DCS_EPDCCH ? dcs_max(dci->epdcch_set, 0) : DCS_UNKNOWN,
        .table_order = dci->qam1024  ? 10
                       : dci->qam256 ? 8
                                     : 6,
        .sps = dci->sps,
        .tpc = dci->tpc,
        .preamble = dci->preamble,
        .cause = DCS_UNKNOWN,
        .bits_below = margin.below,
        .bits_above = margin.above,
    };
    if (dci->link == DCS_LINK_UL)
        entry.delay = dci->ul_delay_ms > 0 ? dci->ul_delay_ms : 4;
    pack_blocks(&entry, dci->blocks, dci->n_blocks);
    return entry;
}

dash_dci dash_pack_implicit(const dcs_implicit_record *implicit)
{
    dash_dci entry = {
        .prb = {implicit->prb[0], implicit->prb[1]},
        .rnti = implicit->rnti,
        .rnti_type = DCS_RNTI_C,
        .cce = DCS_UNKNOWN,
        .link = implicit->link,
        .guesses = implicit->guesses,
        .n_prbs = dcs_bitset_count(implicit->prb[0]),
        .harq = DCS_UNKNOWN,
        .epdcch_set = DCS_UNKNOWN,
        .table_order = 6,
        .tpc = DCS_UNKNOWN,
        .preamble = DCS_UNKNOWN,
        .cause = implicit->cause,
    };
    pack_blocks(&entry, implicit->blocks, implicit->n_blocks);
    return entry;
}
