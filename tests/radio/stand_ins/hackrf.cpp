// libhackrf, with one HackRF One. The functions that only compute are left to the real library.
#include <cstdio>
#include <libhackrf/hackrf.h>

#include "tests/radio/stand_ins/transfers.h"

struct hackrf_device {
    FrontEnd radio;
    double amplifier = 0, lna = 0, vga = 0;
    bool streaming = false;
};

static const size_t TRANSFER_BYTES = 262144;

int hackrf_init()
{
    return HACKRF_SUCCESS;
}

int hackrf_exit()
{
    return HACKRF_SUCCESS;
}

hackrf_device_list_t *hackrf_device_list()
{
    auto *list = new hackrf_device_list_t();
    list->devicecount = FrontEnd::find("hackrf");
    return list;
}

void hackrf_device_list_free(hackrf_device_list_t *list)
{
    delete list;
}

int hackrf_device_list_open(hackrf_device_list_t *, int, hackrf_device **device)
{
    *device = new hackrf_device;
    return HACKRF_SUCCESS;
}

int hackrf_open_by_serial(const char *const, hackrf_device **device)
{
    *device = FrontEnd::open("hackrf") ? new hackrf_device : nullptr;
    return *device ? HACKRF_SUCCESS : HACKRF_ERROR_NOT_FOUND;
}

int hackrf_close(hackrf_device *device)
{
    if (device->streaming)
        stopTransfers();
    delete device;
    return HACKRF_SUCCESS;
}

int hackrf_board_id_read(hackrf_device *, uint8_t *value)
{
    *value = 2;
    return HACKRF_SUCCESS;
}

int hackrf_version_string_read(hackrf_device *, char *version, uint8_t length)
{
    std::snprintf(version, length, "2022.09.1");
    return HACKRF_SUCCESS;
}

int hackrf_board_partid_serialno_read(hackrf_device *, read_partid_serialno_t *read_partid_serialno)
{
    *read_partid_serialno = {{1, 2}, {0, 0, 0, 0x5e71a1}};
    return HACKRF_SUCCESS;
}

int hackrf_si5351c_read(hackrf_device *, uint16_t, uint16_t *value)
{
    *value = 0x51; // the internal clock
    return HACKRF_SUCCESS;
}

int hackrf_set_freq(hackrf_device *device, const uint64_t freq_hz)
{
    device->radio.setFrequency(double(freq_hz));
    return HACKRF_SUCCESS;
}

int hackrf_set_sample_rate(hackrf_device *device, const double freq_hz)
{
    device->radio.setRate(freq_hz);
    return HACKRF_SUCCESS;
}

int hackrf_set_baseband_filter_bandwidth(hackrf_device *, const uint32_t bandwidth_hz)
{
    world().log("bandwidth", bandwidth_hz);
    return HACKRF_SUCCESS;
}

static int setStage(hackrf_device *device, double &stage, const char *name, double db, double most)
{
    if (db > most)
        return HACKRF_ERROR_INVALID_PARAM;
    world().log(name, stage = db);
    device->radio.setGain(device->amplifier + device->lna + device->vga);
    return HACKRF_SUCCESS;
}

int hackrf_set_amp_enable(hackrf_device *device, const uint8_t value)
{
    return setStage(device, device->amplifier, "AMP", value ? 14 : 0, 14);
}

int hackrf_set_lna_gain(hackrf_device *device, uint32_t value)
{
    return setStage(device, device->lna, "LNA", value & ~7U, 40);
}

int hackrf_set_vga_gain(hackrf_device *device, uint32_t value)
{
    return setStage(device, device->vga, "VGA", value & ~1U, 62);
}

int hackrf_start_rx(hackrf_device *device, hackrf_sample_block_cb_fn callback, void *rx_ctx)
{
    device->streaming = device->radio.start();
    if (!device->streaming)
        return HACKRF_ERROR_LIBUSB;
    auto deliver = [=](std::vector<int16_t> &values) {
        std::vector<uint8_t> bytes(values.size());
        for (size_t i = 0; i < bytes.size(); i++)
            bytes[i] = uint8_t(values[i] / 256);
        hackrf_transfer transfer = {device, bytes.data(), int(bytes.size()), int(bytes.size()),
                                    rx_ctx, nullptr};
        callback(&transfer);
    };
    startTransfers({&device->radio, reinterpret_cast<const void *>(callback), TRANSFER_BYTES / 2,
                    15, true, deliver});
    return HACKRF_SUCCESS;
}

int hackrf_stop_rx(hackrf_device *device)
{
    stopTransfers();
    device->radio.stop();
    device->streaming = false;
    return HACKRF_SUCCESS;
}

int hackrf_is_streaming(hackrf_device *device)
{
    return device->streaming ? HACKRF_TRUE : HACKRF_ERROR_STREAMING_STOPPED;
}
