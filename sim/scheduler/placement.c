/* Finds a DCI its CCEs (TS 36.213 9.1.1). */
#include "sim/scheduler/state.h"

#include "decoder/lte/coding/convolutional.h"
#include "decoder/lte/search_space.h"
#include "sim/epdcch/schedule.h"

#define COMMON_CCES 16
#define HIGHEST_CODE_RATE 0.85

static bool is_free(const dcs_sim_plan *plan, int cce, int level)
{
    return !dcs_bitset_overlaps(plan->cces, dcs_bitset_range(cce, level));
}

/* Adds the DCI to the plan, with none of its fields written. */
static dcs_sim_draft begin(dcs_scheduler *s, int rnti, dcs_dci_layout layout, int level, int cce)
{
    dcs_sim_plan *plan = &s->plan;
    dcs_sim_dci *dci = &plan->dcis[plan->n_dcis++];
    bool uplink = layout.format == DCS_FORMAT_0 || layout.format == DCS_FORMAT_4;
    *dci = (dcs_sim_dci){.amplitude = 1, .layout = layout};
    dci->record = (dcs_dci_record){.sfn = plan->sfn,
                                   .subframe = plan->subframe,
                                   .cfi = plan->cfi,
                                   .rnti = rnti,
                                   .level = level,
                                   .cce = cce,
                                   .epdcch_set = DCS_UNKNOWN,
                                   .bits = layout.bits,
                                   .confidence = 1,
                                   .format = layout.format,
                                   .link = uplink ? DCS_LINK_UL : DCS_LINK_DL};
    dcs_dci_record *record = &dci->record;
    record->harq = record->layers = record->tpc = record->dai = record->carrier = DCS_UNKNOWN;
    record->srs_request = record->csi_request = record->ack_offset = DCS_UNKNOWN;
    record->preamble = record->ul_delay_ms = DCS_UNKNOWN;
    dcs_sim_draft draft = {record, layout};
    dcs_sim_put(&draft, DCS_FIELD_DOWNLINK, !uplink);
    return draft;
}

static dcs_sim_draft begin_pdcch(dcs_scheduler *s, int rnti, dcs_dci_layout layout, int level,
                                 int cce)
{
    s->plan.cces = dcs_bitset_union(s->plan.cces, dcs_bitset_range(cce, level));
    return begin(s, rnti, layout, level, cce);
}

/* It starts at none of the CCEs in `shunned`. */
static dcs_sim_draft in_common_space(dcs_scheduler *s, int rnti, dcs_format format, int level,
                                     dcs_bitset shunned)
{
    int candidates = dcs_min(s->plan.map->n_cce, COMMON_CCES) / level;
    for (int cce = 0; cce < candidates * level && s->plan.n_dcis < DCS_SIM_MAX_DCIS; cce += level)
        if (is_free(&s->plan, cce, level) && !dcs_bitset_has(shunned, cce))
            return begin_pdcch(s, rnti, dcs_dci_layout_of(s->config, format, DCS_PDCCH, 0), level,
                               cce);
    return (dcs_sim_draft){0};
}

dcs_sim_draft dcs_sim_place_common(dcs_scheduler *s, int rnti, dcs_rnti_type type,
                                   dcs_format format)
{
    const dcs_bitset none = {{0}};
    dcs_sim_draft draft = {0};
    if (type != DCS_RNTI_TPC && s->plan.map->n_cce >= COMMON_CCES)
        draft = in_common_space(s, rnti, format, 8, none);
    if (!draft.record)
        draft = in_common_space(s, rnti, format, 4, none);
    if (draft.record)
        draft.record->rnti_type = type;
    return draft;
}

/* Where the two spaces meet, a DCI of the common size could have either's fields. A handset with a
 * carrier indicator then assumes the common ones, and any other its own. */
static bool has_common_size(const dcs_scheduler *s, unsigned options)
{
    return dcs_dci_layout_of(s->config, DCS_FORMAT_0, DCS_PDCCH, options).bits ==
           dcs_dci_layout_of(s->config, DCS_FORMAT_0, DCS_PDCCH, 0).bits;
}

dcs_sim_draft dcs_sim_place_fallback(dcs_scheduler *s, const dcs_sim_user *user, dcs_format format)
{
    unsigned options = dcs_sim_configured(s, user) ? user->options : 0;
    /* A user monitors the common space of its primary cell alone. */
    if (options & DCS_OPTION_OTHER_PRIMARY)
        return (dcs_sim_draft){0};
    bool own_fields_hold =
        (options & ~(DCS_OPTION_UL_PORTS | DCS_OPTION_PAD_4 | DCS_OPTION_LONG_PORTS)) &&
        !(options & DCS_OPTION_CARRIER) && has_common_size(s, options);
    dcs_bitset shunned = {{0}};
    for (int level = 1; level <= 8 && own_fields_hold; level *= 2) {
        int first[DCS_MAX_PDCCH_CANDIDATES];
        int count =
            dcs_pdcch_candidates(user->rnti, s->plan.subframe, s->plan.map->n_cce, level, 0, first);
        for (int m = 0; m < count; m++)
            dcs_bitset_add(&shunned, first[m]);
    }
    return in_common_space(s, user->rnti, format, 4, shunned);
}

int dcs_sim_level(const dcs_scheduler *s, const dcs_sim_user *user)
{
    if (s->settings->traffic.level)
        return s->settings->traffic.level;
    return user->quality > 0.7 ? 1 : user->quality > 0.35 ? 2 : user->quality > 0.12 ? 4 : 8;
}

static int pdcch_level(const dcs_scheduler *s, const dcs_sim_user *user, int bits)
{
    int level = dcs_min(dcs_sim_level(s, user), 8);
    while (level > s->plan.map->n_cce && level > 1)
        level /= 2;
    return bits + DCS_CRC_BITS > HIGHEST_CODE_RATE * level * DCS_CCE_BITS ? 2 * level : level;
}

static dcs_sim_draft in_own_space(dcs_scheduler *s, const dcs_sim_user *user, dcs_dci_layout layout,
                                  int carrier)
{
    int level = pdcch_level(s, user, layout.bits);
    int first[DCS_MAX_PDCCH_CANDIDATES];
    int count = dcs_pdcch_candidates(user->rnti, s->plan.subframe, s->plan.map->n_cce, level,
                                     carrier, first);
    bool ambiguous = (layout.options & DCS_OPTION_CARRIER) && has_common_size(s, layout.options) &&
                     (layout.format == DCS_FORMAT_0 || layout.format == DCS_FORMAT_1A);
    int start = dcs_random_below(&s->random, dcs_max(count, 1));
    for (int m = 0; m < count; m++) {
        int cce = first[(start + m) % count];
        if (is_free(&s->plan, cce, level) && !(ambiguous && cce < COMMON_CCES && cce % 4 == 0))
            return begin_pdcch(s, user->rnti, layout, level, cce);
    }
    return (dcs_sim_draft){0};
}

static dcs_sim_draft in_epdcch(dcs_scheduler *s, const dcs_sim_user *user, dcs_dci_layout layout,
                               int carrier)
{
    dcs_sim_epdcch_place place = dcs_sim_epdcch_take(s, user, &layout, carrier);
    if (!place.level)
        return (dcs_sim_draft){0};
    dcs_sim_draft draft = begin(s, user->rnti, layout, place.level, place.ecce);
    draft.record->channel = DCS_EPDCCH;
    draft.record->epdcch_set = place.set;
    draft.record->epdcch_prbs = place.prbs;
    return draft;
}

dcs_sim_draft dcs_sim_place_user(dcs_scheduler *s, const dcs_sim_user *user, dcs_format format,
                                 int carrier, bool own_space)
{
    if (s->plan.n_dcis == DCS_SIM_MAX_DCIS)
        return (dcs_sim_draft){0};
    unsigned options = dcs_sim_configured(s, user) ? user->options : 0;
    dcs_channel channel = dcs_sim_on_epdcch(s, user) ? DCS_EPDCCH : DCS_PDCCH;
    dcs_dci_layout layout = dcs_dci_layout_of(s->config, format, channel, options);
    dcs_sim_draft draft = channel == DCS_EPDCCH ? in_epdcch(s, user, layout, carrier)
                                                : in_own_space(s, user, layout, carrier);
    if (!draft.record && !own_space && carrier == 0 && !s->settings->traffic.level &&
        (format == DCS_FORMAT_0 || format == DCS_FORMAT_1A))
        draft = dcs_sim_place_fallback(s, user, format);
    if (!draft.record)
        return draft;
    dcs_sim_dci *dci = &s->plan.dcis[s->plan.n_dcis - 1];
    dci->amplitude = user->amplitude;
    dci->c_rnti = user->rnti;
    dci->mode = user->mode;
    draft.record->carrier = dcs_sim_put(&draft, DCS_FIELD_CARRIER, carrier);
    draft.record->ack_offset = dcs_sim_put(&draft, DCS_FIELD_ACK_OFFSET, 0);
    return draft;
}
