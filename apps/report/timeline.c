#include "apps/report/timeline.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A base station's threads write a little out of order. A larger step back is the SFN wrapping. */
enum { MAX_STEP_BACK = 1000, HELD = 32768, MAX_DAYS = 366 };

#define DAY_MS INT64_C(86400000)
#define ORIGIN (TIMELINE_CYCLE * (INT64_C(1) << 32))

struct timeline {
    FILE *file;
    timeline_extent extent;
    int64_t tti; /* of the last entry; 0 before the first */
    double time;
    int64_t written_tti;
    int n_held;
    timed_dci held[HELD];
};

static FILE *open_temporary(const char *folder)
{
    char *path = NULL;
    if (asprintf(&path, "%s/dciscope-XXXXXX", folder) < 0)
        return NULL;
    int fd = mkstemp(path);
    if (fd >= 0)
        unlink(path);
    free(path);
    FILE *file = fd < 0 ? NULL : fdopen(fd, "w+b");
    if (fd >= 0 && !file)
        close(fd);
    return file;
}

static int fail_temporary(dcs_error *error)
{
    return dcs_fail_system(error, errno, "write", "a temporary file (TMPDIR chooses its folder)");
}

int timeline_create(timeline **created, dcs_error *error)
{
    timeline *t = *created = calloc(1, sizeof *t);
    if (!t)
        return fail_temporary(error);
    const char *folder = getenv("TMPDIR");
    t->extent.first_tti = 2 * ORIGIN;
    t->file = open_temporary(folder && *folder ? folder : P_tmpdir);
    return t->file ? 0 : fail_temporary(error);
}

void timeline_destroy(timeline *t)
{
    if (t && t->file)
        fclose(t->file);
    free(t);
}

int timeline_compare(const timed_dci *a, const timed_dci *b)
{
    if (a->tti != b->tti)
        return a->tti < b->tti ? -1 : 1;
    return a->fields[FIELD_RNTI] - b->fields[FIELD_RNTI];
}

static int compare(const void *a, const void *b)
{
    return timeline_compare(a, b);
}

/* Writes all but the latest `keep`. */
static int release(timeline *t, int keep, dcs_error *error)
{
    int count = t->n_held - keep;
    if (count <= 0)
        return 0;
    qsort(t->held, (size_t)t->n_held, sizeof *t->held, compare);
    if (fwrite(t->held, sizeof *t->held, (size_t)count, t->file) != (size_t)count)
        return fail_temporary(error);
    t->written_tti = t->held[count - 1].tti;
    memmove(t->held, t->held + count, (size_t)keep * sizeof *t->held);
    t->n_held = keep;
    return 0;
}

/* The SFN tells the subframe within a cycle; the time, if there is one, tells of whole cycles
 * missed.
 */
static int advance(timeline *t, int sfn, int subframe, double time, dcs_error *error)
{
    int64_t in_cycle = 10 * (sfn % 1024) + subframe;
    if (t->tti == 0) {
        t->tti = ORIGIN + in_cycle;
    } else {
        int64_t step =
            (in_cycle - t->tti % TIMELINE_CYCLE + TIMELINE_CYCLE + MAX_STEP_BACK) % TIMELINE_CYCLE -
            MAX_STEP_BACK;
        double cycles = round((1e3 * (time - t->time) - (double)step) / TIMELINE_CYCLE);
        t->tti += step + (cycles > 0 ? (int64_t)fmin(cycles, 1e9) * TIMELINE_CYCLE : 0);
    }
    t->time = time;
    if (llabs(t->tti - ORIGIN) > MAX_DAYS * DAY_MS)
        return dcs_fail(error, -EINVAL, "the log spans over a year; is its time in seconds?");
    if (t->tti <= t->written_tti)
        return dcs_fail(error, -EINVAL, "the lines must be in the order in which they were sent");
    t->extent.first_tti = t->tti < t->extent.first_tti ? t->tti : t->extent.first_tti;
    t->extent.last_tti = t->tti > t->extent.last_tti ? t->tti : t->extent.last_tti;
    return 0;
}

int timeline_add(timeline *t, const entry *e, dcs_error *error)
{
    const dcs_record *record = &e->record;
    const bool is_dci = record->type == DCS_RECORD_DCI;
    if (!is_dci && record->type != DCS_RECORD_SUBFRAME)
        return 0;
    const int sfn = is_dci ? record->dci.sfn : record->subframe.sfn;
    const int subframe = is_dci ? record->dci.subframe : record->subframe.subframe;
    if (sfn == DCS_UNKNOWN || subframe == DCS_UNKNOWN)
        return dcs_fail(error, -EINVAL, "scoring needs an sfn and a subframe on every line");
    int status = advance(t, sfn, subframe, record->time, error);
    if (status < 0 || !is_dci)
        return status;

    timed_dci *dci = &t->held[t->n_held++];
    dci->tti = t->tti;
    dci->payload = record->dci.payload;
    if ((status = entry_dci_fields(e, dci->fields, &dci->has_payload, error)) < 0)
        return status;
    t->extent.dcis++;
    return t->n_held == HELD ? release(t, HELD / 2, error) : 0;
}

int timeline_finish(timeline *t, dcs_error *error)
{
    int status = release(t, 0, error);
    return status == 0 && fflush(t->file) != 0 ? fail_temporary(error) : status;
}

timeline_extent timeline_extent_of(const timeline *t)
{
    return t->extent;
}

void timeline_rewind(timeline *t)
{
    rewind(t->file);
}

bool timeline_next(timeline *t, timed_dci *out)
{
    return fread(out, sizeof *out, 1, t->file) == 1;
}
