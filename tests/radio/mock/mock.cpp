#include "tests/radio/mock/mock.h"

#include <SoapySDR/Time.hpp>
#include <algorithm>
#include <cstring>

size_t Mock::getNumChannels(int) const
{
    return 1;
}

Text Mock::getAntenna(int, size_t) const
{
    return antenna;
}

void Mock::setAntenna(int, size_t, const Text &name)
{
    world().log("antenna", antenna = name);
}

void Mock::setBandwidth(int, size_t, double hz)
{
    world().log("bandwidth", hz);
}

double Mock::getFrequency(int, size_t) const
{
    return radio.frequency;
}

void Mock::setFrequency(int dir, size_t, double hz, const Kwargs &)
{
    if (dir == SOAPY_SDR_RX)
        radio.setFrequency(hz);
    else
        world().log("tx_frequency", hz);
}

double Mock::getSampleRate(int, size_t) const
{
    return radio.rate;
}

void Mock::setSampleRate(int, size_t, double hz)
{
    radio.setRate(hz);
}

Stream *Mock::setupStream(int, const Text &asked, const std::vector<size_t> &list,
                          const Kwargs &args)
{
    world().log("stream", asked + " " + SoapySDR::KwargsToString(args));
    format = asked;
    channels = std::max<size_t>(list.size(), 1);
    return reinterpret_cast<Stream *>(this);
}

int Mock::activateStream(Stream *, int, long long, size_t)
{
    return radio.start() ? 0 : SOAPY_SDR_STREAM_ERROR;
}

int Mock::deactivateStream(Stream *, int, long long)
{
    radio.stop();
    return 0;
}

bool Mock::stamp(const Delivery &, long long &)
{
    return false;
}

int Mock::readStream(Stream *, void *const *buffers, size_t count, int &flags, long long &timeNs,
                     long timeoutUs)
{
    if (flags & SOAPY_SDR_HAS_TIME)
        world().log("dirty_flags", flags);
    Delivery delivery = radio.next(count, double(timeoutUs) * 1e-6);
    if (delivery.kind != Delivery::SAMPLES)
        return delivery.kind == Delivery::NOTHING    ? SOAPY_SDR_TIMEOUT
               : delivery.kind == Delivery::OVERFLOW ? SOAPY_SDR_OVERFLOW
                                                     : SOAPY_SDR_STREAM_ERROR;
    for (size_t channel = 0; channel < channels; channel++)
        deliver(delivery, channel, buffers[channel]);
    if (stamp(delivery, timeNs))
        flags = SOAPY_SDR_HAS_TIME;
    return int(delivery.count);
}

template <typename Value>
static void convert(const std::vector<int16_t> &values, void *buffer, double scale)
{
    std::transform(values.begin(), values.end(), static_cast<Value *>(buffer),
                   [scale](int16_t value) { return Value(value * scale); });
}

void Mock::deliver(const Delivery &delivery, size_t channel, void *buffer)
{
    if (format == "CS16" && cs16Scale == 1)
        return radio.render(delivery, channel, static_cast<int16_t *>(buffer));
    values.resize(2 * delivery.count);
    radio.render(delivery, channel, values.data());
    if (format == "CS8")
        convert<int8_t>(values, buffer, 1.0 / 256);
    else if (format == "CS16")
        convert<int16_t>(values, buffer, cs16Scale);
    else if (format == "CS32")
        convert<int32_t>(values, buffer, 65536);
    else if (format == "CF32")
        convert<float>(values, buffer, 1.0 / 32768);
    else if (format == "CF64")
        convert<double>(values, buffer, 1.0 / 32768);
    for (size_t i = 0; format == "CS12" && i < delivery.count; i++) {
        unsigned re = uint16_t(values[2 * i]), im = uint16_t(values[2 * i + 1]);
        uint8_t bytes[] = {uint8_t(re >> 4), uint8_t((im & 0xf0) | re >> 12), uint8_t(im >> 8)};
        std::memcpy(static_cast<uint8_t *>(buffer) + 3 * i, bytes, 3);
    }
}

KwargsList findMock(const Kwargs &args, const Kwargs &found)
{
    Text driver = args.count("driver") ? args.at("driver") : "none";
    return FrontEnd::find(driver, SoapySDR::KwargsToString(args)) ? KwargsList{found}
                                                                  : KwargsList{};
}

void openMock(const Kwargs &args)
{
    if (!FrontEnd::open(args.at("driver"), SoapySDR::KwargsToString(args)))
        throw std::runtime_error("No devices found");
}

RangeList only(std::initializer_list<double> megahertz)
{
    RangeList list;
    for (double value : megahertz)
        list.emplace_back(value * 1e6, value * 1e6);
    return list;
}

namespace
{

// Stands for the drivers that dciscope has never heard of: it takes any setting, offers every
// format, and its timestamps may be poor.
class Unknown : public Mock
{
  public:
    Texts listSensors() const override
    {
        return {"temperature"};
    }
    Text readSensor(const Text &) const override
    {
        return "41";
    }
    void writeSetting(const Text &key, const Text &value) override
    {
        world().log("setting", key + "=" + value);
    }
    double getGain(int, size_t) const override
    {
        return radio.gain;
    }
    void setGain(int, size_t, double db) override
    {
        radio.setGain(db);
    }
    Texts getStreamFormats(int, size_t) const override
    {
        return {"CS8", "CS12", "CS16", "CS32", "CF32", "CF64"};
    }

  private:
    bool stamp(const Delivery &delivery, long long &timeNs) override
    {
        if (stamps != "stale" || reads++ % 3 == 0)
            last = SoapySDR::ticksToTimeNs(delivery.ticks, radio.rate) +
                   (stamps == "host" ? long(random() % 200000) : 0);
        timeNs = last;
        return true;
    }

    const Text stamps = world().text("stamps");
    std::minstd_rand random;
    size_t reads = 0;
    long long last = 0;
};

KwargsList findUnknown(const Kwargs &args)
{
    return findMock(args, {{"serial", "M"}, {"label", "Mock"}});
}

SoapySDR::Device *makeUnknown(const Kwargs &args)
{
    openMock(args);
    return new Unknown;
}

// Only a search that names no driver comes here, and every test checks that none did.
KwargsList findSoundCard(const Kwargs &)
{
    world().log("find", "driver=audio");
    return {{{"label", "Sound card"}}};
}

const SoapySDR::Registry unknown("mock", findUnknown, makeUnknown, SOAPY_SDR_ABI_VERSION);
const SoapySDR::Registry audio("audio", findSoundCard, makeUnknown, SOAPY_SDR_ABI_VERSION);

} // namespace
