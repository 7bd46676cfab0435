#include "plugin/sink/zmq/gate.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zmq.h>

#include "plugin/sink/keys.h"
#include "plugin/values.h"

enum { KEY_BYTES = 32, MAX_KEYS = 1024 };

struct dcs_gate {
    void *socket;
    pthread_t thread;
    int n_keys;
    uint8_t keys[MAX_KEYS][KEY_BYTES];
};

static int allow_file(dcs_gate *gate, const char *path, dcs_error *error)
{
    if (gate->n_keys == MAX_KEYS)
        return dcs_fail(error, -EINVAL, "at most %d subscribers' keys can be allowed", MAX_KEYS);
    dcs_keys keys;
    int result = dcs_keys_load(&keys, path, false, error);
    if (result == 0)
        zmq_z85_decode(gate->keys[gate->n_keys++], keys.public_key);
    return result;
}

static int allow(dcs_gate *gate, const char *path, dcs_error *error)
{
    DIR *folder = opendir(path);
    if (!folder)
        return allow_file(gate, path, error);
    int result = 0;
    for (struct dirent *entry; result == 0 && (entry = readdir(folder));) {
        char file[PATH_MAX];
        if (dcs_has_ending(entry->d_name, ".key") &&
            snprintf(file, sizeof file, "%s/%s", path, entry->d_name) < PATH_MAX)
            result = allow_file(gate, file, error);
    }
    closedir(folder);
    if (result == 0 && gate->n_keys == 0)
        return dcs_fail(error, -EINVAL, "%s holds no .key file, so nobody could subscribe", path);
    return result;
}

static bool is_allowed(const dcs_gate *gate, const void *key)
{
    for (int i = 0; i < gate->n_keys; i++)
        if (memcmp(gate->keys[i], key, KEY_BYTES) == 0)
            return true;
    return false;
}

/* A request's frames: version, id, domain, address, identity, mechanism, key. */
static bool answer(const dcs_gate *gate)
{
    enum { ID_FRAME = 1, KEY_FRAME = 6 };
    char id[256];
    size_t id_size = 0;
    bool allowed = false;
    for (int frame = 0, more = 1; more; frame++) {
        char other[KEY_BYTES];
        int size = frame == ID_FRAME ? zmq_recv(gate->socket, id, sizeof id, 0)
                                     : zmq_recv(gate->socket, other, sizeof other, 0);
        if (size < 0 || zmq_getsockopt(gate->socket, ZMQ_RCVMORE, &more, &(size_t){sizeof more}))
            return errno == EINTR;
        if (frame == ID_FRAME)
            id_size = (size_t)size < sizeof id ? (size_t)size : sizeof id;
        if (frame == KEY_FRAME)
            allowed = size == KEY_BYTES && is_allowed(gate, other);
    }
    zmq_send(gate->socket, "1.0", 3, ZMQ_SNDMORE);
    zmq_send(gate->socket, id, id_size, ZMQ_SNDMORE);
    zmq_send(gate->socket, allowed ? "200" : "400", 3, ZMQ_SNDMORE);
    zmq_send(gate->socket, "", 0, ZMQ_SNDMORE); /* status text */
    zmq_send(gate->socket, "", 0, ZMQ_SNDMORE); /* user */
    zmq_send(gate->socket, "", 0, 0);           /* metadata */
    return true;
}

static void *serve(void *argument)
{
    dcs_gate *gate = argument;
    while (answer(gate))
        continue;
    zmq_close(gate->socket);
    return NULL;
}

static int start(dcs_gate *gate, void *context, dcs_error *error)
{
    gate->socket = zmq_socket(context, ZMQ_REP);
    if (gate->socket && zmq_setsockopt(gate->socket, ZMQ_LINGER, &(int){0}, sizeof(int)) == 0 &&
        zmq_bind(gate->socket, "inproc://zeromq.zap.01") == 0 &&
        pthread_create(&gate->thread, NULL, serve, gate) == 0)
        return 0;
    if (gate->socket)
        zmq_close(gate->socket);
    return dcs_fail(error, -EIO, "cannot start checking subscribers' keys");
}

int dcs_gate_create(dcs_gate **gate, void *context, const char *path, dcs_error *error)
{
    *gate = calloc(1, sizeof **gate);
    if (!*gate)
        return dcs_fail(error, -ENOMEM, "out of memory");
    int result = allow(*gate, path, error);
    if (result == 0)
        result = start(*gate, context, error);
    if (result < 0) {
        free(*gate);
        *gate = NULL;
    }
    return result;
}

void dcs_gate_destroy(dcs_gate *gate)
{
    if (gate)
        pthread_join(gate->thread, NULL);
    free(gate);
}
