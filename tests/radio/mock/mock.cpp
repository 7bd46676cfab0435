// A SoapySDR module that stands in for four drivers, with the habits that their sources show. It
// takes their names, so the tests hide every other module. world.h lists its settings.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <SoapySDR/Time.hpp>
#include <algorithm>
#include <atomic>
#include <cstring>
#include <mutex>

#include "tests/radio/mock/air.h"
#include "tests/radio/mock/models.h"
#include "tests/radio/mock/world.h"

namespace
{

using SoapySDR::Kwargs;
using SoapySDR::Range;
using SoapySDR::RangeList;
using SoapySDR::Stream;
using Text = std::string;
using Texts = std::vector<std::string>;

World &world()
{
    static World one;
    return one;
}

double now()
{
    timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return double(time.tv_sec) + double(time.tv_nsec) * 1e-9;
}

void pause(double seconds)
{
    timespec time = {0, long(std::min(seconds, 0.9) * 1e9)};
    if (seconds > 0)
        nanosleep(&time, nullptr);
}

class Mock : public SoapySDR::Device
{
  public:
    explicit Mock(const Model &which)
        : model(which), air(world().text("air"), world().number("air_rate"),
                            world().number("air_freq"), size_t(world().number("air_channels", 1))),
          antenna(model.antennas[0])
    {
    }
    Text getHardwareKey() const override
    {
        return model.hardware;
    }
    size_t getNumChannels(int) const override
    {
        return model.channels;
    }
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
    long long getHardwareTime(const Text &) const override
    {
        return stamp();
    }

    Texts listAntennas(int, size_t) const override
    {
        return model.antennas;
    }
    Text getAntenna(int, size_t) const override
    {
        return antenna;
    }
    void setAntenna(int, size_t, const Text &name) override
    {
        world().log("antenna", antenna = name);
    }
    RangeList getBandwidthRange(int, size_t) const override
    {
        return model.filters;
    }
    void setBandwidth(int, size_t, double hz) override
    {
        world().log("bandwidth", hz);
    }

    Range getGainRange(int, size_t) const override
    {
        return model.gain;
    }
    double getGain(int, size_t) const override
    {
        return gain;
    }
    void setGain(int, size_t, double db) override
    {
        world().log("gain", gain = db);
    }
    void setGain(int, size_t, const Text &name, double db) override
    {
        stages[name] = db;
        world().log(name, db);
        gain = stages["AMP"] + stages["LNA"] + stages["VGA"];
    }

    RangeList getFrequencyRange(int, size_t) const override
    {
        return {model.tuning};
    }
    double getFrequency(int, size_t) const override
    {
        return frequency;
    }
    void setFrequency(int, size_t, double hz, const Kwargs &) override
    {
        world().log("frequency", frequency = hz);
    }
    RangeList getSampleRateRange(int, size_t) const override
    {
        return model.rates;
    }
    double getSampleRate(int, size_t) const override
    {
        return rate;
    }
    void setSampleRate(int, size_t, double hz) override
    {
        world().log("rate", rate = world().number("coerce", hz));
    }

    Texts getStreamFormats(int, size_t) const override
    {
        return {"CS8", "CS12", "CS16", "CS32", "CF32", "CF64"};
    }
    Text getNativeStreamFormat(int, size_t, double &fullScale) const override
    {
        fullScale = model.native == "CS8" ? 128 : 32768;
        return model.native;
    }
    Stream *setupStream(int, const Text &asked, const std::vector<size_t> &list,
                        const Kwargs &args) override
    {
        world().log("stream", asked + " " + SoapySDR::KwargsToString(args));
        format = asked;
        channels = std::max<size_t>(list.size(), 1);
        return reinterpret_cast<Stream *>(this);
    }
    size_t getStreamMTU(Stream *) const override
    {
        return model.mtu;
    }

    int activateStream(Stream *, int flags, long long timeNs, size_t) override
    {
        std::lock_guard<std::mutex> guard(lock);
        bool timed = flags & SOAPY_SDR_HAS_TIME;
        world().log("start", timed ? "timed" : "now");
        if (model.driver == "rtlsdr" && flags)
            return SOAPY_SDR_NOT_SUPPORTED;
        if (model.driver == "uhd" && channels > 1 && !timed)
            throw std::runtime_error(
                "Invalid recv stream command - stream now on multiple channels");
        if (trouble == "unplug" || rate == 0 || world().refusals-- > 0)
            return SOAPY_SDR_STREAM_ERROR;
        if (trouble == "stall")
            trouble = "";
        late = timed && timeNs <= stamp();
        tuned = {frequency, rate};
        air.tune(frequency, rate);
        if (world().number("rewind") > 0)
            world().position = 0;
        due = now() + (timed ? double(timeNs - stamp()) * 1e-9 : 0);
        world().log("first_sample_at", due);
        running = true;
        return 0;
    }
    int deactivateStream(Stream *, int, long long) override
    {
        std::lock_guard<std::mutex> guard(lock);
        running = false;
        return 0;
    }

    int readStream(Stream *, void *const *buffers, size_t count, int &flags, long long &timeNs,
                   long timeoutUs) override
    {
        std::unique_lock<std::mutex> guard(lock);
        if (flags & SOAPY_SDR_HAS_TIME)
            world().log("dirty_flags", flags);
        if (running && tuned != std::pair<double, double>(frequency, rate)) {
            world().position = samples(double(world().position) / tuned.second);
            tuned = {frequency, rate};
            air.tune(frequency, rate);
        }
        int code = misbehave();
        count = readable(count);
        double timeout = double(timeoutUs) * 1e-6;
        double wait = due + double(count) / rate - now();
        if (!loop && world().position >= air.length())
            wait = timeout / 2;
        if (code == SOAPY_SDR_TIMEOUT || (!code && (!count || wait > timeout))) {
            guard.unlock();
            pause(timeout);
            return model.driver == "lime" ? 0 : SOAPY_SDR_TIMEOUT;
        }
        if (code)
            return code;
        pause(wait);
        for (size_t channel = 0; channel < channels; channel++)
            deliver(buffers[channel], channel, count);
        if (model.stamps) {
            flags = SOAPY_SDR_HAS_TIME;
            if (stamps != "stale" || reads++ % 3 == 0)
                lastStamp = stamp() + (stamps == "host" ? long(random() % 200000) : 0);
            timeNs = lastStamp;
        }
        advance(count);
        return int(count);
    }

  private:
    long long stamp() const
    {
        return SoapySDR::ticksToTimeNs((long long)world().position, rate) + clockOffsetNs;
    }
    size_t samples(double seconds) const
    {
        return size_t(std::llround(seconds * rate));
    }
    void advance(size_t count)
    {
        if (world().position % air.length() + count >= air.length())
            world().log("lap", world().position / air.length());
        world().position += count;
        due += double(count) / rate;
    }

    // Returns the error code for this read, if any.
    int misbehave()
    {
        auto &faults = world().faults;
        bool overflow = false;
        if (running && !faults.empty() && world().position >= samples(faults[0].at)) {
            Fault fault = faults[0];
            faults.pop_front();
            overflow = fault.kind == "overflow";
            if (fault.kind == "clock")
                clockOffsetNs += std::llround(fault.length * 1e9);
            else if (fault.kind == "fade")
                fadedUntil = world().position + samples(fault.length);
            else
                advance(samples(fault.length));
            if (fault.kind == "stall" || fault.kind == "wedge" || fault.kind == "unplug")
                trouble = fault.kind;
            world().absences = trouble == "unplug";
        } else if (running && fifo > 0 && now() - due > fifo) {
            world().log("reader_late", now() - due);
            advance(samples(now() - due));
            overflow = true;
        }
        if (trouble == "unplug")
            return SOAPY_SDR_STREAM_ERROR;
        if (late)
            return SOAPY_SDR_TIME_ERROR;
        return overflow                              ? SOAPY_SDR_OVERFLOW
               : running && trouble.empty() && !mute ? 0
                                                     : SOAPY_SDR_TIMEOUT;
    }

    size_t readable(size_t count)
    {
        size_t position = world().position;
        count = std::min({count, model.mtu, samples(0.02)});
        if (shortReads && count)
            count = 1 + random() % count;
        if (!world().faults.empty() && samples(world().faults[0].at) > position)
            count = std::min(count, samples(world().faults[0].at) - position);
        return loop ? count
                    : std::min(count, position < air.length() ? air.length() - position : 1);
    }

    template <typename Value> void convert(void *buffer, double scale)
    {
        std::transform(values.begin(), values.end(), static_cast<Value *>(buffer),
                       [scale](int16_t value) { return Value(value * scale); });
    }

    void deliver(void *buffer, size_t channel, size_t count)
    {
        values.resize(2 * count);
        int16_t *out = format == "CS16" ? static_cast<int16_t *>(buffer) : values.data();
        air.read(out, channel, world().position, count,
                 std::isnan(unity) ? 1 : std::pow(10, (gain - unity) / 20));
        if (world().position < fadedUntil)
            std::generate_n(out, 2 * count,
                            [this] { return int16_t(int(random() % 2001) - 1000); });
        if (format == "CS8")
            convert<int8_t>(buffer, 1.0 / 256);
        else if (format == "CS32")
            convert<int32_t>(buffer, 65536);
        else if (format == "CF32")
            convert<float>(buffer, 1.0 / 32768);
        else if (format == "CF64")
            convert<double>(buffer, 1.0 / 32768);
        for (size_t i = 0; format == "CS12" && i < count; i++) {
            unsigned re = uint16_t(out[2 * i]), im = uint16_t(out[2 * i + 1]);
            uint8_t bytes[] = {uint8_t(re >> 4), uint8_t((im & 0xf0) | re >> 12), uint8_t(im >> 8)};
            std::memcpy(static_cast<uint8_t *>(buffer) + 3 * i, bytes, 3);
        }
    }

    const Model &model;
    const Text stamps = world().text("stamps");
    const bool mute = world().number("mute") > 0;
    const bool loop = world().number("loop") > 0;
    const bool shortReads = world().number("short") > 0;
    const double fifo = world().number("fifo");
    const double unity = world().number("unity", NAN);
    Air air;
    Text antenna;
    std::map<Text, double> stages;
    std::atomic<double> gain{0};
    std::atomic<double> frequency{0};
    std::atomic<double> rate{0};

    std::mutex lock;
    Text format;
    size_t channels = 1;
    std::vector<int16_t> values;
    std::minstd_rand random;
    std::pair<double, double> tuned; // frequency and rate
    bool running = false;
    bool late = false;
    Text trouble;
    double due = 0; // when the next sample starts
    size_t fadedUntil = 0;
    size_t reads = 0;
    long long clockOffsetNs = 0;
    long long lastStamp = 0;
};

template <int Index> SoapySDR::KwargsList findRadios(const Kwargs &args)
{
    const Model &model = models[Index];
    if (!world().current())
        world() = World();
    world().log("find", SoapySDR::KwargsToString(args));
    Text attached = world().text("attached");
    if (world().absences || (!attached.empty() && attached.find(model.driver) == Text::npos))
        return {};
    return {{{"serial", "M" + std::to_string(Index)}, {"label", "Mock " + model.hardware}}};
}

template <int Index> SoapySDR::Device *makeRadio(const Kwargs &args)
{
    world().log("open", SoapySDR::KwargsToString(args));
    for (Text gate = world().text("gate"); !gate.empty() && !std::ifstream(gate);)
        pause(0.01);
    if (findRadios<Index>(args).empty()) {
        world().absences = 0;
        throw std::runtime_error("No devices found");
    }
    return new Mock(models[Index]);
}

// Always there, and never to be asked.
SoapySDR::KwargsList findSoundCard(const Kwargs &)
{
    world().log("find", "driver=audio");
    return {{{"label", "Sound card"}}};
}

const SoapySDR::Registry uhd("uhd", findRadios<0>, makeRadio<0>, SOAPY_SDR_ABI_VERSION);
const SoapySDR::Registry lime("lime", findRadios<1>, makeRadio<1>, SOAPY_SDR_ABI_VERSION);
const SoapySDR::Registry hackrf("hackrf", findRadios<2>, makeRadio<2>, SOAPY_SDR_ABI_VERSION);
const SoapySDR::Registry rtlsdr("rtlsdr", findRadios<3>, makeRadio<3>, SOAPY_SDR_ABI_VERSION);
const SoapySDR::Registry audio("audio", findSoundCard, makeRadio<0>, SOAPY_SDR_ABI_VERSION);

} // namespace
