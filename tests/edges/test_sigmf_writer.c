#include "tests/test.h"

#include <errno.h>
#include <jansson.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "plugin/file/recording.h"
#include "plugin/file/sigmf_writer.h"
#include "tests/edges/fixtures.h"

static const dcs_sigmf_settings usual = {.rate_hz = 1.92e6,
                                         .format = DCS_CS16,
                                         .channels = 2,
                                         .full_scale = 2048,
                                         .frequency_hz = 806e6,
                                         .hardware = "\"quoted\" \xff"};
static const int16_t zeros[4 * 1000];

static dcs_sigmf_writer *create(const char *path)
{
    dcs_sigmf_writer *writer = NULL;
    assert_int_equal(dcs_sigmf_writer_create(&writer, path, &usual, &(dcs_error){{0}}), 0);
    return writer;
}

static dcs_recording *open_recording(const char *path)
{
    dcs_recording *recording = NULL;
    dcs_error error;
    if (dcs_recording_open(&recording, path, &(dcs_recording_hints){0}, &error) != 0)
        fail_msg("%s", error.text);
    return recording;
}

static void expect_block(dcs_recording *recording, size_t count, bool gap, uint64_t lost)
{
    dcs_recording_block block;
    assert_int_equal(dcs_recording_read(recording, SIZE_MAX, &block, &(dcs_error){{0}}), 0);
    assert_int_equal(block.count, count);
    assert_int_equal(block.gap, gap);
    assert_int_equal(block.lost, lost);
}

TEST(a_recording_with_gaps_reads_back_before_it_is_closed)
{
    dcs_error error;
    dcs_sigmf_writer *writer = create("gaps.sigmf");
    dcs_sigmf_writer_write(writer, zeros, 100, &error);
    dcs_sigmf_writer_gap(writer, 30, DCS_GAP_OVERFLOW, &error);
    dcs_sigmf_writer_gap(writer, 12, DCS_GAP_CPU, &error);
    dcs_sigmf_writer_write(writer, zeros, 200, &error);
    dcs_sigmf_writer_gap(writer, 0, DCS_GAP_STALL, &error);
    dcs_sigmf_writer_write(writer, zeros, 300, &error);
    assert_int_equal(dcs_sigmf_writer_set_start(writer, 1e9 + 0.5, &error), 0);

    dcs_recording *recording = open_recording("gaps.sigmf-data");
    const dcs_recording_info *info = dcs_recording_describe(recording);
    assert_true(info->rate_hz == 1.92e6 && info->frequency_hz == 806e6 && info->full_scale == 2048);
    assert_true(info->start_utc == 1e9 + 0.5 && info->channels == 2 && info->format == DCS_CS16);
    for (int pass = 0; pass < 2; pass++) {
        expect_block(recording, 100, false, 0);
        expect_block(recording, 200, true, 42);
        expect_block(recording, 300, true, 0);
        expect_block(recording, 0, false, 0);
        assert_int_equal(dcs_recording_rewind(recording, &error), 0);
    }
    dcs_recording_close(recording);
    assert_int_equal(dcs_sigmf_writer_close(writer, &error), 0);
}

TEST(the_metadata_has_what_sigmf_requires)
{
    dcs_sigmf_writer_close(create("plain"), &(dcs_error){{0}});
    json_t *root = json_load_file("plain.sigmf-meta", JSON_REJECT_DUPLICATES, NULL);
    assert_int_equal(json_unpack_ex(root, NULL, JSON_VALIDATE_ONLY,
                                    "{s{ss ss sF si ss s[{ss ss sb!}]} s[{si}] s[]!}", "global",
                                    "core:datatype", "core:version", "core:sample_rate",
                                    "core:num_channels", "core:hw", "core:extensions", "name",
                                    "version", "optional", "captures", "core:sample_start",
                                    "annotations"),
                     0);
    json_decref(root);
}

TEST(nothing_is_overwritten_unasked)
{
    dcs_error error;
    dcs_sigmf_writer *writer = NULL;
    assert_int_equal(dcs_sigmf_writer_check("old", false, &error), 0);
    assert_int_equal(dcs_sigmf_writer_check("no/folder", false, &error), -ENOENT);
    assert_int_equal(mknod("old.sigmf-meta", S_IFREG | 0600, 0), 0);
    assert_int_equal(dcs_sigmf_writer_check("old", false, &error), -EEXIST);
    assert_int_equal(dcs_sigmf_writer_create(&writer, "old", &usual, &error), -EEXIST);
    assert_int_equal(access("old.sigmf-meta", F_OK), 0);
    assert_int_equal(access("old.sigmf-data", F_OK), -1);
    dcs_sigmf_settings forced = usual;
    forced.overwrite = true;
    assert_int_equal(dcs_sigmf_writer_create(&writer, "old", &forced, &error), 0);
    dcs_sigmf_writer_close(writer, &error);
}

/* Writes until the size limit stops it, and returns how many whole writes got through. */
static int fill(const char *path, size_t count, bool gaps)
{
    struct rlimit unlimited;
    getrlimit(RLIMIT_FSIZE, &unlimited);
    signal(SIGXFSZ, SIG_IGN);
    dcs_sigmf_writer *writer = create(path);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){20003, unlimited.rlim_max});
    dcs_error error;
    int writes = 0;
    for (; dcs_sigmf_writer_write(writer, zeros, count, &error) == 0; writes++)
        if (gaps)
            dcs_sigmf_writer_gap(writer, 5, DCS_GAP_OVERFLOW, &error);
    setrlimit(RLIMIT_FSIZE, &unlimited);
    dcs_sigmf_writer_close(writer, &error);
    return writes;
}

TEST(a_full_disk_leaves_whole_samples_and_whole_metadata)
{
    assert_int_equal(fill("samples", 1000, false), 2);
    dcs_recording *recording = open_recording("samples");
    assert_int_equal(dcs_recording_describe(recording)->samples, 2500);
    assert_string_equal(dcs_recording_describe(recording)->note.text, "");
    dcs_recording_close(recording);

    int writes = fill("marks", 1, true);
    recording = open_recording("marks");
    for (int i = 0; i < writes; i++)
        expect_block(recording, 1, i > 0, i ? 5 : 0);
    expect_block(recording, 0, false, 0);
    dcs_recording_close(recording);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_recording_with_gaps_reads_back_before_it_is_closed),
        cmocka_unit_test(the_metadata_has_what_sigmf_requires),
        cmocka_unit_test(nothing_is_overwritten_unasked),
        cmocka_unit_test(a_full_disk_leaves_whole_samples_and_whole_metadata),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
