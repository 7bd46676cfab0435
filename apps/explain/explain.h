/* What `dciscope explain` was asked, and its four answers. Each returns the exit status. */
#ifndef DCS_APPS_EXPLAIN_EXPLAIN_H
#define DCS_APPS_EXPLAIN_EXPLAIN_H

#include <dciscope/dciscope.h>

#include "decoder/lte/frame.h"

/* An integer that was not given is DCS_UNKNOWN. */
typedef struct {
    dcs_cell_config config;
    int rnti;
    int subframe;
    int channel; /* a dcs_channel */

    const char *hex;
    int bits;
    dcs_format format;
    int options; /* DCS_OPTION_* */
    bool qam256;
    bool qam1024;
    bool uplink_qam256;
    bool alternative_sizes;

    int cfi;
    int n_cce;
    int carrier;
    int start_symbol;
    dcs_settings epdcch; /* its sets alone */

    int gap;
} explain_request;

int explain_dci(const explain_request *request);
int explain_space(const explain_request *request);
int explain_vrb(const explain_request *request);
int explain_sizes(const explain_request *request);

/* "3-5,9", or "none". */
void explain_print_prbs(dcs_bitset prbs);

typedef struct {
    char text[64];
} explain_name;

/* "cif,srs", or "none". */
explain_name explain_options_name(unsigned options);

#endif
