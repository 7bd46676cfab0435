#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <jansson.h>

#include "apps/dashboard/model/store.h"
#include "apps/dashboard/web/views.h"
#include "plugin/sink/json.h"
#include "tests/test.h"

#define HEAD "{\"v\":1,\"pci\":7,\"time\":0.5,"
#define BARE_DCI HEAD "\"type\":\"dci\",\"cce\":4"
#define DCI BARE_DCI ",\"rnti\":100,\"level\":2"

enum { PARSED = 1, UNKNOWN_TYPE = 0, MALFORMED = -EINVAL };

static dcs_document *document;

/* With no more padding than is promised, so that a sanitizer sees a read past it. */
static char *padded(const char *text, size_t size)
{
    char *copy = memset(malloc(size + DCS_DOCUMENT_PADDING), '"', size + DCS_DOCUMENT_PADDING);
    memcpy(copy, text, size);
    copy[size] = '\0';
    return copy;
}

static int read_message(const char *text, size_t size, dcs_record *record, int64_t *seq)
{
    *record = (dcs_record){0};
    *seq = DCS_UNKNOWN;
    char *copy = padded(text, size);
    dcs_error error;
    int result = dcs_document_parse(document, copy, size)
                     ? dcs_record_read(document, DCS_READ_MESSAGE, record, seq, &error)
                     : MALFORMED;
    free(copy);
    return result;
}

static int parse(const char *text)
{
    dcs_record record;
    int64_t seq;
    return read_message(text, strlen(text), &record, &seq);
}

static const dcs_record grant = {
    .type = DCS_RECORD_DCI,
    .pci = 503,
    .offset_khz = -2400,
    .time = 1.25,
    .utc = NAN,
    .dci = {.rnti = 65000,
            .channel = DCS_EPDCCH,
            .level = 16,
            .cce = 16,
            .epdcch_set = 7,
            .epdcch_prbs = {{1U << 3, 1U << 6}},
            .bits = 41,
            .payload = 0x2000362010800000,
            .confidence = 0.5,
            .format = DCS_FORMAT_2C,
            .link = DCS_LINK_DL,
            .guesses = DCS_GUESS_TABLE | DCS_GUESS_PRB,
            .alloc = DCS_ALLOC_DISTRIBUTED,
            .prb = {{{0x30, UINT64_C(1) << 35}}, {{0x0c, 1}}},
            .n_blocks = 2,
            .blocks = {{0, 27, 9144, 1, 0, false}, {1, 30, DCS_UNKNOWN, 0, 2, true}},
            .qam256 = true,
            .tbs_low = 9000,
            .tbs_high = 12000,
            .harq = 7,
            .layers = 3,
            .tpc = 2,
            .preamble = DCS_UNKNOWN,
            .ul_delay_ms = DCS_UNKNOWN}};

TEST(a_published_dci_reads_back)
{
    char text[DCS_JSON_MAX];
    dcs_record record;
    int64_t seq;
    assert_int_equal(read_message(text, dcs_record_json(&grant, 9, text), &record, &seq), PARSED);
    assert_int_equal(seq, 9);

    /* The fields that the dashboard does not read are 0 in both. */
    char again[DCS_JSON_MAX];
    size_t size = dcs_record_json(&record, 9, again);
    assert_int_equal(size, dcs_record_json(&grant, 9, text));
    assert_memory_equal(text, again, size);
}

TEST(what_a_later_release_may_add_is_let_through)
{
    assert_int_equal(parse(DCI "}"), PARSED);
    assert_int_equal(parse(DCI ",\"format\":\"6-1A\",\"colour\":[1]}"), PARSED);
    assert_int_equal(parse(HEAD "\"type\":\"weather\"}"), UNKNOWN_TYPE);
}

TEST(an_epdcch_set_may_be_known_only_in_part)
{
    assert_int_equal(parse(HEAD "\"type\":\"dci\",\"rnti\":100,\"level\":2,\"cce\":null}"), PARSED);
    const char *text = HEAD "\"type\":\"epdcch_set\",\"set\":0,\"prbs\":[4,null]}";
    dcs_record record;
    int64_t seq;
    assert_int_equal(read_message(text, strlen(text), &record, &seq), PARSED);
    assert_int_equal(record.epdcch_set.set.prbs[1], DCS_UNKNOWN);
}

TEST(wrong_types_and_ranges_are_malformed)
{
    static const char *const texts[] = {
        "",
        "[]",
        "{}",
        DCI,
        "{\"v\":2,\"type\":\"gap\",\"time\":0}",
        "{\"v\":1,\"type\":\"gap\"}",
        "{\"v\":1,\"type\":7,\"time\":0}",
        "{\"v\":1,\"type\":\"gap\",\"time\":1e300}",
        "{\"v\":1,\"type\":\"gap\",\"time\":0,\"pci\":504}",
        HEAD "\"type\":\"gap\",\"duration\":-1}",
        HEAD "\"type\":\"dci\",\"level\":2,\"cce\":4}",
        BARE_DCI ",\"level\":2,\"rnti\":65536}",
        BARE_DCI ",\"level\":2,\"rnti\":\"100\"}",
        BARE_DCI ",\"level\":0,\"rnti\":100}",
        DCI ",\"prb\":[[100],[0]]}",
        DCI ",\"prb\":[[-1],[0]]}",
        DCI ",\"prb\":[1,2]}",
        DCI ",\"mcs\":[1,2,3]}",
        DCI ",\"hex\":\"00112233445566778\"}",
        DCI ",\"hex\":\"<b>\"}",
        HEAD "\"type\":\"cell\",\"n_prb\":51}",
        HEAD "\"type\":\"cell\",\"n_prb\":50,\"tdd_config\":7}",
        HEAD "\"type\":\"sib1\",\"plmn\":\"<img>\"}",
        HEAD "\"type\":\"sib1\",\"plmns\":[\"206-01234\"]}",
        HEAD "\"type\":\"subframe\",\"subframe\":10}",
        HEAD "\"type\":\"epdcch_set\",\"set\":8}",
        HEAD "\"type\":\"epdcch_set\",\"set\":0,\"prbs\":[1,2,3,4,5,6,7,8,9]}",
    };
    for (size_t i = 0; i < sizeof texts / sizeof texts[0]; i++)
        if (parse(texts[i]) != MALFORMED)
            fail_msg("accepted %s", texts[i]);
}

TEST(the_scanner_agrees_with_jansson)
{
    static const char original[] =
        "{\"v\":-12.50e+1, "
        "\"b\":[true,false,null,0,[],[1],[1],[1,2],{}],\"c\":\"\\n\\u01fA\",\"d\":{\"e\":1E-2}}";
    static const char marks[] = "012e-+.,:[]{}\"\\ \tn";
    unsigned short seed[3] = {4, 5, 6};
    int valid = 0;
    for (int i = 0; i < 50000; i++) {
        size_t size = i % 4 ? sizeof original - 1 : 1 + nrand48(seed) % (sizeof original - 1);
        char *text = padded(original, size);
        for (int changes = 0; changes <= i % 2; changes++)
            text[nrand48(seed) % (long)size] = marks[nrand48(seed) % (sizeof marks - 1)];
        json_t *expected = json_loadb(text, size, JSON_ALLOW_NUL, NULL);
        const dcs_value *root = dcs_document_parse(document, text, size);
        if (!root != !json_is_object(expected))
            fail_msg("they differ on %.*s", (int)size, text);
        const dcs_value *n = dcs_value_member(root, DCS_KEY_V);
        if (root && n && json_is_number(json_object_get(expected, "v")) &&
            root->count == (int)json_object_size(expected)) {
            double number = json_number_value(json_object_get(expected, "v"));
            assert_true(n->number == number);
            valid++;
        }
        json_decref(expected);
        free(text);
    }
    assert_true(valid > 1000);
}

/* Whatever the parser lets through, the store and its views must bear. */
TEST(damaged_records_do_no_harm)
{
    char dci[DCS_JSON_MAX] = "";
    dcs_record_json(&grant, 1, dci);
    const char *const seeds[] = {
        dci,
        HEAD "\"type\":\"cell\",\"n_prb\":100,\"ports\":2,\"duplex\":\"tdd\",\"tdd_config\":1}",
        HEAD "\"type\":\"subframe\",\"subframe\":1,\"n_cce\":80,\"dl_bits\":99999999}",
        HEAD "\"type\":\"status\",\"snr_db\":12345.6,\"prb_power_db\":[1000,null,-1000]}",
        HEAD "\"type\":\"sib1\",\"plmns\":[\"206-01\"],\"tdd_config\":3,\"special_config\":7}",
        HEAD "\"type\":\"epdcch_set\",\"set\":1,\"prbs\":[10,20],\"n_id\":100}",
        HEAD "\"type\":\"implicit\",\"sfn\":1000,\"subframe\":3,\"rnti\":99,\"tbs\":[100]}",
        HEAD "\"type\":\"spectrum\",\"rate_hz\":1920000,\"power_dbfs\":[-100,null,99999]}",
        HEAD "\"type\":\"sib5\",\"index\":10,\"count\":11,\"dl_earfcn\":100,\"neighbours\":[{"
             "\"pci\":1}]}",
        HEAD "\"type\":\"gap\",\"duration\":1234.5}"};
    dash_store *store = dash_store_create();
    dash_store_add_source(store, "test", DASH_LINK_CONNECTED);
    unsigned short seed[3] = {1, 2, 3};
    int accepted = 0;
    for (int i = 0; i < 20000; i++) {
        char text[DCS_JSON_MAX];
        const char *original = seeds[i % (sizeof seeds / sizeof seeds[0])];
        size_t size = strlen(original);
        memcpy(text, original, size + 1);
        text[nrand48(seed) % (long)size] = "0123456789e-.,[]"[nrand48(seed) % 16];
        dcs_record record;
        int64_t seq;
        if (read_message(text, size, &record, &seq) == PARSED) {
            dash_store_add(store, 0, &record, 0);
            accepted++;
        }
    }
    assert_in_range(accepted, 1000, 19000);
    char *views[] = {dash_view_state(store), dash_view_metrics(store)};
    for (int i = 0; i < 2; i++) {
        assert_non_null(views[i]);
        free(views[i]);
    }
    dash_store_destroy(store);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_published_dci_reads_back),
        cmocka_unit_test(what_a_later_release_may_add_is_let_through),
        cmocka_unit_test(an_epdcch_set_may_be_known_only_in_part),
        cmocka_unit_test(wrong_types_and_ranges_are_malformed),
        cmocka_unit_test(the_scanner_agrees_with_jansson),
        cmocka_unit_test(damaged_records_do_no_harm),
    };
    document = dcs_document_create();
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    dcs_document_destroy(document);
    return failures;
}
