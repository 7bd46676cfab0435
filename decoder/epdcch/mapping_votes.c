#include "decoder/epdcch/mapping_votes.h"

static int most_voted(const uint8_t *votes, int count)
{
    int best = 0;
    for (int i = 1; i < count; i++)
        if (votes[i] > votes[best])
            best = i;
    return best;
}

static void vote(uint8_t *votes, int count, int chosen, int weight)
{
    for (int i = 0; i < count; i++)
        votes[i] = (uint8_t)(i == chosen ? dcs_min(votes[i] + weight, MOST_MAPPING_VOTES)
                                         : dcs_max(votes[i] - weight, 0));
}

int dcs_mapping_votes_start_symbol(const dcs_mapping_votes *learned)
{
    uint8_t rules[DCS_MAX_START_SYMBOL + 1] = {0};
    for (int control = 1; control <= DCS_MAX_START_SYMBOL; control++) {
        rules[0] += learned->starts[control][control];
        for (int start = control; start <= DCS_MAX_START_SYMBOL; start++)
            rules[start] += learned->starts[control][start];
    }
    return most_voted(rules, DCS_COUNT(rules));
}

int dcs_mapping_votes_csi_guess(const dcs_mapping_votes *learned)
{
    return most_voted(learned->csi_guesses, DCS_CSI_GUESSES);
}

static int voted_start(const dcs_mapping_votes *learned, const dcs_epdcch_pass *pass)
{
    return most_voted(learned->starts[pass->snapshot->control_symbols], DCS_MAX_START_SYMBOL + 1);
}

bool dcs_mapping_votes_know_start(const dcs_mapping_votes *learned, const dcs_epdcch_pass *pass)
{
    return voted_start(learned, pass) != 0;
}

static int likeliest_start(const dcs_mapping_votes *learned, const dcs_epdcch_pass *pass)
{
    const int start = voted_start(learned, pass);
    return start
               ? start
               : dcs_max(dcs_mapping_votes_start_symbol(learned), pass->snapshot->control_symbols);
}

static int add_start(const dcs_mapping_votes *learned, const dcs_epdcch_pass *pass, int start,
                     dcs_mapping_guess *guesses)
{
    int count = 0;
    for (int i = 0; i < DCS_CSI_GUESSES; i++) {
        const int guess = (dcs_mapping_votes_csi_guess(learned) + i) % DCS_CSI_GUESSES;
        bool fresh = true;
        for (int j = 0; j < count; j++)
            fresh &= guesses[j].csi_rs != pass->csi_rs[guess];
        if (fresh)
            guesses[count++] = (dcs_mapping_guess){start, guess, pass->csi_rs[guess],
                                                   pass->csi_rs[0] & ~pass->csi_rs[guess]};
    }
    return count;
}

int dcs_mapping_votes_guesses(const dcs_mapping_votes *learned, const dcs_epdcch_pass *pass,
                              dcs_mapping_guess guesses[DCS_MAX_GUESSES])
{
    const int likeliest = likeliest_start(learned, pass);
    int count = add_start(learned, pass, likeliest, guesses);
    for (int start = pass->snapshot->control_symbols; start <= DCS_MAX_START_SYMBOL; start++)
        if (start != likeliest)
            count += add_start(learned, pass, start, guesses + count);
    return count;
}

bool dcs_mapping_votes_learn(dcs_mapping_votes *learned, const dcs_epdcch_pass *pass,
                             const dcs_detection *detection)
{
    const dcs_origin origin = dcs_origin_of(detection);
    const int start = likeliest_start(learned, pass);
    const int guess = dcs_mapping_votes_csi_guess(learned);
    vote(learned->starts[pass->snapshot->control_symbols], DCS_MAX_START_SYMBOL + 1,
         origin.start_symbol, 1);
    /* The usual guess also wins wherever the guesses differ outside the DCI's own elements. */
    if (pass->csi_rs[0])
        vote(learned->csi_guesses, DCS_CSI_GUESSES, origin.csi_guess,
             origin.csi_guess == guess ? 1 : CSI_RS_DISSENT_VOTES);
    return start != likeliest_start(learned, pass) || guess != dcs_mapping_votes_csi_guess(learned);
}
