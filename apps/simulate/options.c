#include "apps/simulate/options.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "apps/common/options.h"
#include "plugin/values.h"

#define JOB(field) offsetof(simulation, field)
#define CELL(field) JOB(sim.config.cell.field)
#define TRAFFIC(field) JOB(sim.traffic.field)
#define EPDCCH(field) JOB(sim.epdcch.field)
#define CHANNEL(field) JOB(sim.channel.field)

/* In the order of their bits. */
#define FEATURES                                                                                   \
    "distributed|orders|hopping|tpc|sps|carrier|requests|clusters|ul-mimo|256qam|other-primary|"   \
    "long-fields|later-tables|bundling"

/* A list of `choices`, as a bit for each one's place among them. */
static bool parse_list(const char *choices, const char *text, unsigned *bits, dcs_error *expected)
{
    *bits = 0;
    do {
        char item[16];
        int length = (int)strcspn(text, ",");
        int place = 0;
        snprintf(item, sizeof item, "%.*s", length, text);
        if (!option_choice(&(option){.value = choices}, item, &place, expected))
            return dcs_fail(expected, false, "a list, with commas, of %s", choices);
        *bits |= 1U << place;
        text += length;
    } while (*text++);
    return true;
}

static bool parse_features(const option *spec, const char *text, void *field, dcs_error *expected)
{
    (void)spec;
    bool all = strcasecmp(text, "all") == 0;
    *(unsigned *)field = all ? DCS_SIM_ALL_FEATURES : 0;
    return all || strcasecmp(text, "none") == 0 || parse_list(FEATURES, text, field, expected);
}

static bool parse_modes(const option *spec, const char *text, void *field, dcs_error *expected)
{
    (void)spec;
    bool good = parse_list("1|2|3|4|5|6|7|8|9|10", text, field, expected);
    *(unsigned *)field <<= 1;
    return good;
}

static bool parse_mbsfn(const option *spec, const char *text, void *field, dcs_error *expected)
{
    (void)spec;
    dcs_cell_config *config = field;
    unsigned subframes = 0;
    bool good = parse_list("0|1|2|3|4|5|6|7|8|9", text, &subframes, expected);
    for (int frame = 0; frame < DCS_COUNT(config->mbsfn); frame++)
        config->mbsfn[frame] = (uint16_t)subframes;
    return good;
}

static bool parse_tdd(const option *spec, const char *text, void *field, dcs_error *expected)
{
    dcs_cell_config *config = field;
    config->cell.duplex = DCS_TDD;
    return option_int(spec, text, &config->tdd_config, expected);
}

/* The second of two choices is true. */
static bool parse_either(const option *spec, const char *text, void *field, dcs_error *expected)
{
    int place = 0;
    bool good = option_choice(spec, text, &place, expected);
    *(bool *)field = place;
    return good;
}

static bool parse_fading(const option *spec, const char *text, void *field, dcs_error *expected)
{
    static const char *const names[] = {[DCS_SIM_EPA] = "epa", "eva", "etu"};
    (void)spec;
    dcs_sim_channel_settings *channel = field;
    channel->fading = DCS_SIM_AWGN;
    for (int i = DCS_SIM_EPA; i < DCS_COUNT(names); i++)
        if (strncasecmp(text, names[i], 3) == 0 && dcs_parse_real(text + 3, &channel->doppler_hz))
            channel->fading = (dcs_sim_fading)i;
    return channel->fading != DCS_SIM_AWGN || strcasecmp(text, "awgn") == 0 ||
           dcs_fail(expected, false,
                    "awgn, or epa, eva or etu with the Doppler in Hz, as in eva70");
}

static bool parse_milliseconds(const option *spec, const char *text, void *field,
                               dcs_error *expected)
{
    bool good = option_real(spec, text, field, expected);
    *(double *)field /= 1000;
    return good;
}

static bool add_set(const char *text, dcs_epdcch_set *sets, int *count, dcs_error *expected)
{
    if (*count == DCS_MAX_EPDCCH_SETS || !dcs_parse_epdcch_set(text, &sets[*count]))
        return dcs_fail(expected, false, "at most two sets, such as distributed:3,17,31,45:37");
    ++*count;
    return true;
}

static bool parse_set(const option *spec, const char *text, void *field, dcs_error *expected)
{
    (void)spec;
    dcs_sim_epdcch_settings *epdcch = field;
    return add_set(text, epdcch->sets, &epdcch->n_sets, expected);
}

static bool parse_later_set(const option *spec, const char *text, void *field, dcs_error *expected)
{
    (void)spec;
    dcs_sim_epdcch_settings *epdcch = field;
    return add_set(text, epdcch->later_sets, &epdcch->n_later_sets, expected);
}

static bool parse_plmn(const option *spec, const char *text, void *field, dcs_error *expected)
{
    (void)spec;
    const size_t length = strlen(text);
    if ((length != 6 && length != 7) || strspn(text, "0123456789") != 3 || text[3] != '-' ||
        strspn(text + 4, "0123456789") != length - 4)
        return dcs_fail(expected, false, "a country and a network code, such as 001-01");
    memcpy(field, text, length + 1);
    return true;
}

static const option output_options[] = {
    {"out", "FILE",
     "SigMF, unless FILE ends in .cf32, .cs16, .cs8 or .cu8, or is - for standard output",
     option_text, JOB(out), 0, 0},
    {"truth", "FILE",
     "The DCIs that were sent, as JSON Lines (NAME.truth.jsonl beside the samples)", option_text,
     JOB(truth), 0, 0},
    {"format", "FORMAT", "cf32, cs16, cs8 or cu8 (the file's ending, else cs16)", option_format,
     JOB(format), 0, 0},
    {"duration", "S", "Seconds of signal (1)", option_real, JOB(duration_s), 0.001, 86400},
    {"seed", "N", "The same seed and options give the same files (1)", option_int, JOB(sim.seed), 0,
     INT_MAX},
    {"force", NULL, "Overwrite files that exist", option_flag, JOB(force), 0, 0},
    {0}};

static const option cell_options[] = {
    {"pci", "N", "Physical cell identity (212)", option_int, CELL(pci), 0, 503},
    {"prb", "N", "Bandwidth: 6, 15, 25, 50, 75 or 100 PRBs (50)", option_n_prb, CELL(n_prb), 0, 0},
    {"ul-prb", "N", "Uplink bandwidth (the downlink's)", option_n_prb, JOB(sim.config.n_prb_ul), 0,
     0},
    {"ports", "N", "Antenna ports: 1, 2 or 4 (2)", option_int, CELL(ports), 1, 4},
    {"cp", "normal|extended", "Cyclic prefix (normal)", parse_either, CELL(extended_cp), 0, 0},
    {"phich-ng", "1/6|1/2|1|2", "PHICH resource (1)", option_choice, CELL(phich_ng), 0, 0},
    {"phich-duration", "normal|extended", "PHICH duration (normal)", parse_either,
     CELL(extended_phich), 0, 0},
    {"tdd", "N", "A TDD cell, with this uplink-downlink configuration", parse_tdd, JOB(sim.config),
     0, 6},
    {"special", "N", "TDD's special subframe configuration (7)", option_int,
     JOB(sim.config.special_config), 0, 10},
    {"mbsfn", "N,...", "The MBSFN subframes of every frame", parse_mbsfn, JOB(sim.config), 0, 0},
    {"sfn", "N", "The first frame's number (0)", option_int, JOB(sim.first_sfn), 0, 1023},
    {"power", "DB", "The channels' power relative to the reference signals (0)", option_real,
     JOB(sim.control_db), -20, 20},
    {"sibs", "off|on", "Send SIB1 and SIB2 (on)", parse_either, JOB(sim.system_information), 0, 0},
    {"plmn", "MCC-MNC", "The network that SIB1 names (001-01)", parse_plmn, JOB(sim.identity.plmn),
     0, 0},
    {"filler-mib", NULL, "A test waveform: the MIB is all zeros", option_flag, JOB(sim.filler_mib),
     0, 0},
    {0}};

static const option traffic_options[] = {
    {"users", "N", "Connected users (14)", option_int, TRAFFIC(users), 0, DCS_SIM_MAX_USERS},
    {"load", "X", "How much they send, from 0 to 1 (0.5)", option_real, TRAFFIC(load), 0, 1},
    {"arrivals", "N", "Random accesses a second (4)", option_real, TRAFFIC(arrivals_per_s), 0, 100},
    {"pages", "N", "Paging grants a second (15)", option_real, TRAFFIC(pages_per_s), 0, 100},
    {"modes", "N,...", "Transmission modes, 1 to 10 (2,3,4; on one port, 1)", parse_modes,
     TRAFFIC(modes), 0, 0},
    {"features", "NAME,...",
     "all, none, or some of: distributed, orders, hopping, tpc, sps, carrier, requests, clusters, "
     "ul-mimo, 256qam, other-primary, long-fields, later-tables, bundling (distributed,orders)",
     parse_features, TRAFFIC(features), 0, 0},
    {"cfi", "N", "A fixed CFI (as the load needs)", option_int, TRAFFIC(cfi), 1, 3},
    {"level", "N", "A fixed aggregation level (by each user's signal)", option_int, TRAFFIC(level),
     1, 32},
    {"power-spread", "DB", "Users' PDCCH powers vary by this much each way (2)", option_real,
     TRAFFIC(power_spread_db), 0, 20},
    {"fill", NULL, "Fill unused CCEs with random symbols", option_flag, TRAFFIC(fill_cces), 0, 0},
    {"rnti", "N", "One user has this RNTI, and never leaves", option_int, TRAFFIC(rnti), 61, 65523},
    {"steady", NULL, "That user gets a downlink grant in every subframe", option_flag,
     TRAFFIC(steady), 0, 0},
    {0}};

static const option epdcch_options[] = {
    {"epdcch", "SET", "An EPDCCH set as TYPE:PRB,...:N_ID; twice for two, set 0 first", parse_set,
     JOB(sim.epdcch), 0, 0},
    {"epdcch-share", "X", "The share of the users that are on EPDCCH (0.5)", option_real,
     EPDCCH(share), 0, 1},
    {"epdcch-start", "N", "A fixed start symbol (it follows the CFI)", option_int,
     EPDCCH(start_symbol), 1, 4},
    {"epdcch-change", "MS", "From this time on, only the later sets hold", option_int,
     EPDCCH(change_at_ms), 1, INT_MAX},
    {"epdcch-later", "SET", "A set for after the change; twice for two", parse_later_set,
     JOB(sim.epdcch), 0, 0},
    {"csi-rs-period", "N", "Send CSI-RS every 5, 10, 20, 40 or 80 subframes", option_int,
     EPDCCH(csi_rs_period), 5, 80},
    {"csi-rs-offset", "N", "Their subframe within the period (0)", option_int,
     EPDCCH(csi_rs_offset), 0, 79},
    {"csi-rs-ports", "N", "Their ports: 1, 2, 4 or 8, or 0 for zero power only (2)", option_int,
     EPDCCH(csi_rs_ports), 0, 8},
    {"csi-rs-config", "N", "Their configuration (0)", option_int, EPDCCH(csi_rs_config), 0, 31},
    {"csi-rs-id", "N", "Their scrambling identity (the PCI)", option_int, EPDCCH(csi_rs_id), 0,
     503},
    {"zero-power", "BITMAP", "Zero-power CSI-RS in the same subframes, as in 0x0400", option_int,
     EPDCCH(zero_power), 0, 0xffff},
    {0}};

static const option channel_options[] = {
    {"rate", "HZ", "Sample rate (the bandwidth's customary one)", option_hz, CHANNEL(rate_hz),
     DCS_MIN_RATE_HZ, DCS_MAX_RATE_HZ},
    {"channels", "N", "Receive antennas (1)", option_int, CHANNEL(antennas), 1, DCS_MAX_CHANNELS},
    {"snr", "DB", "A reference signal over the noise in one element (25)", option_real,
     CHANNEL(snr_db), -100, 300},
    {"fading", "MODEL", "awgn, or epa, eva or etu with the Doppler in Hz: eva70 (awgn)",
     parse_fading, JOB(sim.channel), 0, 0},
    {"correlation", "low|medium|high", "Between the antennas, when fading (low)", option_choice,
     CHANNEL(correlation), 0, 0},
    {"cfo", "HZ", "Carrier offset", option_real, CHANNEL(cfo_hz), -500e3, 500e3},
    {"ppm", "X", "Sample clock error", option_real, CHANNEL(clock_ppm), -1000, 1000},
    {"dc", "X", "DC offset, as a share of the level", option_real, CHANNEL(dc), -100, 100},
    {"mirror", NULL, "Swap I and Q", option_flag, CHANNEL(mirror), 0, 0},
    {"dbfs", "DB", "RMS level when the cell is fully loaded (-18)", option_real,
     CHANNEL(level_dbfs), -200, 200},
    {"skip", "MS", "Leave this much off the start of the first frame", parse_milliseconds,
     CHANNEL(skip_s), 0, 1000},
    {0}};

static const option scene_options[] = {
    {"cell", "KEY=VALUE,...",
     "A cell of a scene; once for each. The keys are offset (its carrier, from the centre), db "
     "(its "
     "level), enb (its eNodeB), fading, correlation, cfo, skip, and the options of the cell, its "
     "traffic and EPDCCH",
     option_texts, JOB(cells), 0, 0},
    {"scene", NULL, "The demo's scene: four cells on three carriers, two of which share a user",
     option_flag, JOB(example), 0, 0},
    {"freq", "HZ", "The frequency at the centre, for the SigMF metadata and a scene's EARFCNs",
     option_hz, JOB(frequency_hz), 1e6, 100e9},
    {0}};

/* The keys that only a --cell has. */
static const option place_keys[] = {
    {"offset", "HZ", "", option_hz, JOB(offset_hz), -DCS_MAX_RATE_HZ / 2, DCS_MAX_RATE_HZ / 2},
    {"db", "DB", "", option_real, JOB(gain_db), -100, 100},
    {"enb", "N", "", option_int, JOB(enb), 1, 0xfffff},
    {0}};

const option *simulation_cell_key(const char *text)
{
    static const option *const tables[] = {place_keys, cell_options, traffic_options,
                                           epdcch_options, channel_options};
    const size_t length = strcspn(text, "=,");
    for (int i = 0; i < DCS_COUNT(tables); i++)
        for (const option *key = tables[i]; key->name; key++)
            if (strlen(key->name) == length && strncmp(key->name, text, length) == 0)
                return key;
    return NULL;
}

int simulation_parse(simulation *job, int argc, char **argv)
{
    *job = (simulation){.format = DCS_UNKNOWN, .duration_s = 1, .sim = dcs_sim_settings_default()};
    command_line line = {
        .usage = "simulate --out FILE [OPTIONS]",
        .about = "Writes the samples that a radio would record of a simulated cell, or of several, "
                 "and the truth "
                 "of every DCI in them. Nothing is transmitted.",
        .examples = "dciscope simulate --out cell && dciscope decode cell.sigmf-data\n"
                    "dciscope simulate --out tdd --prb 100 --ports 4 --tdd 2 --features all\n"
                    "dciscope simulate --out site --cell pci=30 --cell pci=31,db=-8\n"
                    "dciscope simulate --out - --snr 5 --fading eva70 --truth sent.jsonl |\n"
                    "    dciscope decode - --rate 15.36M --format cs16\n",
        .groups = {{"Output", output_options, job},
                   {"Cell", cell_options, job},
                   {"Traffic", traffic_options, job},
                   {"EPDCCH and CSI-RS", epdcch_options, job},
                   {"Channel", channel_options, job},
                   {"Several cells", scene_options, job}}};
    int status = options_parse(&line, argc, argv);
    if (status != OPTIONS_GO_ON)
        return status;
    if (!job->out)
        return usage_error(argv[0], "say where the samples go, as in: --out cell");
    return simulation_set_scene(job, argv[0]);
}
