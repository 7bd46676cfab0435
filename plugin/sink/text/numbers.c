#include "plugin/sink/text/numbers.h"

#include <math.h>

char *dcs_put_padded(char *p, uint64_t value, int width)
{
    int digits = 1;
    for (uint64_t limit = 10; digits < 20 && value >= limit; limit *= 10)
        digits++;
    char *end = p + (digits > width ? digits : width);
    for (char *digit = end; digit > p; value /= 10)
        *--digit = (char)('0' + value % 10);
    return end;
}

char *dcs_put_real(char *p, double value, int places)
{
    static const double scales[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6};
    double size = fabs(value);
    if (!(size < 1e12))
        return dcs_put_text(p, "null");
    int64_t whole = (int64_t)size;
    int64_t fraction = (int64_t)((size - (double)whole) * scales[places] + 0.5);
    if (fraction == (int64_t)scales[places]) {
        whole++;
        fraction = 0;
    }
    if (value < 0 && (whole || fraction))
        *p++ = '-';
    p = dcs_put_int(p, whole);
    if (!fraction)
        return p;
    *p++ = '.';
    for (; fraction % 10 == 0; fraction /= 10)
        places--;
    return dcs_put_padded(p, (uint64_t)fraction, places);
}

char *dcs_put_hex(char *p, uint64_t payload, int bits)
{
    for (int done = 0; done < bits && done < 64; done += 8, payload <<= 8) {
        *p++ = "0123456789abcdef"[payload >> 60];
        *p++ = "0123456789abcdef"[(payload >> 56) & 15];
    }
    return p;
}
