/* The options that `decode`, `live` and `demo` share. */
#include "apps/common/run.h"

#include <string.h>

#include "plugin/values.h"

#define FIELD(name) offsetof(run_options, name)

run_options run_options_default(void)
{
    dcs_input_settings input = dcs_input_settings_default();
    input.threads = 0;
    return (run_options){.settings = dcs_settings_default(), .input = input, .output = OUTPUT_AUTO};
}

static bool option_rntis(const option *spec, const char *text, void *field, dcs_error *expected)
{
    (void)spec;
    return dcs_parse_rntis(text, field) ||
           dcs_fail(expected, false, "up to %d RNTIs from 1 to 65535, such as 6760,0x1a69",
                    DCS_MAX_RNTIS);
}

static bool option_epdcch(const option *spec, const char *text, void *field, dcs_error *expected)
{
    (void)spec;
    return dcs_parse_epdcch(text, field) ||
           dcs_fail(
               expected, false,
               "auto, off, or at most two sets such as distributed:3,17,31,45:37 (localized or "
               "distributed; 2, 4 or 8 distinct PRBs; an identity from 0 to 503)");
}

static bool option_cells(const option *spec, const char *text, void *field, dcs_error *expected)
{
    if (strcmp(text, "all") == 0) {
        *(int *)field = DCS_MAX_CELLS;
        return true;
    }
    return option_int(spec, text, field, expected) ||
           dcs_fail(expected, false, "all, or a whole number from 1 to %d", DCS_MAX_CELLS);
}

const option run_receiver_options[] = {
    {"cells", "N|all", "Report the N strongest cells, on any of the input's carriers (1)",
     option_cells, FIELD(input.cells), 1, DCS_MAX_CELLS},
    {"pci", "N", "This cell, not the strongest", option_int, FIELD(settings.pci), 0, 503},
    {"rnti", "N,...", "Search only these users' candidates and the common space; decimal or 0x",
     option_rntis, FIELD(settings), 0, 0},
    {"epdcch", "auto|off|SET",
     "Find EPDCCH sets (auto, the default), or take one as TYPE:PRB,...:N_ID, such as "
     "distributed:3,17,31,45:37. Give it twice for two sets, set 0 first",
     option_epdcch, FIELD(settings), 0, 0},
    {"prb", "N", "The bandwidth in PRBs, whatever the MIB says", option_n_prb,
     FIELD(settings.n_prb), 0, 0},
    {"hold", "MS", "How long a subframe may wait for later ones to confirm a doubtful RNTI (100)",
     option_int, FIELD(settings.hold_ms), 0, DCS_MAX_HOLD_MS},
    {"calibration", "DB", "Add this to levels in dBFS, to give RSRP and RSSI in dBm too",
     option_real, FIELD(input.calibration_db), -200, 200},
    {"threads", "N",
     "Spread the carriers over this many threads (one for each, up to the cores). The records do "
     "not depend on it",
     option_int, FIELD(input.threads), 1, 1024},
    {0}};

const option run_output_options[] = {
    {"output", "table|jsonl|falcon|none",
     "What standard output carries: table on a terminal, else jsonl", option_choice, FIELD(output),
     0, 0},
    {"publish", "ENDPOINT",
     "Bind a ZeroMQ PUB socket: a port (on loopback), tcp://HOST:PORT, ipc://PATH, or off",
     option_text, FIELD(publish), 0, 0},
    {"curve-key", "FILE", "Encrypt what is published, with this .key_secret file from keygen",
     option_text, FIELD(curve_key), 0, 0},
    {"curve-allow", "PATH", "Admit only the subscribers with this .key file, or one in this folder",
     option_text, FIELD(curve_allow), 0, 0},

    {"pcap", "FILE", "Write the MIB, SIBs and random-access responses for Wireshark", option_text,
     FIELD(pcap), 0, 0},
    {"dashboard", "[HOST:PORT]", "Serve the web page, at 127.0.0.1:8080 or at this address; or off",
     option_text, FIELD(dashboard), 0, 0},
    {"allow-host", "NAME", "A further name by which browsers may ask for the page", option_texts,
     FIELD(dashboard_hosts), 0, 0},
    {"force", NULL, "Overwrite files that exist", option_flag, FIELD(force), 0, 0},
    {"quiet", NULL, "No progress and no summary; warnings and errors still show", option_flag,
     FIELD(quiet), 0, 0},
    {0}};
