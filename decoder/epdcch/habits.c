#include "decoder/epdcch/habits.h"

#define MOST_VOTES 16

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
        votes[i] = (uint8_t)(i == chosen ? dcs_min(votes[i] + weight, MOST_VOTES)
                                         : dcs_max(votes[i] - weight, 0));
}

int dcs_set_habits_start_symbol(const dcs_set_habits *habits)
{
    uint8_t rules[DCS_MAX_START_SYMBOL + 1] = {0};
    for (int control = 1; control <= DCS_MAX_START_SYMBOL; control++) {
        rules[0] += habits->starts[control][control];
        for (int start = control; start <= DCS_MAX_START_SYMBOL; start++)
            rules[start] += habits->starts[control][start];
    }
    return most_voted(rules, DCS_COUNT(rules));
}

int dcs_set_habits_csi_guess(const dcs_set_habits *habits)
{
    return most_voted(habits->csi_guesses, DCS_CSI_GUESSES);
}

static int voted_start(const dcs_set_habits *habits, const dcs_work *work)
{
    return most_voted(habits->starts[work->snapshot->control_symbols], DCS_MAX_START_SYMBOL + 1);
}

bool dcs_set_habits_formed(const dcs_set_habits *habits, const dcs_work *work)
{
    return voted_start(habits, work) != 0;
}

static int likeliest_start(const dcs_set_habits *habits, const dcs_work *work)
{
    const int start = voted_start(habits, work);
    return start ? start
                 : dcs_max(dcs_set_habits_start_symbol(habits), work->snapshot->control_symbols);
}

static int add_start(const dcs_set_habits *habits, const dcs_work *work, int start,
                     dcs_guess *guesses)
{
    int count = 0;
    for (int i = 0; i < DCS_CSI_GUESSES; i++) {
        const int guess = (dcs_set_habits_csi_guess(habits) + i) % DCS_CSI_GUESSES;
        bool fresh = true;
        for (int j = 0; j < count; j++)
            fresh &= guesses[j].csi_rs != work->csi_rs[guess];
        if (fresh)
            guesses[count++] = (dcs_guess){start, guess, work->csi_rs[guess],
                                           work->csi_rs[0] & ~work->csi_rs[guess]};
    }
    return count;
}

int dcs_set_habits_guesses(const dcs_set_habits *habits, const dcs_work *work,
                           dcs_guess guesses[DCS_MAX_GUESSES])
{
    const int likeliest = likeliest_start(habits, work);
    int count = add_start(habits, work, likeliest, guesses);
    for (int start = work->snapshot->control_symbols; start <= DCS_MAX_START_SYMBOL; start++)
        if (start != likeliest)
            count += add_start(habits, work, start, guesses + count);
    return count;
}

bool dcs_set_habits_learn(dcs_set_habits *habits, const dcs_work *work,
                          const dcs_detection *detection)
{
    const dcs_origin origin = dcs_origin_of(detection);
    const int start = likeliest_start(habits, work);
    const int guess = dcs_set_habits_csi_guess(habits);
    vote(habits->starts[work->snapshot->control_symbols], DCS_MAX_START_SYMBOL + 1,
         origin.start_symbol, 1);
    /* The usual guess also wins wherever the guesses differ outside the DCI's own elements. */
    if (work->csi_rs[0])
        vote(habits->csi_guesses, DCS_CSI_GUESSES, origin.csi_guess,
             origin.csi_guess == guess ? 1 : 3);
    return start != likeliest_start(habits, work) || guess != dcs_set_habits_csi_guess(habits);
}
