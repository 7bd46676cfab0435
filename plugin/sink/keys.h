/* CURVE keys, in the certificate files that CZMQ and pyzmq read and write. */
#ifndef DCS_PLUGIN_SINK_KEYS_H
#define DCS_PLUGIN_SINK_KEYS_H

#include <stdbool.h>

#include "plugin/error.h"

#define DCS_KEY_LENGTH 40 /* in Z85 */

typedef struct {
    char public_key[DCS_KEY_LENGTH + 1];
    char secret_key[DCS_KEY_LENGTH + 1]; /* empty if the file has none */
} dcs_keys;

int dcs_keys_generate(dcs_keys *keys, dcs_error *error);

/* Writes NAME.key, to hand out, and NAME.key_secret, for its owner alone. Overwrites neither. */
int dcs_keys_save(const dcs_keys *keys, const char *name, dcs_error *error);

int dcs_keys_load(dcs_keys *keys, const char *path, bool need_secret, dcs_error *error);

/* Sets up a ZeroMQ socket, before it connects, for the publisher whose public key is in
 * `server_path`. `own_path` is the subscriber's secret key file, or NULL for a throwaway key. */
int dcs_keys_secure_subscriber(void *socket, const char *server_path, const char *own_path,
                               dcs_error *error);

#endif
