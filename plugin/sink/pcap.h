/* Broadcast blocks as a capture file that Wireshark opens with no set-up. */
#ifndef DCS_PLUGIN_SINK_PCAP_H
#define DCS_PLUGIN_SINK_PCAP_H

#include "plugin/sink/sink.h"

/* `path`, which may be a pipe, must outlive the sink. Unless `overwrite`, a file that has contents
 * gives -EEXIST. Each block is written at once. dcs_text_sink_set_cancel applies. */
int dcs_pcap_sink_create(dcs_sink **sink, const char *path, bool overwrite, dcs_error *error);

#endif
