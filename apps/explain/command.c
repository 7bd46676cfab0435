/* dciscope explain: the options, and the checks on them. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "apps/commands.h"
#include "apps/common/options.h"
#include "apps/common/process.h"
#include "apps/explain/explain.h"
#include "decoder/dci/layout.h"
#include "dsp/vector.h"
#include "plugin/values.h"

static bool option_dci_format(const option *spec, const char *text, void *field,
                              dcs_error *expected)
{
    (void)spec;
    for (dcs_format format = DCS_FORMAT_0; format <= DCS_FORMAT_4; format++)
        if (strcasecmp(text, dcs_dci_format_name(format)) == 0) {
            *(dcs_format *)field = format;
            return true;
        }
    return dcs_fail(expected, false, "0, 1, 1A, 1B, 1C, 1D, 2, 2A, 2B, 2C, 2D, 3, 3A or 4");
}

static const struct {
    const char *name;
    unsigned option;
} option_names[] = {{"none", 0},
                    {"cif", DCS_OPTION_CARRIER},
                    {"srs", DCS_OPTION_SRS},
                    {"csi", DCS_OPTION_CSI},
                    {"csi3", DCS_OPTION_CSI_3},
                    {"csi4", DCS_OPTION_CSI_4},
                    {"csi5", DCS_OPTION_CSI_5},
                    {"other-primary", DCS_OPTION_OTHER_PRIMARY},
                    {"dai4", DCS_OPTION_LONG_DAI},
                    {"ports4", DCS_OPTION_LONG_PORTS}};

static bool option_with(const option *spec, const char *text, void *field, dcs_error *expected)
{
    (void)spec;
    unsigned options = 0;
    do {
        size_t length = strcspn(text, ",");
        int named = DCS_COUNT(option_names) - 1;
        while (named >= 0 && (strlen(option_names[named].name) != length ||
                              strncasecmp(text, option_names[named].name, length) != 0))
            named--;
        if (named < 0)
            return dcs_fail(
                expected, false,
                "none, or some of cif,srs,csi,csi3,csi4,csi5,other-primary,dai4,ports4");
        options |= option_names[named].option;
        text += length;
    } while (*text++);
    *(int *)field = (int)options;
    return true;
}

static bool option_ports(const option *spec, const char *text, void *field, dcs_error *expected)
{
    return (option_int(spec, text, field, expected) && *(int *)field != 3) ||
           dcs_fail(expected, false, "1, 2 or 4");
}

static bool option_set(const option *spec, const char *text, void *field, dcs_error *expected)
{
    (void)spec;
    dcs_settings *settings = field;
    return (dcs_parse_epdcch(text, settings) && settings->epdcch == DCS_EPDCCH_GIVEN) ||
           dcs_fail(expected, false, "a set such as distributed:3,17,31,45:37, at most twice");
}

#define AT(member) .offset = offsetof(explain_request, member)

static const option cell_options[] = {
    {"prb", "N", "The bandwidth: 6, 15, 25, 50, 75 or 100 PRBs", option_n_prb,
     AT(config.cell.n_prb)},
    {"ul-prb", "N", "The uplink's, if it differs", option_n_prb, AT(config.n_prb_ul)},
    {"ports", "N", "Antenna ports (2)", option_ports, AT(config.cell.ports), .min = 1, .max = 4},
    {"tdd", "CONFIG", "TDD, with this uplink-downlink configuration", option_int,
     AT(config.tdd_config), .max = 6},
    {"special", "CONFIG", "TDD's special subframe configuration (7; 3 with the extended prefix)",
     option_int, AT(config.special_config), .max = 9},
    {"extended-cp", NULL, "The extended cyclic prefix", option_flag, AT(config.cell.extended_cp)},
    {"phich-ng", "1/6|1/2|1|2", "The PHICH's share of the control region (1)", option_choice,
     AT(config.cell.phich_ng)},
    {"rnti", "N", "Decimal or 0x. For a DCI, a user's unless given", option_int, AT(rnti), .min = 1,
     .max = 0xffff},
    {"subframe", "N", "For a search space, all ten unless given", option_int, AT(subframe),
     .max = 9},
    {"channel", "pdcch|epdcch", "Whose DCI sizes apply (pdcch)", option_choice, AT(channel)},
    {0}};

static const option dci_options[] = {
    {"bits", "N", "The payload's size; else every size that fits the digits is tried", option_int,
     AT(bits), .min = 1, .max = 63},
    {"format", "NAME", "Read it as this format, not as the likeliest", option_dci_format,
     AT(format)},
    {"with", "LIST",
     "The user's optional fields: none, or some of cif (carrier indicator), srs (SRS request), csi "
     "or csi3 to csi5 (a CSI request of 2 to 5 bits), other-primary (a primary cell of the other "
     "duplex mode), dai4 (4-bit DAI), ports4 (4-bit ports field)",
     option_with, AT(options)},
    {"qam256", NULL, "The user has the 256QAM table", option_flag, AT(qam256)},
    {"qam1024", NULL, "The user has the 1024QAM table", option_flag, AT(qam1024)},
    {"ul-qam256", NULL, "The user has the uplink's 256QAM table", option_flag, AT(uplink_qam256)},
    {"alt-tbs", NULL, "The user has the alternative sizes 26A, 33A, 33B and 37A", option_flag,
     AT(alternative_sizes)},
    {0}};

static const option space_options[] = {
    {"cfi", "N", "The control format indicator (2)", option_int, AT(cfi), .min = 1, .max = 3},
    {"cces", "N", "The number of CCEs, instead of --prb and --cfi", option_int, AT(n_cce), .min = 1,
     .max = 88},
    {"carrier", "N", "The carrier indicator's value (0)", option_int, AT(carrier), .max = 7},
    {"epdcch", "TYPE:PRB,...:N_ID", "List this EPDCCH set's candidates; give it twice for two sets",
     option_set, AT(epdcch)},
    {"start-symbol", "N", "EPDCCH's first symbol; else it follows the CFI", option_int,
     AT(start_symbol), .min = 1, .max = 4},
    {0}};

static const option vrb_options[] = {
    {"gap", "N", "The first or the second gap (1)", option_int, AT(gap), .min = 1, .max = 2}, {0}};

void explain_print_prbs(dcs_bitset prbs)
{
    const char *separator = "";
    for (int first = 0; first < DCS_MAX_PRB; first++) {
        if (!dcs_bitset_has(prbs, first))
            continue;
        int last = first;
        while (dcs_bitset_has(prbs, last + 1))
            last++;
        printf("%s%d", separator, first);
        if (last > first)
            printf("-%d", last);
        separator = ",";
        first = last;
    }
    if (!*separator)
        printf("none");
}

explain_name explain_options_name(unsigned options)
{
    explain_name name = {"none"};
    size_t used = 0;
    for (int i = 0; i < DCS_COUNT(option_names); i++)
        if (options & option_names[i].option)
            used += (size_t)snprintf(name.text + used, sizeof name.text - used, "%s%s",
                                     used ? "," : "", option_names[i].name);
    return name;
}

/* NULL, or what is wrong. */
static const char *complete_cell(explain_request *request)
{
    dcs_cell_config *config = &request->config;
    config->cell.duplex = config->tdd_config == DCS_UNKNOWN ? DCS_FDD : DCS_TDD;
    if (!config->n_prb_ul)
        config->n_prb_ul = config->cell.n_prb;
    if (config->cell.duplex == DCS_FDD)
        return config->special_config == DCS_UNKNOWN ? NULL : "--special needs --tdd CONFIG";
    if (config->special_config == DCS_UNKNOWN)
        config->special_config = config->cell.extended_cp ? 3 : 7;
    if (config->cell.extended_cp && config->special_config > 7)
        return "with the extended prefix, --special is from 0 to 7";
    if (request->subframe != DCS_UNKNOWN &&
        dcs_subframe_kind_of(config, request->subframe) == DCS_SUBFRAME_UPLINK)
        return "that is an uplink subframe in this TDD configuration, so it has no DCIs";
    return NULL;
}

static int answer(explain_request *request, const option_list *operands)
{
    const char *topic = operands->count ? operands->items[0] : "";
    int (*explain)(const explain_request *) = strcmp(topic, "dci") == 0     ? explain_dci
                                              : strcmp(topic, "space") == 0 ? explain_space
                                              : strcmp(topic, "vrb") == 0   ? explain_vrb
                                              : strcmp(topic, "sizes") == 0 ? explain_sizes
                                                                            : NULL;
    request->hex = explain == explain_dci && operands->count == 2 ? operands->items[1] : NULL;
    /* The topic is plain from a payload alone. */
    if (!explain && *topic && !topic[strspn(topic, "0123456789abcdefABCDEFx")]) {
        explain = explain_dci;
        request->hex = topic;
    }
    if (!explain)
        return usage_error("explain", "say what to explain: dci HEX, space, vrb or sizes");
    if (operands->count == 2 && request->hex != operands->items[1])
        return usage_error("explain", "explain did not expect the argument '%s'",
                           operands->items[1]);
    bool counted = explain == explain_space && request->n_cce > 0 && !request->epdcch.n_epdcch_sets;
    if (!request->config.cell.n_prb && !counted)
        return usage_error("explain", "give the cell's bandwidth, as in --prb 50");
    const char *fault = complete_cell(request);
    if (fault)
        return usage_error("explain", "%s", fault);
    int status = explain(request);
    return fflush(stdout) == 0 && !ferror(stdout)
               ? status
               : fail_with(STATUS_FAILED, "cannot write to standard output");
}

int explain_main(int argc, char **argv)
{
    explain_request request = {.config = {.cell = {.ports = 2, .phich_ng = DCS_PHICH_NG_ONE},
                                          .tdd_config = DCS_UNKNOWN,
                                          .special_config = DCS_UNKNOWN},
                               .rnti = DCS_UNKNOWN,
                               .subframe = DCS_UNKNOWN,
                               .bits = DCS_UNKNOWN,
                               .options = DCS_UNKNOWN,
                               .cfi = 2,
                               .n_cce = DCS_UNKNOWN,
                               .start_symbol = DCS_UNKNOWN,
                               .epdcch = dcs_settings_default(),
                               .gap = 1};
    command_line line = {
        .usage = "explain dci HEX --prb N [OPTIONS]\n"
                 "explain space --rnti N --prb N [OPTIONS]\n"
                 "explain vrb --prb N [--gap 2]\n"
                 "explain sizes --prb N [OPTIONS]",
        .about = "Unpacks a DCI from the hex of its record, or prints an RNTI's search space, the "
                 "map from distributed VRBs to PRBs, or a cell's DCI sizes.",
        .examples = "dciscope explain dci 1e0000b4c890 --prb 100\n"
                    "dciscope explain dci 85032c40 --bits 27 --prb 50 --rnti 0xffff\n"
                    "dciscope explain space --rnti 0x1234 --prb 50 --cfi 3\n"
                    "dciscope explain space --rnti 7 --prb 50 --epdcch localized:0,1,2,3:0\n"
                    "dciscope explain vrb --prb 50 --gap 2\n"
                    "dciscope explain sizes --prb 100 --ports 4 --tdd 2",
        .groups = {{"The cell and the channel", cell_options, &request},
                   {"dci", dci_options, &request},
                   {"space", space_options, &request},
                   {"vrb", vrb_options, &request}},
        .max_operands = 2};
    int status = options_parse(&line, argc, argv);
    return status == OPTIONS_GO_ON ? answer(&request, &line.operands) : status;
}
