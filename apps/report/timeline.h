/* A log's DCIs in order, on a count of subframes that never wraps. They are kept in a temporary
 * file, so that a log of any length, even from a pipe, can be gone through more than once. */
#ifndef DCS_APPS_REPORT_TIMELINE_H
#define DCS_APPS_REPORT_TIMELINE_H

#include "apps/report/input/entry.h"

/* The SFN wraps after this many subframes. */
#define TIMELINE_CYCLE 10240

typedef struct {
    int64_t tti; /* 10 SFN + subframe, give or take whole cycles; never negative */
    uint64_t payload;
    int fields[FIELD_COUNT];
    bool has_payload;
} timed_dci;

typedef struct {
    int64_t dcis;
    int64_t first_tti; /* of DCIs and subframe records; past last_tti if there are none */
    int64_t last_tti;
} timeline_extent;

typedef struct timeline timeline;

int timeline_create(timeline **created, dcs_error *error);
void timeline_destroy(timeline *t);

/* Ignores entries other than DCIs and subframes. */
int timeline_add(timeline *t, const entry *e, dcs_error *error);

/* After the last entry. */
int timeline_finish(timeline *t, dcs_error *error);

timeline_extent timeline_extent_of(const timeline *t);

/* By subframe, then by RNTI. */
void timeline_rewind(timeline *t);
bool timeline_next(timeline *t, timed_dci *out);

/* Negative, zero or positive, in that order. */
int timeline_compare(const timed_dci *a, const timed_dci *b);

#endif
