/* The MAC PDU of a random-access response (TS 36.321 6.1.5, 6.2.2 and 6.2.3). */
#include "decoder/broadcast/messages/messages.h"

#include "decoder/broadcast/messages/uper.h"
#include "decoder/lte/search_space.h"

#include <errno.h>

enum { MAX_TIMING_ADVANCE = 1282 };

int dcs_parse_random_accesses(const uint8_t *bytes, int n_bytes,
                              dcs_random_access out[DCS_MAX_RANDOM_ACCESSES])
{
    dcs_uper in = dcs_uper_open(bytes, n_bytes);
    int entries = 0;
    for (bool more = true; more;) {
        more = dcs_uper_flag(&in);
        entries += dcs_uper_flag(&in); /* else a backoff indicator, which has no body */
        dcs_uper_skip(&in, 6);
    }

    int count = 0;
    for (; entries > 0; entries--) {
        dcs_random_access access;
        dcs_uper_skip(&in, 1);
        access.timing_advance = (int)dcs_uper_bits(&in, 11);
        access.grant = dcs_uper_bits(&in, 20);
        access.rnti = (int)dcs_uper_bits(&in, 16);
        if (access.rnti > 0 && access.rnti <= DCS_MAX_C_RNTI &&
            access.timing_advance <= MAX_TIMING_ADVANCE && count < DCS_MAX_RANDOM_ACCESSES)
            out[count++] = access;
    }
    return in.failed ? -EBADMSG : count;
}
