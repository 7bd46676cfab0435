// C++: a SoapySDR device on a FrontEnd. As `driver=mock` it is no real radio. The mocks of real
// drivers derive from it, take those drivers' names, and cite the source of each answer.
#ifndef DCS_TESTS_RADIO_MOCK_MOCK_H
#define DCS_TESTS_RADIO_MOCK_MOCK_H

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include "tests/radio/world/front_end.h"

using SoapySDR::Kwargs;
using SoapySDR::KwargsList;
using SoapySDR::Range;
using SoapySDR::RangeList;
using SoapySDR::Stream;
using Text = std::string;
using Texts = std::vector<std::string>;

// It keeps what is set, and gives that back. What a radio offers is for each mock to say.
class Mock : public SoapySDR::Device
{
  public:
    size_t getNumChannels(int) const override;
    Text getAntenna(int, size_t) const override;
    void setAntenna(int, size_t, const Text &name) override;
    void setBandwidth(int, size_t, double hz) override;
    double getFrequency(int, size_t) const override;
    void setFrequency(int dir, size_t, double hz, const Kwargs &) override;
    double getSampleRate(int, size_t) const override;
    void setSampleRate(int, size_t, double hz) override;

    Stream *setupStream(int, const Text &asked, const std::vector<size_t> &list,
                        const Kwargs &args) override;
    int activateStream(Stream *, int, long long, size_t) override;
    int deactivateStream(Stream *, int, long long) override;
    int readStream(Stream *, void *const *buffers, size_t count, int &flags, long long &timeNs,
                   long timeoutUs) override;

  protected:
    // The timestamp of a read; false if the driver gives none.
    virtual bool stamp(const Delivery &delivery, long long &timeNs);

    FrontEnd radio;
    size_t channels = 1;
    double cs16Scale = 1; // of its CS16 samples, from the full 16 bits

  private:
    void deliver(const Delivery &delivery, size_t channel, void *buffer);

    Text antenna;
    Text format;
    std::vector<int16_t> values;
};

// What a driver's finder returns, and the check that its factory makes.
KwargsList findMock(const Kwargs &args, const Kwargs &found);
void openMock(const Kwargs &args);

// A list of single values, in megahertz.
RangeList only(std::initializer_list<double> megahertz);

#endif
