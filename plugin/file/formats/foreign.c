/* Kinds of file that are recognised only to say how to convert them. */
#include <errno.h>

#include "plugin/file/formats/readers.h"

#define IN_PYTHON "convert it in Python: "

static const struct {
    const char *signature;
    const char *kind;
    const char *advice;
} kinds[] = {
    {"TDSm", "a National Instruments TDMS file",
     IN_PYTHON "numpy.save('iq.npy', nptdms.TdmsFile.read(FILE)[GROUP][CHANNEL][:])"},
    {"\x89HDF\r\n\x1a\n", "an HDF5 file",
     "find its dataset with h5ls -r, and " IN_PYTHON
     "numpy.save('iq.npy', h5py.File(FILE)[DATASET])"},
    {"IT++", "an IT++ file",
     "convert it in Octave or MATLAB with IT++'s itload.m: itload(FILE); save('-v7', 'iq.mat')"},
    {"Octave-1-", "in Octave's own binary format", "load it there, and save('-v7', 'iq.mat')"},
    {"{TYPE:", "a Rohde & Schwarz .wv waveform",
     "export it as .iq.tar, or keep only the cs16 samples after the # of its WAVEFORM tag"},
    {"\x80\x04\x95", "a Python pickle", IN_PYTHON "numpy.save('iq.npy', samples)"},
    {"\x80\x05\x95", "a Python pickle", IN_PYTHON "numpy.save('iq.npy', samples)"},
    {"Rar!\x1a\x07", "a RAR archive", "unpack it first"},
    {"\xd0\xcf\x11\xe0\xa1\xb1", "a spreadsheet or a document", "save it as CSV"},
    {"version https://git-lfs", "a Git LFS pointer", "get the recording itself with git lfs pull"},
    {"<!DOCTYPE html", "a web page", "download the recording itself"},
    {"<!doctype html", "a web page", "download the recording itself"},
};

int dcs_refuse_foreign(const dcs_file_start *start, const dcs_bytes *input, dcs_error *error)
{
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        /* Raw samples start with three given bytes now and then. A pickle's frame is short. */
        bool by_chance =
            kinds[i].signature[0] == '\x80' && dcs_bytes_integer(start->bytes + 8, 3, false);
        if (dcs_starts_with(start, kinds[i].signature) && !by_chance)
            return dcs_fail(error, -EINVAL, "%s is %s, which dciscope does not read; %s",
                            input->name, kinds[i].kind, kinds[i].advice);
    }
    return 0;
}
