/* Records and scratch files for the tests of the edges. */
#ifndef DCS_TESTS_EDGES_FIXTURES_H
#define DCS_TESTS_EDGES_FIXTURES_H

#include <dciscope/records.h>

#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* The example of docs/records.md. */
static inline dcs_record example_dci(void)
{
    return (dcs_record){
        .type = DCS_RECORD_DCI,
        .pci = 212,
        .time = 0.001,
        .utc = NAN,
        .dci = {.sfn = 148,
                .subframe = 1,
                .cfi = 2,
                .rnti = 6760,
                .level = 2,
                .cce = 16,
                .epdcch_set = -1,
                .bits = 41,
                .payload = 0x2000362010000000,
                .confidence = 0.99999,
                .sightings = 9,
                .format = DCS_FORMAT_2A,
                .link = DCS_LINK_DL,
                .alloc = DCS_ALLOC_TYPE0,
                .prb = {{{0x38}}, {{0x38}}},
                .n_blocks = 2,
                .blocks = {{.mcs = 4, .tbs = 208}, {.index = 1, .mcs = 2, .tbs = 144}},
                .harq = 3,
                .layers = -1,
                .tpc = -1,
                .dai = -1,
                .carrier = -1,
                .srs_request = -1,
                .csi_request = -1,
                .ack_offset = -1,
                .preamble = -1,
                .ul_delay_ms = -1}};
}

/* A cmocka setup and teardown: the tests run in a new, empty folder. */
static inline int enter_scratch(void **state)
{
    const char *parent = getenv("TMPDIR");
    char *path = NULL;
    if (asprintf(&path, "%s/dciscope-XXXXXX", parent ? parent : "/tmp") < 0)
        return -1;
    *state = path;
    return mkdtemp(path) ? chdir(path) : -1;
}

static inline int remove_entry(const char *path, const struct stat *file, int kind, struct FTW *at)
{
    (void)file, (void)kind, (void)at;
    return remove(path);
}

static inline int leave_scratch(void **state)
{
    int result = nftw(*state, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    free(*state);
    return result;
}

#endif
