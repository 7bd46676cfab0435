/* C++: a SoapySDR device that hands every call to another. Left out are the calls that module.cpp
 * answers itself, transmitting, and direct buffer access, which would go past the tap. */
#ifndef DCS_PLUGIN_MODULE_FORWARDER_H
#define DCS_PLUGIN_MODULE_FORWARDER_H

#include <SoapySDR/Device.hpp>
#include <memory>

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and parameter lists
#define DCS_DO(result, name, parameters, arguments)                                                \
    result name parameters override                                                                \
    {                                                                                              \
        return inner->name arguments;                                                              \
    }
#define DCS_ASK(result, name, parameters, arguments)                                               \
    DCS_DO(result, name, parameters const, arguments)
// NOLINTEND(bugprone-macro-parentheses)

class Forwarder : public SoapySDR::Device
{
  public:
    using Text = std::string;
    using Texts = std::vector<std::string>;
    using ArgInfo = SoapySDR::ArgInfo;
    using ArgInfoList = SoapySDR::ArgInfoList;
    using Kwargs = SoapySDR::Kwargs;
    using Range = SoapySDR::Range;
    using RangeList = SoapySDR::RangeList;
    using Stream = SoapySDR::Stream;

    DCS_ASK(Text, getHardwareKey, (), ())
    DCS_ASK(Kwargs, getHardwareInfo, (), ())
    DCS_DO(void, setFrontendMapping, (int dir, const Text &mapping), (dir, mapping))
    DCS_ASK(Text, getFrontendMapping, (int dir), (dir))
    DCS_ASK(Kwargs, getChannelInfo, (int dir, size_t ch), (dir, ch))
    DCS_ASK(bool, getFullDuplex, (int dir, size_t ch), (dir, ch))
    DCS_ASK(Texts, getStreamFormats, (int dir, size_t ch), (dir, ch))
    DCS_ASK(Text, getNativeStreamFormat, (int dir, size_t ch, double &fullScale),
            (dir, ch, fullScale))
    DCS_ASK(ArgInfoList, getStreamArgsInfo, (int dir, size_t ch), (dir, ch))
    DCS_ASK(size_t, getStreamMTU, (Stream * stream), (stream))
    DCS_DO(int, deactivateStream, (Stream * stream, int flags, long long timeNs),
           (stream, flags, timeNs))
    DCS_DO(int, readStreamStatus,
           (Stream * stream, size_t &chanMask, int &flags, long long &timeNs, long timeoutUs),
           (stream, chanMask, flags, timeNs, timeoutUs))
    DCS_ASK(Texts, listAntennas, (int dir, size_t ch), (dir, ch))
    DCS_DO(void, setAntenna, (int dir, size_t ch, const Text &name), (dir, ch, name))
    DCS_ASK(Text, getAntenna, (int dir, size_t ch), (dir, ch))
    DCS_ASK(bool, hasDCOffsetMode, (int dir, size_t ch), (dir, ch))
    DCS_DO(void, setDCOffsetMode, (int dir, size_t ch, bool automatic), (dir, ch, automatic))
    DCS_ASK(bool, getDCOffsetMode, (int dir, size_t ch), (dir, ch))
    DCS_ASK(bool, hasDCOffset, (int dir, size_t ch), (dir, ch))
    DCS_DO(void, setDCOffset, (int dir, size_t ch, const std::complex<double> &offset),
           (dir, ch, offset))
    DCS_ASK(std::complex<double>, getDCOffset, (int dir, size_t ch), (dir, ch))
    DCS_ASK(bool, hasIQBalance, (int dir, size_t ch), (dir, ch))
    DCS_DO(void, setIQBalance, (int dir, size_t ch, const std::complex<double> &balance),
           (dir, ch, balance))
    DCS_ASK(std::complex<double>, getIQBalance, (int dir, size_t ch), (dir, ch))
    DCS_ASK(bool, hasIQBalanceMode, (int dir, size_t ch), (dir, ch))
    DCS_DO(void, setIQBalanceMode, (int dir, size_t ch, bool automatic), (dir, ch, automatic))
    DCS_ASK(bool, getIQBalanceMode, (int dir, size_t ch), (dir, ch))
    DCS_ASK(bool, hasFrequencyCorrection, (int dir, size_t ch), (dir, ch))
    DCS_DO(void, setFrequencyCorrection, (int dir, size_t ch, double value), (dir, ch, value))
    DCS_ASK(double, getFrequencyCorrection, (int dir, size_t ch), (dir, ch))
    DCS_ASK(Texts, listGains, (int dir, size_t ch), (dir, ch))
    DCS_ASK(bool, hasGainMode, (int dir, size_t ch), (dir, ch))
    DCS_DO(void, setGainMode, (int dir, size_t ch, bool automatic), (dir, ch, automatic))
    DCS_ASK(bool, getGainMode, (int dir, size_t ch), (dir, ch))
    DCS_DO(void, setGain, (int dir, size_t ch, double value), (dir, ch, value))
    DCS_DO(void, setGain, (int dir, size_t ch, const Text &name, double value),
           (dir, ch, name, value))
    DCS_ASK(double, getGain, (int dir, size_t ch), (dir, ch))
    DCS_ASK(double, getGain, (int dir, size_t ch, const Text &name), (dir, ch, name))
    DCS_ASK(Range, getGainRange, (int dir, size_t ch), (dir, ch))
    DCS_ASK(Range, getGainRange, (int dir, size_t ch, const Text &name), (dir, ch, name))
    DCS_ASK(double, getFrequency, (int dir, size_t ch), (dir, ch))
    DCS_ASK(double, getFrequency, (int dir, size_t ch, const Text &name), (dir, ch, name))
    DCS_ASK(Texts, listFrequencies, (int dir, size_t ch), (dir, ch))
    DCS_ASK(RangeList, getFrequencyRange, (int dir, size_t ch), (dir, ch))
    DCS_ASK(RangeList, getFrequencyRange, (int dir, size_t ch, const Text &name), (dir, ch, name))
    DCS_ASK(ArgInfoList, getFrequencyArgsInfo, (int dir, size_t ch), (dir, ch))
    DCS_ASK(double, getSampleRate, (int dir, size_t ch), (dir, ch))
    DCS_ASK(std::vector<double>, listSampleRates, (int dir, size_t ch), (dir, ch))
    DCS_ASK(RangeList, getSampleRateRange, (int dir, size_t ch), (dir, ch))
    DCS_DO(void, setBandwidth, (int dir, size_t ch, double bw), (dir, ch, bw))
    DCS_ASK(double, getBandwidth, (int dir, size_t ch), (dir, ch))
    DCS_ASK(std::vector<double>, listBandwidths, (int dir, size_t ch), (dir, ch))
    DCS_ASK(RangeList, getBandwidthRange, (int dir, size_t ch), (dir, ch))
    DCS_ASK(double, getMasterClockRate, (), ())
    DCS_ASK(RangeList, getMasterClockRates, (), ())
    DCS_DO(void, setReferenceClockRate, (double rate), (rate))
    DCS_ASK(double, getReferenceClockRate, (), ())
    DCS_ASK(RangeList, getReferenceClockRates, (), ())
    DCS_ASK(Texts, listClockSources, (), ())
    DCS_DO(void, setClockSource, (const Text &source), (source))
    DCS_ASK(Text, getClockSource, (), ())
    DCS_ASK(Texts, listTimeSources, (), ())
    DCS_DO(void, setTimeSource, (const Text &source), (source))
    DCS_ASK(Text, getTimeSource, (), ())
    DCS_ASK(bool, hasHardwareTime, (const Text &what), (what))
    DCS_ASK(long long, getHardwareTime, (const Text &what), (what))
    DCS_DO(void, setHardwareTime, (long long timeNs, const Text &what), (timeNs, what))
    DCS_DO(void, setCommandTime, (long long timeNs, const Text &what), (timeNs, what))
    DCS_ASK(Texts, listSensors, (int dir, size_t ch), (dir, ch))
    DCS_ASK(ArgInfo, getSensorInfo, (int dir, size_t ch, const Text &key), (dir, ch, key))
    DCS_ASK(Text, readSensor, (int dir, size_t ch, const Text &key), (dir, ch, key))
    DCS_ASK(Texts, listRegisterInterfaces, (), ())
    DCS_DO(void, writeRegister, (const Text &name, unsigned addr, unsigned value),
           (name, addr, value))
    DCS_ASK(unsigned, readRegister, (const Text &name, unsigned addr), (name, addr))
    DCS_DO(void, writeRegister, (unsigned addr, unsigned value), (addr, value))
    DCS_ASK(unsigned, readRegister, (unsigned addr), (addr))
    DCS_DO(void, writeRegisters,
           (const Text &name, unsigned addr, const std::vector<unsigned> &value),
           (name, addr, value))
    DCS_ASK(std::vector<unsigned>, readRegisters, (const Text &name, unsigned addr, size_t length),
            (name, addr, length))
    DCS_ASK(ArgInfoList, getSettingInfo, (), ())
    DCS_DO(void, writeSetting, (const Text &key, const Text &value), (key, value))
    DCS_ASK(Text, readSetting, (const Text &key), (key))
    DCS_ASK(ArgInfoList, getSettingInfo, (int dir, size_t ch), (dir, ch))
    DCS_DO(void, writeSetting, (int dir, size_t ch, const Text &key, const Text &value),
           (dir, ch, key, value))
    DCS_ASK(Text, readSetting, (int dir, size_t ch, const Text &key), (dir, ch, key))
    DCS_ASK(Texts, listGPIOBanks, (), ())
    DCS_DO(void, writeGPIO, (const Text &bank, unsigned value), (bank, value))
    DCS_DO(void, writeGPIO, (const Text &bank, unsigned value, unsigned mask), (bank, value, mask))
    DCS_ASK(unsigned, readGPIO, (const Text &bank), (bank))
    DCS_DO(void, writeGPIODir, (const Text &bank, unsigned dir), (bank, dir))
    DCS_DO(void, writeGPIODir, (const Text &bank, unsigned dir, unsigned mask), (bank, dir, mask))
    DCS_ASK(unsigned, readGPIODir, (const Text &bank), (bank))
    DCS_DO(void, writeI2C, (int addr, const Text &data), (addr, data))
    DCS_DO(Text, readI2C, (int addr, size_t numBytes), (addr, numBytes))
    DCS_DO(unsigned, transactSPI, (int addr, unsigned data, size_t numBits), (addr, data, numBits))
    DCS_ASK(Texts, listUARTs, (), ())
    DCS_DO(void, writeUART, (const Text &which, const Text &data), (which, data))
    DCS_ASK(Text, readUART, (const Text &which, long timeoutUs), (which, timeoutUs))
    DCS_ASK(void *, getNativeDeviceHandle, (), ())

  protected:
    std::shared_ptr<SoapySDR::Device> inner;
};

#undef DCS_ASK
#undef DCS_DO

#endif
