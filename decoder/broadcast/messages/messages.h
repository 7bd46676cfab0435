/* What the broadcast blocks say: SIB1 to SIB5 (TS 36.331 6.2.2 and 6.3.1), and random-access
 * responses (TS 36.321 6.1.5). The parsers take any bytes. */
#ifndef DCS_DECODER_BROADCAST_MESSAGES_MESSAGES_H
#define DCS_DECODER_BROADCAST_MESSAGES_MESSAGES_H

#include "decoder/broadcast/broadcast.h"

#define DCS_MAX_SI_MESSAGES 32
#define DCS_MBSFN_FRAMES 32

/* When the other system information is sent, and which edition it is. Compare with memcmp. */
typedef struct {
    int value_tag;
    int window_ms;
    int n_messages;
    int period_frames[DCS_MAX_SI_MESSAGES];
} dcs_si_schedule;

typedef struct {
    dcs_sib1_record record;
    dcs_si_schedule schedule;
} dcs_sib1;

/* False for another message or a malformed one. */
bool dcs_parse_sib1(const uint8_t *bytes, int n_bytes, dcs_sib1 *sib1);

/* Those of SIB2 to SIB5 that are known. */
typedef struct {
    bool has_sib2;
    bool has_sib3;
    bool has_sib4;
    int n_sib5;
    dcs_sib2_record sib2;
    dcs_sib3_record sib3;
    dcs_sib4_record sib4;
    dcs_sib5_record sib5[DCS_MAX_NEIGHBOUR_FREQUENCIES];
} dcs_sibs;

/* Reads an SI message up to its first SIB that is malformed, or is one of SIB6 to SIB11, which have
 * no length to be passed over by. Padding is zeroed, so that records compare with memcmp. */
void dcs_parse_system_information(const uint8_t *bytes, int n_bytes, dcs_duplex duplex,
                                  dcs_sibs *sibs);

/* Sets n_prb_ul, pusch and mbsfn. */
void dcs_sib2_apply(const dcs_sib2_record *sib2, dcs_cell_config *config);

/* The subframes that the bits of an MBSFN bitmap stand for, frame after frame; returns how many. */
int dcs_mbsfn_subframes(dcs_duplex duplex, const int **subframes);

/* Returns how many entries were stored, or -EBADMSG. One that gives no usable RNTI is left out. */
int dcs_parse_random_accesses(const uint8_t *bytes, int n_bytes,
                              dcs_random_access out[DCS_MAX_RANDOM_ACCESSES]);

#endif
