/* Writes users' text as UTF-8, CSV, HTML or terminal output. Each form escapes what its reader
 * would otherwise act on. */
#include "cli/base/names.h"

#include "cli/base/array.h"

#include <ctype.h>
#include <iconv.h>
#include <jansson.h>
#include <locale.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

enum { MOST_BYTES_A_CHARACTER = 3 }; /* of those in Windows-1252 */

static bool is_utf8(const char *bytes, size_t length)
{
    json_t *checked = json_stringn(bytes, length);
    json_decref(checked);
    return checked != NULL;
}

char *name_as_utf8(const char *bytes, size_t length)
{
    if (length == 0 || is_utf8(bytes, length))
        return copy_text(bytes, length);
    size_t room = MOST_BYTES_A_CHARACTER * length;
    char *name = allocate_zeros(room + 1, 1), *to = name, *from = (char *)bytes;
    iconv_t converter = iconv_open("UTF-8", "WINDOWS-1252");
    const bool converts = (intptr_t)converter != -1;
    while (name && length > 0 &&
           (!converts || iconv(converter, &from, &length, &to, &room) == (size_t)-1)) {
        *to++ = (char)((unsigned char)*from < 0x80 ? *from : '?');
        from++;
        length--;
        room--;
    }
    if (converts)
        iconv_close(converter);
    return name;
}

int compare_naturally(const char *left, const char *right)
{
    static const char digits[] = "0123456789";
    for (const char *a = left, *b = right; *a || *b;) {
        const bool are_numbers = strspn(a, digits) && strspn(b, digits);
        a += are_numbers ? strspn(a, "0") : 0;
        b += are_numbers ? strspn(b, "0") : 0;
        const size_t length = are_numbers ? strspn(a, digits) : 1;
        if (are_numbers && length != strspn(b, digits))
            return length < strspn(b, digits) ? -1 : 1;
        const int order = strncmp(a, b, length);
        if (order != 0)
            return order;
        a += length;
        b += length;
    }
    return strcmp(left, right);
}

static locale_t utf8_locale(void)
{
    static locale_t utf8;
    if (!utf8)
        utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    return utf8;
}

/* The C library knows the ASCII for each letter that has one, and writes ? for the others. */
static void make_ascii(char *name, size_t room)
{
    char *from = name, *ascii = allocate_zeros(room, 1), *to = ascii;
    size_t length = strlen(name), left = room - 1;
    locale_t before = uselocale(utf8_locale());
    iconv_t converter = iconv_open("ASCII//TRANSLIT", "UTF-8");
    if ((intptr_t)converter != -1) {
        if (ascii && iconv(converter, &from, &length, &to, &left) != (size_t)-1 &&
            !strchr(ascii, '?'))
            memcpy(name, ascii, room);
        iconv_close(converter);
    }
    uselocale(before);
    free(ascii);
}

char *name_made_plain(const char *name)
{
    const size_t room = 2 * strlen(name) + 1;
    char *plain = allocate_zeros(room, 1), *at = plain;
    bool is_ascii = true;
    if (!plain)
        return NULL;
    for (; *name; name++)
        is_ascii &= (unsigned char)(*at++ = *name) < 0x80;
    if (!is_ascii)
        make_ascii(plain, room);
    for (at = plain; *at; at++)
        *at = (char)(*at == '.' && !at[1] ? '\0' : tolower((unsigned char)*at));
    return plain;
}

void name_to_csv(FILE *to, const char *name)
{
    const char *start = name + strspn(name, " ");
    const bool formula = *start && strchr("=+-@\t\r\n", *start);
    /* Some spreadsheets split at semicolons and tabs too. */
    const bool quoted = strpbrk(name, ",;\"\t\r\n") != NULL;
    if (quoted)
        putc('"', to);
    if (formula)
        putc('\'', to);
    for (; *name; name++) {
        if (*name == '"')
            putc('"', to);
        putc(*name, to);
    }
    if (quoted)
        putc('"', to);
}

void name_to_html(FILE *to, const char *name)
{
    for (; *name; name++)
        if (strchr("<>&\"'", *name))
            fprintf(to, "&#%d;", *name);
        else
            putc((unsigned char)*name < ' ' ? ' ' : *name, to);
}

/* Marks that turn the direction of writing would reorder the rest of the line. */
static int width_of(wchar_t character)
{
    const bool turns = (character >= 0x202a && character <= 0x202e) ||
                       (character >= 0x2066 && character <= 0x2069);
    return turns ? -1 : wcwidth(character);
}

static size_t write_start(FILE *to, const char *name, size_t most, bool *whole)
{
    size_t width = 0, left = strlen(name);
    for (size_t bytes; left > 0; name += bytes, left -= bytes) {
        wchar_t character;
        bytes = mbrtowc(&character, name, left, &(mbstate_t){0});
        const int own = bytes <= left ? width_of(character) : -1;
        bytes = bytes <= left ? bytes : 1;
        if (width + (own < 0 ? 1 : (size_t)own) > most)
            break;
        width += own < 0 ? 1 : (size_t)own;
        if (to)
            fwrite(own < 0 ? "?" : name, 1, own < 0 ? 1 : bytes, to);
    }
    *whole = left == 0;
    return width;
}

size_t name_to_terminal(FILE *to, const char *name, size_t most)
{
    locale_t before = uselocale(utf8_locale());
    bool whole, unused;
    write_start(NULL, name, most, &whole);
    const size_t width = write_start(to, name, whole ? most : most - strlen("..."), &unused);
    uselocale(before);
    if (to && !whole)
        fputs("...", to);
    return whole ? width : width + strlen("...");
}
