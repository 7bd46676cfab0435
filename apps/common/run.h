/* What `decode`, `live` and `demo` share: their options, a receiver, and its records' way out.
 *
 *     run *r;
 *     int status = run_open(&r, &options);     binds ports and opens files, so mistakes show early
 *     ... open the source ...
 *     status = run_start(r, &settings);        once the rate and format are known
 *     while (... && run_push(r, samples, n))
 *         ;
 *     return run_close(r, status);
 *
 * These functions print their own messages, and are used from one thread. */
#ifndef DCS_APPS_COMMON_RUN_H
#define DCS_APPS_COMMON_RUN_H

#include <dciscope/dciscope.h>

#include "apps/common/options.h"
#include "apps/common/process.h"
#include "decoder/input/config.h"
#include "plugin/sink/sink.h"

typedef enum {
    OUTPUT_AUTO = -1,
    OUTPUT_TABLE,
    OUTPUT_JSONL,
    OUTPUT_FALCON,
    OUTPUT_NONE
} run_output;

typedef struct {
    dcs_settings settings; /* the command sets the rate, format, channels, scale and start time */
    dcs_input_settings input; /* the command sets the frequency, and any carriers */
    run_output output;
    const char *publish; /* NULL or "off": no publisher */
    const char *curve_key;
    const char *curve_allow;
    const char *pcap;
    const char *dashboard; /* NULL or "off": none; "": at the usual address */
    option_list dashboard_hosts;
    bool quiet;
    bool force; /* overwrite files */

    /* These are the command's to set. */
    bool live;   /* the source cannot wait: the publisher never blocks. Implies `prompt` */
    bool prompt; /* flush the sinks after every push */
    bool paced;  /* run_push sleeps, to keep to the signal's own pace. Implies `prompt` */
    const char *input_name;     /* for the dashboard; may be NULL */
    const char *no_cell_advice; /* ends the message when no cell is found; may be NULL */
} run_options;

run_options run_options_default(void);

/* Whether more than one cell may be reported. */
bool run_several_cells(const run_options *options);

/* Never OUTPUT_AUTO: that is settled by where standard output goes. */
run_output run_output_of(const run_options *options);

/* Their target is a run_options. --rate, --format and --channels are each command's own. */
extern const option run_receiver_options[]; /* --pci --rnti --epdcch --prb --hold --threads */
extern const option run_output_options[];   /* --output --publish --curve-* --quiet --force ... */

typedef struct run run;

/* Catches signals and opens the sinks. Returns the exit status; *created is NULL unless it is 0. */
int run_open(run **created, const run_options *options);

/* The options' own, which may be changed until run_start. */
dcs_input_settings *run_input(run *r);

/* Creates the receiver. Unless live, waits for a first subscriber. Returns the exit status. */
int run_start(run *r, const dcs_settings *settings);

/* For its stats and effort. */
dcs_receiver *run_receiver(run *r);

/* How many samples will come, for the progress line. */
void run_expect(run *r, int64_t samples);

/* False once there is no point in going on: Ctrl-C, a closed pipe, a failed sink, or a cell too
 * wide for the rate. */
bool run_active(const run *r);

/* These return run_active(). */
bool run_push(run *r, const void *samples, size_t count);
bool run_pull(run *r, dcs_fetch_fn *fetch, void *context, size_t count);
bool run_gap(run *r, uint64_t count, dcs_gap_reason reason);
bool run_retune(run *r, double frequency_hz); /* a gap, after which the input has this centre */

/* The input has ended. Only for a command that must know the outcome before run_close. */
dcs_stage run_finish(run *r);

/* Replaces the options' advice. The text must last until run_close. */
void run_advise(run *r, const char *no_cell_advice);

/* Releases held records, closes the sinks and frees the run. Prints the summary, or why no cell
 * was decoded. `status` is the command's own so far; returns the one to exit with. A
 * recording's dashboard is served on until Ctrl-C. */
int run_close(run *r, int status);

#endif
