/* dciscope report: sums up a saved log of records, and scores it against the truth. */
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "apps/commands.h"
#include "apps/common/options.h"
#include "apps/common/process.h"
#include "apps/report/input/log.h"
#include "apps/report/score.h"
#include "apps/report/summary.h"
#include "apps/report/users.h"

enum { BY_CELL, BY_USER, BY_TIME, BY_FAULT };
enum { AS_TABLE, AS_CSV };
enum { BUSIEST_USERS = 10 };

/* An offset includes the radio's own error, and no two carriers are this close. */
#define SAME_CARRIER_KHZ 500

/* What is DCS_UNKNOWN or NaN fits any cell. */
typedef struct {
    int pci;
    int earfcn;
    double offset_hz;
} cell_choice;

typedef struct {
    int output;
    int by;
    double interval_s;
    cell_choice cell;
    const char *truth;
    bool overlap;
    double min_recall; /* the limits are NaN unless given */
    double max_false;
    double max_wrong;
} settings;

static const option summary_options[] = {
    {"output", "table|csv", "How to print (table)", option_choice, offsetof(settings, output), 0,
     0},
    {"by", "cell|user|time|fault",
     "A row for each cell (the default), user or interval; or, with --truth, for each DCI that "
     "was missed, false or wrong",
     option_choice, offsetof(settings, by), 0, 0},
    {"interval", "S", "The length of a row of --by time (1)", option_real,
     offsetof(settings, interval_s), 1e-3, 1e6},
    {"pci", "N", "Only this cell", option_int, offsetof(settings, cell.pci), 0, 503},
    {"earfcn", "N", "Only this carrier, by its channel", option_int,
     offsetof(settings, cell.earfcn), 0, 262143},
    {"offset", "HZ", "Only this carrier, by its distance from the input's centre", option_hz,
     offsetof(settings, cell.offset_hz), -1e10, 1e10},
    {0}};

static const option score_options[] = {
    {"truth", "FILE",
     "What was sent, from 'simulate' or a base station: JSON Lines or CSV, with at least sfn, "
     "subframe and rnti",
     option_text, offsetof(settings, truth), 0, 0},
    {"overlap", NULL, "Score only the time that both files cover", option_flag,
     offsetof(settings, overlap), 0, 0},
    {"min-recall", "PERCENT", "Exit with 1 if less of the truth was found (95)", option_real,
     offsetof(settings, min_recall), 0, 100},
    {"max-false", "PERCENT", "Exit with 1 if more of the DCIs reported are false (1)", option_real,
     offsetof(settings, max_false), 0, 100},
    {"max-wrong", "PERCENT", "Exit with 1 if more of those found are read differently (100)",
     option_real, offsetof(settings, max_wrong), 0, 100},
    {0}};

typedef struct {
    settings asked;
    table out;
    summary summary;
    timeline *records; /* both NULL without --truth */
    timeline *truth;
    cell_choice scored;     /* the first that the records name */
    bool truth_has_offsets; /* so a line without one is of the carrier at the centre */
    score score;
} report;

static bool differ(int chosen, int given)
{
    return chosen != DCS_UNKNOWN && given != DCS_UNKNOWN && chosen != given;
}

static bool is_other_offset(const cell_choice *choice, int offset_khz)
{
    return fabs(choice->offset_hz / 1e3 - offset_khz) > SAME_CARRIER_KHZ;
}

static int take_scored(report *r, const entry *e, dcs_error *error)
{
    const dcs_record *record = &e->record;
    if (differ(r->scored.pci, record->pci))
        return dcs_fail(error, -EINVAL, "cell %d follows cell %d; choose one to score with --pci",
                        record->pci, r->scored.pci);
    if (is_other_offset(&r->scored, record->offset_khz))
        return dcs_fail(
            error, -EINVAL,
            "cell %d is on several carriers; choose one to score with --offset or --earfcn",
            record->pci);
    r->scored.pci = r->scored.pci == DCS_UNKNOWN ? record->pci : r->scored.pci;
    r->scored.earfcn = record->earfcn;
    r->scored.offset_hz = 1e3 * record->offset_khz;
    return timeline_add(r->records, e, error);
}

static int take_record(void *context, const entry *e, dcs_error *error)
{
    report *r = context;
    const dcs_record *record = &e->record;
    const cell_choice *cell = &r->asked.cell;
    if (differ(cell->pci, record->pci) || is_other_offset(cell, record->offset_khz) ||
        (cell->earfcn != DCS_UNKNOWN && cell->earfcn != record->earfcn))
        return 0;
    int status = log_summary_add(&r->summary, e, error);
    const bool scored = record->type == DCS_RECORD_DCI || record->type == DCS_RECORD_SUBFRAME;
    return status == 0 && r->records && scored ? take_scored(r, e, error) : status;
}

/* A base station's log need not name the carrier: then its lines are of the one scored. */
static int take_truth(void *context, const entry *e, dcs_error *error)
{
    report *r = context;
    const dcs_record *record = &e->record;
    if (differ(r->scored.pci, record->pci))
        return 0;
    if (r->scored.earfcn != DCS_UNKNOWN && record->earfcn != DCS_UNKNOWN)
        return r->scored.earfcn == record->earfcn ? timeline_add(r->truth, e, error) : 0;
    if ((r->truth_has_offsets || record->offset_khz) &&
        is_other_offset(&r->scored, record->offset_khz))
        return 0;
    if (record->offset_khz && !r->truth_has_offsets) {
        r->truth_has_offsets = true;
        timeline_destroy(r->truth);
        int status = timeline_create(&r->truth, error);
        if (status < 0)
            return status;
    }
    return timeline_add(r->truth, e, error);
}

static int score_against_truth(report *r, dcs_error *error)
{
    int status = log_read(r->asked.truth, true, take_truth, r, error);
    if (status < 0 || (status = timeline_finish(r->records, error)) < 0 ||
        (status = timeline_finish(r->truth, error)) < 0)
        return status;
    if (timeline_extent_of(r->truth).dcis == 0 && r->scored.pci != DCS_UNKNOWN)
        return dcs_fail(error, -EINVAL, "%s has no DCI of cell %d", r->asked.truth, r->scored.pci);
    if (timeline_extent_of(r->truth).dcis == 0)
        return dcs_fail(error, -EINVAL, "%s has no DCI", r->asked.truth);
    table *faults = r->asked.by == BY_FAULT ? &r->out : NULL;
    if (score_logs(r->records, r->truth, r->asked.overlap, faults, &r->score) < 0)
        return dcs_fail(error, -ENOMEM, "out of memory");
    return 0;
}

static double percent(int64_t part, int64_t whole)
{
    return whole > 0 ? 100.0 * (double)part / (double)whole : 0;
}

static double recall_pct(const score *s)
{
    return percent(s->found, s->found + s->missed);
}

static double false_pct(const score *s)
{
    return percent(s->invented, s->found + s->invented);
}

static void add_score(table_row *row, const score *s)
{
    table_add(row, "found", "True DCIs found", s->found, 0);
    table_add(row, "missed", "True DCIs missed", s->missed, 0);
    table_add(row, "false", "False DCIs", s->invented, 0);
    table_add(row, "wrong", "Found, but read differently", s->wrong, 0);
    table_add(row, "recall_pct", "Recall (%)", recall_pct(s), 3);
    table_add(row, "false_pct", "False rate (%)", false_pct(s), 3);
    table_add(row, "wrong_pct", "Wrong rate (%)", percent(s->wrong, s->found), 3);
}

static int print_cell(report *r, const log_cell *c)
{
    const bool extended = r->summary.extended, list = !r->out.csv;
    if (r->asked.by == BY_USER)
        return users_print(c, INT_MAX, extended ? USER_COLUMNS_ALL : USER_COLUMNS_GRANTED, &r->out);
    table_row row = {0};
    if (r->asked.by != BY_CELL || !summary_cell_row(&r->summary, c, list, &row))
        return 0;
    if (r->truth && ((r->scored.pci != DCS_UNKNOWN && c->profile.pci != r->scored.pci) ||
                     is_other_offset(&r->scored, c->profile.offset_khz)))
        return 0;
    if (list)
        summary_extend_row(&r->summary, c, list, &row);
    if (r->truth)
        add_score(&row, &r->score);
    if (!list)
        summary_extend_row(&r->summary, c, list, &row);
    table_print_list(&r->out, &row);
    if (r->out.csv || r->truth)
        return 0;
    puts("\nBusiest users (--by user lists all):");
    return users_print(c, BUSIEST_USERS, USER_COLUMNS_CARRIERS, &(table){0});
}

static int print_summary(report *r, dcs_error *error)
{
    summary_finish(&r->summary);
    for (int i = 0; i < r->summary.n_cells; i++)
        if (print_cell(r, r->summary.cells[i]) < 0)
            return dcs_fail(error, -ENOMEM, "out of memory");
    return 0;
}

static int make_report(report *r, const char *path, dcs_error *error)
{
    r->summary.intervals = r->asked.by == BY_TIME ? &r->out : NULL;
    r->summary.interval_s = r->asked.interval_s;
    int status = r->asked.truth ? timeline_create(&r->records, error) : 0;
    if (status == 0 && r->asked.truth)
        status = timeline_create(&r->truth, error);
    if (status == 0)
        status = log_read(path, false, take_record, r, error);
    if (status == 0 && r->truth)
        status = score_against_truth(r, error);
    return status < 0 ? status : print_summary(r, error);
}

static double or_else(double given, double usual)
{
    return isnan(given) ? usual : given;
}

static int judge(const score *s, const settings *asked)
{
    double min_recall = or_else(asked->min_recall, 95), max_false = or_else(asked->max_false, 1);
    double wrong_pct = percent(s->wrong, s->found), max_wrong = or_else(asked->max_wrong, 100);
    int status = STATUS_DONE;
    if (recall_pct(s) < min_recall)
        status = fail_with(STATUS_FAILED, "failed: recall is %.3f %%, below %g %%", recall_pct(s),
                           min_recall);
    if (false_pct(s) > max_false)
        status = fail_with(STATUS_FAILED, "failed: %.3f %% are false, above %g %%", false_pct(s),
                           max_false);
    if (wrong_pct > max_wrong)
        status = fail_with(STATUS_FAILED, "failed: %.3f %% are wrong, above %g %%", wrong_pct,
                           max_wrong);
    if (status == STATUS_DONE)
        say("passed: recall %.3f %%, false %.3f %%, wrong %.3f %%", recall_pct(s), false_pct(s),
            wrong_pct);
    if (s->outside > 0 && (asked->overlap || status != STATUS_DONE))
        say("%lld DCIs lie beyond the time that both files cover%s", (long long)s->outside,
            asked->overlap ? ", and were left out" : "; --overlap leaves them out");
    return status;
}

static int check_usage(const settings *asked, const option_list *operands)
{
    if (operands->count == 0)
        return usage_error("report", "name a file of records, or - for standard input");
    if (!asked->truth && (asked->overlap || asked->by == BY_FAULT || !isnan(asked->min_recall) ||
                          !isnan(asked->max_false) || !isnan(asked->max_wrong)))
        return usage_error("report", "scoring needs --truth FILE");
    if (asked->truth && strcmp(asked->truth, "-") == 0 && strcmp(operands->items[0], "-") == 0)
        return usage_error("report", "only one of the two files can be standard input");
    return OPTIONS_GO_ON;
}

int report_main(int argc, char **argv)
{
    settings asked = {.interval_s = 1,
                      .cell = {DCS_UNKNOWN, DCS_UNKNOWN, NAN},
                      .min_recall = NAN,
                      .max_false = NAN,
                      .max_wrong = NAN};
    command_line line = {
        .usage = "report RECORDS [OPTIONS]",
        .about = "Sums up a JSON Lines log (- is standard input): load, users, throughput and "
                 "retransmissions. With --truth, also gives recall and the false rate, and exits "
                 "with 1 if they are out of bounds.",
        .examples = "dciscope report records.jsonl\n"
                    "dciscope report records.jsonl --by user --output csv > users.csv\n"
                    "dciscope report records.jsonl --truth enb.csv --overlap --min-recall 99\n",
        .groups = {{"Summary", summary_options, &asked}, {"Scoring", score_options, &asked}},
        .max_operands = 1};
    int status = options_parse(&line, argc, argv);
    if (status != OPTIONS_GO_ON || (status = check_usage(&asked, &line.operands)) != OPTIONS_GO_ON)
        return status;

    report r = {.asked = asked, .out.csv = asked.output == AS_CSV, .scored = asked.cell};
    dcs_error error;
    int failure = make_report(&r, line.operands.items[0], &error);
    if (fflush(stdout) != 0 && errno != EPIPE && failure == 0)
        failure = dcs_fail_system(&error, errno, "write to", "standard output");
    if (failure < 0)
        status =
            fail_with(failure == -ENOMEM || failure == -ENOSPC ? STATUS_FAILED : STATUS_BAD_INPUT,
                      "%s", error.text);
    else if (r.truth)
        status = judge(&r.score, &asked);
    else if (!r.out.started)
        status =
            fail_with(STATUS_NO_CELL, "the log has no records of %s",
                      asked.by == BY_USER ? "a user"
                      : asked.cell.pci < 0 && asked.cell.earfcn < 0 && isnan(asked.cell.offset_hz)
                          ? "a cell"
                          : "that cell");
    else
        status = STATUS_DONE;
    timeline_destroy(r.truth);
    timeline_destroy(r.records);
    summary_free(&r.summary);
    return status;
}
