/* The files of page/, which embed.cmake compiles into the program. */
#ifndef DCS_APPS_DASHBOARD_WEB_ASSETS_H
#define DCS_APPS_DASHBOARD_WEB_ASSETS_H

#include <stddef.h>

typedef struct {
    const char *path; /* "/main.js"; NULL ends the list */
    const char *type;
    const unsigned char *bytes;
    size_t size;
} dash_asset;

extern const dash_asset dash_assets[];

#endif
