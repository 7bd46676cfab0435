/* The SystemInformation message, a list of SIBs (TS 36.331 6.2.2). */
#include "decoder/broadcast/messages/elements.h"

#include <string.h>

enum { MAX_SIBS = 32, ROOT_CHOICES = 10 };

/* False if the next SIB cannot be found. */
static bool read_sib(dcs_uper *in, dcs_duplex duplex, dcs_sibs *sibs)
{
    if (dcs_uper_flag(in)) { /* SIB12 or later, with a length */
        dcs_uper_skip(in, 7);
        dcs_uper_octets(in);
        return !in->failed;
    }
    int number = 2 + dcs_uper_index(in, ROOT_CHOICES);
    if (in->failed)
        return false;
    if (number == 2 && !sibs->has_sib2)
        sibs->has_sib2 = dcs_read_sib2(in, duplex, &sibs->sib2);
    else if (number == 3 && !sibs->has_sib3)
        sibs->has_sib3 = dcs_read_sib3(in, &sibs->sib3);
    else if (number == 4 && !sibs->has_sib4)
        sibs->has_sib4 = dcs_read_sib4(in, &sibs->sib4);
    else if (number == 5 && !sibs->n_sib5)
        sibs->n_sib5 = dcs_read_sib5(in, sibs->sib5);
    else
        return false;
    return !in->failed;
}

void dcs_parse_system_information(const uint8_t *bytes, int n_bytes, dcs_duplex duplex,
                                  dcs_sibs *sibs)
{
    memset(sibs, 0, sizeof *sibs);
    dcs_uper in = dcs_uper_open(bytes, n_bytes);
    if (dcs_uper_bits(&in, 3) != 0) /* c1, systemInformation, systemInformation-r8 */
        return;
    dcs_uper_skip(&in, 1); /* whether it has an extension */
    int left = dcs_uper_integer(&in, 1, MAX_SIBS);
    while (left > 0 && read_sib(&in, duplex, sibs))
        left--;
}
