/* dciscope explain dci: the likeliest reading of a payload, field by field, and its rivals. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "apps/common/options.h"
#include "apps/common/process.h"
#include "apps/explain/explain.h"
#include "decoder/dci/grant.h"
#include "decoder/dci/resources/tbs.h"
#include "decoder/dci/resources/uplink.h"
#include "decoder/inference/profile.h"
#include "decoder/lte/search_space.h"
#include "plugin/records/names.h"

enum { SOME_USER = 1000, MAX_DIGITS = 16, MAX_CANDIDATES = 9 * DCS_MAX_READINGS, MAX_RIVALS = 5 };

typedef struct {
    dcs_reading reading;
    dcs_decoded_dci decoded;
    double probability;
} candidate;

typedef struct {
    int of_size; /* the readings that have the right size, legal or not */
    int count;
    candidate list[MAX_CANDIDATES];
} candidates;

/* Returns the number of digits, or 0. */
static int parse_hex(const char *text, uint64_t *payload)
{
    if (strncasecmp(text, "0x", 2) == 0)
        text += 2;
    size_t digits = strspn(text, "0123456789abcdefABCDEF");
    if (digits == 0 || digits > MAX_DIGITS || text[digits])
        return 0;
    *payload = (uint64_t)strtoull(text, NULL, 16) << (64 - 4 * digits);
    return (int)digits;
}

static int default_subframe(const explain_request *request, dcs_format format)
{
    if (request->subframe != DCS_UNKNOWN)
        return request->subframe;
    for (int subframe = 0; subframe < 10 && dcs_format_is_uplink(format); subframe++)
        if (dcs_ul_delay(&request->config, subframe, 3) != DCS_UNKNOWN)
            return subframe;
    return 0;
}

static bool wanted(const explain_request *request, const dcs_reading *reading)
{
    if (request->format != DCS_FORMAT_UNKNOWN && request->format != reading->layout->format)
        return false;
    if (request->options == DCS_UNKNOWN)
        return true;
    for (int i = 0; reading->variant && i < reading->variant->setups.count; i++)
        if (dcs_setup_options(reading->variant->setups.members[i]) == (unsigned)request->options)
            return true;
    return !reading->variant && request->options == 0;
}

static void try_size(const explain_request *request, const dcs_cell_statistics *statistics,
                     uint64_t payload, int bits, candidates *found)
{
    dcs_decoded_dci decoded = {.payload = payload,
                               .bits = bits,
                               .rnti = request->rnti,
                               .sfn = DCS_UNKNOWN,
                               .channel = request->channel};
    if (decoded.rnti == DCS_UNKNOWN)
        decoded.rnti = bits == statistics->format_1c.bits ? DCS_SI_RNTI : SOME_USER;
    decoded.common_space = decoded.rnti <= DCS_MAX_RA_RNTI || dcs_format_is_common(request->format);
    decoded.user_space = 1;
    dcs_reading readings[DCS_MAX_READINGS];
    int count = dcs_readings_of(statistics, &statistics->new_user, &decoded, readings);
    for (int i = 0; i < count; i++) {
        if (readings[i].rnti_type == DCS_RNTI_TPC && request->format == DCS_FORMAT_3A)
            readings[i].layout = &statistics->format_3[1];
        if (!wanted(request, &readings[i]))
            continue;
        found->of_size++;
        decoded.subframe = default_subframe(request, readings[i].layout->format);
        dcs_parsed_dci grant;
        double fit =
            dcs_reading_fit(statistics, &statistics->general, NULL, &decoded, &readings[i], &grant);
        if (fit > 0)
            found->list[found->count++] = (candidate){
                readings[i], decoded, readings[i].weight * fit / (double)(UINT64_C(1) << bits)};
    }
}

static int by_falling_probability(const void *left, const void *right)
{
    double a = ((const candidate *)left)->probability;
    double b = ((const candidate *)right)->probability;
    return (a < b) - (a > b);
}

static void print_field(const char *name, uint64_t payload, int shift, int width)
{
    printf("  %-18s ", name);
    for (int bit = shift + width - 1; bit >= shift; bit--)
        putchar('0' + (int)(payload >> bit & 1));
    if (width < 32)
        printf("%*s %u", width < 25 ? 25 - width : 0, "",
               (unsigned)(payload >> shift) & ((1U << width) - 1));
    putchar('\n');
}

static void print_fields(const dcs_dci_layout *layout, const dcs_dci_record *dci)
{
    int end = 64 - layout->bits;
    for (int top = 64; top > end;) {
        /* An order's fields come last in the enumeration, and so win over those beneath them. */
        int found = DCS_UNKNOWN;
        int last = dci->preamble == DCS_UNKNOWN ? DCS_FIELD_COMMANDS : DCS_FIELD_PRACH_MASK;
        for (int field = 0; field <= last; field++)
            if (dcs_dci_has(layout, field) &&
                layout->fields[field].shift + layout->fields[field].width == top)
                found = field;
        if (dci->preamble != DCS_UNKNOWN && top == layout->fields[DCS_FIELD_PRACH_MASK].shift)
            found = DCS_UNKNOWN;
        int width = found == DCS_UNKNOWN ? top - end : layout->fields[found].width;
        top -= width;
        print_field(found == DCS_UNKNOWN ? "padding" : dcs_dci_field_name(found), dci->payload, top,
                    width);
    }
}

static void print_block(const dcs_dci_record *dci, const dcs_transport_block *block)
{
    static const char *const modulations[] = {"", "QPSK", "16QAM", "64QAM", "256QAM", "1024QAM"};
    printf("Block %d: ", block->index + 1);
    if (dci->rnti_type != DCS_RNTI_C)
        printf("size index %d, QPSK, ", block->mcs);
    else if (dci->link == DCS_LINK_DL)
        printf("MCS %d, %s, ", block->mcs,
               modulations[dcs_dl_modulation(block->mcs, dcs_grant_table(dci)) / 2]);
    else
        printf("MCS %d, ", block->mcs);
    if (block->tbs > 0)
        printf("%d bits\n", block->tbs);
    else if (block->tbs < 0 && !block->retransmission)
        printf("a size that the specification does not give\n");
    else
        printf(block->tbs ? "a retransmission, with its first transmission's size\n"
                          : "no data, only a CSI report\n");
}

static void print_grant(const explain_request *request, const dcs_dci_record *dci)
{
    printf("%s, %s: %d PRBs", dci->link == DCS_LINK_UL ? "Uplink" : "Downlink",
           dcs_name_of_alloc(dci->alloc), dcs_bitset_count(dci->prb[0]));
    if (dci->layers > 1)
        printf(" on %d layers", dci->layers);
    if (dci->carrier > 0)
        printf(" of carrier %d", dci->carrier);
    if (dci->ul_delay_ms > 0 && (request->config.cell.duplex == DCS_FDD || request->subframe >= 0))
        printf(", %d subframes later", dci->ul_delay_ms);
    bool alike = memcmp(&dci->prb[0], &dci->prb[1], sizeof dci->prb[0]) == 0;
    for (int slot = 0; slot < 2 - alike; slot++) {
        printf("\n%s: ", dci->alloc == DCS_ALLOC_HOPPING ? "Before hopping"
                         : alike                         ? "PRBs"
                         : slot                          ? "Slot 1"
                                                         : "Slot 0");
        explain_print_prbs(dci->prb[slot]);
    }
    putchar('\n');
    for (int i = 0; i < dci->n_blocks; i++)
        print_block(dci, &dci->blocks[i]);
}

static void print_title(const candidate *one)
{
    const dcs_dci_layout *layout = one->reading.layout;
    printf("Format %s, %d bits", dcs_dci_format_name(layout->format), layout->bits);
    if (one->reading.rnti_type != DCS_RNTI_C)
        printf(", RNTI type %s", dcs_name_of_rnti_type(one->reading.rnti_type));
    if (layout->options & ~(DCS_OPTION_UL_PORTS | DCS_OPTION_PAD_4))
        printf(", with %s", explain_options_name(layout->options).text);
}

static void print_reading(const explain_request *request, const candidate *best)
{
    dcs_dci_record dci;
    dcs_grant_blank(&best->decoded, best->reading.rnti_type, &dci);
    dcs_grant_read(&request->config, best->reading.layout, DCS_MCS_64QAM, &dci);
    const dcs_mcs_table table = request->qam1024  ? DCS_MCS_1024QAM
                                : request->qam256 ? DCS_MCS_256QAM
                                                  : DCS_MCS_64QAM;
    dcs_grant_set_tables(
        &request->config, best->reading.layout,
        (dcs_size_tables){dci.link == DCS_LINK_UL ? (dcs_mcs_table)request->uplink_qam256 : table,
                          request->alternative_sizes},
        &dci);
    print_title(best);
    printf("\n\n");
    if (dci.rnti_type == DCS_RNTI_M)
        print_field("mcch_change", dci.payload, 56, 8);
    else
        print_fields(best->reading.layout, &dci);
    putchar('\n');
    if (dci.alloc != DCS_ALLOC_NONE)
        print_grant(request, &dci);
    else if (dci.link == DCS_LINK_TPC)
        printf("Power control commands for a group of users\n");
    else if (dci.preamble != DCS_UNKNOWN)
        printf("A PDCCH order: random access with preamble %d\n", dci.preamble);
    else if (dci.sps == DCS_SPS_RELEASE)
        printf("A release of semi-persistent scheduling\n");
    dcs_dci_record second;
    if (dcs_grant_second_subframe(&request->config, best->reading.layout, &dci, &second))
        printf("The UL index also grants the subframe %d later\n", second.ul_delay_ms);
    if (dci.n_blocks && dci.rnti_type == DCS_RNTI_C &&
        dcs_grant_sps_pattern(best->reading.layout, dci.payload) == DCS_SPS_ACTIVATE)
        printf("To an SPS C-RNTI, this would be a semi-persistent activation\n");
}

static void print_rivals(const candidates *found)
{
    int shown = 0;
    for (int i = 1; i < found->count && shown < MAX_RIVALS; i++) {
        bool repeated = false;
        for (int j = 0; j < i; j++)
            repeated |= dcs_readings_agree(&found->list[i].reading, &found->list[j].reading,
                                           found->list[i].decoded.payload);
        if (repeated)
            continue;
        printf(shown++ ? "  "
                       : "\nAlso legal, the likeliest first (choose with --bits, --format and "
                         "--with):\n  ");
        print_title(&found->list[i]);
        putchar('\n');
    }
}

static int report(const explain_request *request, candidates *found)
{
    if (!found->of_size)
        return fail_with(
            STATUS_BAD_INPUT,
            "no DCI of that size, format and RNTI exists in this cell; 'dciscope explain sizes "
            "--prb %d' lists the sizes, which also depend on --ports, --tdd and --channel",
            request->config.cell.n_prb);
    if (!found->count)
        return fail_with(
            STATUS_BAD_INPUT,
            "these bits are not legal in any format of their size: the padding, the allocation or "
            "a reserved value rules each one out; check --prb, --ports, --tdd and --rnti");
    qsort(found->list, found->count, sizeof *found->list, by_falling_probability);
    print_reading(request, &found->list[0]);
    print_rivals(found);
    return STATUS_DONE;
}

int explain_dci(const explain_request *request)
{
    if (!request->hex)
        return usage_error("explain", "give the payload, as in: explain dci 85032c40 --prb 50");
    uint64_t payload = 0;
    int digits = parse_hex(request->hex, &payload);
    if (!digits)
        return usage_error("explain", "a payload is 1 to %d hexadecimal digits, not '%.40s'",
                           MAX_DIGITS, request->hex);
    if (request->bits > 4 * digits)
        return usage_error("explain", "%d digits cannot hold %d bits; leading zeros count", digits,
                           request->bits);
    if (request->bits > 0 && payload << request->bits)
        return usage_error("explain",
                           "bits are set after the first %d; the payload starts at the top of the "
                           "first digit, and has no CRC",
                           request->bits);

    dcs_cell_statistics *statistics = calloc(1, sizeof *statistics);
    if (!statistics)
        return fail_with(STATUS_FAILED, "out of memory");
    dcs_cell_statistics_configure(statistics, &request->config);
    candidates found = {0};
    /* Records fill the last byte with zeros. */
    for (int bits = 1; bits <= 4 * digits && bits < 64; bits++)
        if (request->bits > 0 ? bits == request->bits : bits > 4 * digits - 8 && !(payload << bits))
            try_size(request, statistics, payload, bits, &found);
    int status = report(request, &found);
    free(statistics);
    return status;
}
