/* Each container's signature and reader. A reader fills in the layout, and may put a filter on the
 * input. It is called once its signature has been seen. */
#ifndef DCS_PLUGIN_FILE_FORMATS_READERS_H
#define DCS_PLUGIN_FILE_FORMATS_READERS_H

#include "plugin/file/formats/layout.h"

#define DCS_MAX_METADATA_MIB 16

typedef struct {
    unsigned char bytes[264]; /* zeros past the end */
    size_t count;
    const char *name;
} dcs_file_start;

bool dcs_starts_with(const dcs_file_start *start, const char *signature);

bool dcs_is_wav(const dcs_file_start *start);
int dcs_layout_from_wav(dcs_layout *layout, dcs_bytes *input, dcs_error *error);

/* A sound file has two tracks for each antenna. */
int dcs_layout_from_tracks(dcs_layout *layout, const dcs_bytes *input, unsigned tracks,
                           dcs_error *error);

bool dcs_is_sound(const dcs_file_start *start);
int dcs_layout_from_sound(dcs_layout *layout, dcs_bytes *input, dcs_error *error);

bool dcs_is_sdriq(const dcs_file_start *start);
int dcs_layout_from_sdriq(dcs_layout *layout, dcs_bytes *input, dcs_error *error);

bool dcs_is_npy(const dcs_file_start *start);
int dcs_layout_from_npy(dcs_layout *layout, dcs_bytes *input, dcs_error *error);

/* The number in a whole .npy file that holds just one. */
bool dcs_npy_scalar(const unsigned char *bytes, size_t count, double *value);

bool dcs_is_mat(const dcs_file_start *start);
int dcs_layout_from_mat(dcs_layout *layout, dcs_bytes *input, const char *variable,
                        dcs_error *error);

bool dcs_is_text(const dcs_file_start *start);
int dcs_layout_from_text(dcs_layout *layout, dcs_bytes *input, dcs_error *error);

/* Makes the input the member that holds the samples, and stores its name. The layout is `described`
 * if the archive has metadata. */
bool dcs_is_archive(const dcs_file_start *start);
int dcs_layout_from_archive(dcs_layout *layout, dcs_bytes *input, const char *variable,
                            char name[NAME_MAX + 1], dcs_error *error);

/* Fails, with how to convert it, if this is a kind of file that is known but not read. */
int dcs_refuse_foreign(const dcs_file_start *start, const dcs_bytes *input, dcs_error *error);

/* Metadata, from the file called `name`. `dataset` gets the name of the samples' file if the
 * metadata gives one, else "". */
int dcs_layout_from_sigmf(dcs_layout *layout, const char *name, const char *bytes, size_t count,
                          char dataset[NAME_MAX + 1], dcs_error *error);

/* Likewise, and leaves the layout alone if this is some other XML. */
int dcs_layout_from_iq_tar(dcs_layout *layout, const char *name, const char *bytes, size_t count,
                           char dataset[NAME_MAX + 1], dcs_error *error);

#endif
