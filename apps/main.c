/* The dciscope command: finds the subcommand and runs it. */
#include <dciscope/dciscope.h>

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>

#include "apps/commands.h"
#include "apps/common/options.h"
#include "apps/common/process.h"

typedef struct {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *job;
} command;

static const command commands[] = {
    {"decode", decode_main, "Decode a recording"},
    {"live", live_main, "Decode from a SoapySDR radio"},
    {"scan", scan_main, "List the cells in a band, a range or a recording"},
    {"doctor", doctor_main, "Try the attached radio, and say what to mend"},
    {"dashboard", dashboard_main, "Serve the web page for one or many receivers"},
    {"demo", demo_main, "Decode a simulated cell, live: no radio needed"},
    {"simulate", simulate_main, "Write a simulated cell's samples and the truth of its DCIs"},
    {"explain", explain_main, "Unpack a DCI; print a search space or a VRB-to-PRB map"},
    {"report", report_main, "Sum up a saved log of records, or score it against the truth"},
    {"keygen", keygen_main, "Make a pair of CURVE keys for ZeroMQ"},
    {0},
};

static void print_help(FILE *out)
{
    fputs("Usage: dciscope COMMAND [OPTIONS]\n\n"
          "A passive LTE downlink receiver: every RNTI and DCI of a cell, from a radio or a\n"
          "recording.\n\nCommands:\n",
          out);
    for (const command *c = commands; c->name; c++)
        fprintf(out, "  %-11s%s\n", c->name, c->job);
    fputs("\nExamples:\n"
          "  dciscope demo\n"
          "  dciscope doctor\n"
          "  dciscope scan --band 3\n"
          "  dciscope live --earfcn 1300\n"
          "  dciscope decode capture.cs16 --rate 15.36M > records.jsonl\n\n"
          "'dciscope COMMAND --help' lists a command's options; --version prints the version.\n",
          out);
}

static int run_command(int argc, char **argv)
{
    const command *near = NULL;
    for (const command *c = commands; c->name; c++) {
        if (strcmp(argv[0], c->name) == 0)
            return c->run(argc, argv);
        if (!near && spelling_distance(argv[0], c->name) <= 2)
            near = c;
    }
    if (near)
        return usage_error("", "there is no command '%s'; did you mean %s?", argv[0], near->name);
    if (strpbrk(argv[0], "./"))
        return usage_error("", "a command must come first, as in: dciscope decode %s", argv[0]);
    return usage_error("", "there is no command '%s'", argv[0]);
}

static int dispatch(int argc, char **argv)
{
    if (argc < 2) {
        print_help(stderr);
        return STATUS_BAD_INPUT;
    }
    if (strcmp(argv[1], "--version") == 0 || strcmp(argv[1], "-V") == 0) {
        printf("dciscope %s\n", dcs_version());
        return STATUS_DONE;
    }
    if (strcmp(argv[1], "help") != 0 && strcmp(argv[1], "--help") != 0 &&
        strcmp(argv[1], "-h") != 0)
        return run_command(argc - 1, argv + 1);
    if (argc > 2)
        return run_command(2, (char *[]){argv[2], (char[]){"--help"}, NULL});
    print_help(stdout);
    return STATUS_DONE;
}

/* Were a standard descriptor closed, the next file opened would take its place, and records or
 * messages would be written into a recording. Writing to these fails, as it should. */
static void occupy_closed_descriptors(void)
{
    for (int fd = 0; fd <= 2; fd++)
        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0)
            return;
}

int main(int argc, char **argv)
{
    occupy_closed_descriptors();
    int status = dispatch(argc, argv);
    if (fflush(stdout) != 0 && errno != EPIPE && status == STATUS_DONE) {
        dcs_error error;
        dcs_fail_system(&error, errno, "write to", "standard output");
        return fail_with(STATUS_FAILED, "%s", error.text);
    }
    return status;
}
