/* Serial list decoding. Each runner-up is a better word with one more detour: at some step it takes
 * the path that lost, at the cost of that step's margin, and follows survivors back from there. */
#include <string.h>

#include "dsp/vector.h"
#include "dsp/viterbi/viterbi.h"

/* Detours reach back from where they end, so the ends looked at lie a little after the word. */
#define FIRST_END 8
#define MAX_OPEN 32

typedef struct {
    dcs_viterbi_word word; /* right from `step` on; before it, still the best word's bits */
    int16_t cost;
    uint8_t step;
    uint8_t state;
} detour;

typedef struct {
    const dcs_trellis *trellis;
    int lane;
    int length;
    int lead;
    int limit; /* detours that cost this much are left out */
    int room;
    int n_open;
    detour open[MAX_OPEN]; /* cheapest first */
    /* The best path, out of the trellis and into one cache line or two each. */
    uint8_t states[DCS_VITERBI_MAX_STEPS];
    uint8_t margins[DCS_VITERBI_MAX_STEPS];
    uint8_t least[DCS_VITERBI_MAX_STEPS]; /* margin up to each step */
} lister;

static void offer(lister *list, detour found)
{
    if (list->n_open > 0 &&
        list->n_open == list->room) { /* the dearest falls out, and nothing as dear can get in */
        const int dearest = list->open[list->n_open - 1].cost;
        list->limit = dcs_max(dearest, found.cost);
        if (found.cost >= dearest)
            return;
        list->n_open--;
    }
    int at = list->n_open++;
    for (; at > 0 && list->open[at - 1].cost > found.cost; at--)
        list->open[at] = list->open[at - 1];
    list->open[at] = found;
}

static int predecessor(const lister *list, int step, int state)
{
    const int oldest = (list->trellis->decisions[step][state >> 3][list->lane] >> (state & 7)) & 1;
    return (state >> 1) + 32 * oldest;
}

/* Offers the detours from the best path, at `step` and before. */
static void offer_along_best(lister *list, dcs_viterbi_word word, int cost, int step)
{
    for (; step >= list->lead + FIRST_END && cost + list->least[step] < list->limit; step--)
        if (cost + list->margins[step] < list->limit)
            offer(list, (detour){word, (int16_t)(cost + list->margins[step]), (uint8_t)step,
                                 list->states[step]});
}

/* Follows a detour back until it meets the best path, offering further ones on the way. */
static dcs_viterbi_word take(lister *list, detour taken)
{
    const int length = list->length, head = length - DCS_VITERBI_CHECK_BITS;
    dcs_viterbi_word word = taken.word;
    int step = taken.step - 1, state = predecessor(list, taken.step, taken.state) ^ 32;
    int bit = (step + 3 * length - list->lead) % length;
    for (const int stop = dcs_max(step - length, 0); step > stop && state != list->states[step];
         step--) {
        const unsigned differs = (unsigned)(state ^ list->states[step]) & 1;
        word.head ^= (uint64_t)(differs & (bit < head)) << ((63 - bit) & 63);
        word.tail ^= (uint16_t)((differs & (bit >= head)) << ((length - 1 - bit) & 15));
        const int total = taken.cost + list->trellis->margins[step][state][list->lane];
        if (total < list->limit)
            offer(list, (detour){word, (int16_t)total, (uint8_t)step, (uint8_t)state});
        state = predecessor(list, step, state);
        bit = (bit ? bit : length) - 1;
    }
    if (state == list->states[step])
        offer_along_best(list, word, taken.cost, step);
    return word;
}

int dcs_viterbi_list(const dcs_viterbi *viterbi, int lane, float *limit, dcs_viterbi_runner_up *out,
                     int max)
{
    const float scale = viterbi->lanes[lane].scale;
    lister list = {.trellis = &viterbi->trellis,
                   .lane = lane,
                   .length = viterbi->lanes[lane].length,
                   .lead = viterbi->lead,
                   .limit = (int)dcs_minf(*limit * scale + 1, UINT8_MAX / 2.0F),
                   .room = dcs_min(max, MAX_OPEN)};
    const int first = list.lead + FIRST_END, last = first + list.length - 1;
    for (int step = 0; step <= last; step++)
        list.states[step] = viterbi->trellis.path[step][lane];
    for (int step = first, least = UINT8_MAX; step <= last; step++) {
        list.margins[step] = viterbi->trellis.margins[step][list.states[step]][lane];
        least = dcs_min(least, list.margins[step]);
        list.least[step] = (uint8_t)least;
    }
    offer_along_best(&list, dcs_viterbi_best(viterbi, lane), 0, last);

    int count = 0;
    while (list.n_open > 0) {
        const detour taken = list.open[0];
        memmove(list.open, list.open + 1, (size_t)--list.n_open * sizeof taken);
        if (--list.room == 0)
            list.limit = taken.cost;
        out[count++] = (dcs_viterbi_runner_up){take(&list, taken), (float)taken.cost / scale};
    }
    *limit = dcs_minf(*limit, (float)list.limit / scale);
    return count;
}
