#include "decoder/epdcch/work.h"

#include <string.h>

#include "decoder/llr/softplus.h"
#include "decoder/lte/bitset.h"

#define CLEARLY_SENT 6.0F

bool dcs_detection_wins(const dcs_detections *detections, int index, float least_score)
{
    const dcs_detection *own = &detections->items[index];
    if (own->dci.channel != DCS_EPDCCH || !(own->score - dcs_softplus(own->rival) >= least_score))
        return false;
    for (int i = 0; i < detections->count; i++) {
        const dcs_detection *other = &detections->items[i];
        if (other->dci.channel == DCS_EPDCCH && dcs_bitset_overlaps(other->units, own->units) &&
            (other->score > own->score || (other->score == own->score && i < index)))
            return false;
    }
    return true;
}

void dcs_work_tally(dcs_work *work)
{
    work->n_sure = 0;
    work->taken = work->in_one_pair = (dcs_bitset){{0}};
    memset(work->covered, 0, sizeof work->covered);
    for (int i = 0; i < work->detections->count; i++) {
        if (!dcs_detection_wins(work->detections, i, DCS_SURE_SCORE))
            continue;
        const dcs_detection *detection = &work->detections->items[i];
        if (dcs_bitset_count(detection->dci.epdcch_prbs) == 1)
            work->in_one_pair = dcs_bitset_union(work->in_one_pair, detection->units);
        else if (work->wary && dcs_origin_of(detection).partial)
            continue;
        work->n_sure++;
        work->taken = dcs_bitset_union(work->taken, detection->units);
        for (int slot = 0; slot < work->snapshot->n_kept; slot++)
            if (dcs_bitset_has(detection->dci.epdcch_prbs, work->snapshot->prbs[slot]))
                work->covered[slot] |= dcs_origin_of(detection).ports;
    }
}

unsigned dcs_work_loose_ports(const dcs_work *work, int n_id, int slot, float least_ratio)
{
    const dcs_match *match = dcs_pair_estimator_match(work->estimator, n_id, slot);
    unsigned ports = 0;
    for (int port = 0; port < DCS_EPDCCH_PORTS; port++)
        ports |= (unsigned)(dcs_port_ratio(match, port) >= least_ratio) << port;
    return ports & ~(unsigned)work->covered[slot];
}

bool dcs_work_has_loose(const dcs_work *work, int n_id, dcs_bitset prbs)
{
    for (int slot = 0; slot < work->snapshot->n_kept; slot++)
        if (dcs_bitset_has(prbs, work->snapshot->prbs[slot]) &&
            dcs_work_loose_ports(work, n_id, slot, CLEARLY_SENT))
            return true;
    return false;
}
