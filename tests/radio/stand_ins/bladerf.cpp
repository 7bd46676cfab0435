// libbladeRF, with one bladeRF 2.0. Matching and parsing are left to the real library.
#include <cstring>
#include <libbladeRF.h>

#include "tests/radio/world/front_end.h"

struct bladerf {
    FrontEnd radio;
    size_t channels = 1;
    bladerf_bandwidth bandwidth = 18000000;
    bladerf_gain_mode mode = BLADERF_GAIN_DEFAULT;
    std::vector<int16_t> values;
};

static const char SERIAL[] = "b1ade000000000000000000000000001";
static const bladerf_range RATES = {520834, 61440000, 1, 1};
static const bladerf_range FILTERS = {200000, 56000000, 1, 1};
static const bladerf_range TUNING = {70000000, 6000000000, 2, 1};
static const bladerf_range GAINS = {-16, 60, 1, 1};

int bladerf_get_device_list(bladerf_devinfo **devices)
{
    *devices = new bladerf_devinfo();
    (*devices)->backend = BLADERF_BACKEND_LIBUSB;
    std::memcpy((*devices)->serial, SERIAL, sizeof SERIAL);
    return FrontEnd::find("bladerf") ? 1 : BLADERF_ERR_NODEV;
}

void bladerf_free_device_list(bladerf_devinfo *devices)
{
    delete devices;
}

int bladerf_open_with_devinfo(bladerf **device, bladerf_devinfo *)
{
    *device = FrontEnd::open("bladerf") ? new bladerf : nullptr;
    return *device ? 0 : BLADERF_ERR_NODEV;
}

void bladerf_close(bladerf *device)
{
    delete device;
}

const char *bladerf_get_board_name(bladerf *)
{
    return "bladerf2";
}

int bladerf_get_serial_struct(bladerf *, bladerf_serial *serial)
{
    std::memcpy(serial->serial, SERIAL, sizeof SERIAL);
    return 0;
}

int bladerf_get_fpga_size(bladerf *, bladerf_fpga_size *size)
{
    *size = BLADERF_FPGA_A4;
    return 0;
}

int bladerf_fw_version(bladerf *, struct bladerf_version *version)
{
    *version = {2, 3, 2, "2.3.2"};
    return 0;
}

int bladerf_fpga_version(bladerf *, struct bladerf_version *version)
{
    *version = {0, 14, 0, "0.14.0"};
    return 0;
}

size_t bladerf_get_channel_count(bladerf *, bladerf_direction)
{
    return 2;
}

int bladerf_get_loopback_modes(bladerf *, const bladerf_loopback_modes **)
{
    return 0;
}

int bladerf_get_gain_mode(bladerf *dev, bladerf_channel, bladerf_gain_mode *mode)
{
    *mode = dev->mode;
    return 0;
}

int bladerf_set_gain_mode(bladerf *dev, bladerf_channel, bladerf_gain_mode mode)
{
    world().log("agc", (dev->mode = mode) != BLADERF_GAIN_MGC);
    return 0;
}

int bladerf_get_gain_stages(bladerf *, bladerf_channel, const char **stages, size_t)
{
    stages[0] = "full";
    return 1;
}

int bladerf_get_gain_range(bladerf *, bladerf_channel, const bladerf_range **range)
{
    *range = &GAINS;
    return 0;
}

int bladerf_set_gain(bladerf *dev, bladerf_channel, bladerf_gain gain)
{
    dev->radio.setGain(gain);
    return 0;
}

int bladerf_get_frequency_range(bladerf *, bladerf_channel, const bladerf_range **range)
{
    *range = &TUNING;
    return 0;
}

int bladerf_set_frequency(bladerf *dev, bladerf_channel, bladerf_frequency frequency)
{
    dev->radio.setFrequency(double(frequency));
    return 0;
}

int bladerf_get_frequency(bladerf *dev, bladerf_channel, bladerf_frequency *frequency)
{
    *frequency = bladerf_frequency(dev->radio.frequency);
    return 0;
}

int bladerf_get_sample_rate_range(bladerf *, bladerf_channel, const bladerf_range **range)
{
    *range = &RATES;
    return 0;
}

int bladerf_set_rational_sample_rate(bladerf *dev, bladerf_channel, bladerf_rational_rate *rate,
                                     bladerf_rational_rate *)
{
    dev->radio.setRate(double(rate->integer));
    return 0;
}

int bladerf_get_rational_sample_rate(bladerf *dev, bladerf_channel, bladerf_rational_rate *rate)
{
    *rate = {uint64_t(dev->radio.rate), 0, 1};
    return 0;
}

int bladerf_get_bandwidth_range(bladerf *, bladerf_channel, const bladerf_range **range)
{
    *range = &FILTERS;
    return 0;
}

int bladerf_set_lpf_mode(bladerf *, bladerf_channel, bladerf_lpf_mode)
{
    return BLADERF_ERR_UNSUPPORTED;
}

int bladerf_set_bandwidth(bladerf *dev, bladerf_channel, bladerf_bandwidth bandwidth,
                          bladerf_bandwidth *)
{
    world().log("bandwidth", dev->bandwidth = bandwidth);
    return 0;
}

int bladerf_get_bandwidth(bladerf *dev, bladerf_channel, bladerf_bandwidth *bandwidth)
{
    *bandwidth = dev->bandwidth;
    return 0;
}

int bladerf_get_timestamp(bladerf *dev, bladerf_direction, bladerf_timestamp *timestamp)
{
    *timestamp = dev->radio.ticks();
    return 0;
}

int bladerf_config_gpio_read(bladerf *, uint32_t *val)
{
    *val = 0;
    return 0;
}

int bladerf_config_gpio_write(bladerf *, uint32_t)
{
    return 0;
}

int bladerf_sync_config(bladerf *dev, bladerf_channel_layout layout, bladerf_format,
                        unsigned num_buffers, unsigned buffer_size, unsigned, unsigned)
{
    world().log("buffered", num_buffers * buffer_size);
    dev->channels = layout == BLADERF_RX_X2 ? 2 : 1;
    return 0;
}

int bladerf_enable_module(bladerf *dev, bladerf_channel ch, bool enable)
{
    if (!enable)
        dev->radio.stop();
    return !enable || ch != BLADERF_CHANNEL_RX(0) || dev->radio.start() ? 0 : BLADERF_ERR_IO;
}

// The samples have 12 bits, and two channels take turns.
int bladerf_sync_rx(bladerf *dev, void *samples, unsigned num_samples, bladerf_metadata *metadata,
                    unsigned timeout_ms)
{
    Delivery delivery = dev->radio.next(num_samples / dev->channels, timeout_ms * 1e-3);
    // A loss that falls between two reads shows only in the timestamp.
    if (delivery.kind == Delivery::OVERFLOW)
        delivery = dev->radio.next(num_samples / dev->channels, timeout_ms * 1e-3);
    if (delivery.kind != Delivery::SAMPLES)
        return delivery.kind == Delivery::NOTHING ? BLADERF_ERR_TIMEOUT : BLADERF_ERR_NODEV;
    dev->values.resize(2 * delivery.count);
    for (size_t channel = 0; channel < dev->channels; channel++) {
        dev->radio.render(delivery, channel, dev->values.data());
        for (size_t i = 0; i < dev->values.size(); i++)
            static_cast<int16_t *>(samples)[(i / 2 * dev->channels + channel) * 2 + i % 2] =
                int16_t(dev->values[i] / 16);
    }
    metadata->timestamp = delivery.ticks;
    metadata->actual_count = unsigned(delivery.count * dev->channels);
    return 0;
}
