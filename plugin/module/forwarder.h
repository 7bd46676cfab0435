/* C++: a SoapySDR device that hands every call to another. Left out are the calls that module.cpp
 * answers itself, transmitting, and direct buffer access, which would go past the tap. A transmit
 * setting goes nowhere: on a HackRF or a B210 it would move the receiver too. */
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
#define DCS_DO_RX(result, name, parameters, arguments)                                             \
    result name parameters override                                                                \
    {                                                                                              \
        return side(dir).name arguments;                                                           \
    }
#define DCS_ASK_RX(result, name, parameters, arguments)                                            \
    DCS_DO_RX(result, name, parameters const, arguments)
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
    DCS_DO_RX(void, setFrontendMapping, (int dir, const Text &mapping), (dir, mapping))
    DCS_ASK_RX(Text, getFrontendMapping, (int dir), (dir))
    DCS_ASK_RX(Kwargs, getChannelInfo, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(bool, getFullDuplex, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(Texts, getStreamFormats, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(Text, getNativeStreamFormat, (int dir, size_t ch, double &fullScale),
               (dir, ch, fullScale))
    DCS_ASK_RX(ArgInfoList, getStreamArgsInfo, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(Texts, listAntennas, (int dir, size_t ch), (dir, ch))
    DCS_DO_RX(void, setAntenna, (int dir, size_t ch, const Text &name), (dir, ch, name))
    DCS_ASK_RX(Text, getAntenna, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(bool, hasDCOffsetMode, (int dir, size_t ch), (dir, ch))
    DCS_DO_RX(void, setDCOffsetMode, (int dir, size_t ch, bool automatic), (dir, ch, automatic))
    DCS_ASK_RX(bool, getDCOffsetMode, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(bool, hasDCOffset, (int dir, size_t ch), (dir, ch))
    DCS_DO_RX(void, setDCOffset, (int dir, size_t ch, const std::complex<double> &offset),
              (dir, ch, offset))
    DCS_ASK_RX(std::complex<double>, getDCOffset, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(bool, hasIQBalance, (int dir, size_t ch), (dir, ch))
    DCS_DO_RX(void, setIQBalance, (int dir, size_t ch, const std::complex<double> &balance),
              (dir, ch, balance))
    DCS_ASK_RX(std::complex<double>, getIQBalance, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(bool, hasIQBalanceMode, (int dir, size_t ch), (dir, ch))
    DCS_DO_RX(void, setIQBalanceMode, (int dir, size_t ch, bool automatic), (dir, ch, automatic))
    DCS_ASK_RX(bool, getIQBalanceMode, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(bool, hasFrequencyCorrection, (int dir, size_t ch), (dir, ch))
    DCS_DO_RX(void, setFrequencyCorrection, (int dir, size_t ch, double value), (dir, ch, value))
    DCS_ASK_RX(double, getFrequencyCorrection, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(Texts, listGains, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(bool, hasGainMode, (int dir, size_t ch), (dir, ch))
    DCS_DO_RX(void, setGainMode, (int dir, size_t ch, bool automatic), (dir, ch, automatic))
    DCS_ASK_RX(bool, getGainMode, (int dir, size_t ch), (dir, ch))
    DCS_DO_RX(void, setGain, (int dir, size_t ch, double value), (dir, ch, value))
    DCS_DO_RX(void, setGain, (int dir, size_t ch, const Text &name, double value),
              (dir, ch, name, value))
    DCS_ASK_RX(double, getGain, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(double, getGain, (int dir, size_t ch, const Text &name), (dir, ch, name))
    DCS_ASK_RX(Range, getGainRange, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(Range, getGainRange, (int dir, size_t ch, const Text &name), (dir, ch, name))
    DCS_ASK_RX(double, getFrequency, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(double, getFrequency, (int dir, size_t ch, const Text &name), (dir, ch, name))
    DCS_ASK_RX(Texts, listFrequencies, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(RangeList, getFrequencyRange, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(RangeList, getFrequencyRange, (int dir, size_t ch, const Text &name),
               (dir, ch, name))
    DCS_ASK_RX(ArgInfoList, getFrequencyArgsInfo, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(double, getSampleRate, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(std::vector<double>, listSampleRates, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(RangeList, getSampleRateRange, (int dir, size_t ch), (dir, ch))
    DCS_DO_RX(void, setBandwidth, (int dir, size_t ch, double bw), (dir, ch, bw))
    DCS_ASK_RX(double, getBandwidth, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(std::vector<double>, listBandwidths, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(RangeList, getBandwidthRange, (int dir, size_t ch), (dir, ch))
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
    DCS_ASK_RX(Texts, listSensors, (int dir, size_t ch), (dir, ch))
    DCS_ASK_RX(ArgInfo, getSensorInfo, (int dir, size_t ch, const Text &key), (dir, ch, key))
    DCS_ASK_RX(Text, readSensor, (int dir, size_t ch, const Text &key), (dir, ch, key))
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
    DCS_ASK_RX(ArgInfoList, getSettingInfo, (int dir, size_t ch), (dir, ch))
    DCS_DO_RX(void, writeSetting, (int dir, size_t ch, const Text &key, const Text &value),
              (dir, ch, key, value))
    DCS_ASK_RX(Text, readSetting, (int dir, size_t ch, const Text &key), (dir, ch, key))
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
    SoapySDR::Device &side(int dir) const
    {
        return dir == SOAPY_SDR_RX ? *inner : absent;
    }

    std::shared_ptr<SoapySDR::Device> inner;

  private:
    mutable SoapySDR::Device absent; // it has no channels, and ignores every setting
};

#undef DCS_ASK_RX
#undef DCS_DO_RX
#undef DCS_ASK
#undef DCS_DO

#endif
