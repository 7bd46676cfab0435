#include "plugin/sink/keys.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zmq.h>

#include "plugin/encoding.h"

#define NO_CURVE "this ZeroMQ library was built without CURVE encryption"

int dcs_keys_generate(dcs_keys *keys, dcs_error *error)
{
    if (zmq_curve_keypair(keys->public_key, keys->secret_key) != 0)
        return dcs_fail(error, -ENOTSUP, NO_CURVE);
    return 0;
}

static int save(const dcs_keys *keys, const char *path, bool secret, dcs_error *error)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, secret ? 0600 : 0644);
    if (fd < 0 && errno == EEXIST)
        return dcs_fail(error, -EEXIST, "%s exists already; choose another name, or remove it",
                        path);
    if (fd < 0)
        return dcs_fail_system(error, errno, "create", path);
    bool written = dprintf(fd, "# ZeroMQ CURVE %s\n\nmetadata\ncurve\n    public-key = \"%s\"\n",
                           secret ? "secret key: keep this file to yourself" : "public key",
                           keys->public_key) > 0 &&
                   (!secret || dprintf(fd, "    secret-key = \"%s\"\n", keys->secret_key) > 0);
    if (close(fd) == 0 && written)
        return 0;
    int result = dcs_fail_system(error, errno, "write", path);
    unlink(path);
    return result;
}

int dcs_keys_save(const dcs_keys *keys, const char *name, dcs_error *error)
{
    char public_path[PATH_MAX];
    char secret_path[PATH_MAX];
    if (snprintf(secret_path, PATH_MAX, "%s.key_secret", name) >= PATH_MAX ||
        snprintf(public_path, PATH_MAX, "%s.key", name) >= PATH_MAX)
        return dcs_fail_system(error, ENAMETOOLONG, "create", "the key files");
    int result = save(keys, secret_path, true, error);
    if (result < 0)
        return result;
    result = save(keys, public_path, false, error);
    if (result < 0)
        unlink(secret_path);
    return result;
}

/* The value of the line `NAME = "KEY"`. Z85 has "#" and "=", but neither quotes nor spaces. */
static bool find_key(const char *text, const char *name, char key[DCS_KEY_LENGTH + 1])
{
    for (; *text; text += strcspn(text, "\r\n")) {
        text += strspn(text, " \t\r\n");
        if (strncmp(text, name, strlen(name)) != 0)
            continue;
        text += strlen(name);
        text += strspn(text, " \t");
        text += *text == '=';
        text += strspn(text, " \t\"'");
        size_t length = 0;
        while (text[length] > ' ' && text[length] <= '}' && !strchr("\"'", text[length]))
            length++;
        if (length != DCS_KEY_LENGTH)
            return false;
        uint8_t binary[32];
        snprintf(key, DCS_KEY_LENGTH + 1, "%.*s", DCS_KEY_LENGTH, text);
        return zmq_z85_decode(binary, key) != NULL;
    }
    return false;
}

int dcs_keys_load(dcs_keys *keys, const char *path, bool need_secret, dcs_error *error)
{
    *keys = (dcs_keys){{0}, {0}};
    FILE *file = fopen(path, "re");
    if (!file)
        return dcs_fail_system(error, errno, "open the key file", path);
    char bytes[16384];
    size_t count = fread(bytes, 1, sizeof bytes, file);
    int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (cause)
        return dcs_fail_system(error, cause, "read the key file", path);
    char *text = dcs_text_to_utf8(bytes, count);
    if (!text)
        return dcs_fail(error, -ENOMEM, "out of memory");
    bool has_public = find_key(text, "public-key", keys->public_key);
    if (!find_key(text, "secret-key", keys->secret_key))
        keys->secret_key[0] = '\0';
    free(text);
    if (!has_public)
        return dcs_fail(error, -EINVAL, "%s is not a CURVE key file; make one with dciscope keygen",
                        path);
    if (need_secret && !keys->secret_key[0])
        return dcs_fail(error, -EINVAL, "%s has no secret key; give the .key_secret file", path);
    return 0;
}

int dcs_keys_secure_subscriber(void *socket, const char *server_path, const char *own_path,
                               dcs_error *error)
{
    dcs_keys server;
    dcs_keys own;
    int result = dcs_keys_load(&server, server_path, false, error);
    if (result == 0)
        result =
            own_path ? dcs_keys_load(&own, own_path, true, error) : dcs_keys_generate(&own, error);
    if (result < 0)
        return result;
    if (zmq_setsockopt(socket, ZMQ_CURVE_SERVERKEY, server.public_key, DCS_KEY_LENGTH + 1) != 0 ||
        zmq_setsockopt(socket, ZMQ_CURVE_PUBLICKEY, own.public_key, DCS_KEY_LENGTH + 1) != 0 ||
        zmq_setsockopt(socket, ZMQ_CURVE_SECRETKEY, own.secret_key, DCS_KEY_LENGTH + 1) != 0)
        return dcs_fail(error, -ENOTSUP, NO_CURVE);
    return 0;
}
