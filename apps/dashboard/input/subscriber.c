#include "apps/dashboard/input/subscriber.h"

#include <errno.h>
#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <zmq.h>

#include "plugin/records/names.h"
#include "plugin/records/reader/reader.h"
#include "plugin/sink/keys.h"
#include "plugin/sink/publisher.h"

/* ZeroMQ queues QUEUE_LENGTH messages, and hangs up rather than take in a frame of more than
 * MAX_FRAME bytes. Below that, an oversized message costs none of those around it. */
#define QUEUE_LENGTH 256
#define MAX_FRAME (1 << 20)
#define REDIAL_S 0.5
#define POLL_MS 100

typedef struct {
    dash_store *store;
    dcs_document *document; /* the subscriber's */
    int source;
    void *socket;
    void *monitor;
    bool greeted;                       /* the handshake of the current connection is done */
    double redial_at;                   /* NaN unless ZeroMQ has hung up and not yet tried again */
    int64_t next_seq[DCS_RECORD_TYPES]; /* 0: none seen yet */
} feeder;

struct dash_subscriber {
    void *context;
    dcs_document *document;
    pthread_t thread;
    bool running;
    atomic_bool stopping;
    int n_feeders;
    feeder feeders[DASH_MAX_SOURCES];
};

static const char *endpoint_of(const feeder *from)
{
    return from->store->sources[from->source].name;
}

static int64_t count_lost(feeder *from, dcs_record_type type, int64_t seq)
{
    if (seq < 0)
        return 0;
    int64_t expected = from->next_seq[type];
    from->next_seq[type] = seq + 1;
    return expected > 0 && seq > expected ? seq - expected : 0;
}

static void take_record(feeder *from, const char *text, size_t size)
{
    char padded[DASH_MAX_RECORD + DCS_DOCUMENT_PADDING];
    memcpy(padded, text, size);
    memset(padded + size, 0, DCS_DOCUMENT_PADDING);
    dcs_record record;
    int64_t seq = 0;
    dcs_error why;
    int result = dcs_document_parse(from->document, padded, size)
                     ? dcs_record_read(from->document, DCS_READ_MESSAGE, &record, &seq, &why)
                     : -EINVAL;
    if (result > 0)
        dash_store_add(from->store, from->source, &record, count_lost(from, record.type, seq));
    else if (result < 0)
        dash_store_count_drop(from->store, from->source, DASH_DROP_MALFORMED);
}

/* False if no message is waiting. */
static bool take_message(feeder *from)
{
    zmq_msg_t frame;
    zmq_msg_init(&frame);
    int n_frames = 0;
    bool oversized = false;
    while ((n_frames == 0 || zmq_msg_more(&frame)) &&
           zmq_msg_recv(&frame, from->socket, ZMQ_DONTWAIT) >= 0) {
        n_frames++;
        oversized |= zmq_msg_size(&frame) > DASH_MAX_RECORD;
    }
    if (oversized)
        dash_store_count_drop(from->store, from->source, DASH_DROP_OVERSIZED);
    else if (n_frames == 2)
        take_record(from, zmq_msg_data(&frame), zmq_msg_size(&frame));
    else if (n_frames > 0)
        dash_store_count_drop(from->store, from->source, DASH_DROP_MALFORMED);
    zmq_msg_close(&frame);
    return n_frames > 0;
}

static void take_event(feeder *from)
{
    uint16_t event = 0;
    if (zmq_recv(from->monitor, &event, sizeof event, ZMQ_DONTWAIT) < 0)
        return;
    zmq_recv(from->monitor, NULL, 0, 0); /* the endpoint's frame */
    switch (event) {
    case ZMQ_EVENT_HANDSHAKE_SUCCEEDED:
        from->greeted = true;
        dash_store_set_link(from->store, from->source, DASH_LINK_CONNECTED);
        break;
    case ZMQ_EVENT_DISCONNECTED:
        from->redial_at = dcs_clock_steady() + REDIAL_S;
        dash_store_set_link(from->store, from->source,
                            from->greeted ? DASH_LINK_CONNECTING : DASH_LINK_REFUSED);
        break;
    case ZMQ_EVENT_CONNECT_RETRIED:
        from->greeted = false;
        from->redial_at = NAN;
        break;
    case ZMQ_EVENT_CLOSED: /* an attempt found nobody listening */
        dash_store_set_link(from->store, from->source, DASH_LINK_CONNECTING);
        break;
    default:
        break;
    }
}

/* ZeroMQ reconnects by itself, except after it has hung up on a peer: for a failed handshake or,
 * past the handshake, for a frame beyond MAX_FRAME. */
static void redial_if_due(feeder *from)
{
    if (!(dcs_clock_steady() > from->redial_at))
        return;
    if (from->greeted)
        dash_store_count_drop(from->store, from->source, DASH_DROP_OVERSIZED);
    from->greeted = false;
    from->redial_at = NAN;
    zmq_disconnect(from->socket, endpoint_of(from));
    zmq_connect(from->socket, endpoint_of(from));
}

static void *listen_to_all(void *context)
{
    dash_subscriber *subscriber = context;
    zmq_pollitem_t items[2 * DASH_MAX_SOURCES];
    for (int i = 0; i < subscriber->n_feeders; i++) {
        items[2 * i] = (zmq_pollitem_t){subscriber->feeders[i].socket, 0, ZMQ_POLLIN, 0};
        items[2 * i + 1] = (zmq_pollitem_t){subscriber->feeders[i].monitor, 0, ZMQ_POLLIN, 0};
    }
    while (!subscriber->stopping) {
        if (zmq_poll(items, 2 * subscriber->n_feeders, POLL_MS) < 0)
            continue;
        for (int i = 0; i < subscriber->n_feeders; i++) {
            feeder *from = &subscriber->feeders[i];
            /* A queue's length at a time, so that a flood from one leaves turns for the others. */
            int turns = items[2 * i].revents ? QUEUE_LENGTH : 0;
            while (turns > 0 && take_message(from))
                turns--;
            if (items[2 * i + 1].revents)
                take_event(from);
            else
                redial_if_due(from);
        }
    }
    return NULL;
}

static void set_options(void *socket, const char *endpoint)
{
    /* Keep-alives notice a machine that lost its power, and so never closed the connection. */
    const int options[][2] = {
        {ZMQ_LINGER, 0},
        {ZMQ_RCVHWM, QUEUE_LENGTH},
        {ZMQ_IPV6, strchr(endpoint, '[') != NULL},
        {ZMQ_CONNECT_TIMEOUT, 3000},
        {ZMQ_TCP_KEEPALIVE, 1},
        {ZMQ_TCP_KEEPALIVE_IDLE, 5},
        {ZMQ_TCP_KEEPALIVE_INTVL, 2},
        {ZMQ_TCP_KEEPALIVE_CNT, 3},
    };
    for (size_t i = 0; i < sizeof options / sizeof options[0]; i++)
        zmq_setsockopt(socket, options[i][0], &options[i][1], sizeof(int));
    zmq_setsockopt(socket, ZMQ_MAXMSGSIZE, &(int64_t){MAX_FRAME}, sizeof(int64_t));
    zmq_setsockopt(socket, ZMQ_SUBSCRIBE, "", 0);
}

static int open_feeder(dash_subscriber *subscriber, dash_store *store,
                       const dashboard_receiver *receiver, const char *own_key, dcs_error *error)
{
    char endpoint[DCS_ENDPOINT_MAX];
    int result = dcs_endpoint_complete(receiver->endpoint, endpoint, error);
    if (result)
        return result;
    for (int i = 0; i < subscriber->n_feeders; i++)
        if (strcmp(endpoint_of(&subscriber->feeders[i]), endpoint) == 0)
            return dcs_fail(error, -EINVAL, "the receiver %s is given twice", endpoint);

    feeder *from = &subscriber->feeders[subscriber->n_feeders++];
    *from = (feeder){.store = store,
                     .document = subscriber->document,
                     .source = dash_store_add_source(store, endpoint, DASH_LINK_CONNECTING),
                     .socket = zmq_socket(subscriber->context, ZMQ_SUB),
                     .monitor = zmq_socket(subscriber->context, ZMQ_PAIR),
                     .redial_at = NAN};
    char events[32];
    snprintf(events, sizeof events, "inproc://events-%d", from->source);
    if (!from->socket || !from->monitor ||
        zmq_socket_monitor(from->socket, events, ZMQ_EVENT_ALL) ||
        zmq_connect(from->monitor, events))
        return dcs_fail_system(error, errno, "make a socket for", endpoint);
    set_options(from->socket, endpoint);
    if (receiver->public_key) {
        result = dcs_keys_secure_subscriber(from->socket, receiver->public_key, own_key, error);
        if (result)
            return result;
    }
    if (zmq_connect(from->socket, endpoint))
        return dcs_fail(error, -EINVAL, "cannot connect to %s: %s. An endpoint looks like %s",
                        endpoint, zmq_strerror(errno), DCS_DEFAULT_ENDPOINT);
    return 0;
}

int dash_subscriber_start(dash_subscriber **started, dash_store *store,
                          const dashboard_settings *settings, dcs_error *error)
{
    dash_subscriber *subscriber = calloc(1, sizeof *subscriber);
    if (!subscriber)
        return dcs_fail(error, -ENOMEM, "out of memory");
    subscriber->context = zmq_ctx_new();
    subscriber->document = dcs_document_create();
    int result = subscriber->document ? 0 : dcs_fail(error, -ENOMEM, "out of memory");
    for (int i = 0; i < settings->n_receivers && result == 0; i++)
        result = open_feeder(subscriber, store, &settings->receivers[i], settings->own_key, error);
    if (result == 0) {
        result = pthread_create(&subscriber->thread, NULL, listen_to_all, subscriber);
        subscriber->running = result == 0;
        if (result)
            result = dcs_fail_system(error, result, "start", "a thread");
    }
    if (result)
        dash_subscriber_stop(subscriber);
    else
        *started = subscriber;
    return result;
}

void dash_subscriber_stop(dash_subscriber *subscriber)
{
    if (!subscriber)
        return;
    subscriber->stopping = true;
    if (subscriber->running)
        pthread_join(subscriber->thread, NULL);
    for (int i = 0; i < subscriber->n_feeders; i++) {
        /* Left on, the monitor would wait for ever to report the closing to a closed socket. */
        zmq_socket_monitor(subscriber->feeders[i].socket, NULL, 0);
        zmq_close(subscriber->feeders[i].socket);
        zmq_close(subscriber->feeders[i].monitor);
    }
    zmq_ctx_term(subscriber->context);
    dcs_document_destroy(subscriber->document);
    free(subscriber);
}
