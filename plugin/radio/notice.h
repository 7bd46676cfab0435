/* How the radio code, which does not print, tells the user what is happening. */
#ifndef DCS_PLUGIN_RADIO_NOTICE_H
#define DCS_PLUGIN_RADIO_NOTICE_H

typedef struct {
    void (*say)(void *context, const char *text); /* may be NULL; called from any thread */
    void *context;
} dcs_listener;

__attribute__((format(printf, 2, 3))) void dcs_notice(const dcs_listener *listener,
                                                      const char *format, ...);

#endif
