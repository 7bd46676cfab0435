/* The blind search: decodes candidates, scores each codeword, and decides a subframe as a whole.
 * docs/search.md gives the reasoning. Scores are natural logarithms of odds. */
#ifndef DCS_DECODER_SEARCH_SEARCH_H
#define DCS_DECODER_SEARCH_SEARCH_H

#include <dciscope/dciscope.h>

#include "decoder/inference/reader.h"
#include "decoder/llr/candidate.h"

#define DCS_MAX_DETECTIONS 128

/* A codeword that may be a DCI. */
typedef struct {
    dcs_decoded_dci dci;
    dcs_bitset cces;
    int tag;        /* its candidate's */
    int candidates; /* that the RNTI has at this level */
    float evidence; /* signal and fields, against "no DCI that can be read here"; no prior */
    float rival;    /* the score of all the codewords near it that were not examined */
    float score;    /* the evidence with the RNTI's prior, as last scored */
    float vote;     /* what it has added to the belief that its RNTI is in use */
    bool explains;  /* sure of its bits and level: its CCEs need no more search */
    bool counted;   /* dcs_search_learn has seen it */
} dcs_detection;

/* One subframe's, of both channels. The caller sets the first three and a count of 0. */
typedef struct {
    int64_t tti;
    int sfn;
    int subframe;
    int count;
    dcs_detection items[DCS_MAX_DETECTIONS];
} dcs_detections;

typedef struct dcs_search dcs_search;

/* Borrows the reader, and adds its work to `stats`. */
dcs_search *dcs_search_create(const dcs_cell_config *config, const dcs_settings *settings,
                              dcs_reader *reader, dcs_stats *stats);
void dcs_search_destroy(dcs_search *search);

/* System information has changed what is known of the same cell. */
void dcs_search_configure(dcs_search *search, const dcs_cell_config *config);
void dcs_search_set_effort(dcs_search *search, dcs_effort effort);

/* Adds what the candidates hold to `detections`; returns the CCEs that sure DCIs account for.
 * Learns nothing, so the caller may drop the detections again and try other candidates. */
dcs_bitset dcs_search_run(dcs_search *search, const dcs_candidate_list *list,
                          dcs_detections *detections);

/* Searches the same subframe again, with better LLRs. Detections that explain their CCEs stay, and
 * those CCEs are skipped. Doubtful ones are dropped unless they have been learned from, and are
 * found again if they are true. Returns all the CCEs that are explained now. */
dcs_bitset dcs_search_again(dcs_search *search, const dcs_candidate_list *list,
                            dcs_detections *detections);

/* As dcs_search_run, for testing a guess about a channel's layout: it tries every likely size
 * whatever the cell has used so far, accepts any RNTI even if some were given, and takes a NULL
 * `user_space` to mean that any RNTI may be anywhere. */
dcs_bitset dcs_search_trial(dcs_search *search, const dcs_candidate_list *list,
                            dcs_detections *detections);

/* Updates the user table and the reader from detections not yet counted. May be called again after
 * more were added, also for a subframe that is being held. */
void dcs_search_learn(dcs_search *search, dcs_detections *detections);

/* A random-access response has given this RNTI out. */
void dcs_search_announce(dcs_search *search, int rnti, int64_t tti);

/* The DCIs to report by what is known now, with their confidence: PDCCH first, each channel in
 * the order of its CCEs. Returns how many. A `final` decision is counted in the statistics. */
int dcs_search_decide(dcs_search *search, dcs_detections *detections, bool final,
                      dcs_decoded_dci dcis[DCS_MAX_DETECTIONS]);

#endif
