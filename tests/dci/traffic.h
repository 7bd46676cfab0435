/* The simulator's scheduler as a source of DCIs, without any signal. */
#ifndef DCS_TESTS_DCI_TRAFFIC_H
#define DCS_TESTS_DCI_TRAFFIC_H

#include <stdlib.h>

#include "decoder/dci/decoded_dci.h"
#include "decoder/lte/search_space.h"
#include "sim/scheduler/scheduler.h"

typedef struct {
    int64_t tti;
    dcs_decoded_dci decoded;
    dcs_dci_record meant;
} sent_dci;

static inline dcs_decoded_dci dci_as_decoded(const dcs_dci_record *dci, int n_cce)
{
    dcs_decoded_dci decoded = {.payload = dci->payload,
                               .bits = dci->bits,
                               .rnti = dci->rnti,
                               .sfn = dci->sfn,
                               .subframe = dci->subframe,
                               .level = dci->level,
                               .cce = dci->cce,
                               .confidence = 1,
                               .common_space = dcs_in_common_space(dci->level, dci->cce)};
    for (int carrier = 0; carrier < 8; carrier++) {
        int first[DCS_MAX_PDCCH_CANDIDATES];
        int count =
            dcs_pdcch_candidates(dci->rnti, dci->subframe, n_cce, dci->level, carrier, first);
        for (int i = 0; i < count; i++)
            decoded.user_space |= (first[i] == dci->cce) << carrier;
    }
    return decoded;
}

/* The cell's first `count` DCIs, to be freed; NULL if memory runs out. */
static inline sent_dci *schedule_dcis(const dcs_sim_settings *settings, int count)
{
    dcs_scheduler *scheduler = dcs_scheduler_create(settings);
    sent_dci *sent = scheduler ? calloc(count, sizeof *sent) : NULL;
    for (int n = 0; sent && n < count;) {
        const dcs_sim_plan *plan = dcs_scheduler_next(scheduler);
        for (int i = 0; plan->n_symbols && i < plan->n_dcis && n < count; i++)
            sent[n++] =
                (sent_dci){plan->tti, dci_as_decoded(&plan->dcis[i].record, plan->map->n_cce),
                           plan->dcis[i].record};
    }
    dcs_scheduler_destroy(scheduler);
    return sent;
}

#endif
