// SoapySDR's devices and their registration are C++ only. This file adapts the C parts to them.
#include <SoapySDR/Modules.hpp>
#include <SoapySDR/Registry.hpp>
#include <atomic>
#include <sstream>

#include "plugin/module/forwarder.h"
#include "plugin/module/player_device.h"

extern "C" {
#include "plugin/module/tap.h"
#include "plugin/radio/drivers/traits.h"
}

namespace
{

using SoapySDR::Kwargs;
using SoapySDR::Stream;
using Text = std::string;
using Texts = std::vector<std::string>;

Kwargs innerArguments(const Kwargs &args)
{
    Kwargs inner;
    for (const auto &pair : args)
        if (pair.first.compare(0, 4, "tap:") == 0)
            inner[pair.first.substr(4)] = pair.second;
    return inner;
}

// What the host opens. It decodes the first receive stream that the host sets up.
class Tap : public Forwarder
{
  public:
    using Forwarder::getSensorInfo;
    using Forwarder::listSensors;
    using Forwarder::readSensor;

    Tap(const dcs_module_arguments &arguments, const Kwargs &args, dcs_driver_traits traits)
    {
        dcs_tap *created;
        dcs_error error;
        if (dcs_tap_create(&created, &arguments, &error))
            failInHost(error.text);
        tap.reset(created);
        if (arguments.file || arguments.sim)
            inner = std::make_shared<Player>(arguments);
        else
            inner.reset(make(innerArguments(args)), [](Device *device) { unmake(device); });
        falseTimestamps =
            dcs_traits_with_key(traits, inner->getDriverKey().c_str()).false_timestamps;
        Kwargs info = arguments.file ? inner->getHardwareInfo() : Kwargs();
        if (info.count(DCS_RECORDED_FREQUENCY_KEY))
            recordedFrequency = double(std::stoll(info.at(DCS_RECORDED_FREQUENCY_KEY)));
    }
    Text getDriverKey() const override
    {
        return "dciscope";
    }
    size_t getNumChannels(int dir) const override
    {
        return dir == SOAPY_SDR_RX ? inner->getNumChannels(dir) : 0;
    }

    Stream *setupStream(int dir, const Text &format, const std::vector<size_t> &channels,
                        const Kwargs &args) override
    {
        if (dir != SOAPY_SDR_RX)
            failInHost("this device only receives");
        size_t first = channels.empty() ? 0 : channels[0];
        double scale = 0;
        bool native = inner->getNativeStreamFormat(dir, first, scale) == format;
        Stream *stream = inner->setupStream(dir, format, channels, args);
        if (!tapped) {
            dcs_tap_attach(tap.get(), format.c_str(), native ? scale : 0, channels.size());
            channel = first;
            tapped = stream;
        }
        return stream;
    }
    // A host that got no transmit stream may still pass its NULL, which drivers dereference.
    void closeStream(Stream *stream) override
    {
        if (!stream)
            return;
        inner->closeStream(stream);
        if (stream == tapped) {
            dcs_tap_detach(tap.get());
            tapped = nullptr;
        }
    }
    int activateStream(Stream *stream, int flags, long long timeNs, size_t count) override
    {
        if (!stream)
            return SOAPY_SDR_NOT_SUPPORTED;
        if (stream == tapped)
            retune(tuning());
        return inner->activateStream(stream, flags, timeNs, count);
    }
    int deactivateStream(Stream *stream, int flags, long long timeNs) override
    {
        return stream ? inner->deactivateStream(stream, flags, timeNs) : SOAPY_SDR_NOT_SUPPORTED;
    }
    size_t getStreamMTU(Stream *stream) const override
    {
        return stream ? inner->getStreamMTU(stream) : Device::getStreamMTU(stream);
    }
    int readStreamStatus(Stream *stream, size_t &chanMask, int &flags, long long &timeNs,
                         long timeoutUs) override
    {
        return stream ? inner->readStreamStatus(stream, chanMask, flags, timeNs, timeoutUs)
                      : SOAPY_SDR_NOT_SUPPORTED;
    }
    int readStream(Stream *stream, void *const *buffers, size_t count, int &flags,
                   long long &timeNs, long timeoutUs) override
    {
        if (!stream)
            return SOAPY_SDR_NOT_SUPPORTED;
        // Some drivers leave old bits, and the host may not clear them.
        flags &= ~SOAPY_SDR_HAS_TIME;
        int result = inner->readStream(stream, buffers, count, flags, timeNs, timeoutUs);
        if (stream == tapped)
            dcs_tap_observe(tap.get(), buffers, result, falseTimestamps ? 0 : flags, timeNs);
        return result;
    }

    void setFrequency(int dir, size_t ch, double hz, const Kwargs &args) override
    {
        follow([&] { side(dir).setFrequency(dir, ch, hz, args); });
    }
    void setFrequency(int dir, size_t ch, const Text &name, double hz, const Kwargs &args) override
    {
        follow([&] { side(dir).setFrequency(dir, ch, name, hz, args); });
    }
    void setSampleRate(int dir, size_t ch, double hz) override
    {
        follow([&] { side(dir).setSampleRate(dir, ch, hz); });
    }
    void setMasterClockRate(double hz) override
    {
        follow([&] { inner->setMasterClockRate(hz); });
    }

    Texts listSensors() const override
    {
        Texts keys = inner->listSensors();
        Texts suffixes = {""};
        std::istringstream cells(readSensor("lte_cells"));
        for (Text name; cells >> name;)
            suffixes.push_back(":" + name);
        if (suffixes.size() == 2)
            suffixes.pop_back();
        for (const Text &suffix : suffixes)
            for (int i = 0; dcs_sensor_at(i); i++)
                if (suffix.empty() || dcs_sensor_at(i)->of_cell)
                    keys.push_back(dcs_sensor_at(i)->key + suffix);
        return keys;
    }
    ArgInfo getSensorInfo(const Text &key) const override
    {
        const dcs_sensor_info *ours = dcs_sensor_named(key.c_str());
        if (!ours)
            return inner->getSensorInfo(key);
        ArgInfo info;
        info.key = info.name = key;
        info.value = readSensor(key); // GNU Radio reads a sensor from here
        info.description = ours->description;
        info.units = ours->units;
        info.type = ArgInfo::Type(ours->type);
        return info;
    }
    Text readSensor(const Text &key) const override
    {
        if (!dcs_sensor_named(key.c_str()))
            return inner->readSensor(key);
        char text[DCS_SENSOR_TEXT];
        dcs_sensors_read(dcs_tap_sensors(tap.get()), key.c_str(), text);
        return text;
    }

  private:
    std::pair<double, double> tuning() const
    {
        return {inner->getSampleRate(SOAPY_SDR_RX, channel),
                recordedFrequency > 0 ? recordedFrequency
                                      : inner->getFrequency(SOAPY_SDR_RX, channel)};
    }
    void retune(std::pair<double, double> to)
    {
        dcs_tap_retune(tap.get(), to.first, to.second);
    }
    // Hosts often set a value again, which must not cost the lock on the cell.
    template <typename Change> void follow(Change change)
    {
        if (!tapped)
            return change();
        auto before = tuning();
        change();
        auto after = tuning();
        if (after != before)
            retune(after);
    }

    std::unique_ptr<dcs_tap, void (*)(dcs_tap *)> tap{nullptr, dcs_tap_destroy};
    std::atomic<Stream *> tapped{nullptr};
    std::atomic<size_t> channel{0};
    bool falseTimestamps;
    double recordedFrequency = 0;
};

// SoapySDR shares devices by what this returns, so each entry keeps all that sets it apart.
SoapySDR::KwargsList findDevices(const Kwargs &args)
{
    // Unless asked for by name, other programs would open this as their default radio.
    if (!args.count("driver") || args.at("driver") != "dciscope")
        return {};
    SoapySDR::KwargsList found;
    if (args.count("tap:driver")) {
        for (Kwargs radio : SoapySDR::Device::enumerate(innerArguments(args))) {
            found.push_back(args);
            for (const auto &pair : radio)
                found.back()["tap:" + pair.first] = pair.second;
            found.back()["label"] =
                "dciscope on " + radio[radio.count("label") ? "label" : "driver"];
        }
    } else if (args.count("recording") || args.count("file") || args.count("sim")) {
        auto path = args.find(args.count("recording") ? "recording" : "file");
        found.push_back(args);
        found.back()["label"] =
            "dciscope on " + (path != args.end() ? path->second : "a simulated cell");
    }
    return found;
}

SoapySDR::Device *makeDevice(const Kwargs &args)
{
    SoapySDRKwargs plain = {};
    std::unique_ptr<SoapySDRKwargs, void (*)(SoapySDRKwargs *)> owner(&plain, SoapySDRKwargs_clear);
    for (const auto &pair : args)
        SoapySDRKwargs_set(&plain, pair.first.c_str(), pair.second.c_str());
    dcs_module_arguments arguments;
    dcs_error error;
    if (dcs_module_arguments_read(&arguments, &plain, &error))
        failInHost(error.text);
    return new Tap(arguments, args, dcs_traits_of_arguments(&plain));
}

const SoapySDR::ModuleVersion version(dcs_version());
const SoapySDR::Registry registration("dciscope", findDevices, makeDevice, SOAPY_SDR_ABI_VERSION);

} // namespace
