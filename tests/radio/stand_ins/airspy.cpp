// libairspy, with one Airspy R2.
#include <libairspy/airspy.h>

#include "tests/radio/stand_ins/transfers.h"

struct airspy_device {
    FrontEnd radio;
    airspy_sample_type type = AIRSPY_SAMPLE_FLOAT32_IQ;
    int lna = 0, mixer = 0, vga = 0;
    bool streaming = false;
};

static const size_t TRANSFER_SAMPLES = 65536;
static const uint32_t RATES[] = {10000000, 2500000};
static const double STEP_DB = 2; // this stand-in's own

int airspy_list_devices(uint64_t *serials, int)
{
    serials[0] = 0xa1;
    return FrontEnd::find("airspy");
}

int airspy_open(airspy_device **device)
{
    *device = FrontEnd::open("airspy") ? new airspy_device : nullptr;
    return *device ? AIRSPY_SUCCESS : AIRSPY_ERROR_NOT_FOUND;
}

int airspy_open_sn(airspy_device **device, uint64_t)
{
    return airspy_open(device);
}

int airspy_close(airspy_device *device)
{
    airspy_stop_rx(device);
    delete device;
    return AIRSPY_SUCCESS;
}

int airspy_get_samplerates(airspy_device *, uint32_t *buffer, const uint32_t len)
{
    if (len)
        std::copy(RATES, RATES + 2, buffer);
    else
        *buffer = 2;
    return AIRSPY_SUCCESS;
}

int airspy_set_samplerate(airspy_device *device, uint32_t samplerate)
{
    if (samplerate != RATES[0] && samplerate != RATES[1])
        return AIRSPY_ERROR_INVALID_PARAM;
    device->radio.setRate(samplerate);
    return AIRSPY_SUCCESS;
}

int airspy_set_sample_type(airspy_device *device, airspy_sample_type sample_type)
{
    device->type = sample_type;
    return AIRSPY_SUCCESS;
}

int airspy_set_freq(airspy_device *device, const uint32_t freq_hz)
{
    device->radio.setFrequency(freq_hz);
    return AIRSPY_SUCCESS;
}

static int setStage(airspy_device *device, int &stage, const char *name, int value)
{
    world().log(name, stage = value);
    device->radio.setGain(STEP_DB * (device->lna + device->mixer + device->vga));
    return AIRSPY_SUCCESS;
}

int airspy_set_lna_gain(airspy_device *device, uint8_t value)
{
    return setStage(device, device->lna, "LNA", value);
}

int airspy_set_mixer_gain(airspy_device *device, uint8_t value)
{
    return setStage(device, device->mixer, "MIX", value);
}

int airspy_set_vga_gain(airspy_device *device, uint8_t value)
{
    return setStage(device, device->vga, "VGA", value);
}

int airspy_set_lna_agc(airspy_device *, uint8_t value)
{
    world().log("agc", int(value));
    return AIRSPY_SUCCESS;
}

int airspy_set_mixer_agc(airspy_device *device, uint8_t value)
{
    return airspy_set_lna_agc(device, value);
}

int airspy_start_rx(airspy_device *device, airspy_sample_block_cb_fn callback, void *rx_ctx)
{
    device->streaming = device->radio.start();
    if (!device->streaming)
        return AIRSPY_ERROR_LIBUSB;
    auto deliver = [=](std::vector<int16_t> &values) {
        std::vector<float> floats;
        airspy_transfer transfer = {device,           rx_ctx, values.data(),
                                    TRANSFER_SAMPLES, 0,      device->type};
        if (device->type == AIRSPY_SAMPLE_FLOAT32_IQ) {
            for (int16_t value : values)
                floats.push_back(float(value) / 32768);
            transfer.samples = floats.data();
        }
        callback(&transfer);
    };
    startTransfers({&device->radio, reinterpret_cast<const void *>(callback), TRANSFER_SAMPLES, 8,
                    false, deliver});
    return AIRSPY_SUCCESS;
}

int airspy_stop_rx(airspy_device *device)
{
    if (device->streaming)
        stopTransfers();
    device->radio.stop();
    device->streaming = false;
    return AIRSPY_SUCCESS;
}

int airspy_is_streaming(airspy_device *device)
{
    return device->streaming;
}
