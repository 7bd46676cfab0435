/* Each packet is an "exported PDU" that names its own dissector, mac-lte-framed. The other ways to
 * carry LTE's MAC, a user link type or UDP, need Wireshark's preferences changed first. */
#include "plugin/sink/pcap.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "plugin/sink/text/lines.h"

enum {
    LINK_UPPER_PDU = 252,
    SNAP_LENGTH = 4096,
    TAG_DISSECTOR = 12,
    TAG_PROTOCOL_COLUMN = 33,
    TAG_END = 0
};
enum { RADIO_FDD = 1, RADIO_TDD = 2, DOWNLINK = 1, NO_RNTI = 0, RA_RNTI = 2, SI_RNTI = 4 };
enum { TAG_PAYLOAD = 1, TAG_RNTI = 2, TAG_FRAME = 4 };
enum { PACKET_HEADER_BYTES = 16, MAX_FRAMING_BYTES = 96 };

/* The magic number, version 2.4, two fields that are no longer used, and the two constants. */
static const uint8_t file_header[24] = {
    0xa1, 0xb2, 0xc3, 0xd4, 0, 2, 0, 4, [18] = SNAP_LENGTH >> 8, [23] = LINK_UPPER_PDU};

/* A capture file may be in either byte order, and the tags have to be in this one. */
static void put(dcs_lines *out, uint32_t value, int n_bytes)
{
    while (n_bytes-- > 0)
        out->text[out->used++] = (char)(value >> (8 * n_bytes));
}

static void put_bytes(dcs_lines *out, const void *bytes, size_t count)
{
    memcpy(out->text + out->used, bytes, count);
    out->used += count;
}

/* MAC's own framing has no field for a cell. */
static void put_cell_name(dcs_lines *out, const dcs_record *record)
{
    char name[32] = "";
    int length = record->offset_khz ? snprintf(name, sizeof name, "PCI %d at %+d kHz", record->pci,
                                               record->offset_khz)
                                    : snprintf(name, sizeof name, "PCI %d", record->pci);
    const size_t size = ((size_t)length + 3) / 4 * 4;
    put(out, TAG_PROTOCOL_COLUMN, 2);
    put(out, size, 2);
    put_bytes(out, name, size);
}

static void put_packet(dcs_lines *out, const dcs_record *record)
{
    const dcs_block_record *block = &record->block;
    static const char dissector[16] = "mac-lte-framed";
    put(out, TAG_DISSECTOR, 2);
    put(out, sizeof dissector, 2);
    put_bytes(out, dissector, sizeof dissector);
    put_cell_name(out, record);
    put(out, TAG_END, 4);

    put(out, block->duplex == DCS_TDD ? RADIO_TDD : RADIO_FDD, 1);
    put(out, DOWNLINK, 1);
    if (block->kind == DCS_BLOCK_MIB) {
        put(out, NO_RNTI, 1);
    } else {
        put(out, block->kind == DCS_BLOCK_SI ? SI_RNTI : RA_RNTI, 1);
        put(out, TAG_RNTI, 1);
        put(out, (uint32_t)block->rnti, 2);
    }
    if (block->sfn != DCS_UNKNOWN) {
        put(out, TAG_FRAME, 1);
        put(out, (uint32_t)(16 * block->sfn + block->subframe), 2);
    }
    put(out, TAG_PAYLOAD, 1);
    put_bytes(out, block->bytes, block->n_bytes);
}

static int write_block(dcs_sink *sink, const dcs_record *record, dcs_error *error)
{
    if (record->type != DCS_RECORD_BLOCK)
        return 0;
    if (record->block.n_bytes > SNAP_LENGTH - MAX_FRAMING_BYTES)
        return dcs_fail(error, -EINVAL, "a block is too long for a capture file");

    dcs_lines *out = (dcs_lines *)sink;
    out->used = PACKET_HEADER_BYTES;
    put_packet(out, record);
    size_t total = out->used;
    double seconds = isnan(record->utc) ? record->time : record->utc;
    int64_t microseconds = llround(1e6 * fmin(fmax(seconds, 0), UINT32_MAX));
    out->used = 0;
    put(out, (uint32_t)(microseconds / 1000000), 4);
    put(out, (uint32_t)(microseconds % 1000000), 4);
    put(out, total - PACKET_HEADER_BYTES, 4); /* as captured, and as sent */
    put(out, total - PACKET_HEADER_BYTES, 4);
    out->used = total;
    return dcs_lines_flush(sink, error);
}

static int close_file(dcs_sink *sink, dcs_error *error)
{
    int fd = ((dcs_lines *)sink)->fd;
    const char *path = ((dcs_lines *)sink)->name;
    int result = dcs_lines_close(sink, error);
    if (close(fd) != 0 && result == 0)
        return dcs_fail_system(error, errno, "write to", path);
    return result;
}

static int write_file_header(dcs_lines *out, dcs_error *error)
{
    put_bytes(out, file_header, sizeof file_header);
    return dcs_lines_flush(&out->sink, error);
}

/* A run that failed before its first block leaves a bare header, which the next may replace. */
static bool has_contents(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0)
        return false;
    uint8_t start[sizeof file_header + 1];
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return true;
    bool bare = read(fd, start, sizeof start) == sizeof file_header &&
                memcmp(start, file_header, sizeof file_header) == 0;
    close(fd);
    return !bare;
}

int dcs_pcap_sink_create(dcs_sink **sink, const char *path, bool overwrite, dcs_error *error)
{
    *sink = NULL;
    if (!overwrite && has_contents(path))
        return dcs_fail(error, -EEXIST, "%s already exists; --force replaces it", path);
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (fd < 0)
        return dcs_fail_system(error, errno, "create", path);

    dcs_lines *out = dcs_lines_create(sizeof *out, fd, path, error);
    int result = out ? write_file_header(out, error) : -ENOMEM;
    if (result < 0) {
        close(fd);
        free(out);
        return result;
    }
    out->sink.write = write_block;
    out->sink.close = close_file;
    *sink = &out->sink;
    return 0;
}
