/* A row as a picture inside a page. libpng does the encoding. */
#include "cli/write/report/picture.h"

#include "cli/base/message.h"

#include <math.h>
#include <png.h>

enum { LONGEST_SIDE = 96, MOST_BYTES = LONGEST_SIDE * LONGEST_SIDE * 3 };

static void write_base64(FILE *to, const unsigned char *bytes, size_t count)
{
    static const char letters[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < count; at += 3) {
        unsigned long bits = 0;
        for (size_t i = 0; i < 3; i++)
            bits = bits << 8 | (at + i < count ? bytes[at + i] : 0U);
        for (size_t i = 0; i < 4; i++)
            putc(at + i <= count ? letters[bits >> (18 - 6 * i) & 63] : '=', to);
    }
}

/* The mean over a square of pixels. */
static double shade(const double *row, image_shape shape, size_t channel, size_t top, size_t left,
                    size_t step)
{
    double sum = 0;
    size_t count = 0;
    for (size_t y = top; y < top + step && y < shape.height; y++)
        for (size_t x = left; x < left + step && x < shape.width; x++, count++)
            sum += row[shape.planar ? (channel * shape.height + y) * shape.width + x
                                    : (y * shape.width + x) * shape.channels + channel];
    return sum / (double)count;
}

size_t write_picture(FILE *to, const double *row, image_shape shape, double low, double high)
{
    unsigned char pixels[MOST_BYTES], encoded[2 * MOST_BYTES], *pixel = pixels;
    const size_t side = shape.height > shape.width ? shape.height : shape.width;
    const size_t step = (side - 1) / LONGEST_SIDE + 1, channels = shape.channels > 1 ? 3 : 1;
    for (size_t y = 0; y < shape.height; y += step)
        for (size_t x = 0; x < shape.width; x += step)
            for (size_t channel = 0; channel < channels; channel++) {
                const double share = (shade(row, shape, channel, y, x, step) - low) / (high - low);
                *pixel++ = (unsigned char)lround(255 * fmin(fmax(share, 0), 1));
            }
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)((shape.width - 1) / step + 1),
                       .height = (png_uint_32)((shape.height - 1) / step + 1),
                       .format = channels > 1 ? PNG_FORMAT_RGB : PNG_FORMAT_GRAY};
    png_alloc_size_t bytes = sizeof encoded;
    if (!png_image_write_to_memory(&image, encoded, &bytes, 0, pixels, 0, NULL))
        return FAIL("a picture could not be made: %s", image.message);
    fputs("data:image/png;base64,", to);
    write_base64(to, encoded, bytes);
    return bytes / 3 * 4 + 4;
}
