#include "decoder/lte/bands.h"

#include <math.h>
#include <stddef.h>

#include "dsp/vector.h"

/* Table 5.7.3-1, less bands 47 (sidelink only) and 103 (NB-IoT only). */
static const dcs_band bands[] = {
    {1, 21100, 0, 599},        {2, 19300, 600, 1199},      {3, 18050, 1200, 1949},
    {4, 21100, 1950, 2399},    {5, 8690, 2400, 2649},      {6, 8750, 2650, 2749},
    {7, 26200, 2750, 3449},    {8, 9250, 3450, 3799},      {9, 18449, 3800, 4149},
    {10, 21100, 4150, 4749},   {11, 14759, 4750, 4949},    {12, 7290, 5010, 5179},
    {13, 7460, 5180, 5279},    {14, 7580, 5280, 5379},     {17, 7340, 5730, 5849},
    {18, 8600, 5850, 5999},    {19, 8750, 6000, 6149},     {20, 7910, 6150, 6449},
    {21, 14959, 6450, 6599},   {22, 35100, 6600, 7399},    {23, 21800, 7500, 7699},
    {24, 15250, 7700, 8039},   {25, 19300, 8040, 8689},    {26, 8590, 8690, 9039},
    {27, 8520, 9040, 9209},    {28, 7580, 9210, 9659},     {29, 7170, 9660, 9769},
    {30, 23500, 9770, 9869},   {31, 4625, 9870, 9919},     {32, 14520, 9920, 10359},
    {33, 19000, 36000, 36199}, {34, 20100, 36200, 36349},  {35, 18500, 36350, 36949},
    {36, 19300, 36950, 37549}, {37, 19100, 37550, 37749},  {38, 25700, 37750, 38249},
    {39, 18800, 38250, 38649}, {40, 23000, 38650, 39649},  {41, 24960, 39650, 41589},
    {42, 34000, 41590, 43589}, {43, 36000, 43590, 45589},  {44, 7030, 45590, 46589},
    {45, 14470, 46590, 46789}, {46, 51500, 46790, 54539},  {48, 35500, 55240, 56739},
    {49, 35500, 56740, 58239}, {50, 14320, 58240, 59089},  {51, 14270, 59090, 59139},
    {52, 33000, 59140, 60139}, {53, 24835, 60140, 60254},  {54, 16700, 60255, 60304},
    {65, 21100, 65536, 66435}, {66, 21100, 66436, 67335},  {67, 7380, 67336, 67535},
    {68, 7530, 67536, 67835},  {69, 25700, 67836, 68335},  {70, 19950, 68336, 68585},
    {71, 6170, 68586, 68935},  {72, 4610, 68936, 68985},   {73, 4600, 68986, 69035},
    {74, 14750, 69036, 69465}, {75, 14320, 69466, 70315},  {76, 14270, 70316, 70365},
    {85, 7280, 70366, 70545},  {87, 4200, 70546, 70595},   {88, 4220, 70596, 70645},
    {106, 9350, 70656, 70705}, {111, 18200, 73386, 73485},
};

const dcs_band *dcs_band_by_number(int number)
{
    for (int i = 0; i < DCS_COUNT(bands); i++)
        if (bands[i].number == number)
            return &bands[i];
    return NULL;
}

const dcs_band *dcs_band_by_earfcn(int earfcn)
{
    for (int i = 0; i < DCS_COUNT(bands); i++)
        if (earfcn >= bands[i].first_earfcn && earfcn <= bands[i].last_earfcn)
            return &bands[i];
    return NULL;
}

static bool is_tdd(const dcs_band *band)
{
    return band->number >= 33 && band->number <= 54;
}

const dcs_band *dcs_band_by_frequency(double frequency_hz, bool tdd)
{
    for (int i = 0; i < DCS_COUNT(bands); i++)
        if (is_tdd(&bands[i]) == tdd && dcs_band_earfcn(&bands[i], frequency_hz) >= 0)
            return &bands[i];
    return NULL;
}

double dcs_band_frequency_hz(const dcs_band *band, int earfcn)
{
    return (band->low_100khz + earfcn - band->first_earfcn) * DCS_RASTER_HZ;
}

int dcs_band_earfcn(const dcs_band *band, double frequency_hz)
{
    double earfcn = round(frequency_hz / DCS_RASTER_HZ) - band->low_100khz + band->first_earfcn;
    return earfcn >= band->first_earfcn && earfcn <= band->last_earfcn ? (int)earfcn : -1;
}
