/* The verdicts that rest on a clock, from measurements that are given. */
#include "tests/test.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "apps/radio/doctor/verdicts.h"

typedef struct {
    findings report;
    char text[1024];
} page;

static void begin(page *p)
{
    *p = (page){0};
    p->report.out = fmemopen(p->text, sizeof p->text, "w");
}

static void expect(page *p, int warnings, int faults, const char *words)
{
    fclose(p->report.out);
    assert_int_equal(p->report.warnings, warnings);
    assert_int_equal(p->report.faults, faults);
    assert_non_null(strstr(p->text, words));
    assert_true((strstr(p->text, "->") != NULL) == (warnings + faults > 0));
}

TEST(a_link_that_loses_samples_silently_shows_in_the_pace)
{
    const dcs_radio_state radio = {.rate_hz = 20e6};
    page p;
    begin(&p);
    judge_stream(&p.report, &radio, &(stream_trial){.signal_s = 3, .pace = 0.3});
    expect(&p, 0, 1, "only 6 of 20 MS/s");
    begin(&p);
    judge_stream(&p.report, &radio, &(stream_trial){.signal_s = 3, .pace = 0.99});
    expect(&p, 0, 0, "20 MS/s held for 3.0 s");
    begin(&p);
    judge_stream(&p.report, &radio, &(stream_trial){.signal_s = 3, .pace = NAN, .outages = 1});
    expect(&p, 0, 1, "restarted");
    begin(&p);
    judge_stream(&p.report, &radio, &(stream_trial){.pace = NAN});
    expect(&p, 0, 1, "no samples");
}

TEST(the_cpu_needs_headroom)
{
    page p;
    begin(&p);
    judge_cpu(&p.report, 0.2, 100);
    expect(&p, 0, 0, "20 MHz cell at 10 dB takes 20 %");
    begin(&p);
    judge_cpu(&p.report, 0.7, 100);
    expect(&p, 1, 0, "70 %");
    begin(&p);
    judge_cpu(&p.report, 1.2, 50);
    expect(&p, 0, 1, "120 %");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_link_that_loses_samples_silently_shows_in_the_pace),
        cmocka_unit_test(the_cpu_needs_headroom),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
