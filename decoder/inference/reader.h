/* Reads the fields of decoded DCIs. A user's format and optional fields are sent ciphered, so the
 * reader learns them from the user's grants. docs/grants.md gives the reasoning. */
#ifndef DCS_DECODER_INFERENCE_READER_H
#define DCS_DECODER_INFERENCE_READER_H

#include "decoder/dci/decoded_dci.h"
#include "decoder/dci/layout.h"
#include "decoder/users/users.h"

typedef struct dcs_reader dcs_reader;

dcs_reader *dcs_reader_create(const dcs_cell_config *config);
void dcs_reader_destroy(dcs_reader *reader);

/* System information has changed what is known of the same cell. */
void dcs_reader_configure(dcs_reader *reader, const dcs_cell_config *config);

/* The cell's table of users, which the reader owns and never expires. */
dcs_users *dcs_reader_users(const dcs_reader *reader);
const dcs_cell_config *dcs_reader_config(const dcs_reader *reader);

/* ln of P(payload | this RNTI sent a DCI of this size here) over 2^-bits. Positive for a usual
 * payload; about -12 where no format can read it. Its exponential averages at most 1 over random
 * payloads, so it can be added to a log-likelihood ratio. */
float dcs_reader_plausibility(const dcs_reader *reader, const dcs_decoded_dci *dci);

/* Learns from a DCI that is surely true, as soon as it is found: up to the hold time before
 * it is reported. `tti` counts subframes, never wraps and never goes back. */
void dcs_reader_observe(dcs_reader *reader, const dcs_decoded_dci *dci, int64_t tti);

typedef struct {
    const dcs_dci_layout *layout; /* NULL: unreadable. Valid until the next dcs_reader_configure */
    bool persistent;              /* the RNTI is an SPS C-RNTI */
} dcs_interpretation;

/* The best reading so far of a DCI that was sent in `tti`, by the 64QAM table and with no regard to
 * HARQ. Leaves `cfi` and `sightings` to the caller. */
dcs_interpretation dcs_reader_interpret(const dcs_reader *reader, const dcs_decoded_dci *dci,
                                        int64_t tti, dcs_dci_record *out);

/* A random-access response has given out this RNTI. */
void dcs_reader_note_access(dcs_reader *reader, int rnti, int64_t tti);

/* The same for a DCI of the latest subframe. */
void dcs_reader_peek(const dcs_reader *reader, const dcs_decoded_dci *dci, dcs_dci_record *out);

#endif
