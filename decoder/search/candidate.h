/* What a control channel offers the search in one subframe: places where a DCI may lie, each with
 * its soft bits. PDCCH and EPDCCH differ only in how they fill this. */
#ifndef DCS_DECODER_SEARCH_CANDIDATE_H
#define DCS_DECODER_SEARCH_CANDIDATE_H

#include "decoder/dci/decoded_dci.h"

/* Soft bits are log-likelihood ratios, positive for 0, in steps of 1 / DCS_LLR_PER_NAT. */
#define DCS_LLR_PER_NAT 8
/* No bit is trusted beyond 7 nats: interference has longer tails than any noise estimate. */
#define DCS_LLR_LIMIT 56
/* Bytes that must be readable after a place's last soft bit. */
#define DCS_LLR_SLACK 64

/* What a run of soft bits can prove. Weights of separate runs add up. */
typedef struct {
    float
        capacity; /* nats by which a word matching every bit would beat random symbols or silence */
    float presence; /* ln of P(signal | random symbols) over P(signal | nothing sent) */
    int magnitude;  /* the sum of the soft bits' absolute values */
} dcs_weight;

static inline void dcs_weight_add(dcs_weight *sum, dcs_weight more)
{
    sum->capacity += more.capacity;
    sum->presence += more.presence;
    sum->magnitude += more.magnitude;
}

/* Makes soft bits of the descrambled I and Q values of one transmission, a CCE or more. `matched`
 * and `snr` are such that matched = a snr b + sqrt(snr) n, for the bit b (+1 for 0), unit noise n,
 * and an amplitude a that is estimated here and expected near `amplitude`. For an element
 * y = h x + noise of power N: matched = sqrt(2) conj(h) y / N, and snr = |h|^2 / N for I and Q. */
dcs_weight dcs_compute_llrs(const float *matched, const float *snr, int count, float amplitude,
                            int8_t *soft);

#define DCS_CCES_AT_ONCE 16

/* The same for up to that many CCEs, 72 values each, one after another. */
void dcs_compute_cce_llrs(const float *matched, const float *snr, int count, float amplitude,
                          int8_t *soft, dcs_weight *weights);

typedef struct {
    const int8_t *soft; /* in the order sent */
    int count;
    dcs_weight weight;
    int level;
    int cce;
    /* What the place occupies: places that share a unit cannot both hold a DCI. On PDCCH, CCEs. */
    dcs_bitset units;
    bool common_space;
    int epdcch_set; /* DCS_UNKNOWN on PDCCH */
    dcs_bitset epdcch_prbs;
    int tag; /* the channel's own, such as the antenna port */
} dcs_candidate;

/* For which carrier indicators (as dcs_decoded_dci's user_space) the place is a candidate of this
 * RNTI at this payload size; sets how many candidates the RNTI has at the place's level. */
typedef unsigned dcs_user_space_fn(const void *context, const dcs_candidate *place, int rnti,
                                   int bits, int *candidates);

typedef struct {
    dcs_channel channel;
    const dcs_candidate *places; /* highest level first */
    int n_candidates;            /* at most DCS_MAX_CANDIDATES */
    dcs_user_space_fn *user_space;
    const void *context;
} dcs_candidate_list;

#define DCS_MAX_CANDIDATES 512

#endif
