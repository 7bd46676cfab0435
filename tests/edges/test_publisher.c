/* The publisher against real ZeroMQ subscribers, on loopback and in a scratch folder. */
#include "tests/test.h"

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <zmq.h>

#include "plugin/clock.h"
#include "plugin/sink/keys.h"
#include "plugin/sink/publisher.h"
#include "tests/edges/fixtures.h"

#define ANY_PORT "tcp://127.0.0.1:*"
enum { FLOOD = 80000 }; /* more than every queue and socket buffer holds */

typedef struct {
    void *context;
    void *socket;
    int in_order;
} subscriber;

static subscriber new_subscriber(const char *topic)
{
    subscriber s = {.context = zmq_ctx_new()};
    s.socket = zmq_socket(s.context, ZMQ_SUB);
    zmq_setsockopt(s.socket, ZMQ_SUBSCRIBE, topic, strlen(topic));
    zmq_setsockopt(s.socket, ZMQ_RCVTIMEO, &(int){60000}, sizeof(int));
    zmq_setsockopt(s.socket, ZMQ_RCVHWM, &(int){100}, sizeof(int));
    zmq_setsockopt(s.socket, ZMQ_LINGER, &(int){0}, sizeof(int));
    return s;
}

static void end_subscriber(subscriber *s)
{
    zmq_close(s->socket);
    zmq_ctx_term(s->context);
}

static dcs_sink *create(dcs_publisher_settings settings)
{
    dcs_sink *sink = NULL;
    dcs_error error;
    if (dcs_publisher_create(&sink, &settings, &error) != 0)
        fail_msg("%s", error.text);
    return sink;
}

static void join(subscriber *s, dcs_sink *sink)
{
    assert_int_equal(zmq_connect(s->socket, dcs_publisher_endpoint(sink)), 0);
    assert_int_equal(dcs_publisher_wait(sink, &(dcs_error){{0}}), 0);
}

static void publish(dcs_sink *sink, dcs_record record, int count)
{
    dcs_error error;
    for (int i = 0; i < count; i++)
        assert_int_equal(sink->write(sink, &record, &error), 0);
}

/* The next message's seq, or -1 if it is late or has another topic. */
static long receive(subscriber *s, const char *topic)
{
    char got[64] = "";
    char json[1024] = "";
    if (zmq_recv(s->socket, got, sizeof got - 1, 0) < 0 ||
        zmq_recv(s->socket, json, sizeof json - 1, 0) < 0 || strcmp(got, topic) != 0)
        return -1;
    return strtol(strstr(json, "\"seq\":") + 6, NULL, 10);
}

TEST(topics_select_and_each_type_has_its_own_count)
{
    dcs_sink *sink = create((dcs_publisher_settings){.endpoint = ANY_PORT});
    subscriber s = new_subscriber("");
    join(&s, sink);
    publish(sink, example_dci(), 2);
    publish(sink, (dcs_record){.type = DCS_RECORD_BLOCK}, 1);
    publish(sink, (dcs_record){.type = DCS_RECORD_STATUS, .pci = DCS_UNKNOWN}, 1);
    publish(sink, (dcs_record){.type = DCS_RECORD_SUBFRAME, .pci = 7}, 1);
    assert_int_equal(receive(&s, "dci.212.6760."), 0);
    assert_int_equal(receive(&s, "dci.212.6760."), 1);
    assert_int_equal(receive(&s, "status.none."), 0);
    assert_int_equal(receive(&s, "subframe.7."), 0);
    end_subscriber(&s);
    sink->close(sink, &(dcs_error){{0}});
}

TEST(a_live_publisher_outruns_a_stalled_subscriber_and_seq_shows_it)
{
    dcs_sink *sink = create((dcs_publisher_settings){.endpoint = ANY_PORT});
    subscriber s = new_subscriber("dci.212.");
    join(&s, sink);
    publish(sink, example_dci(), FLOOD);
    long expected = 0;
    long seq = 0;
    for (; (seq = receive(&s, "dci.212.6760.")) == expected && expected < FLOOD; expected++)
        publish(sink, example_dci(), 1);
    assert_true(seq > expected);
    end_subscriber(&s);
    sink->close(sink, &(dcs_error){{0}});
}

/* Dawdles at the start, so that the queues fill, and at the end, while the publisher closes. */
static void *read_slowly(void *argument)
{
    subscriber *s = argument;
    for (; s->in_order < FLOOD && receive(s, "dci.212.6760.") == s->in_order; s->in_order++)
        if (s->in_order == 0 || s->in_order > FLOOD - 1000)
            dcs_sleep(s->in_order ? 0.001 : 0.5);
    return NULL;
}

TEST(a_lossless_publisher_waits_for_a_slow_subscriber_to_the_last_record)
{
    const char *endpoints[] = {ANY_PORT, "ipc://slow"};
    for (int i = 0; i < 2; i++) {
        dcs_sink *sink =
            create((dcs_publisher_settings){.endpoint = endpoints[i], .lossless = true});
        subscriber s = new_subscriber("");
        join(&s, sink);
        pthread_t reader;
        pthread_create(&reader, NULL, read_slowly, &s);
        publish(sink, example_dci(), FLOOD);
        sink->close(sink, &(dcs_error){{0}});
        pthread_join(reader, NULL);
        end_subscriber(&s);
        assert_int_equal(s.in_order, FLOOD);
    }
}

TEST(a_port_or_path_in_use_is_refused_and_left_alone)
{
    const char *endpoints[] = {ANY_PORT, "ipc://taken"};
    dcs_sink *second = NULL;
    dcs_error error;
    for (int i = 0; i < 2; i++) {
        dcs_sink *first = create((dcs_publisher_settings){.endpoint = endpoints[i]});
        dcs_publisher_settings same = {.endpoint = dcs_publisher_endpoint(first)};
        assert_int_equal(dcs_publisher_create(&second, &same, &error), -EADDRINUSE);
        first->close(first, &error);
    }
    second = create((dcs_publisher_settings){.endpoint = "ipc://taken"});
    second->close(second, &error);
    assert_int_equal(mknod("capture", S_IFREG | 0600, 0), 0);
    dcs_publisher_settings on_a_file = {.endpoint = "ipc://capture"};
    assert_int_equal(dcs_publisher_create(&second, &on_a_file, &error), -EADDRINUSE);
    assert_int_equal(access("capture", F_OK), 0);
}

static void make_keys(const char *name)
{
    dcs_keys keys;
    dcs_keys loaded;
    dcs_error error;
    char path[64];
    assert_int_equal(dcs_keys_generate(&keys, &error), 0);
    assert_int_equal(dcs_keys_save(&keys, name, &error), 0);
    assert_int_equal(dcs_keys_save(&keys, name, &error), -EEXIST);
    snprintf(path, sizeof path, "%s.key_secret", name);
    assert_int_equal(dcs_keys_load(&loaded, path, true, &error), 0);
    assert_memory_equal(&keys, &loaded, sizeof keys);
    snprintf(path, sizeof path, "%s.key", name);
    assert_int_equal(dcs_keys_load(&loaded, path, true, &error), -EINVAL);
}

/* The outcome of a handshake by a subscriber with this key. */
static bool is_admitted(dcs_sink *sink, const char *server_key, const char *own_key)
{
    subscriber s = new_subscriber("");
    if (server_key)
        assert_int_equal(
            dcs_keys_secure_subscriber(s.socket, server_key, own_key, &(dcs_error){{0}}), 0);
    zmq_socket_monitor(s.socket, "inproc://events",
                       ZMQ_EVENT_HANDSHAKE_SUCCEEDED | ZMQ_EVENT_DISCONNECTED |
                           ZMQ_EVENT_HANDSHAKE_FAILED_AUTH);
    void *events = zmq_socket(s.context, ZMQ_PAIR);
    zmq_connect(events, "inproc://events");
    zmq_connect(s.socket, dcs_publisher_endpoint(sink));
    uint16_t event = 0;
    zmq_recv(events, &event, sizeof event, 0);
    zmq_socket_monitor(s.socket, NULL, 0);
    zmq_close(events);
    end_subscriber(&s);
    return event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED;
}

TEST(curve_admits_holders_of_the_public_key_or_only_those_listed)
{
    assert_int_equal(mkdir("friends", 0700), 0);
    make_keys("roof");
    make_keys("friends/desk");
    make_keys("stranger");
    dcs_publisher_settings settings = {.endpoint = ANY_PORT, .key_file = "roof.key_secret"};
    dcs_sink *sink = create(settings);
    assert_true(is_admitted(sink, "roof.key", NULL));
    assert_false(is_admitted(sink, NULL, NULL));
    assert_false(is_admitted(sink, "stranger.key", NULL));
    sink->close(sink, &(dcs_error){{0}});

    settings.allow_path = "friends";
    sink = create(settings);
    assert_true(is_admitted(sink, "roof.key", "friends/desk.key_secret"));
    assert_false(is_admitted(sink, "roof.key", "stranger.key_secret"));
    sink->close(sink, &(dcs_error){{0}});
}

TEST(a_released_key_file_opens_however_an_editor_saved_it)
{
#define KEY "T)mI}:Mmufp!z<BluNt}uR[{[k(]t57=9A!s0S1>"
    const char text[] =
        "# ZeroMQ CURVE public key\r\n\r\nmetadata\r\ncurve\r\n\tpublic-key = \"" KEY "\"\r\n";
    const char *const marks[] = {"", "\xef\xbb\xbf", "\xff\xfe"};
    for (int i = 0; i < 3; i++) {
        FILE *file = fopen("saved.key", "w");
        fputs(marks[i], file);
        for (const char *c = text; *c; c++)
            fwrite((char[]){*c, 0}, 1, i == 2 ? 2 : 1, file);
        fclose(file);
        dcs_keys keys;
        assert_int_equal(dcs_keys_load(&keys, "saved.key", false, &(dcs_error){{0}}), 0);
        assert_string_equal(keys.public_key, KEY);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(topics_select_and_each_type_has_its_own_count),
        cmocka_unit_test(a_live_publisher_outruns_a_stalled_subscriber_and_seq_shows_it),
        cmocka_unit_test(a_lossless_publisher_waits_for_a_slow_subscriber_to_the_last_record),
        cmocka_unit_test(a_port_or_path_in_use_is_refused_and_left_alone),
        cmocka_unit_test(curve_admits_holders_of_the_public_key_or_only_those_listed),
        cmocka_unit_test(a_released_key_file_opens_however_an_editor_saved_it),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
