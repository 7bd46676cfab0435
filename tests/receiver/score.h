/* Plays a simulated cell to the receiver, through its public API, and scores the records against
 * the truth. For tests and benchmarks: it aborts if it cannot run.
 *
 *     trial t = trial_default();
 *     t.sim.channel.snr_db = 5;
 *     trial_run(&t);
 *     score s = trial_score(&t, (score_filter){0});
 *     trial_free(&t);
 */
#ifndef DCS_TESTS_RECEIVER_SCORE_H
#define DCS_TESTS_RECEIVER_SCORE_H

#include "sim/sim.h"

typedef struct {
    dcs_record *records; /* a block record's bytes are not kept */
    int count;
    int room;
} record_log;

/* A dcs_record_fn whose context is a log. */
void log_add(void *log, const dcs_record *record);
int log_count(const record_log *log, dcs_record_type type);

/* NULL if there is none. */
const dcs_record *log_first(const record_log *log, dcs_record_type type);
const dcs_record *log_last(const record_log *log, dcs_record_type type);

typedef struct {
    dcs_sim_settings sim;
    dcs_settings receiver; /* the rate and the channels are taken from the simulator */
    double duration_s;
    int most_per_push; /* 0: a fixed few thousand samples. Else a random number up to this */
    /* Samples that never reach the receiver. */
    double loss_at_s;
    double loss_s;
    enum { LOSS_SILENT, LOSS_ANNOUNCED, LOSS_COUNTED } loss;
    /* Results. */
    record_log truth;
    record_log heard;
    dcs_stats stats;
} trial;

/* The default cell and receiver, for 0.2 s. */
trial trial_default(void);
void trial_run(trial *t);
void trial_free(trial *t);

/* Which subframe of the simulation a record of either log belongs to: dci and subframe records by
 * their own count, the others by their time. */
int trial_subframe(const trial *t, const dcs_record *record);

typedef struct {
    double from_s; /* in the simulator's time */
    double to_s;   /* 0: the end. Only subframes that lie wholly within count */
    int rnti;      /* 0: all */
    bool (*wanted)(const dcs_dci_record *sent); /* NULL: all. Does not excuse an invented one */
    bool verbose;                               /* prints the first faults */
} score_filter;

typedef struct {
    int sent;
    int found;    /* the same subframe, RNTI and bits */
    int invented; /* reported, but not sent, or reported twice */
    /* Of those found. */
    int misplaced; /* another channel, level or first CCE */
    int misread;   /* a field differs, and the record does not call it a guess */
    int misguessed;
    /* Format 2B reported as 2A, with no guess. Where they share a size, the receiver takes the far
     * commoner one until the user's grants show otherwise. */
    int taken_for_2a;
} score;

score trial_score(const trial *t, score_filter filter);
void score_add(score *total, score more);

/* The name of the first field that was read otherwise than it was meant, or NULL. A retransmission
 * may have an unknown size, and a request field of 0 is as good as none. */
const char *dci_difference(const dcs_dci_record *meant, const dcs_dci_record *read);

#endif
