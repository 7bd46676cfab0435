#include "tests/radio/world/air.h"

#include <algorithm>
#include <cstring>
#include <fcntl.h>
#include <fftw3.h>
#include <stdexcept>
#include <sys/mman.h>
#include <unistd.h>

static void transform(std::vector<std::complex<float>> &values, int direction)
{
    auto *data = reinterpret_cast<fftwf_complex *>(values.data());
    fftwf_plan plan = fftwf_plan_dft_1d(int(values.size()), data, data, direction, FFTW_ESTIMATE);
    fftwf_execute(plan);
    fftwf_destroy_plan(plan);
}

Air::Air(const std::vector<std::string> &paths, const std::vector<double> &fileFrequencies,
         double fileRate, size_t fileChannels)
    : rate(fileRate), frequencies(fileFrequencies), channels(fileChannels)
{
    for (const std::string &path : paths) {
        map(path);
        if (frequencies.empty())
            return;
        spectra.emplace_back();
        for (size_t i = 0; i < bytes / 4; i++)
            spectra.back().emplace_back(file[2 * i], file[2 * i + 1]);
        transform(spectra.back(), FFTW_FORWARD);
    }
}

void Air::map(const std::string &path)
{
    if (file)
        munmap(const_cast<int16_t *>(file), bytes);
    int fd = open(path.c_str(), O_RDONLY);
    bytes = size_t(lseek(fd, 0, SEEK_END));
    void *mapped = mmap(nullptr, bytes, PROT_READ, MAP_SHARED | MAP_POPULATE, fd, 0);
    close(fd);
    if (mapped == MAP_FAILED)
        throw std::runtime_error("the mock cannot read " + path);
    file = static_cast<const int16_t *>(mapped);
}

Air::~Air()
{
    munmap(const_cast<int16_t *>(file), bytes);
}

void Air::tune(double toFrequency, double toRate)
{
    if (spectra.empty())
        return;
    long size = long(spectra[0].size());
    double seconds = double(size) / rate;
    long count = std::lround(seconds * toRate);
    tuned.assign(count, 0);
    bool heard = false;
    for (size_t i = 0; i < spectra.size(); i++) {
        long centre = std::lround((toFrequency - frequencies[i]) * seconds);
        long end = std::min(count / 2, size / 2 - centre);
        for (long k = std::max(-count / 2, 1 - size / 2 - centre); k < end; k++, heard = true)
            tuned[(k + count) % count] += spectra[i][(centre + k + size) % size] / float(size);
    }
    if (heard)
        transform(tuned, FFTW_BACKWARD);
    // A zero-IF radio's own noise and DC.
    std::uniform_real_distribution<float> noise(-60, 60);
    for (auto &sample : tuned)
        sample += std::complex<float>(noise(random) + 200, noise(random));
}

size_t Air::length() const
{
    return tuned.empty() ? bytes / 4 / channels : tuned.size();
}

static int16_t clip(double value)
{
    return int16_t(std::lrint(std::min(std::max(value, -32768.0), 32767.0)));
}

void Air::read(int16_t *out, size_t channel, size_t position, size_t count, double gain)
{
    size_t size = length();
    size_t at = position % size;
    if (tuned.empty() && gain == 1 && channels == 1 && at + count <= size) {
        std::memcpy(out, file + 2 * at, 4 * count);
        return;
    }
    for (size_t i = 0; i < count; i++, at = at + 1 < size ? at + 1 : 0) {
        size_t index = 2 * (at * channels + channel % channels);
        auto sample = tuned.empty() ? std::complex<float>(file[index], file[index + 1]) : tuned[at];
        out[2 * i] = clip(sample.real() * gain);
        out[2 * i + 1] = clip(sample.imag() * gain);
    }
}
