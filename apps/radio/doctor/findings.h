/* The doctor's report: a line for each finding, and under it what to mend. */
#ifndef DCS_APPS_RADIO_DOCTOR_FINDINGS_H
#define DCS_APPS_RADIO_DOCTOR_FINDINGS_H

#include <stdio.h>

typedef enum { FINDING_INFO, FINDING_OK, FINDING_WARNING, FINDING_FAULT } finding_grade;

typedef struct {
    FILE *out;
    int warnings;
    int faults;
} findings;

/* Control characters in a driver's words are made harmless. */
__attribute__((format(printf, 4, 5))) void finding(findings *report, finding_grade grade,
                                                   const char *topic, const char *format, ...);
__attribute__((format(printf, 2, 3))) void remedy(findings *report, const char *format, ...);

/* Prints the last line. Returns the exit status, which only a fault makes 1. */
int findings_conclude(const findings *report);

#endif
