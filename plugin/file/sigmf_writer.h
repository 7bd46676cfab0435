/* Writes a SigMF recording that is readable at every moment: after a kill, or on a full disk. */
#ifndef DCS_PLUGIN_FILE_SIGMF_WRITER_H
#define DCS_PLUGIN_FILE_SIGMF_WRITER_H

#include <dciscope/dciscope.h>

#include "plugin/error.h"

typedef struct {
    double rate_hz;
    dcs_sample_format format;
    int channels;
    double full_scale;       /* 0: the format's own */
    double frequency_hz;     /* 0 or NaN: unknown */
    double start_utc;        /* 0 or NaN: unknown */
    const char *description; /* may be NULL */
    const char *hardware;    /* may be NULL */
    bool overwrite;          /* else -EEXIST, with a message that suggests --force */
} dcs_sigmf_settings;

typedef struct dcs_sigmf_writer dcs_sigmf_writer;

/* `path` is NAME, NAME.sigmf, NAME.sigmf-data or NAME.sigmf-meta; the last two are written. */
int dcs_sigmf_writer_create(dcs_sigmf_writer **writer, const char *path,
                            const dcs_sigmf_settings *settings, dcs_error *error);

/* Whether the recording could be created, before its settings are known. Creates nothing. */
int dcs_sigmf_writer_check(const char *path, bool overwrite, dcs_error *error);

/* NAME.sigmf-data */
const char *dcs_sigmf_writer_path(const dcs_sigmf_writer *writer);

/* `count` samples of each channel, interleaved. Unbuffered: give it a millisecond or more. */
int dcs_sigmf_writer_write(dcs_sigmf_writer *writer, const void *samples, size_t count,
                           dcs_error *error);

/* Samples were lost before the next write: `count` of them, or 0 if the amount is unknown. */
int dcs_sigmf_writer_gap(dcs_sigmf_writer *writer, uint64_t count, dcs_gap_reason reason,
                         dcs_error *error);

/* Sets the time of the first sample, for a radio that starts after the writer was created. */
int dcs_sigmf_writer_set_start(dcs_sigmf_writer *writer, double start_utc, dcs_error *error);

/* Frees the writer even on failure. NULL is allowed. */
int dcs_sigmf_writer_close(dcs_sigmf_writer *writer, dcs_error *error);

#endif
