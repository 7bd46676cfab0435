#include "apps/dashboard/web/guard.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"
#define NAME_CHARACTERS DIGITS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-_"
#define IPV6_CHARACTERS DIGITS "abcdefABCDEF:."

bool dash_split_authority(const char *authority, char host[DASH_HOST_SIZE], int *port)
{
    bool bracketed = authority[0] == '[';
    const char *start = authority + bracketed;
    size_t length = strspn(start, bracketed ? IPV6_CHARACTERS : NAME_CHARACTERS);
    const char *rest = start + length;
    if (length == 0 || length >= DASH_HOST_SIZE || (bracketed && *rest != ']'))
        return false;
    memcpy(host, start, length);
    host[length] = '\0';

    rest += bracketed;
    *port = -1;
    if (*rest == '\0')
        return true;
    size_t digits = strspn(rest + 1, DIGITS);
    if (*rest != ':' || digits == 0 || digits > 5 || rest[1 + digits] != '\0')
        return false;
    *port = (int)strtol(rest + 1, NULL, 10);
    return *port <= UINT16_MAX;
}

bool dash_guard_allow(dash_guard *guard, const char *authority)
{
    int port;
    if (guard->n_names == sizeof guard->names / sizeof guard->names[0] ||
        !dash_split_authority(authority, guard->names[guard->n_names], &port))
        return false;
    guard->n_names++;
    return true;
}

bool dash_is_loopback(const char *name)
{
    struct in_addr address;
    if (inet_pton(AF_INET, name, &address) == 1)
        return ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET;
    return strcasecmp(name, "localhost") == 0 || strcmp(name, "::1") == 0;
}

/* Any port will do, as tunnels and containers change it. */
bool dash_guard_host_ok(const dash_guard *guard, const char *host, const char *local_address)
{
    char name[DASH_HOST_SIZE];
    int port;
    if (!host || !dash_split_authority(host, name, &port))
        return false;
    for (int i = 0; i < guard->n_names; i++)
        if (strcasecmp(name, guard->names[i]) == 0)
            return true;
    return dash_is_loopback(name) || strcasecmp(name, local_address) == 0;
}

bool dash_guard_origin_ok(const char *origin, const char *host)
{
    if (!origin)
        return true;
    if (strncmp(origin, "http://", 7) == 0)
        return strcasecmp(origin + 7, host) == 0;
    return strncmp(origin, "https://", 8) == 0 && strcasecmp(origin + 8, host) == 0;
}
