// librtlsdr, with one stick that has an R820T.
#include <condition_variable>
#include <cstring>
#include <rtl-sdr.h>

#include "tests/radio/stand_ins/transfers.h"

struct rtlsdr_dev {
    FrontEnd radio;
    std::mutex lock;
    std::condition_variable changed;
    bool cancelled = false;
    rtlsdr_read_async_cb_t callback = nullptr;
    void *context = nullptr;
};

static const char SERIAL[] = "00000001";
static const size_t TRANSFER_BYTES = 262144;

uint32_t rtlsdr_get_device_count()
{
    return FrontEnd::find("rtlsdr");
}

const char *rtlsdr_get_device_name(uint32_t)
{
    return "Generic RTL2832U OEM";
}

int rtlsdr_get_device_usb_strings(uint32_t, char *manufact, char *product, char *serial)
{
    std::memcpy(manufact, "Realtek", sizeof "Realtek");
    std::memcpy(product, "RTL2838UHIDIR", sizeof "RTL2838UHIDIR");
    std::memcpy(serial, SERIAL, sizeof SERIAL);
    return 0;
}

int rtlsdr_get_index_by_serial(const char *serial)
{
    return std::strcmp(serial, SERIAL) == 0 ? 0 : -3;
}

int rtlsdr_open(rtlsdr_dev_t **dev, uint32_t)
{
    *dev = FrontEnd::open("rtlsdr") ? new rtlsdr_dev : nullptr;
    return *dev ? 0 : -1;
}

int rtlsdr_close(rtlsdr_dev_t *dev)
{
    delete dev;
    return 0;
}

rtlsdr_tuner rtlsdr_get_tuner_type(rtlsdr_dev_t *)
{
    return RTLSDR_TUNER_R820T;
}

// The ends of the tuner's range, in tenths of a dB.
int rtlsdr_get_tuner_gains(rtlsdr_dev_t *, int *gains)
{
    if (gains) {
        gains[0] = 0;
        gains[1] = 496;
    }
    return 2;
}

int rtlsdr_set_tuner_gain(rtlsdr_dev_t *dev, int gain)
{
    dev->radio.setGain(gain / 10.0);
    return 0;
}

int rtlsdr_get_tuner_gain(rtlsdr_dev_t *dev)
{
    return int(dev->radio.gain * 10);
}

int rtlsdr_set_tuner_gain_mode(rtlsdr_dev_t *, int manual)
{
    world().log("agc", !manual);
    return 0;
}

int rtlsdr_set_tuner_bandwidth(rtlsdr_dev_t *, uint32_t bw)
{
    world().log("bandwidth", bw);
    return 0;
}

int rtlsdr_set_center_freq(rtlsdr_dev_t *dev, uint32_t freq)
{
    dev->radio.setFrequency(freq);
    return 0;
}

uint32_t rtlsdr_get_center_freq(rtlsdr_dev_t *dev)
{
    return uint32_t(dev->radio.frequency);
}

int rtlsdr_set_freq_correction(rtlsdr_dev_t *, int ppm)
{
    world().log("ppm", ppm);
    return ppm ? 0 : -2;
}

int rtlsdr_get_freq_correction(rtlsdr_dev_t *)
{
    return 0;
}

int rtlsdr_set_sample_rate(rtlsdr_dev_t *dev, uint32_t rate)
{
    if (rate <= 225000 || rate > 3200000 || (rate > 300000 && rate <= 900000))
        return -EINVAL;
    dev->radio.setRate(rate);
    return 0;
}

uint32_t rtlsdr_get_sample_rate(rtlsdr_dev_t *dev)
{
    return uint32_t(dev->radio.rate);
}

static void deliver(rtlsdr_dev_t *dev, const std::vector<int16_t> &values)
{
    std::vector<unsigned char> bytes(values.size());
    for (size_t i = 0; i < bytes.size(); i++)
        bytes[i] = (unsigned char)((values[i] + 32768) >> 8);
    std::unique_lock<std::mutex> guard(dev->lock);
    dev->changed.wait(guard, [dev] { return dev->callback; });
    guard.unlock();
    dev->callback(bytes.data(), uint32_t(bytes.size()), dev->context);
}

// The module calls this just before it starts the thread that calls rtlsdr_read_async.
int rtlsdr_reset_buffer(rtlsdr_dev_t *dev)
{
    dev->cancelled = false;
    dev->callback = nullptr;
    dev->radio.start();
    startTransfers({&dev->radio, __builtin_return_address(0), TRANSFER_BYTES / 2, 15, false,
                    [dev](std::vector<int16_t> &values) { deliver(dev, values); }});
    return 0;
}

int rtlsdr_read_async(rtlsdr_dev_t *dev, rtlsdr_read_async_cb_t cb, void *ctx, uint32_t, uint32_t)
{
    std::unique_lock<std::mutex> guard(dev->lock);
    dev->callback = cb;
    dev->context = ctx;
    dev->changed.notify_all();
    dev->changed.wait(guard, [dev] { return dev->cancelled; });
    return 0;
}

int rtlsdr_cancel_async(rtlsdr_dev_t *dev)
{
    stopTransfers();
    dev->radio.stop();
    std::lock_guard<std::mutex> guard(dev->lock);
    dev->cancelled = true;
    dev->changed.notify_all();
    return 0;
}
