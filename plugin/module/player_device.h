/* C++: the SoapySDR device for player.h. */
#ifndef DCS_PLUGIN_MODULE_PLAYER_DEVICE_H
#define DCS_PLUGIN_MODULE_PLAYER_DEVICE_H

#include <SoapySDR/Device.h>
#include <SoapySDR/Device.hpp>
#include <atomic>
#include <cmath>
#include <stdexcept>

extern "C" {
#include "plugin/module/player.h"
#include "plugin/radio/device/choices.h"
#include "plugin/radio/device/radio.h"
}

[[noreturn]] inline void failInHost(const std::string &text)
{
    throw std::runtime_error("dciscope: " + text);
}

// A recording or the simulated cell. Its rate is fixed, and tuning changes nothing.
class Player : public SoapySDR::Device
{
  public:
    using Text = std::string;
    using Texts = std::vector<std::string>;
    using Stream = SoapySDR::Stream;

    explicit Player(const dcs_module_arguments &arguments) : simulated(arguments.sim)
    {
        dcs_error error;
        if (dcs_player_open(&player, &arguments, &error))
            failInHost(error.text);
        info = dcs_player_describe(player);
        frequency = std::isnan(info->frequency_hz) ? 0 : info->frequency_hz;
    }
    ~Player() override
    {
        dcs_player_close(player);
    }
    Text getHardwareKey() const override
    {
        return simulated ? "simulated cell" : "recording";
    }
    SoapySDR::Kwargs getHardwareInfo() const override
    {
        if (!(info->frequency_hz > 0))
            return {};
        return {{DCS_RECORDED_FREQUENCY_KEY, std::to_string(std::llround(info->frequency_hz))}};
    }
    size_t getNumChannels(int) const override
    {
        return info->channels;
    }
    Texts listAntennas(int, size_t) const override
    {
        return {"RX"};
    }
    Text getAntenna(int, size_t) const override
    {
        return "RX";
    }
    Texts listFrequencies(int, size_t) const override
    {
        return {"RF"};
    }
    void setFrequency(int, size_t, const Text &, double hz, const SoapySDR::Kwargs &) override
    {
        frequency = hz;
    }
    double getFrequency(int, size_t, const Text &) const override
    {
        return frequency;
    }
    SoapySDR::RangeList getFrequencyRange(int, size_t, const Text &) const override
    {
        return {{0, 100e9}};
    }
    double getSampleRate(int, size_t) const override
    {
        return info->rate_hz;
    }
    std::vector<double> listSampleRates(int, size_t) const override
    {
        return {info->rate_hz};
    }
    Texts getStreamFormats(int, size_t) const override
    {
        return {"CF32", "CS16", "CS8", "CU8"};
    }
    Text getNativeStreamFormat(int, size_t, double &fullScale) const override
    {
        fullScale = info->full_scale;
        return dcs_soapy_format(info->format);
    }
    Stream *setupStream(int, const Text &format, const std::vector<size_t> &channels,
                        const SoapySDR::Kwargs &) override
    {
        dcs_error error;
        if (open)
            failInHost("a recording or the simulator gives one stream at a time");
        if (dcs_player_select(player, format.c_str(), channels.data(), channels.size(), &error))
            failInHost(error.text);
        open = true;
        return reinterpret_cast<Stream *>(player);
    }
    void closeStream(Stream *) override
    {
        dcs_player_run(player, false);
        open = false;
    }
    size_t getStreamMTU(Stream *) const override
    {
        return DCS_PLAYER_MTU;
    }
    int activateStream(Stream *, int, long long, size_t) override
    {
        dcs_player_run(player, true);
        return 0;
    }
    int deactivateStream(Stream *, int, long long) override
    {
        dcs_player_run(player, false);
        return 0;
    }
    int readStream(Stream *, void *const *buffers, size_t count, int &flags, long long &timeNs,
                   long timeoutUs) override
    {
        return dcs_player_read(player, buffers, count, &flags, &timeNs, timeoutUs);
    }

  private:
    dcs_player *player = nullptr;
    const dcs_recording_info *info;
    std::atomic<double> frequency;
    bool simulated;
    bool open = false;
};

#endif
