/* Serial list decoding. Each runner-up is a better codeword with one more detour: at some step it
 * takes the path that lost, at the cost of that step's margin, and follows survivors back from
 * there. */
#include <string.h>

#include "dsp/vector.h"
#include "dsp/viterbi/parameters.h"
#include "dsp/viterbi/viterbi.h"

#define MAX_OPEN 32

typedef struct {
    dcs_viterbi_word word; /* right from `step` on; before it, still the best codeword's bits */
    int16_t cost;
    uint8_t step;
    uint8_t lane;
} detour;

typedef struct {
    const dcs_trellis *trellis;
    int length;
    int lead;
    int limit; /* detours that cost this much are left out */
    int room;
    int n_open;
    detour open[MAX_OPEN]; /* cheapest first */
    /* Along the best path. */
    const uint8_t *lanes;
    uint8_t margins[DCS_VITERBI_MAX_STEPS];
    uint8_t least[DCS_VITERBI_MAX_STEPS]; /* margin up to each step */
} list_decoder;

static void add_detour(list_decoder *list, detour found)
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

static int predecessor(const list_decoder *list, int step, int lane)
{
    return list->trellis->stays[step] >> lane & 1 ? lane : lane ^ (int)dcs_step_bit(step);
}

/* Adds the detours from the best path, at `step` and before. */
static void add_detours_from_best(list_decoder *list, dcs_viterbi_word word, int cost, int step)
{
    for (; step >= list->lead + FIRST_DETOUR_END_STEPS && cost + list->least[step] < list->limit;
         step--)
        if (cost + list->margins[step] < list->limit)
            add_detour(list, (detour){word, (int16_t)(cost + list->margins[step]), (uint8_t)step,
                                      list->lanes[step]});
}

/* Follows a detour back until it meets the best path, adding further ones on the way. */
static dcs_viterbi_word take(list_decoder *list, detour taken)
{
    const int length = list->length, head = length - DCS_VITERBI_CHECK_BITS;
    dcs_viterbi_word word = taken.word;
    int step = taken.step - 1,
        lane = predecessor(list, taken.step, taken.lane) ^ (int)dcs_step_bit(taken.step);
    int bit = (step + 3 * length - list->lead) % length;
    for (const int stop = dcs_max(step - length, 0); step > stop && lane != list->lanes[step];
         step--) {
        const unsigned differs = ((unsigned)(lane ^ list->lanes[step]) & dcs_step_bit(step)) != 0;
        word.head ^= (uint64_t)(differs & (bit < head)) << ((63 - bit) & 63);
        word.tail ^= (uint16_t)((differs & (bit >= head)) << ((length - 1 - bit) & 15));
        const int total = taken.cost + list->trellis->margins[step][lane];
        if (total < list->limit)
            add_detour(list, (detour){word, (int16_t)total, (uint8_t)step, (uint8_t)lane});
        lane = predecessor(list, step, lane);
        bit = (bit ? bit : length) - 1;
    }
    if (lane == list->lanes[step])
        add_detours_from_best(list, word, taken.cost, step);
    return word;
}

int dcs_viterbi_list(const dcs_viterbi *viterbi, float *limit, dcs_viterbi_runner_up *out, int max)
{
    const float scale = viterbi->scale;
    list_decoder list = {.trellis = &viterbi->trellis,
                         .lanes = viterbi->path,
                         .length = viterbi->length,
                         .lead = viterbi->lead,
                         .limit = (int)dcs_minf(*limit * scale + 1, UINT8_MAX / 2.0F),
                         .room = dcs_min(max, MAX_OPEN)};
    const int first = list.lead + FIRST_DETOUR_END_STEPS, last = first + list.length - 1;
    for (int step = first, least = UINT8_MAX; step <= last; step++) {
        list.margins[step] = viterbi->trellis.margins[step][list.lanes[step]];
        least = dcs_min(least, list.margins[step]);
        list.least[step] = (uint8_t)least;
    }
    add_detours_from_best(&list, viterbi->best, 0, last);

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
