/* Prints each DCI that a receiver publishes.
 *
 *     cc subscriber.c -o subscriber $(pkg-config --cflags --libs libzmq jansson)
 *     ./subscriber [ENDPOINT [COUNT]]
 */
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zmq.h>

static long long number(const json_t *record, const char *name)
{
    return json_integer_value(json_object_get(record, name));
}

static void print_dci(const json_t *dci)
{
    const json_t *sizes = json_object_get(dci, "tbs");
    const char *link = json_string_value(json_object_get(dci, "link"));
    long long bits = 0;
    for (size_t i = 0; i < json_array_size(sizes); i++)
        bits += json_integer_value(json_array_get(sizes, i));
    printf("sfn %lld.%lld rnti %lld %.3s %lld bits\n", number(dci, "sfn"), number(dci, "subframe"),
           number(dci, "rnti"), link ? link : "?", bits);
    fflush(stdout);
}

/* A message is two frames, the topic and the record. NULL on failure. */
static json_t *receive(void *socket)
{
    zmq_msg_t frame;
    zmq_msg_init(&frame);
    int size;
    do
        size = zmq_msg_recv(&frame, socket, 0);
    while (size >= 0 && zmq_msg_more(&frame));
    json_t *record = size < 0 ? NULL : json_loadb(zmq_msg_data(&frame), (size_t)size, 0, NULL);
    zmq_msg_close(&frame);
    return record;
}

static int print_dcis(void *socket, long count)
{
    long long expected = -1;
    for (long i = 0; count < 0 || i < count; i++) {
        json_t *dci = receive(socket);
        if (!dci) {
            fputs("a message was not a dciscope record\n", stderr);
            return EXIT_FAILURE;
        }
        if (expected >= 0 && number(dci, "seq") > expected)
            fprintf(stderr, "lost %lld DCIs\n", number(dci, "seq") - expected);
        expected = number(dci, "seq") + 1;
        print_dci(dci);
        json_decref(dci);
    }
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    const char *endpoint = argc > 1 ? argv[1] : "tcp://127.0.0.1:5566";
    const char *topic = "dci."; /* "dci.212." would be one cell, "dci.212.6760." one user */
    void *context = zmq_ctx_new();
    void *socket = zmq_socket(context, ZMQ_SUB);
    int status = EXIT_FAILURE;
    if (zmq_setsockopt(socket, ZMQ_SUBSCRIBE, topic, strlen(topic)) ||
        zmq_connect(socket, endpoint))
        fprintf(stderr, "cannot connect to %s: %s\n", endpoint, zmq_strerror(zmq_errno()));
    else
        status = print_dcis(socket, argc > 2 ? strtol(argv[2], NULL, 10) : -1);
    zmq_close(socket);
    zmq_ctx_term(context);
    return status;
}
