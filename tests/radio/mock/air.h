// C++: what reaches the mock radio's antenna, from a cs16 file.
#ifndef DCS_TESTS_RADIO_MOCK_AIR_H
#define DCS_TESTS_RADIO_MOCK_AIR_H

#include <complex>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

class Air
{
  public:
    // With a frequency of 0 the file is heard as it is, wherever the radio is tuned.
    Air(const std::string &path, double fileRate, double fileFrequency, size_t fileChannels);
    Air(const Air &) = delete;
    ~Air();

    // Shifts, filters and resamples the whole file, which must therefore be short.
    void tune(double toFrequency, double toRate);

    // In samples at the tuned rate.
    size_t length() const;

    // I and Q of one channel. Past the end, the file starts again.
    void read(int16_t *out, size_t channel, size_t position, size_t count, double gain);

  private:
    const int16_t *file = nullptr;
    size_t bytes = 0;
    double rate;
    double frequency;
    size_t channels;
    std::vector<std::complex<float>> spectrum;
    std::vector<std::complex<float>> tuned;
    std::minstd_rand random;
};

#endif
