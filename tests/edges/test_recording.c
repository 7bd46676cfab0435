/* The reader hands over exactly the samples that were stored. test_files.py has the containers. */
#include "tests/test.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <zlib.h>

#include "plugin/file/guess/statistics.h"
#include "plugin/file/recording.h"
#include "plugin/file/sample_type.h"
#include "tests/edges/fixtures.h"

enum { LONG_WORDS = 9000000 }; /* more than one offer */

static void save(const char *path, const void *bytes, size_t count)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0600);
    assert_int_equal(write(fd, bytes, count), count);
    close(fd);
}

typedef enum { COPIED, MAPPED, OFFERED, WAYS } way_in;

/* cs16 whose samples count up, after `header` bytes. */
static dcs_recording *open_counting(int header, way_in way)
{
    static char bytes[100 + 4 * LONG_WORDS];
    for (uint32_t i = 0; i < LONG_WORDS; i++)
        memcpy(bytes + header + 4 * (size_t)i, &i, 4);
    save("count.sigmf-data", bytes, (size_t)header + 4 * (size_t)LONG_WORDS);
    char meta[256];
    snprintf(meta, sizeof meta,
             "{\"global\": {\"core:datatype\": \"ci16_le\", \"core:sample_rate\": 2e7}, "
             "\"captures\": [{\"core:sample_start\": 0, \"core:header_bytes\": %d}]}",
             header);
    save("count.sigmf-meta", meta, strlen(meta));
    dcs_recording *recording = NULL;
    assert_int_equal(dcs_recording_open(&recording, "count.sigmf-meta",
                                        &(dcs_recording_hints){.may_map = way == MAPPED,
                                                               .may_offer = way == OFFERED},
                                        &(dcs_error){{0}}),
                     0);
    return recording;
}

static const char *samples_of(dcs_recording *recording, const dcs_recording_block *block)
{
    static char fetched[4 * LONG_WORDS];
    if (block->samples || block->count == 0)
        return block->samples;
    const size_t half = block->count / 2;
    assert_int_equal(dcs_recording_fetch(recording, half, block->count - half, fetched + 4 * half),
                     0);
    assert_int_equal(dcs_recording_fetch(recording, 0, half, fetched), 0);
    return fetched;
}

TEST(read_in_any_way_and_after_any_header_no_sample_is_lost)
{
    for (int trial = 0; trial < 3 * WAYS; trial++) {
        dcs_recording *recording = open_counting(trial / WAYS, (way_in)(trial % WAYS));
        assert_int_equal(dcs_recording_describe(recording)->samples, LONG_WORDS);
        uint32_t next = 0;
        uint32_t wrong = 0;
        dcs_recording_block block;
        dcs_error error;
        do {
            size_t most = trial / WAYS == 2 ? 7777 : SIZE_MAX;
            assert_int_equal(dcs_recording_read(recording, most, &block, &error), 0);
            assert_true(block.count <= most);
            const char *samples = samples_of(recording, &block);
            for (size_t i = 0; i < block.count; i++, next++)
                wrong += memcmp(samples + 4 * i, &next, 4) != 0;
        } while (block.count);
        assert_int_equal(next, LONG_WORDS);
        assert_int_equal(wrong, 0);
        dcs_recording_close(recording);
    }
}

static void cut_while_reading(way_in way)
{
    dcs_recording *recording = open_counting(0, way);
    dcs_recording_block block;
    dcs_error error;
    assert_int_equal(dcs_recording_read(recording, SIZE_MAX, &block, &error), 0);
    assert_int_equal(truncate("count.sigmf-data", 100), 0);
    if (way == MAPPED)
        assert_int_equal(((const volatile uint32_t *)block.samples)[100000], 0);
    else
        assert_int_equal(dcs_recording_fetch(recording, 100000, 1, &(uint32_t){0}), -EIO);
    assert_int_equal(dcs_recording_read(recording, SIZE_MAX, &block, &error), -EIO);
    assert_non_null(strstr(error.text, "was cut"));
    dcs_recording_close(recording);
}

TEST(a_file_cut_while_it_is_read_is_an_error)
{
    cut_while_reading(MAPPED);
    cut_while_reading(OFFERED);
}

/* The module does so to loop it. Only the shorter file fits in the head that a stream keeps. */
TEST(a_compressed_file_can_be_read_again)
{
    for (uint32_t length = 1 << 16; length <= 1 << 22; length <<= 6) {
        static uint32_t words[1 << 22];
        for (uint32_t i = 0; i < length; i++)
            words[i] = i;
        gzFile file = gzopen("count_1920k.cs16.gz", "wb0");
        assert_int_equal(gzwrite(file, words, 4 * length), 4 * length);
        gzclose(file);
        dcs_recording *recording = NULL;
        dcs_error error;
        dcs_recording_hints hints = {.type = dcs_sample_type_of(DCS_CS16)};
        assert_int_equal(dcs_recording_open(&recording, "count_1920k.cs16.gz", &hints, &error), 0);
        for (int pass = 0; pass < 2; pass++) {
            size_t done = 0;
            for (dcs_recording_block block = {.count = 1}; block.count; done += block.count) {
                assert_int_equal(dcs_recording_read(recording, SIZE_MAX, &block, &error), 0);
                assert_true(!block.count ||
                            memcmp(block.samples, words + done, 4 * block.count) == 0);
            }
            assert_int_equal(done, length);
            assert_int_equal(dcs_recording_rewind(recording, &error), 0);
        }
        dcs_recording_close(recording);
    }
}

TEST(every_datatype_gives_minus_a_half)
{
    const struct {
        const char *name;
        unsigned char bytes[8];
    } types[] = {{"cf64_le", {0, 0, 0, 0, 0, 0, 0xe0, 0xbf}},
                 {"cf64_be", {0xbf, 0xe0}},
                 {"cf32_le", {0, 0, 0, 0xbf}},
                 {"cf32_be", {0xbf}},
                 {"ci32_le", {0, 0, 0, 0xc0}},
                 {"ci32_be", {0xc0}},
                 {"cu32_le", {0, 0, 0, 0x40}},
                 {"cu32_be", {0x40}},
                 {"ci16_le", {0, 0xc0}},
                 {"ci16_be", {0xc0}},
                 {"cu16_le", {0, 0x40}},
                 {"cu16_be", {0x40}}};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        dcs_sample_type type;
        union {
            float real;
            int16_t whole;
        } out;
        assert_true(dcs_sample_type_parse(types[i].name, &type));
        dcs_sample_type_convert(type, types[i].bytes, 1, &out);
        assert_true(dcs_sample_type_delivered(type) == DCS_CF32 ? out.real == -0.5F
                                                                : out.whole == -16384);
    }
}

static dcs_sample_format guess_noise(dcs_sample_format format, double rms, int step)
{
    enum { VALUES = 4096 };
    static union {
        float cf32[VALUES];
        int16_t cs16[VALUES];
        uint8_t bytes[VALUES];
    } noise;
    unsigned short seed[3] = {4, 5, 6};
    for (int i = 0; i < VALUES; i++) {
        double x = rms * sqrt(-2 * log(1 - erand48(seed))) * cos(2 * M_PI * erand48(seed));
        if (format == DCS_CF32)
            noise.cf32[i] = (float)x;
        else if (format == DCS_CS16)
            noise.cs16[i] = (int16_t)(step * lround(fmax(fmin(x, 32752), -32752) / step));
        else
            noise.bytes[i] =
                (uint8_t)(lround(fmax(fmin(x, 127), -127)) + (format == DCS_CU8) * 128);
    }
    dcs_type_list seen = dcs_types_plausible(&noise, VALUES * dcs_sample_size(format) / 2);
    assert_true(seen.count > 0 && dcs_sample_type_native(seen.types[0]));
    return dcs_sample_type_delivered(seen.types[0]);
}

TEST(statistics_tell_the_format_at_every_usual_level)
{
    for (int octave = 0; octave <= 13; octave++) {
        double rms = 1 << octave;
        assert_int_equal(guess_noise(DCS_CF32, rms, 1), DCS_CF32);
        assert_int_equal(guess_noise(DCS_CF32, 1e-2 / rms, 1), DCS_CF32);
        assert_int_equal(guess_noise(DCS_CS16, rms, 1), DCS_CS16);
        assert_int_equal(guess_noise(DCS_CS16, fmax(rms, 16), 16),
                         DCS_CS16); /* 12 bits, at the top */
        assert_int_equal(guess_noise(DCS_CS8, fmin(rms, 50), 1), DCS_CS8);
        assert_int_equal(guess_noise(DCS_CU8, fmin(rms, 50), 1), DCS_CU8);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(read_in_any_way_and_after_any_header_no_sample_is_lost),
        cmocka_unit_test(a_file_cut_while_it_is_read_is_an_error),
        cmocka_unit_test(a_compressed_file_can_be_read_again),
        cmocka_unit_test(every_datatype_gives_minus_a_half),
        cmocka_unit_test(statistics_tell_the_format_at_every_usual_level),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
