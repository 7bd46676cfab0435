#include "plugin/error.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

void dcs_error_vset(dcs_error *error, const char *format, va_list arguments)
{
    dcs_error fresh; /* the arguments may include the old text */
    vsnprintf(fresh.text, sizeof fresh.text, format, arguments);
    for (unsigned char *c = (unsigned char *)fresh.text; *c; c++) {
        if (c[0] == 0xc2 && c[1] >= 0x80 && c[1] < 0xa0) /* the C1 controls, in UTF-8 */
            c[0] = c[1] = '?';
        else if (*c < ' ' || *c == 0x7f)
            *c = '?';
    }
    *error = fresh;
}

void dcs_error_set(dcs_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    dcs_error_vset(error, format, arguments);
    va_end(arguments);
}

static const char *advice(int errnum)
{
    switch (errnum) {
    case ENOSPC:
    case EDQUOT:
        return "; the disk is full: free some space, or write elsewhere";
    case EFBIG:
        return "; the file has reached a size limit: see ulimit -f, or use another file system";
    case ENOENT:
        return "; check the path";
    case EACCES:
        return "; check its permissions";
    default:
        return "";
    }
}

int dcs_fail_system(dcs_error *error, int errnum, const char *action, const char *name)
{
    dcs_error_set(error, "cannot %s %s: %s%s", action, name, strerror(errnum), advice(errnum));
    return errnum > 0 ? -errnum : -EIO;
}
