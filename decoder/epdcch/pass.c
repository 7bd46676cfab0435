#include "decoder/epdcch/pass.h"

#include <string.h>

#include "decoder/llr/softplus.h"
#include "decoder/lte/bitset.h"

bool dcs_detection_wins(const dcs_detections *detections, int index, float least_score)
{
    const dcs_detection *own = &detections->items[index];
    if (own->dci.channel != DCS_EPDCCH || !(own->score - dcs_softplus(own->rival) >= least_score))
        return false;
    for (int i = 0; i < detections->count; i++) {
        const dcs_detection *other = &detections->items[i];
        if (other->dci.channel == DCS_EPDCCH && dcs_bitset_overlaps(other->cces, own->cces) &&
            (other->score > own->score || (other->score == own->score && i < index)))
            return false;
    }
    return true;
}

void dcs_epdcch_pass_update(dcs_epdcch_pass *pass)
{
    pass->n_sure = 0;
    pass->taken = pass->in_one_pair = (dcs_bitset){{0}};
    memset(pass->covered, 0, sizeof pass->covered);
    for (int i = 0; i < pass->detections->count; i++) {
        if (!dcs_detection_wins(pass->detections, i, LAYOUT_SCORE_NATS))
            continue;
        const dcs_detection *detection = &pass->detections->items[i];
        if (dcs_bitset_count(detection->dci.epdcch_prbs) == 1)
            pass->in_one_pair = dcs_bitset_union(pass->in_one_pair, detection->cces);
        else if (pass->complete_only && dcs_origin_of(detection).partial)
            continue;
        pass->n_sure++;
        pass->taken = dcs_bitset_union(pass->taken, detection->cces);
        for (int slot = 0; slot < pass->snapshot->n_kept; slot++)
            if (dcs_bitset_has(detection->dci.epdcch_prbs, pass->snapshot->prbs[slot]))
                pass->covered[slot] |= dcs_origin_of(detection).ports;
    }
}

unsigned dcs_unexplained_ports(const dcs_epdcch_pass *pass, int n_id, int slot, float least_ratio)
{
    const dcs_match *match = dcs_pair_estimator_match(pass->estimator, n_id, slot);
    unsigned ports = 0;
    for (int port = 0; port < DCS_EPDCCH_PORTS; port++)
        ports |= (unsigned)(dcs_port_ratio(match, port) >= least_ratio) << port;
    return ports & ~(unsigned)pass->covered[slot];
}

bool dcs_has_unexplained_port(const dcs_epdcch_pass *pass, int n_id, dcs_bitset prbs)
{
    for (int slot = 0; slot < pass->snapshot->n_kept; slot++)
        if (dcs_bitset_has(prbs, pass->snapshot->prbs[slot]) &&
            dcs_unexplained_ports(pass, n_id, slot, PORT_DECODABLE_NATS))
            return true;
    return false;
}
