#include "apps/common/options.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "apps/common/process.h"

enum { HELP_WIDTH = 80, HELP_INDENT = 26, WORD_MAX = 40 };

int usage_error(const char *command, const char *format, ...)
{
    dcs_error error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error.text, sizeof error.text, format, arguments);
    va_end(arguments);
    say("%s", error.text);
    fprintf(stderr, "Try 'dciscope %s%s--help'.\n", command, *command ? " " : "");
    return STATUS_BAD_INPUT;
}

static int least(int a, int b)
{
    return a < b ? a : b;
}

int spelling_distance(const char *a, const char *b)
{
    int n = (int)strnlen(b, WORD_MAX);
    int row[WORD_MAX + 1];
    for (int k = 0; k <= WORD_MAX; k++)
        row[k] = k;
    for (int i = 0; i < WORD_MAX && a[i]; i++) {
        int diagonal = row[0]++;
        for (int k = 1; k <= n; k++) {
            int changed = diagonal + (a[i] != b[k - 1]);
            diagonal = row[k];
            row[k] = least(changed, least(row[k], row[k - 1]) + 1);
        }
    }
    return row[n];
}

/* The cursor is at column `indent` already. */
static void print_wrapped(const char *text, int indent)
{
    int column = indent;
    while (*text) {
        int length = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + length > HELP_WIDTH)
            column = printf("\n%*s", indent, "") - 1;
        column += printf("%s%.*s", column > indent ? " " : "", length, text);
        text += length;
        if (*text == '\n')
            column = printf("\n%*s", indent, "") - 1;
        text += *text != '\0';
    }
    putchar('\n');
}

static void print_lines(const char *first_prefix, const char *prefix, const char *text)
{
    for (const char *lead = first_prefix; *text; lead = prefix) {
        int length = (int)strcspn(text, "\n");
        printf("%s%.*s\n", length ? lead : "", length, text);
        text += length + (text[length] == '\n');
    }
}

static void print_option(const option *spec)
{
    int column = printf("  --%s", spec->name);
    if (spec->value)
        column +=
            spec->value[0] == '[' ? printf("[=%s", spec->value + 1) : printf(" %s", spec->value);
    if (column + 2 > HELP_INDENT)
        column = printf("\n") - 1;
    printf("%*s", HELP_INDENT - column, "");
    print_wrapped(spec->help, HELP_INDENT);
}

static int print_help(const command_line *line)
{
    print_lines("Usage: dciscope ", "       dciscope ", line->usage);
    if (line->about) {
        putchar('\n');
        print_wrapped(line->about, 0);
    }
    for (int g = 0; g < OPTION_GROUPS_MAX && line->groups[g].options; g++) {
        if (line->groups[g].title)
            printf("\n%s:\n", line->groups[g].title);
        for (const option *spec = line->groups[g].options; spec->name; spec++)
            print_option(spec);
    }
    if (line->examples) {
        printf("\nExamples:\n");
        print_lines("  ", "  ", line->examples);
    }
    return STATUS_DONE;
}

/* The option spelt most like `name`, if any is near. */
static const option *nearest(const command_line *line, const char *name, void **field)
{
    const option *best = NULL;
    int best_distance = 3;
    for (int g = 0; g < OPTION_GROUPS_MAX && line->groups[g].options; g++)
        for (const option *spec = line->groups[g].options; spec->name; spec++) {
            int distance = spelling_distance(name, spec->name);
            if (distance > 2 && strlen(name) > 2 &&
                (strstr(spec->name, name) || strstr(name, spec->name)))
                distance = 2;
            if (distance < best_distance) {
                best = spec;
                best_distance = distance;
                *field = (char *)line->groups[g].target + spec->offset;
            }
        }
    return best;
}

/* Takes the option at argv[*at], and its value. */
static int take_option(const command_line *line, int argc, char **argv, int *at)
{
    const char *word = argv[*at];
    const char *start = word + strspn(word, "-");
    const char *equals = strchr(start, '=');
    char name[WORD_MAX + 1];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
    void *field = NULL;
    const option *spec = nearest(line, name, &field);
    if (!spec)
        return usage_error(argv[0], "%s has no option %s", argv[0], word);
    if (strcmp(spec->name, name) != 0 || start != word + 2)
        return usage_error(argv[0], "%s has no option %s; did you mean --%s?", argv[0], word,
                           spec->name);
    if (equals && !spec->value)
        return usage_error(argv[0], "--%s takes no value", name);

    const char *text = equals ? equals + 1 : "";
    if (!equals && spec->value && spec->value[0] != '[') {
        if (++*at == argc || strncmp(argv[*at], "--", 2) == 0)
            return usage_error(argv[0], "--%s needs a value: %s", name, spec->value);
        text = argv[*at];
    }
    /* An optional value needs no "=" once the next word cannot be an operand. */
    const char *next = *at + 1 < argc ? argv[*at + 1] : "";
    if (!equals && spec->value && spec->value[0] == '[' && *next && *next != '-' &&
        line->operands.count == line->max_operands)
        text = argv[++*at];
    dcs_error expected = {{0}};
    if (!spec->parse(spec, text, field, &expected))
        return usage_error(argv[0], "--%s takes %s, not '%s'", name, expected.text, text);
    return OPTIONS_GO_ON;
}

int options_parse(command_line *line, int argc, char **argv)
{
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0)
            return print_help(line);

    bool only_operands = false;
    for (int i = 1; i < argc; i++) {
        if (!only_operands && strcmp(argv[i], "--") == 0) {
            only_operands = true;
        } else if (!only_operands && argv[i][0] == '-' && argv[i][1]) {
            int status = take_option(line, argc, argv, &i);
            if (status != OPTIONS_GO_ON)
                return status;
        } else if (line->operands.count < least(line->max_operands, OPTION_LIST_MAX)) {
            line->operands.items[line->operands.count++] = argv[i];
        } else {
            return usage_error(argv[0], "%s did not expect the argument '%s'", argv[0], argv[i]);
        }
    }
    return OPTIONS_GO_ON;
}
