/* The ways to read a DCI, and how well each explains its bits. */
#include "decoder/dci/resources/uplink.h"
#include "decoder/inference/parameters.h"
#include "decoder/inference/profile.h"
#include "decoder/lte/search_space.h"

/* RA-RNTI is 1 + subframe + 10 f_id, and FDD has only f_id 0 (TS 36.321 5.1.4). */
static bool may_be_random_access(const dcs_cell *cell, int rnti)
{
    return rnti <= (cell->duplex == DCS_TDD ? DCS_MAX_RA_RNTI : 10);
}

static dcs_reading plain_reading(dcs_rnti_type type, const dcs_dci_layout *layout, float weight)
{
    return (dcs_reading){.rnti_type = type, .layout = layout, .weight = weight};
}

static dcs_reading variant_reading(const dcs_variant *variant, float usage,
                                   const dcs_profile *profile)
{
    float belief =
        profile->has_belief ? dcs_setup_set_sum(&variant->setups, profile->belief) : variant->prior;
    return (dcs_reading){&variant->layout, variant, DCS_RNTI_C, usage, usage * belief, false};
}

static dcs_reading fallback_reading(const dcs_variant *plain, const dcs_profile *profile)
{
    dcs_reading reading = variant_reading(plain, DCS_FALLBACK_USAGE * plain->usage, profile);
    reading.fallback = true;
    return reading;
}

static int fixed_rnti_readings(const dcs_cell_statistics *statistics, const dcs_decoded_dci *dci,
                               dcs_reading *out)
{
    const dcs_dci_layout *layout =
        dci->bits == statistics->format_1c.bits || dci->rnti == DCS_M_RNTI
            ? &statistics->format_1c
            : &statistics->common[1].layout;
    if (dci->channel != DCS_PDCCH || dci->bits != layout->bits || dci->rnti < DCS_M_RNTI)
        return 0;
    dcs_rnti_type type = dci->rnti == DCS_SI_RNTI  ? DCS_RNTI_SI
                         : dci->rnti == DCS_P_RNTI ? DCS_RNTI_P
                                                   : DCS_RNTI_M;
    out[0] = plain_reading(type, layout, 1);
    return 1;
}

/* The common space has no optional fields, and is the only home of TPC and RA RNTIs. */
static int common_readings(const dcs_cell_statistics *statistics, const dcs_profile *profile,
                           const dcs_decoded_dci *dci, dcs_reading *out)
{
    /* Users are mostly sent their grants in their own space; the others land there by chance. */
    float space = dci->user_space & 1 ? DCS_COMMON_IN_OWN_SPACE : DCS_COMMON_ELSEWHERE;
    int count = 0;
    for (const dcs_variant *plain = statistics->common; plain < statistics->common + 2; plain++) {
        if (dci->user_space & 1)
            out[count++] = fallback_reading(plain, profile);
        else
            out[count++] = plain_reading(DCS_RNTI_C, &plain->layout, DCS_PLAIN_USAGE);
    }
    out[count++] = plain_reading(
        DCS_RNTI_TPC,
        &statistics
             ->format_3[profile->format_3a || (dci->payload & statistics->format_3[0].padding)],
        space * profile->tpc_odds);
    if (may_be_random_access(&statistics->config.cell, dci->rnti))
        out[count++] =
            plain_reading(DCS_RNTI_RA, &statistics->common[1].layout, space * profile->ra_odds);
    return count;
}

static float usage_here(const dcs_variant *variant, const dcs_profile *profile,
                        const dcs_decoded_dci *dci)
{
    float usage = variant->usage;
    if (variant->layout.format == DCS_FORMAT_4)
        usage *= profile->format_4_boost;
    /* Only a carrier indicator leads to another carrier's candidates. */
    if (dci->user_space && !(dci->user_space & 1) &&
        !dcs_dci_has(&variant->layout, DCS_FIELD_CARRIER))
        usage *= DCS_MISFIT * DCS_MISFIT;
    return usage;
}

int dcs_readings_of(const dcs_cell_statistics *statistics, const dcs_profile *profile,
                    const dcs_decoded_dci *dci, dcs_reading out[DCS_MAX_READINGS])
{
    if (dci->bits < 1 || dci->bits >= DCS_DCI_BITS_LIMIT || dci->rnti < 1)
        return 0;
    if (dci->rnti > DCS_MAX_C_RNTI)
        return fixed_rnti_readings(statistics, dci, out);
    bool common = dci->channel == DCS_PDCCH && dci->common_space;
    if (common && dci->bits == statistics->format_1c.bits) {
        out[0] = plain_reading(DCS_RNTI_RA, &statistics->format_1c, 1);
        return may_be_random_access(&statistics->config.cell, dci->rnti);
    }
    int count = 0;
    bool meeting = common && dcs_has_common_size(statistics, dci);
    if (meeting) {
        count = common_readings(statistics, profile, dci, out);
        if (!(dci->user_space & 1))
            return count;
    }
    const dcs_variants *variants = &statistics->variants[dci->channel];
    for (int i = 0; i < variants->of_size[dci->bits].count; i++) {
        const dcs_variant *variant = &variants->list[variants->of_size[dci->bits].members[i]];
        if (meeting && dcs_yields_to_common_space(&variant->layout))
            continue;
        out[count++] = variant_reading(variant, usage_here(variant, profile, dci), profile);
    }
    return count;
}

/* A field that is absent is as good as zero, but for the DAI, whose zero is a count. */
bool dcs_readings_same_fields(const dcs_reading *a, const dcs_reading *b, uint64_t payload)
{
    /* These say nothing of the grant, and take each other's place in formats of one size. */
    const uint64_t ignored = 1U << DCS_FIELD_SWAP | 1U << DCS_FIELD_SCRAMBLING |
                             1U << DCS_FIELD_PMI_CONFIRM | 1U << DCS_FIELD_POWER_OFFSET;
    if (a->rnti_type != b->rnti_type ||
        dcs_dci_has(a->layout, DCS_FIELD_DAI) != dcs_dci_has(b->layout, DCS_FIELD_DAI))
        return false;
    for (dcs_field field = 0; field < DCS_FIELD_COMMANDS; field++)
        if (!(ignored >> field & 1) &&
            dcs_dci_get(a->layout, payload, field) != dcs_dci_get(b->layout, payload, field))
            return false;
    return true;
}

uint64_t dcs_contested_bits(const dcs_dci_layout *a, const dcs_dci_layout *b)
{
    const uint64_t harmless = 1U << DCS_FIELD_ALLOC_TYPE | 1U << DCS_FIELD_CSI |
                              1U << DCS_FIELD_SRS | 1U << DCS_FIELD_SWAP |
                              1U << DCS_FIELD_SCRAMBLING | 1U << DCS_FIELD_PMI_CONFIRM |
                              1U << DCS_FIELD_POWER_OFFSET;
    uint64_t contested = 0;
    for (dcs_field field = 0; field < DCS_FIELD_COMMANDS; field++) {
        if (dcs_dci_mask(a, field) == dcs_dci_mask(b, field))
            continue;
        if (!(harmless >> field & 1))
            return UINT64_MAX;
        contested |= dcs_dci_mask(a, field) | dcs_dci_mask(b, field);
    }
    return contested;
}

static bool is_surely_a_user(const dcs_cell_statistics *statistics, const dcs_profile *profile,
                             const dcs_decoded_dci *dci)
{
    return profile->tpc_odds < DCS_SURE_KIND_ODDS &&
           (profile->ra_odds < DCS_SURE_KIND_ODDS ||
            !may_be_random_access(&statistics->config.cell, dci->rnti));
}

const dcs_cached_reading *dcs_reading_from_cache(const dcs_cell_statistics *statistics,
                                                 const dcs_profile *profile,
                                                 const dcs_decoded_dci *dci, dcs_reading *out)
{
    const bool meeting = dci->common_space && dcs_has_common_size(statistics, dci);
    if (meeting && !(is_surely_a_user(statistics, profile, dci) && dci->user_space & 1))
        return NULL;
    for (const dcs_cached_reading *cached = profile->cached;
         cached < profile->cached + DCS_CACHED_READINGS; cached++) {
        if (!cached->bits || cached->bits != dci->bits || cached->channel != dci->channel)
            continue;
        const dcs_variant *variant = &statistics->variants[dci->channel].list[cached->variant];
        if (dcs_dci_framed(&variant->layout, dci->payload) &&
            !dcs_dci_is_displaced(dci, &variant->layout) &&
            !(meeting && dcs_yields_to_common_space(&variant->layout))) {
            *out = (dcs_reading){&variant->layout, variant,       DCS_RNTI_C,
                                 variant->usage,   cached->share, false};
            return cached;
        }
    }
    return NULL;
}

static const uint64_t *previous_of(const dcs_cell_statistics *statistics,
                                   const dcs_profile *profile, const dcs_decoded_dci *dci,
                                   const dcs_reading *reading)
{
    if (!profile)
        return NULL;
    const dcs_last_dci *last = &profile->last_common;
    if (reading->rnti_type == DCS_RNTI_C)
        last = &profile->last[dcs_user_family(reading->layout)];
    else if (reading->rnti_type == DCS_RNTI_SI || reading->rnti_type == DCS_RNTI_P)
        last = &statistics->last_broadcast[dcs_broadcast_stream(dci, reading->rnti_type)];
    return last->bits == dci->bits ? &last->payload : NULL;
}

static dcs_family family_of(const dcs_reading *reading)
{
    switch (reading->rnti_type) {
    case DCS_RNTI_C:
        return dcs_user_family(reading->layout);
    case DCS_RNTI_SI:
        return DCS_FAMILY_SI;
    case DCS_RNTI_P:
        return DCS_FAMILY_PAGING;
    default:
        return DCS_FAMILY_RANDOM_ACCESS;
    }
}

bool dcs_reading_parse(const dcs_cell_statistics *statistics, const dcs_profile *profile,
                       const dcs_decoded_dci *dci, const dcs_reading *reading,
                       dcs_parsed_dci *grant)
{
    grant->layout = NULL;
    if (reading->rnti_type == DCS_RNTI_TPC || reading->rnti_type == DCS_RNTI_M)
        return true;
    if (!dcs_dci_parse(&statistics->config, reading->layout, dci->payload,
                       reading->rnti_type != DCS_RNTI_C, &grant->parsed))
        return false;
    grant->config = &statistics->config;
    grant->layout = reading->layout;
    grant->family = family_of(reading);
    grant->payload = dci->payload;
    grant->previous = previous_of(statistics, profile, dci, reading);
    return true;
}

/* In TDD only some subframes carry uplink grants, and a DwPTS of three symbols has no PDSCH. */
static bool suits_subframe(const dcs_parsed_dci *grant, int subframe)
{
    const dcs_cell_config *config = grant->config;
    if (config->cell.duplex == DCS_FDD)
        return true;
    if (grant->family == DCS_FAMILY_UPLINK)
        return dcs_ul_delay(config, subframe, 3) != DCS_UNKNOWN;
    return grant->parsed.purpose != DCS_PURPOSE_GRANT || dcs_downlink_symbols(config, subframe) > 3;
}

float dcs_reading_fit(const dcs_cell_statistics *statistics, const dcs_field_priors *priors,
                      const dcs_profile *profile, const dcs_decoded_dci *dci,
                      const dcs_reading *reading, dcs_parsed_dci *grant)
{
    if (!dcs_reading_parse(statistics, profile, dci, reading, grant))
        return 0;
    if (reading->rnti_type == DCS_RNTI_TPC)
        return dcs_commands_fit(dci->payload, dci->bits,
                                previous_of(statistics, profile, dci, reading));
    if (!grant->layout)
        return 1;
    float fit = dcs_field_priors_fit(priors, grant);
    if (!suits_subframe(grant, dci->subframe))
        fit *= DCS_MISFIT;
    if (dcs_dci_has(reading->layout, DCS_FIELD_CARRIER) && dci->user_space &&
        !(dci->user_space >> dcs_dci_get(reading->layout, dci->payload, DCS_FIELD_CARRIER) & 1))
        fit *= DCS_OTHER_CARRIERS_CANDIDATE;
    return fit;
}
