/* Keeps what is known of each RNTI, and picks the reading of each DCI. */
#include "decoder/inference/reader.h"

#include <math.h>
#include <stdlib.h>

#include "decoder/dci/grant.h"
#include "decoder/inference/parameters.h"
#include "decoder/inference/profile.h"
#include "decoder/lte/search_space.h"

typedef struct {
    bool announced;
    dcs_profile profile;
} user;

struct dcs_reader {
    dcs_cell_statistics statistics;
    int64_t now; /* the latest subframe observed */
    dcs_users *users;
};

dcs_reader *dcs_reader_create(const dcs_cell_config *config)
{
    dcs_reader *reader = calloc(1, sizeof *reader);
    if (!reader)
        return NULL;
    reader->users = dcs_users_create();
    if (!reader->users || !dcs_users_attach(reader->users, DCS_USER_PART_INFERENCE, sizeof(user))) {
        dcs_reader_destroy(reader);
        return NULL;
    }
    dcs_cell_statistics_configure(&reader->statistics, config);
    return reader;
}

void dcs_reader_destroy(dcs_reader *reader)
{
    if (reader)
        dcs_users_destroy(reader->users);
    free(reader);
}

void dcs_reader_configure(dcs_reader *reader, const dcs_cell_config *config)
{
    if (dcs_cell_statistics_configure(&reader->statistics, config))
        dcs_users_clear(reader->users, DCS_USER_PART_INFERENCE);
}

dcs_users *dcs_reader_users(const dcs_reader *reader)
{
    return reader->users;
}

const dcs_cell_config *dcs_reader_config(const dcs_reader *reader)
{
    return &reader->statistics.config;
}

static const user *find_user(const dcs_reader *reader, int rnti)
{
    return dcs_users_find(reader->users, DCS_USER_PART_INFERENCE, rnti);
}

static const dcs_profile *profile_of(const dcs_reader *reader, const user *known)
{
    return known && known->profile.dcis ? &known->profile : &reader->statistics.new_user;
}

static user *admit_user(dcs_reader *reader, int rnti, int64_t tti)
{
    if (tti > reader->now)
        reader->now = tti;
    bool known = find_user(reader, rnti);
    user *admitted = dcs_users_touch(reader->users, DCS_USER_PART_INFERENCE, rnti, reader->now);
    if (!known)
        admitted->profile = reader->statistics.new_user;
    return admitted;
}

static float weighted_fit(const dcs_cell_statistics *statistics, const dcs_profile *profile,
                          const dcs_decoded_dci *dci, const dcs_reading *reading)
{
    dcs_parsed_dci grant;
    float fit = dcs_reading_fit(statistics, &statistics->local, profile, dci, reading, &grant);
    return fit > 0 ? reading->weight *
                         ((1 - DCS_UNUSUAL_SHARE - DCS_UNREADABLE_SHARE) * fit + DCS_UNUSUAL_SHARE)
                   : 0;
}

static float mixed_fit(const dcs_cell_statistics *statistics, const dcs_profile *profile,
                       const dcs_decoded_dci *dci)
{
    dcs_reading readings[DCS_MAX_READINGS];
    int count = dcs_readings_of(statistics, profile, dci, readings);
    float total = 0;
    for (int i = 0; i < count; i++)
        total += readings[i].weight;
    float sum = 0;
    for (int i = 0; i < count; i++) {
        if (!dcs_dci_framed(readings[i].layout, dci->payload))
            continue;
        if (readings[i].weight >= DCS_RARE_READING_SHARE * total || (profile->dcis && sum <= total))
            sum += weighted_fit(statistics, profile, dci, &readings[i]);
        else
            sum += readings[i].weight * DCS_UNUSUAL_SHARE;
    }
    return sum > 0 ? sum / total : 0;
}

/* The cached reading, if no other need be considered for this DCI. */
static const dcs_cached_reading *sure_reading(const dcs_reader *reader, const dcs_profile *profile,
                                              const dcs_decoded_dci *dci, dcs_reading *reading)
{
    const dcs_cached_reading *cached =
        dcs_reading_from_cache(&reader->statistics, profile, dci, reading);
    return cached && cached->sure && !(dci->payload & cached->contested) ? cached : NULL;
}

float dcs_reader_plausibility(const dcs_reader *reader, const dcs_decoded_dci *dci)
{
    const dcs_profile *profile = profile_of(reader, find_user(reader, dci->rnti));
    dcs_reading reading;
    float fit = sure_reading(reader, profile, dci, &reading)
                    ? weighted_fit(&reader->statistics, profile, dci, &reading)
                    : 0;
    return logf((fit > 0 ? fit : mixed_fit(&reader->statistics, profile, dci)) +
                DCS_UNREADABLE_SHARE);
}

void dcs_reader_observe(dcs_reader *reader, const dcs_decoded_dci *dci, int64_t tti)
{
    dcs_cell_statistics_observe(&reader->statistics, &admit_user(reader, dci->rnti, tti)->profile,
                                dci, tti);
}

/* The most probable reading that is legal, or -1. */
static int most_probable(const dcs_cell_statistics *statistics, const dcs_decoded_dci *dci,
                         const dcs_reading *readings, int count, bool *guess)
{
    float posterior[DCS_MAX_READINGS];
    float total = 0;
    for (int i = 0; i < count; i++) {
        /* The RNTI's last DCI may be this one, or a later one: leave it out. */
        dcs_parsed_dci grant;
        posterior[i] = readings[i].weight * dcs_reading_fit(statistics, &statistics->general, NULL,
                                                            dci, &readings[i], &grant);
        total += posterior[i];
    }
    int best = -1;
    float best_support = 0;
    for (int i = 0; i < count; i++) {
        float support = 0;
        for (int j = 0; j < count && posterior[i] > total / DCS_MAX_READINGS / 2; j++)
            if (j == i ||
                (posterior[j] > 0 && dcs_readings_agree(&readings[i], &readings[j], dci->payload)))
                support += posterior[j];
        if (support > best_support ||
            (support == best_support && best >= 0 && posterior[i] > posterior[best])) {
            best = i;
            best_support = support;
        }
    }
    float other_values = 0;
    for (int i = 0; i < count && best >= 0; i++)
        if (posterior[i] > 0 &&
            !dcs_readings_same_fields(&readings[best], &readings[i], dci->payload))
            other_values += posterior[i];
    *guess = best_support < (1 - DCS_DOUBT) * total || other_values > DCS_FIELD_DOUBT * total;
    return best;
}

static dcs_rnti_type type_by_number(const dcs_decoded_dci *dci)
{
    return dci->rnti == DCS_SI_RNTI  ? DCS_RNTI_SI
           : dci->rnti == DCS_P_RNTI ? DCS_RNTI_P
           : dci->rnti == DCS_M_RNTI ? DCS_RNTI_M
                                     : DCS_RNTI_C;
}

/* In the common space an activation looks like any new user's first grant, except that no
 * random-access response comes before it and silence after. */
static float persistence_odds(const dcs_reader *reader, const user *known,
                              const dcs_decoded_dci *dci, const dcs_dci_layout *layout, int64_t tti)
{
    if (!known || !known->profile.dcis)
        return dcs_dci_is_displaced(dci, layout)
                   ? DCS_SPS_ODDS * DCS_SPS_DISPLACED * DCS_SPS_ACTIVATION_FIELDS
                   : 0;
    if (known->announced)
        return known->profile.sps_odds * DCS_SPS_AFTER_ACCESS;
    bool lone = known->profile.dcis <= DCS_LONE_DCIS && reader->now - tti >= DCS_LONE_DCI_MS;
    return known->profile.sps_odds * (lone ? DCS_SPS_LONE : 1);
}

/* True if the RNTI is taken for an SPS C-RNTI. */
static bool mark_persistent(const dcs_dci_layout *layout, float odds, dcs_dci_record *out)
{
    dcs_sps pattern = odds > DCS_DOUBT ? dcs_grant_sps_pattern(layout, out->payload) : DCS_SPS_NONE;
    if (pattern != DCS_SPS_NONE && odds < 1 / DCS_DOUBT)
        out->guesses |= DCS_GUESS_FORMAT;
    if (odds <= 1)
        return false;
    out->sps = pattern;
    if (pattern == DCS_SPS_RELEASE)
        out->preamble = DCS_UNKNOWN;
    return true;
}

static bool read_as(const dcs_reader *reader, const dcs_decoded_dci *dci,
                    const dcs_reading *reading, dcs_dci_record *out)
{
    dcs_grant_blank(dci, reading->rnti_type, out);
    if (!dcs_grant_read(&reader->statistics.config, reading->layout, DCS_MCS_64QAM, out))
        return false;
    /* Only a bit in format 3's padding can show which of 3 and 3A it is. */
    if (out->format == DCS_FORMAT_3)
        out->guesses |= DCS_GUESS_FORMAT;
    return true;
}

/* Until signalling sets a user up it has the plain formats 0 and 1A, whatever it has shown since.
 */
static bool before_set_up(const dcs_cell_statistics *statistics, const dcs_profile *profile,
                          const dcs_decoded_dci *dci, int64_t tti)
{
    return profile->configured && tti <= profile->configured_tti &&
           dcs_has_common_size(statistics, dci);
}

static int add_plain_readings(const dcs_cell_statistics *statistics, dcs_reading *readings,
                              int count)
{
    for (const dcs_variant *plain = statistics->common; plain < statistics->common + 2; plain++)
        readings[count++] = (dcs_reading){.rnti_type = DCS_RNTI_C,
                                          .layout = &plain->layout,
                                          .weight = DCS_UNCONFIGURED_ODDS * plain->usage};
    return count;
}

/* Returns the layout, or NULL if nothing can read the DCI. */
static const dcs_dci_layout *interpret(const dcs_reader *reader, const user *known,
                                       const dcs_decoded_dci *dci, int64_t tti, dcs_dci_record *out)
{
    const dcs_profile *profile = profile_of(reader, known);
    const bool early = before_set_up(&reader->statistics, profile, dci, tti);
    dcs_reading readings[DCS_MAX_READINGS];
    const dcs_cached_reading *cached =
        early ? NULL : dcs_reading_from_cache(&reader->statistics, profile, dci, readings);
    const uint64_t contested = cached ? dci->payload & cached->contested : 0;
    if (cached && cached->sure && (!contested || contested == cached->last_contested) &&
        read_as(reader, dci, readings, out)) {
        out->guesses |= cached->format_in_doubt || contested ? DCS_GUESS_FORMAT : 0;
        return readings->layout;
    }

    bool guess = false;
    int count = dcs_readings_of(&reader->statistics, profile, dci, readings);
    if (early)
        count = add_plain_readings(&reader->statistics, readings, count);
    int best = count == 1 ? 0 : most_probable(&reader->statistics, dci, readings, count, &guess);
    if (best < 0 || !read_as(reader, dci, &readings[best], out)) {
        dcs_grant_blank(dci, type_by_number(dci), out);
        return NULL;
    }
    if (guess)
        out->guesses |= DCS_GUESS_FORMAT;
    return readings[best].layout;
}

dcs_interpretation dcs_reader_interpret(const dcs_reader *reader, const dcs_decoded_dci *dci,
                                        int64_t tti, dcs_dci_record *out)
{
    const user *known = find_user(reader, dci->rnti);
    dcs_interpretation result = {.layout = interpret(reader, known, dci, tti, out)};
    if (result.layout && out->rnti_type == DCS_RNTI_C)
        result.persistent = mark_persistent(
            result.layout, persistence_odds(reader, known, dci, result.layout, tti), out);
    return result;
}

void dcs_reader_note_access(dcs_reader *reader, int rnti, int64_t tti)
{
    admit_user(reader, rnti, tti)->announced = true;
}

void dcs_reader_peek(const dcs_reader *reader, const dcs_decoded_dci *dci, dcs_dci_record *out)
{
    dcs_reader_interpret(reader, dci, reader->now, out);
}
