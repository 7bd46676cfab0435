/* Where records go. A sink's own struct starts with a dcs_sink, and is used from one thread at a
 * time. Every function returns 0, or a negative errno with the error filled in. */
#ifndef DCS_PLUGIN_SINK_SINK_H
#define DCS_PLUGIN_SINK_SINK_H

#include <dciscope/records.h>

#include "plugin/error.h"

typedef struct dcs_sink dcs_sink;

struct dcs_sink {
    /* May buffer. A sink ignores the types of record that it has no use for. */
    int (*write)(dcs_sink *sink, const dcs_record *record, dcs_error *error);
    /* Hands on what is buffered. Called after every push of live samples; may be NULL. */
    int (*flush)(dcs_sink *sink, dcs_error *error);
    /* Flushes, and frees the sink even if that fails. */
    int (*close)(dcs_sink *sink, dcs_error *error);
};

/* These write to a descriptor that stays the caller's; `name` is for messages and must outlive the
 * sink. A closed pipe gives -EPIPE. */
int dcs_jsonl_sink_create(dcs_sink **sink, int fd, const char *name, dcs_error *error);
int dcs_falcon_sink_create(dcs_sink **sink, int fd, const char *name, dcs_error *error);

/* The view for people: redrawn in place on a terminal, else a line for each second of signal. */
int dcs_table_sink_create(dcs_sink **sink, int fd, const char *name, dcs_error *error);

/* A last line for the table while it is being redrawn. The text is copied. */
void dcs_table_sink_set_footer(dcs_sink *sink, const char *label, const char *text);

/* For the three text sinks: once `cancelled` is true, a pipe that nobody reads gives -ECANCELED. */
void dcs_text_sink_set_cancel(dcs_sink *sink, bool (*cancelled)(void));

#endif
