#include "apps/radio/doctor/findings.h"

#include "apps/common/process.h"
#include "plugin/error.h"

void finding(findings *report, finding_grade grade, const char *topic, const char *format, ...)
{
    static const char *const marks[] = {"", "ok", "warn", "FAULT"};
    dcs_error line;
    va_list arguments;
    va_start(arguments, format);
    dcs_error_vset(&line, format, arguments);
    va_end(arguments);
    fprintf(report->out, "%-6s%-13s%s\n", marks[grade], topic, line.text);
    fflush(report->out); /* a driver may hang or crash at the next step */
    report->warnings += grade == FINDING_WARNING;
    report->faults += grade == FINDING_FAULT;
}

void remedy(findings *report, const char *format, ...)
{
    dcs_error line;
    va_list arguments;
    va_start(arguments, format);
    dcs_error_vset(&line, format, arguments);
    va_end(arguments);
    finding(report, FINDING_INFO, "", "-> %s", line.text);
}

int findings_conclude(const findings *report)
{
    if (report->faults || report->warnings)
        fprintf(report->out, "\n%d fault%s, %d warning%s.\n", report->faults,
                report->faults == 1 ? "" : "s", report->warnings, report->warnings == 1 ? "" : "s");
    else
        fputs("\nNothing to mend.\n", report->out);
    return report->faults ? STATUS_FAILED : STATUS_DONE;
}
