/* What the files of the search share. */
#ifndef DCS_DECODER_SEARCH_STATE_H
#define DCS_DECODER_SEARCH_STATE_H

#include "decoder/llr/softplus.h"
#include "decoder/search/learning/priors.h"
#include "decoder/search/parameters.h"
#include "dsp/viterbi/inverse.h"

#define DCS_MAX_ATTEMPTS 1024
#define DCS_ONE_SIZED 7

/* One size decoded at one candidate. */
typedef struct {
    const dcs_candidate *candidate;
    const dcs_size *size;
    dcs_viterbi_word best;
    float fit;     /* of the best codeword: from the trellis, until it is scored */
    bool new_rnti; /* that was kept with a new RNTI, and may be a near miss of a known one */
    float merit;   /* of a list decode */
} dcs_attempt;

struct dcs_search {
    dcs_reader *reader;
    dcs_stats *stats;
    dcs_priors *priors;
    dcs_viterbi *viterbi;
    dcs_code_inverse *inverse;
    dcs_cell_config config; /* that the sizes are for */
    dcs_sizes sizes[2];     /* by channel */
    dcs_effort effort;
    int n_rntis;
    uint16_t rntis[DCS_MAX_RNTIS];
    int64_t latest_tti;   /* learned from */
    int allowance[2];     /* work saved up for unusual sizes */
    float unexplained[2]; /* CCEs with power that a run leaves unexplained, lately */
    int runs[2];
    int clear_runs[MOST_SKIPPED_LEVEL]; /* DCIs in a row on PDCCH with a clear presence, by level */
    dcs_decoded_dci one_sized[2][DCS_ONE_SIZED]; /* the latest DCIs of users with one size so far */
    /* The candidates that are still to be explained: the likely ones, then the others, each from
     * the highest level down, so that a DCI is met whole before its parts. */
    const dcs_candidate *queue[DCS_MAX_CANDIDATES];
    dcs_attempt attempts[DCS_MAX_ATTEMPTS];
};

/* One search of one set of candidates. */
typedef struct {
    dcs_search *search;
    const dcs_candidate_list *list;
    dcs_detections *detections;
    dcs_sizes *sizes;
    bool given; /* only the given RNTIs and the broadcast ones */
    bool trial;
    bool repetitions_only;        /* decode only where the repetitions show the size */
    const dcs_decoded_dci *focus; /* decode only at this user's candidates, near this level */
    dcs_bitset explained;         /* CCEs that need no more search */
    /* The CCEs that a new RNTI has just explained, which stay open to other readings of just those.
     * On a wrong EPDCCH port, a DCI can decode with every bit inverted. */
    dcs_bitset contested;
    int n_queued;
    int n_likely; /* the first of those: with power in every CCE */
    int work;     /* done so far, in rate dematchings */
    int n_attempts;
    int decodes_left;
} dcs_pass;

/* Scores a decoded codeword and keeps it if it may be a DCI; returns the detection, or NULL.
 * `rival` is as in dcs_detection. */
dcs_detection *dcs_score_codeword(dcs_pass *pass, dcs_attempt *attempt, dcs_viterbi_word codeword,
                                  float rival);

/* Fills the queue, leaving out the candidates that are plainly empty. */
void dcs_queue_candidates(dcs_pass *pass);

/* Tells the queue that a candidate probably holds a DCI. */
void dcs_learn_presence(const dcs_pass *pass, const dcs_candidate *candidate);

/* Tries the sizes in the mask (bit i for item i) at the queue's candidates. */
void dcs_decode_candidates(dcs_pass *pass, uint64_t sizes, bool likely_only);

/* Sets the attempt's best codeword and its fit by the trellis, and counts the decode. */
void dcs_decode_attempt(dcs_pass *pass, dcs_attempt *attempt, const dcs_dematched *dematched,
                        bool lists);

/* Spends an allowance on the sizes outside `tried`. */
void dcs_discover_sizes(dcs_pass *pass, uint64_t tried);

/* Tells size discovery of a sure DCI. */
void dcs_search_note_user(dcs_search *search, const dcs_decoded_dci *dci);

/* Decodes the most hopeful failed attempts again, looking for known RNTIs among the runners-up. */
void dcs_list_decode(dcs_pass *pass);

/* A handset need not cope with code rates above 3/4, so cells seldom use them. */
static inline bool dcs_high_rate(int length, const dcs_candidate *candidate)
{
    return 4 * length > 3 * candidate->n_bits;
}

/* Every bit is sure, and agrees with the codeword. */
static inline bool dcs_is_exact_fit(float fit, const dcs_candidate *candidate)
{
    return fit > (float)candidate->n_bits * DCS_LN2 - 1;
}

static inline int dcs_codeword_rnti(const dcs_size *size, dcs_viterbi_word codeword)
{
    return codeword.tail ^ dcs_crc16(codeword.head, size->code.bits);
}

#endif
