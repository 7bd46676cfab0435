/* Command-line options from tables, which also give --help.
 *
 *     static const option table[] = {
 *         {"gain", "DB", "Receive gain", option_real, offsetof(mine, gain), .min = 0, .max = 90},
 *         {0}};
 *     command_line line = {.usage = "live [OPTIONS]", .groups = {{"Radio", table, &my}}};
 *     int status = options_parse(&line, argc, argv);
 *     if (status != OPTIONS_GO_ON)
 *         return status;
 */
#ifndef DCS_APPS_COMMON_OPTIONS_H
#define DCS_APPS_COMMON_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>

#include "plugin/error.h"

typedef struct option_spec option;

/* Stores the value of `text` in `field`, or returns false with what was expected ("a number"). */
typedef bool option_parser(const option *spec, const char *text, void *field, dcs_error *expected);

struct option_spec {
    const char *name; /* without dashes; NULL ends the table */
    /* The value's name in the help. NULL: it takes none. In brackets: it is optional, and is ""
     * if absent. */
    const char *value;
    const char *help;
    option_parser *parse;
    size_t offset; /* of the field, in the group's target */
    double min;    /* numbers: the range, unless both are 0 */
    double max;
};

#define OPTION_LIST_MAX 64

typedef struct {
    int count;
    const char *items[OPTION_LIST_MAX];
} option_list;

option_parser option_flag;   /* bool */
option_parser option_text;   /* const char * */
option_parser option_texts;  /* option_list: the option can be repeated */
option_parser option_int;    /* int: decimal or 0x */
option_parser option_real;   /* double */
option_parser option_hz;     /* double: 15.36e6, 15.36M */
option_parser option_choice; /* int or enum: the place in the value's name, "table|jsonl|none" */
option_parser option_format; /* dcs_sample_format, or an int that starts as DCS_UNKNOWN */
option_parser option_n_prb;  /* int: 6, 15, 25, 50, 75 or 100 */

typedef struct {
    const char *title;
    const option *options;
    void *target;
} option_group;

#define OPTION_GROUPS_MAX 8

typedef struct {
    const char *usage;    /* after "dciscope "; a line for each form */
    const char *about;    /* wrapped in the help */
    const char *examples; /* printed as they are, indented */
    option_group groups[OPTION_GROUPS_MAX];
    int max_operands;
    option_list operands; /* result: the arguments that are not options */
} command_line;

enum { OPTIONS_GO_ON = -1 };

/* OPTIONS_GO_ON, or the exit status once the help or a mistake has been printed. */
int options_parse(command_line *line, int argc, char **argv);

/* Says what is wrong and where the help is. Returns STATUS_BAD_INPUT. */
__attribute__((format(printf, 2, 3))) int usage_error(const char *command, const char *format, ...);

/* How many single-letter changes turn one word into the other: for "did you mean". */
int spelling_distance(const char *a, const char *b);

#endif
