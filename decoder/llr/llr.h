/* The log-likelihood ratios (LLRs) of a control channel's QPSK bits, positive for 0. */
#ifndef DCS_DECODER_LLR_LLR_H
#define DCS_DECODER_LLR_LLR_H

#include <stdint.h>

/* An LLR is a byte, in steps of 1 / DCS_LLR_PER_NAT. */
#define DCS_LLR_PER_NAT 8
/* No bit is trusted beyond 7 nats: interference has longer tails than any noise estimate. */
#define DCS_LLR_LIMIT 56
/* Bytes that must be readable after a candidate's last LLR. */
#define DCS_LLR_SLACK 64

/* Sums over a run of LLRs. Those of separate runs add up. */
typedef struct {
    /* ln of how much likelier the signal is under a codeword that agrees with every LLR than under
     * random symbols or silence: the most evidence that any DCI can have here. */
    float capacity;
    float presence; /* ln of P(signal | random symbols) over P(signal | nothing sent) */
    int magnitude;  /* the sum of the absolute values */
} dcs_llr_summary;

static inline void dcs_llr_summary_add(dcs_llr_summary *sum, dcs_llr_summary more)
{
    sum->capacity += more.capacity;
    sum->presence += more.presence;
    sum->magnitude += more.magnitude;
}

/* The LLRs of the descrambled I and Q values of one transmission, a CCE or more. `matched` and
 * `snr` are such that matched = a snr b + sqrt(snr) n, for the bit b (+1 for 0), unit noise n, and
 * an amplitude a that is estimated here and expected near `amplitude`. For an element
 * y = h x + noise of power N: matched = sqrt(2) conj(h) y / N, and snr = |h|^2 / N for I and Q. */
dcs_llr_summary dcs_compute_llrs(const float *matched, const float *snr, int count, float amplitude,
                                 int8_t *llrs);

#define DCS_CCES_AT_ONCE 16

/* The same for up to that many CCEs, 72 values each, one after another. */
void dcs_compute_cce_llrs(const float *matched, const float *snr, int count, float amplitude,
                          int8_t *llrs, dcs_llr_summary *summaries);

#endif
