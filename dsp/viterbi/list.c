/* Serial list decoding. Each runner-up is a better word with one more detour: at some step it takes
 * the path that lost, at the cost of that step's margin, and follows survivors back from there. */
#include "dsp/vector.h"
#include "dsp/viterbi/viterbi.h"

/* Detours reach back from where they end, so the ends looked at lie a little after the word. */
#define FIRST_END 8
#define MAX_OPEN 64

typedef struct {
    dcs_viterbi_word word; /* of the path that it leaves */
    int cost;
    int step;
    int state;
} detour;

typedef struct {
    const dcs_trellis *trellis;
    int lane;
    int length;
    int lead;
    int limit; /* detours that cost this much are left out */
    int room;
    int n_open;
    detour open[MAX_OPEN + 1]; /* dearest first */
} lister;

static void offer(lister *list, detour found)
{
    int at = list->n_open;
    if (at == list->room) { /* the dearest falls out, and nothing as dear can get in again */
        list->limit = dcs_max(list->open[0].cost, found.cost);
        if (found.cost >= list->open[0].cost)
            return;
        for (at = 0; at + 1 < list->n_open && list->open[at + 1].cost > found.cost; at++)
            list->open[at] = list->open[at + 1];
    } else {
        for (list->n_open++; at > 0 && list->open[at - 1].cost <= found.cost; at--)
            list->open[at] = list->open[at - 1];
    }
    list->open[at] = found;
}

static int predecessor(const lister *list, int step, int state)
{
    const int oldest = (list->trellis->decisions[step][state / 8][list->lane] >> state % 8) & 1;
    return state / 2 + 32 * oldest;
}

static void flip(const lister *list, dcs_viterbi_word *word, int step)
{
    const int length = list->length, bit = (step + 3 * length - list->lead) % length;
    if (bit < length - DCS_VITERBI_CHECK_BITS)
        word->head ^= UINT64_C(1) << (63 - bit);
    else
        word->tail ^= (uint16_t)(1U << (length - 1 - bit));
}

/* Offers the detours from a path, at `step` and before. */
static void offer_along(lister *list, dcs_viterbi_word word, int cost, int step, int state)
{
    for (; step >= list->lead + FIRST_END ||
           (step > 6 && state != list->trellis->path[step][list->lane]);
         step--) {
        const int total = cost + list->trellis->margins[step][state][list->lane];
        if (total < list->limit)
            offer(list, (detour){word, total, step, state});
        const bool merged = state == list->trellis->path[step][list->lane];
        state = merged ? list->trellis->path[step - 1][list->lane] : predecessor(list, step, state);
    }
}

/* Flips the bits in which the path back from here differs from the best one, until they meet. */
static void apply_path(const lister *list, dcs_viterbi_word *word, int step, int state)
{
    const int stop = dcs_max(step - list->length, -1);
    for (; step > stop && state != list->trellis->path[step][list->lane]; step--) {
        if ((state ^ list->trellis->path[step][list->lane]) & 1)
            flip(list, word, step);
        state = predecessor(list, step, state);
    }
}

int dcs_viterbi_list(const dcs_viterbi *viterbi, int lane, float *limit, dcs_viterbi_runner_up *out,
                     int max)
{
    const float scale = viterbi->lanes[lane].scale;
    lister list; /* not zeroed: `open` is large */
    list.trellis = &viterbi->trellis;
    list.lane = lane;
    list.length = viterbi->lanes[lane].length;
    list.lead = viterbi->lead;
    list.limit = (int)dcs_minf(*limit * scale + 1, UINT8_MAX / 2.0F);
    list.room = dcs_min(max, MAX_OPEN);
    list.n_open = 0;
    const int last = list.lead + FIRST_END + list.length - 1;
    offer_along(&list, dcs_viterbi_best(viterbi, lane), 0, last, list.trellis->path[last][lane]);

    int count = 0;
    while (list.n_open > 0) {
        detour taken = list.open[--list.n_open];
        const int survivor = predecessor(&list, taken.step, taken.state);
        apply_path(&list, &taken.word, taken.step - 1,
                   survivor); /* undoes the rest of its parent */
        apply_path(&list, &taken.word, taken.step - 1, survivor ^ 32);
        out[count++] = (dcs_viterbi_runner_up){taken.word, (float)taken.cost / scale};
        if (--list.room == 0)
            list.limit = taken.cost;
        else
            offer_along(&list, taken.word, taken.cost, taken.step - 1, survivor ^ 32);
    }
    *limit = dcs_minf(*limit, (float)list.limit / scale);
    return count;
}
