#include "decoder/epdcch/registry.h"

#include <string.h>

#include "decoder/lte/bitset.h"

dcs_bitset dcs_epdcch_members(const dcs_epdcch_set *set)
{
    dcs_bitset members = {{0}};
    for (int i = 0; i < set->n_prbs; i++)
        if (set->prbs[i] != DCS_UNKNOWN)
            dcs_bitset_add(&members, set->prbs[i]);
    return members;
}

static bool complete(const dcs_epdcch_set *set)
{
    return dcs_bitset_count(dcs_epdcch_members(set)) == set->n_prbs;
}

void dcs_registry_give(dcs_registry *registry, const dcs_epdcch_set *sets, int count, int n_prb)
{
    for (int i = 0; i < count; i++) {
        const bool fits = sets[i].prbs[sets[i].n_prbs - 1] < n_prb;
        registry->sets[registry->count++] = (dcs_known_set){.serial = ++registry->serials,
                                                            .set = sets[i],
                                                            .number = i,
                                                            .given = true,
                                                            .until = fits ? INT64_MAX : 0};
    }
}

static bool includes(const dcs_epdcch_set *whole, const dcs_epdcch_set *part)
{
    bool same = whole->n_id == part->n_id && whole->distributed == part->distributed &&
                whole->n_prbs == part->n_prbs;
    for (int i = 0; same && i < part->n_prbs; i++)
        same = part->prbs[i] == DCS_UNKNOWN || part->prbs[i] == whole->prbs[i];
    return same;
}

bool dcs_registry_includes(const dcs_registry *registry, const dcs_epdcch_set *set)
{
    for (int i = 0; i < registry->count; i++)
        if (dcs_known_set_alive(&registry->sets[i]) && includes(&registry->sets[i].set, set))
            return true;
    return false;
}

bool dcs_registry_has_doubts(const dcs_registry *registry, int n_id)
{
    for (int i = 0; i < registry->count; i++) {
        const dcs_known_set *known = &registry->sets[i];
        if (dcs_known_set_alive(known) && known->set.n_id == n_id &&
            (known->either_hash || !complete(&known->set)))
            return true;
    }
    return false;
}

const dcs_known_set *dcs_registry_find(const dcs_registry *registry, int serial)
{
    for (int i = 0; i < registry->count; i++)
        if (registry->sets[i].serial == serial)
            return &registry->sets[i];
    return NULL;
}

int dcs_registry_identity(const dcs_registry *registry, const dcs_detection *detection)
{
    if (detection->dci.channel != DCS_EPDCCH)
        return DCS_UNKNOWN;
    const int serial = dcs_origin_of(detection).serial;
    if (serial >= DCS_UNASSIGNED_SERIAL)
        return serial - DCS_UNASSIGNED_SERIAL;
    const dcs_known_set *known = dcs_registry_find(registry, serial);
    return known ? known->set.n_id : DCS_UNKNOWN;
}

void dcs_registry_retire(dcs_registry *registry, int n_id, int64_t until)
{
    for (int i = 0; i < registry->count; i++)
        if (dcs_known_set_alive(&registry->sets[i]) && registry->sets[i].set.n_id == n_id)
            registry->sets[i].until = until;
}

static void drop(dcs_registry *registry, int index)
{
    registry->count--;
    memmove(&registry->sets[index], &registry->sets[index + 1],
            (size_t)(registry->count - index) * sizeof *registry->sets);
}

static void correct_number(dcs_registry *registry, dcs_known_set *known, const dcs_known_set *found)
{
    if (found->either_hash || (found->number == known->number && !known->either_hash))
        return;
    known->number = found->number;
    known->either_hash = false;
    registry->version++;
}

void dcs_registry_adopt(dcs_registry *registry, const dcs_known_set *found)
{
    dcs_known_set fresh = *found;
    for (int i = 0; i < registry->count; i++) {
        if (dcs_known_set_alive(&registry->sets[i]) &&
            includes(&registry->sets[i].set, &found->set)) {
            correct_number(registry, &registry->sets[i], found);
            return;
        }
    }
    /* A localized set that was only partly known gives way to a better reading of its pairs. */
    for (int i = registry->count - 1; i >= 0; i--) {
        dcs_known_set *old = &registry->sets[i];
        if (!dcs_known_set_alive(old) || complete(&old->set) || found->set.distributed ||
            old->set.n_id != found->set.n_id ||
            !dcs_bitset_overlaps(dcs_epdcch_members(&old->set), dcs_epdcch_members(&found->set)))
            continue;
        if (old->announced) {
            old->until = found->since;
            continue;
        }
        fresh.since = old->since < fresh.since ? old->since : fresh.since;
        fresh.age = old->age;
        drop(registry, i);
    }
    if (registry->count == DCS_MAX_KNOWN_SETS)
        return;
    /* Where two sets can both explain a DCI the newer one gets it, so a replaced set falls idle. */
    memmove(&registry->sets[1], &registry->sets[0], (size_t)registry->count++ * sizeof fresh);
    fresh.serial = registry->serials = registry->serials % (DCS_UNASSIGNED_SERIAL - 1) + 1;
    fresh.until = INT64_MAX;
    registry->sets[0] = fresh;
    registry->version++;
}

static bool replaced(const dcs_registry *registry, int index)
{
    const dcs_known_set *known = &registry->sets[index];
    const double uses = (double)known->idle * known->busy / dcs_max(known->age - known->idle, 1);
    if (known->idle < SET_REPLACED_SUBFRAMES || uses < SET_REPLACED_USES)
        return false;
    for (int i = 0; i < index; i++) {
        const dcs_known_set *newer = &registry->sets[i];
        if (dcs_known_set_alive(newer) && newer->idle < known->idle / 2 &&
            newer->age < known->idle + SET_REPLACED_SUBFRAMES)
            return true;
    }
    return false;
}

/* Where the hash cannot tell, as when every candidate is a candidate, the other set may. */
static void guess_number(dcs_registry *registry, int index)
{
    for (int i = 0; i < registry->count; i++) {
        const dcs_known_set *other = &registry->sets[i];
        if (dcs_known_set_alive(other) && other->idle < registry->sets[index].age &&
            (!other->either_hash || i > index))
            registry->sets[index].number = !other->number;
    }
}

void dcs_registry_tick(dcs_registry *registry, int64_t tti)
{
    registry->latest_tti = tti;
    registry->spent = dcs_maxf(registry->spent - OTHER_GUESS_WORK, 0);
    for (int i = 0; i < registry->count; i++) {
        dcs_known_set *known = &registry->sets[i];
        if (known->given || !dcs_known_set_alive(known))
            continue;
        if (known->either_hash)
            guess_number(registry, i);
        if (++known->age > 4 * SET_GONE_SUBFRAMES) {
            known->age /= 2;
            known->busy /= 2;
        }
        if (++known->idle >= SET_GONE_SUBFRAMES || replaced(registry, i))
            known->until = tti;
    }
}

bool dcs_known_set_has_dmrs(const dcs_known_set *known, const dcs_dmrs_band *band,
                            const uint32_t *by_prb)
{
    const int second = dcs_epdcch_second_port(&band->shape);
    float sum = 0, count = 0;
    for (int i = 0; i < known->set.n_prbs; i++) {
        const int prb = known->set.prbs[i];
        if (prb == DCS_UNKNOWN)
            continue;
        const dcs_match match = dcs_dmrs_band_match(band, prb, by_prb[prb]);
        for (int port = 0; port < DCS_EPDCCH_PORTS; port++)
            if (match.ports[port] >
                SET_PORT_MATCH + SET_PORT_MATCH_PER_ANTENNA * (float)match.antennas)
                return true;
        sum += match.ports[0] + match.ports[second];
        count += 2 * (float)match.antennas;
    }
    return known->set.distributed && sum > count + SET_MATCH_DEVIATIONS * sqrtf(count);
}

/* The other set of this one's users, if both were given. */
static const dcs_epdcch_set *partner_of(const dcs_registry *registry, const dcs_known_set *known)
{
    for (int i = 0; known->given && i < registry->count; i++)
        if (registry->sets[i].serial != known->serial && dcs_known_set_alive(&registry->sets[i]))
            return &registry->sets[i].set;
    return NULL;
}

static void learn(dcs_registry *registry, dcs_known_set *known, const dcs_epdcch_pass *pass)
{
    for (int i = 0; i < pass->detections->count; i++) {
        const dcs_detection *detection = &pass->detections->items[i];
        if (!dcs_detection_wins(pass->detections, i, LAYOUT_SCORE_NATS) ||
            dcs_origin_of(detection).serial != known->serial)
            continue;
        registry->version += dcs_mapping_votes_learn(&known->votes, pass, detection);
        if (pass->snapshot->info.tti != registry->latest_tti || dcs_origin_of(detection).partial)
            continue;
        known->busy += known->idle > 0;
        known->idle = 0;
    }
}

static bool leaves_symbols(const dcs_candidate_list *list, const dcs_epdcch_pass *pass)
{
    for (int i = 0; i < list->n_candidates; i++)
        if (list->items[i].summary.capacity > DECODABLE_CAPACITY_NATS &&
            !dcs_bitset_overlaps(list->items[i].cces, pass->taken))
            return true;
    return false;
}

static void decode_set(dcs_registry *registry, dcs_known_set *known, dcs_epdcch_pass *pass)
{
    dcs_mapping_guess guesses[DCS_MAX_GUESSES];
    const int count = dcs_mapping_votes_guesses(&known->votes, pass, guesses);
    /* A DCI over several pairs can decode in a set that has only some of them. */
    const dcs_bitset taken = pass->in_one_pair;
    dcs_set_hypothesis hypothesis = {.set = known->set,
                                     .number = known->number,
                                     .either_hash = known->either_hash,
                                     .other = partner_of(registry, known),
                                     .serial = known->serial};
    /* A wrong guess about CSI-RS leaves a DCI's early bits in candidate, so some decode all the
     * same. While there is doubt, those guesses therefore compete for the same candidates. */
    bool doubt = known->votes.csi_guesses[guesses[0].csi_guess] < SETTLED_MAPPING_VOTES;
    for (int i = 0; i < count; i++) {
        const bool rival = doubt && guesses[i].start_symbol == guesses[0].start_symbol;
        if (i > 0 && (registry->spent > OTHER_GUESS_SAVED_WORK ||
                      !(rival || dcs_has_unexplained_port(pass, known->set.n_id,
                                                          dcs_epdcch_members(&known->set)))))
            break;
        hypothesis.guess = guesses[i];
        hypothesis.taken = i == 0 || rival ? taken : pass->taken;
        const dcs_candidate_list *list =
            dcs_demapper_candidates(pass->demapper, pass->snapshot, &hypothesis);
        if (list->n_candidates == 0)
            continue;
        const int n_sure = pass->n_sure;
        dcs_search_run(pass->search, list, pass->detections);
        dcs_epdcch_pass_update(pass);
        doubt |= i == 0 && leaves_symbols(list, pass);
        if (i > 0 && pass->n_sure <= n_sure)
            registry->spent += dcs_cost_of_candidates(list);
    }
}

void dcs_registry_decode(dcs_registry *registry, dcs_epdcch_pass *pass)
{
    const int64_t tti = pass->snapshot->info.tti;
    for (int i = 0; i < registry->count; i++)
        if (registry->sets[i].since <= tti && tti < registry->sets[i].until)
            decode_set(registry, &registry->sets[i], pass);
    for (int i = 0; i < registry->count; i++)
        learn(registry, &registry->sets[i], pass);
}

void dcs_registry_assign(const dcs_registry *registry, dcs_snapshot *snapshot,
                         dcs_detection *detection)
{
    const int64_t tti = snapshot->info.tti;
    for (int i = 0; i < registry->count && detection->dci.epdcch_set == DCS_UNKNOWN; i++) {
        const dcs_known_set *known = &registry->sets[i];
        if (tti < known->since || tti >= known->until ||
            dcs_origin_of(detection).serial != DCS_UNASSIGNED_SERIAL + known->set.n_id)
            continue;
        const int ecce = dcs_detection_ecce(detection, snapshot, &known->set);
        if (ecce != DCS_UNKNOWN) {
            detection->dci.cce = ecce;
            detection->dci.epdcch_set = known->number;
        }
    }
}

static bool same_details(const dcs_epdcch_set_record *a, const dcs_epdcch_set_record *b)
{
    return a->number == b->number && a->start_symbol == b->start_symbol &&
           a->csi_rs_period == b->csi_rs_period && a->csi_rs_offset == b->csi_rs_offset &&
           a->csi_rs_elements == b->csi_rs_elements;
}

static void publish(dcs_known_set *known, bool active, double time, dcs_record_fn *emit,
                    void *context)
{
    known->announced = true;
    known->record.set = known->set;
    known->record.discovered = !known->given;
    known->record.active = active;
    emit(context,
         &(dcs_record){.type = DCS_RECORD_EPDCCH_SET, .time = time, .epdcch_set = known->record});
}

void dcs_registry_announce(dcs_registry *registry, const dcs_csi_rs_detector *csi, int64_t tti,
                           double time, dcs_record_fn *emit, void *context)
{
    for (int i = registry->count - 1; i >= 0; i--) {
        dcs_known_set *known = &registry->sets[i];
        if (tti < known->until)
            continue;
        if (known->given)
            known->record.number = known->number;
        if (known->announced || known->given)
            publish(known, false, time, emit, context);
        drop(registry, i);
    }
    const bool repeat = registry->repeat_at && tti >= registry->repeat_at;
    if (repeat)
        registry->repeat_at = 0;
    for (int i = 0; i < registry->count; i++) {
        dcs_known_set *known = &registry->sets[i];
        if (tti < known->since || tti < registry->withheld_until[known->set.n_id] ||
            (known->announced && !repeat && tti % SET_REVIEW_SUBFRAMES != 0) ||
            (!complete(&known->set) && known->age < INCOMPLETE_SET_SUBFRAMES))
            continue;
        dcs_epdcch_set_record now = {.number = known->number,
                                     .start_symbol = dcs_mapping_votes_start_symbol(&known->votes)};
        dcs_csi_rs_detector_describe(csi, dcs_mapping_votes_csi_guess(&known->votes), &now);
        if (known->announced && !repeat && same_details(&now, &known->record))
            continue;
        if (known->announced && now.number != known->record.number)
            publish(known, false, time, emit, context);
        known->record = now;
        publish(known, true, time, emit, context);
    }
}
