/* The socket is an XPUB: to subscribers it is a PUB, but it sees them subscribe, and can wait for a
 * slow one. */
#include "plugin/sink/publisher.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <zmq.h>

#include "plugin/clock.h"
#include "plugin/records/names.h"
#include "plugin/sink/json.h"
#include "plugin/sink/keys.h"
#include "plugin/sink/text/numbers.h"
#include "plugin/sink/zmq/gate.h"
#include "plugin/sink/zmq/ipc.h"

enum {
    QUEUE_MESSAGES = 16000, /* for each subscriber: over a second of a busy cell, about 8 MB */
    TICK_MS = 100,          /* how often a wait looks whether it is cancelled */
    LINGER_MS = 500,
    SETTLE_MS = 200, /* a subscriber's topics arrive one by one */
    MAX_INCOMING_BYTES = 4096
};

typedef struct {
    dcs_sink sink;
    void *context;
    void *socket;
    dcs_gate *gate;
    bool lossless;
    bool (*cancelled)(void);
    char endpoint[DCS_ENDPOINT_MAX];
    int topics; /* subscribed to now; with none, no JSON need be written */
    int64_t seq[DCS_RECORD_TYPES];
} publisher;

static bool set_option(void *socket, int name, int value)
{
    return zmq_setsockopt(socket, name, &value, sizeof value) == 0;
}

static bool is_cancelled(const publisher *self)
{
    return self->cancelled && self->cancelled();
}

static int fail_zmq(const publisher *self, dcs_error *error)
{
    return dcs_fail(error, -EIO, "cannot publish on %s: %s", self->endpoint, zmq_strerror(errno));
}

/* The socket reports a topic's first subscription and its last cancellation, and must be drained.
 */
static void count_topics(publisher *self)
{
    char kind = 0;
    for (int size; (size = zmq_recv(self->socket, &kind, 1, ZMQ_DONTWAIT)) >= 0;)
        if (size > 0 && (kind == 0 || kind == 1))
            self->topics += kind ? 1 : -1;
}

static int send_frame(publisher *self, const char *bytes, size_t size, int flags, dcs_error *error)
{
    for (int late = 0; zmq_send(self->socket, bytes, size, flags) < 0;) {
        if (errno != EAGAIN && errno != EINTR)
            return fail_zmq(self, error);
        if (is_cancelled(self) && ++late > LINGER_MS / TICK_MS)
            return dcs_fail(error, -ECANCELED, "a subscriber on %s is not reading", self->endpoint);
    }
    return 0;
}

static int write_record(dcs_sink *sink, const dcs_record *record, dcs_error *error)
{
    publisher *self = (publisher *)sink;
    const char *type = dcs_name_of_record(record->type);
    if (!type)
        return 0;
    if (self->topics <= 0 || record->type == DCS_RECORD_STATUS)
        count_topics(self);
    int64_t seq = self->seq[record->type]++;
    if (self->topics <= 0)
        return 0;
    char topic[64];
    char *end = dcs_put_text(dcs_put_text(topic, type), ".");
    end = record->pci < 0 ? dcs_put_text(end, "none") : dcs_put_int(end, record->pci);
    if (record->type == DCS_RECORD_DCI)
        end = dcs_put_int(dcs_put_text(end, "."), record->dci.rnti);
    *end++ = '.';
    char json[DCS_JSON_MAX];
    size_t length = dcs_record_json(record, seq, json);
    int result = send_frame(self, topic, (size_t)(end - topic), ZMQ_SNDMORE, error);
    return result < 0 ? result : send_frame(self, json, length, 0, error);
}

int dcs_publisher_wait(dcs_sink *sink, dcs_error *error)
{
    publisher *self = (publisher *)sink;
    zmq_pollitem_t watch = {.socket = self->socket, .events = ZMQ_POLLIN};
    for (double ready_at = 0; ready_at == 0 || dcs_clock_steady() < ready_at;) {
        if (is_cancelled(self))
            return dcs_fail(error, -ECANCELED, "nobody subscribed to %s", self->endpoint);
        if (zmq_poll(&watch, 1, TICK_MS / 2) < 0 && errno != EINTR)
            return fail_zmq(self, error);
        count_topics(self);
        if (self->topics <= 0)
            ready_at = 0;
        else if (ready_at == 0)
            ready_at = dcs_clock_steady() + SETTLE_MS / 1e3;
    }
    return 0;
}

static int close_publisher(dcs_sink *sink, dcs_error *error)
{
    (void)error;
    publisher *self = (publisher *)sink;
    dcs_ipc_connections held = {0};
    if (self->lossless && strncmp(self->endpoint, "ipc://", 6) == 0)
        held = dcs_ipc_hold(self->endpoint + 6);
    if (self->socket) {
        set_option(self->socket, ZMQ_LINGER,
                   self->lossless && !is_cancelled(self) ? -1 : LINGER_MS);
        zmq_close(self->socket);
    }
    /* This waits for the queues to drain. If Ctrl-C ends that, the context has to be abandoned. */
    while (self->context && zmq_ctx_term(self->context) != 0 && errno == EINTR &&
           !(self->lossless && is_cancelled(self)))
        continue;
    dcs_ipc_release(&held, self->cancelled);
    dcs_gate_destroy(self->gate);
    free(self);
    return 0;
}

static int secure(publisher *self, const dcs_publisher_settings *settings, dcs_error *error)
{
    if (!settings->key_file)
        return !settings->allow_path
                   ? 0
                   : dcs_fail(error, -EINVAL,
                              "to check subscribers' keys, the publisher needs a key of its own");
    dcs_keys keys;
    int result = dcs_keys_load(&keys, settings->key_file, true, error);
    if (result == 0 && settings->allow_path)
        result = dcs_gate_create(&self->gate, self->context, settings->allow_path, error);
    if (result < 0)
        return result == -ENOMEM ? result : -EINVAL;
    if (!set_option(self->socket, ZMQ_CURVE_SERVER, 1) ||
        zmq_setsockopt(self->socket, ZMQ_CURVE_SECRETKEY, keys.secret_key, DCS_KEY_LENGTH + 1) != 0)
        return dcs_fail(error, -ENOTSUP, "this ZeroMQ library was built without CURVE encryption");
    return 0;
}

static int bind_socket(publisher *self, dcs_error *error)
{
    if (strncmp(self->endpoint, "ipc://", 6) == 0 && dcs_ipc_path_taken(self->endpoint + 6))
        return dcs_fail(error, -EADDRINUSE,
                        "cannot publish on %s: the path is in use; choose another", self->endpoint);
    if (zmq_bind(self->socket, self->endpoint) == 0) {
        zmq_getsockopt(self->socket, ZMQ_LAST_ENDPOINT, self->endpoint,
                       &(size_t){DCS_ENDPOINT_MAX});
        return 0;
    }
    if (errno == EADDRINUSE)
        return dcs_fail(error, -EADDRINUSE,
                        "cannot publish on %s: the port is in use; stop the program that has it, "
                        "or choose another",
                        self->endpoint);
    if (errno == ENODEV || errno == EADDRNOTAVAIL)
        return dcs_fail(error, -EINVAL,
                        "cannot publish on %s: give one of this machine's own addresses or "
                        "interfaces, or * for all of them",
                        self->endpoint);
    return fail_zmq(self, error);
}

static int open_socket(publisher *self, const dcs_publisher_settings *settings, dcs_error *error)
{
    int result = dcs_endpoint_complete(settings->endpoint, self->endpoint, error);
    if (result < 0)
        return result;
    self->context = zmq_ctx_new();
    self->socket = self->context ? zmq_socket(self->context, ZMQ_XPUB) : NULL;
    if (!self->socket || !set_option(self->socket, ZMQ_SNDHWM, QUEUE_MESSAGES) ||
        !set_option(self->socket, ZMQ_SNDTIMEO, TICK_MS) ||
        !set_option(self->socket, ZMQ_XPUB_NODROP, settings->lossless) ||
        !set_option(self->socket, ZMQ_IPV6, strchr(self->endpoint, '[') != NULL) ||
        !set_option(self->socket, ZMQ_TCP_KEEPALIVE, 1) ||
        zmq_setsockopt(self->socket, ZMQ_MAXMSGSIZE, &(int64_t){MAX_INCOMING_BYTES}, 8) != 0)
        return fail_zmq(self, error);
    result = secure(self, settings, error);
    return result < 0 ? result : bind_socket(self, error);
}

int dcs_publisher_create(dcs_sink **sink, const dcs_publisher_settings *settings, dcs_error *error)
{
    *sink = NULL;
    publisher *self = calloc(1, sizeof *self);
    if (!self)
        return dcs_fail(error, -ENOMEM, "out of memory");
    self->sink = (dcs_sink){.write = write_record, .close = close_publisher};
    self->cancelled = settings->cancelled;
    int result = open_socket(self, settings, error);
    self->lossless = settings->lossless && result == 0;
    if (result < 0)
        close_publisher(&self->sink, error);
    else
        *sink = &self->sink;
    return result;
}

const char *dcs_publisher_endpoint(const dcs_sink *sink)
{
    return ((const publisher *)sink)->endpoint;
}
