/* dciscope explain vrb, and explain sizes. */
#include <stdio.h>
#include <string.h>

#include "apps/common/options.h"
#include "apps/common/process.h"
#include "apps/explain/explain.h"
#include "decoder/dci/layout.h"
#include "decoder/dci/resources/allocation.h"

int explain_vrb(const explain_request *request)
{
    int n_prb = request->config.cell.n_prb;
    bool second = request->gap == 2;
    if (second && n_prb < 50)
        return usage_error("explain", "only cells of 50 PRBs or more have a second gap");
    int count = dcs_dvrb_count(n_prb, second);
    printf("%d PRBs, a gap of %d: %d distributed VRBs\n\n", n_prb, dcs_dvrb_gap(n_prb, second),
           count);
    printf("VRB  slot 0  slot 1\n");
    for (int vrb = 0; vrb < count; vrb++)
        printf("%3d  %6d  %6d\n", vrb, dcs_dvrb_prb(n_prb, second, vrb, 0),
               dcs_dvrb_prb(n_prb, second, vrb, 1));
    return STATUS_DONE;
}

int explain_sizes(const explain_request *request)
{
    static const unsigned columns[] = {0, 2, 4, 6, 1, 3, 5, 7};
    const unsigned further = request->options == DCS_UNKNOWN ? 0 : request->options & ~7U;
    printf("Payload bits without the CRC, by the user's optional fields");
    if (further)
        printf(", all with %s", explain_options_name(further).text);
    printf("\n\nformat");
    for (int i = 0; i < 8; i++)
        printf("  %s", explain_options_name(columns[i]).text);
    for (dcs_format format = DCS_FORMAT_0; format <= DCS_FORMAT_4; format++) {
        bool common = dcs_format_is_common(format);
        if (common && request->channel == DCS_EPDCCH)
            continue;
        printf("\n%-6s", dcs_dci_format_name(format));
        for (int i = 0; i < (common ? 1 : 8); i++)
            printf(
                "  %*d", (int)strlen(explain_options_name(columns[i]).text),
                dcs_dci_layout_of(&request->config, format, request->channel, columns[i] | further)
                    .bits);
    }
    printf("\n\nFormat 4 is for two uplink ports; four add 3 bits. It takes one more bit if it\n"
           "would be as long as the user's downlink format.\n");
    return STATUS_DONE;
}
