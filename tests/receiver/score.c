#include "tests/receiver/score.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "decoder/dci/layout.h"

#define SFN_PERIOD_MS 10240
#define MOST_SHOWN 12

static double subframes_at(const trial *t, double time)
{
    return 1e3 * (time + t->sim.channel.skip_s) / (1 + 1e-6 * t->sim.channel.clock_ppm);
}

int trial_subframe(const trial *t, const dcs_record *record)
{
    double about = subframes_at(t, record->time);
    bool dci = record->type == DCS_RECORD_DCI;
    if (!dci && record->type != DCS_RECORD_SUBFRAME)
        return (int)lround(about);
    /* The nearest one with that number: a receiver's time misses samples that were lost unseen. */
    int sfn = dci ? record->dci.sfn : record->subframe.sfn;
    int subframe = dci ? record->dci.subframe : record->subframe.subframe;
    int period = sfn == DCS_UNKNOWN ? 10 : SFN_PERIOD_MS;
    int named = sfn == DCS_UNKNOWN ? subframe : 10 * (sfn - t->sim.first_sfn) + subframe;
    return named + period * (int)lround((about - named) / period);
}

static const char *block_difference(const dcs_transport_block *a, const dcs_transport_block *b)
{
    if (a->index != b->index || a->mcs != b->mcs)
        return "mcs";
    if (a->ndi != b->ndi || a->rv != b->rv)
        return "ndi or rv";
    bool excused = a->retransmission && b->tbs == DCS_UNKNOWN;
    return a->tbs == b->tbs || excused ? NULL : "tbs";
}

const char *dci_difference(const dcs_dci_record *meant, const dcs_dci_record *read)
{
#define FIELD(name)                                                                                \
    {                                                                                              \
#name, (int)meant->name != (int)read->name                                                 \
    }
#define REQUEST(name)                                                                              \
    {                                                                                              \
#name, dcs_max(meant->name, 0) != dcs_max(read->name, 0)                                   \
    }
    const struct {
        const char *name;
        bool differs;
    } fields[] = {FIELD(format),
                  FIELD(rnti_type),
                  FIELD(link),
                  FIELD(sps),
                  FIELD(alloc),
                  FIELD(n_blocks),
                  FIELD(harq),
                  FIELD(layers),
                  FIELD(tpc),
                  FIELD(dai),
                  FIELD(carrier),
                  REQUEST(srs_request),
                  REQUEST(csi_request),
                  FIELD(ack_offset),
                  FIELD(preamble),
                  FIELD(ul_delay_ms),
                  {"prb", memcmp(meant->prb, read->prb, sizeof read->prb) != 0}};
#undef FIELD
#undef REQUEST
    for (int i = 0; i < DCS_COUNT(fields); i++)
        if (fields[i].differs)
            return fields[i].name;
    const char *difference = NULL;
    for (int b = 0; b < meant->n_blocks && !difference; b++)
        difference = block_difference(&meant->blocks[b], &read->blocks[b]);
    return difference;
}

typedef struct {
    const trial *trial;
    score_filter filter;
    int *first; /* by subframe: where its truth starts, or 0 */
    int n_subframes;
    const dcs_dci_record **matches; /* by record of the truth */
    score score;
    int shown;
} scoring;

static void show(scoring *s, const char *fault, int subframe, const dcs_dci_record *dci)
{
    if (!s->filter.verbose || s->shown++ >= MOST_SHOWN)
        return;
    const char *format = dcs_dci_format_name(dci->format);
    printf("  %s: ms %d, RNTI %d, format %s, level %d at CCE %d, CFI %d, %d bits %016" PRIx64 "\n",
           fault, subframe, dci->rnti, format ? format : "?", dci->level, dci->cce, dci->cfi,
           dci->bits, dci->payload);
}

static bool in_scope(const scoring *s, const dcs_record *record)
{
    if (record->type != DCS_RECORD_DCI || (s->filter.rnti && s->filter.rnti != record->dci.rnti))
        return false;
    int subframe = trial_subframe(s->trial, record);
    double to_s = s->filter.to_s > 0 ? s->filter.to_s : s->trial->duration_s;
    return subframe >= subframes_at(s->trial, s->filter.from_s) - 1e-6 &&
           subframe + 1 <= subframes_at(s->trial, to_s) + 1e-6;
}

static bool claim(scoring *s, int subframe, const dcs_dci_record *heard)
{
    const record_log *truth = &s->trial->truth;
    if (subframe < 0 || subframe >= s->n_subframes)
        return false;
    for (int i = s->first[subframe];
         i < truth->count && trial_subframe(s->trial, &truth->records[i]) == subframe; i++) {
        const dcs_dci_record *sent = &truth->records[i].dci;
        if (truth->records[i].type == DCS_RECORD_DCI && !s->matches[i] &&
            sent->rnti == heard->rnti && sent->bits == heard->bits &&
            sent->payload == heard->payload) {
            s->matches[i] = heard;
            return true;
        }
    }
    return false;
}

static void match_heard(scoring *s)
{
    const trial *t = s->trial;
    for (int i = t->truth.count - 1; i >= 0; i--) {
        int subframe = trial_subframe(t, &t->truth.records[i]);
        if (subframe >= 0 && subframe < s->n_subframes)
            s->first[subframe] = i;
    }
    for (int i = 0; i < t->heard.count; i++) {
        const dcs_record *record = &t->heard.records[i];
        if (record->type != DCS_RECORD_DCI)
            continue;
        int subframe = trial_subframe(t, record);
        /* One that is numbered outside the whole trial is wrong, whatever the filter. */
        bool nowhere = subframe < floor(subframes_at(t, 0)) || subframe >= s->n_subframes;
        if (claim(s, subframe, &record->dci) || !(nowhere || in_scope(s, record)))
            continue;
        s->score.invented++;
        show(s, "invented", subframe, &record->dci);
    }
}

/* Formats 1B and 1D, like 3 and 3A, differ only in what the same bits mean. A record that admits
 * the guess may name either, and is judged by the rest. */
static dcs_dci_record excuse_twin(const dcs_dci_record *sent, dcs_dci_record heard)
{
    unsigned both = 1U << sent->format | 1U << heard.format;
    if ((heard.guesses & DCS_GUESS_FORMAT) &&
        (both == (1U << DCS_FORMAT_1B | 1U << DCS_FORMAT_1D) ||
         both == (1U << DCS_FORMAT_3 | 1U << DCS_FORMAT_3A)))
        heard.format = sent->format;
    return heard;
}

static void judge(scoring *s, const dcs_record *record, const dcs_dci_record *heard)
{
    const dcs_dci_record *sent = &record->dci;
    const char *fault = "missed";
    s->score.sent++;
    if (heard) {
        s->score.found++;
        dcs_dci_record reading = excuse_twin(sent, *heard);
        fault = dci_difference(sent, &reading);
        if (fault && heard->guesses) {
            s->score.misguessed++;
            fault = NULL;
        } else if (sent->format == DCS_FORMAT_2B && heard->format == DCS_FORMAT_2A) {
            s->score.taken_for_2a++;
        } else if (fault) {
            s->score.misread++;
        }
        if (heard->channel != sent->channel || heard->level != sent->level ||
            heard->cce != sent->cce) {
            s->score.misplaced++;
            fault = "misplaced";
        }
    }
    if (fault)
        show(s, fault, trial_subframe(s->trial, record), sent);
}

score trial_score(const trial *t, score_filter filter)
{
    scoring s = {
        .trial = t, .filter = filter, .n_subframes = (int)subframes_at(t, t->duration_s) + 2};
    s.first = calloc((size_t)s.n_subframes, sizeof *s.first);
    s.matches = (const dcs_dci_record **)calloc((size_t)t->truth.count + 1, sizeof(void *));
    if (!s.first || !s.matches)
        abort();
    match_heard(&s);
    for (int i = 0; i < t->truth.count; i++) {
        const dcs_record *record = &t->truth.records[i];
        if (in_scope(&s, record) && (!filter.wanted || filter.wanted(&record->dci)))
            judge(&s, record, s.matches[i]);
    }
    free(s.first);
    free((void *)s.matches);
    return s.score;
}

void score_add(score *total, score more)
{
    total->sent += more.sent;
    total->found += more.found;
    total->invented += more.invented;
    total->misplaced += more.misplaced;
    total->misread += more.misread;
    total->misguessed += more.misguessed;
    total->taken_for_2a += more.taken_for_2a;
}
