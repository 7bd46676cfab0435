// C++: what reaches the antenna of a radio under test, from cs16 files.
#ifndef DCS_TESTS_RADIO_WORLD_AIR_H
#define DCS_TESTS_RADIO_WORLD_AIR_H

#include <complex>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

class Air
{
  public:
    // The files have one rate and one length, and a frequency each. Without frequencies, the one
    // file is heard as it is, wherever the radio is tuned.
    Air(const std::vector<std::string> &paths, const std::vector<double> &fileFrequencies,
        double fileRate, size_t fileChannels);
    Air(const Air &) = delete;
    ~Air();

    // Shifts, filters and resamples the whole files, which must therefore be short.
    void tune(double toFrequency, double toRate);

    // In samples at the tuned rate.
    size_t length() const;

    // I and Q of one channel. Past the end, the file starts again.
    void read(int16_t *out, size_t channel, size_t position, size_t count, double gain);

  private:
    void map(const std::string &path);

    const int16_t *file = nullptr;
    size_t bytes = 0;
    double rate;
    std::vector<double> frequencies;
    size_t channels;
    std::vector<std::vector<std::complex<float>>> spectra;
    std::vector<std::complex<float>> tuned;
    std::minstd_rand random;
};

#endif
