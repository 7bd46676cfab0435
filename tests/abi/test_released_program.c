/* What a program built against libdciscope 0.1.0 sees. The values are from the base station's log.
 */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <dciscope/dciscope.h>
#include <stdio.h>
#include <string.h>

#ifdef DCS_MAX_CARRIERS
#error "These are today's headers, not the released ones"
#endif

enum { SAMPLES = 672000 };

typedef struct {
    int counts[DCS_RECORD_BLOCK + 1];
    int unknown;
    dcs_record first[DCS_RECORD_BLOCK + 1];
} tally;

static int8_t samples[SAMPLES][2];

static int load(void **state)
{
    (void)state;
    FILE *file = fopen(RECORDING, "rb");
    if (!file)
        return -1;
    size_t count = fread(samples, sizeof *samples, SAMPLES, file);
    fclose(file);
    return count == SAMPLES ? 0 : -1;
}

static dcs_settings settings_of_recording(void)
{
    dcs_settings settings = dcs_settings_default();
    settings.rate_hz = 1.92e6;
    settings.format = DCS_CS8;
    return settings;
}

static void count(void *context, const dcs_record *record)
{
    tally *seen = context;
    if ((unsigned)record->type > DCS_RECORD_BLOCK)
        seen->unknown++;
    else if (seen->counts[record->type]++ == 0)
        seen->first[record->type] = *record;
}

static int fetch_second_half(void *context, size_t first, size_t n, void *out)
{
    (void)context;
    memcpy(out, samples[SAMPLES / 2 + first], n * sizeof *samples);
    return 0;
}

static void it_decodes_and_meets_no_new_type_of_record(void **state)
{
    (void)state;
    static tally seen;
    dcs_settings settings = settings_of_recording();
    assert_null(dcs_settings_check(&settings));
    dcs_receiver *receiver = NULL;
    assert_int_equal(dcs_receiver_create(&receiver, &settings, count, &seen), 0);
    dcs_receiver_set_effort(receiver, DCS_EFFORT_FULL);
    assert_int_equal(dcs_receiver_push(receiver, samples, SAMPLES / 2), 0);
    assert_int_equal(dcs_receiver_pull(receiver, fetch_second_half, NULL, SAMPLES / 2), 0);
    assert_int_equal(dcs_receiver_finish(receiver), 0);
    dcs_stats stats = dcs_receiver_stats(receiver);
    dcs_receiver_destroy(receiver);

    assert_int_equal(stats.stage, DCS_STAGE_DECODED);
    assert_int_equal(stats.samples, SAMPLES);
    assert_int_equal(stats.dcis, 336);
    assert_int_equal(seen.unknown, 0);
    assert_int_equal(seen.counts[DCS_RECORD_DCI], 336);
    assert_int_equal(seen.counts[DCS_RECORD_SUBFRAME], 350);
    assert_int_equal(seen.first[DCS_RECORD_SIB1].sib1.eci, 105217);
    assert_int_equal(seen.first[DCS_RECORD_SUBFRAME].subframe.sfn, 62);
    const dcs_record *first = &seen.first[DCS_RECORD_DCI];
    assert_int_equal(first->pci, 42);
    assert_int_equal(first->dci.rnti, 70);
    assert_int_equal(first->dci.bits, 21);
}

static void it_finds_the_cell(void **state)
{
    (void)state;
    dcs_settings settings = settings_of_recording();
    dcs_found_cell cells[4];
    assert_int_equal(dcs_find_cells(&settings, samples, SAMPLES, cells, 4), 1);
    assert_int_equal(cells[0].cell.pci, 42);
    assert_int_equal(cells[0].cell.n_prb, 6);
    assert_true(cells[0].snr_db > 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_decodes_and_meets_no_new_type_of_record),
        cmocka_unit_test(it_finds_the_cell),
    };
    return cmocka_run_group_tests(tests, load, NULL);
}
