#include "engine/lang/source.h"

#include <iconv.h>
#include <string.h>

/* NULL where the bytes are not text in that encoding. */
static char *convert(Arena *arena, const char *encoding, const char *bytes, size_t *length) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return NULL;
    char *in = arena_copy(arena, bytes, *length, 1);
    size_t in_left = *length;
    size_t out_left = 3 * in_left;
    char *const text = NEW(arena, char, out_left + 1);
    char *out = text;
    const size_t status = iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
    if (status == (size_t)-1)
        return NULL;
    *length = (size_t)(out - text);
    return text;
}

static bool starts_with(const char *bytes, size_t length, const char *mark, size_t mark_length) {
    return length >= mark_length && memcmp(bytes, mark, mark_length) == 0;
}

/* By the byte-order mark, or by the zero bytes that ASCII characters have in wide encodings. */
static const char *wide_encoding(const char *bytes, size_t length) {
    if (length >= 4 && bytes[0] && starts_with(bytes + 2, 2, "\0\0", 2))
        return "UTF-32LE";
    if (length >= 4 && bytes[3] && starts_with(bytes, 2, "\0\0", 2))
        return "UTF-32BE";
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < length; i++)
        zeros[i % 2] += bytes[i] == '\0';
    if (starts_with(bytes, length, "\xFF\xFE", 2) || zeros[1] > length / 8 + zeros[0])
        return "UTF-16LE";
    if (starts_with(bytes, length, "\xFE\xFF", 2) || zeros[0] > length / 8 + zeros[1])
        return "UTF-16BE";
    return NULL;
}

/* The length of a UTF-8 character of several bytes, by its first one. */
static size_t announced_length(uint32_t first) {
    if (first < 0xE0)
        return 2;
    return first < 0xF0 ? 3 : 4;
}

/* The length of the well-formed UTF-8 character at `at`, or 0. */
static size_t character_length(const unsigned char *at, size_t left) {
    if (at[0] < 0x80)
        return 1;
    const size_t length = announced_length(at[0]);
    if (at[0] < 0xC2 || at[0] > 0xF4 || length > left)
        return 0;
    for (size_t i = 1; i < length; i++)
        if ((at[i] & 0xC0U) != 0x80)
            return 0;
    const bool overlong = (at[0] == 0xE0 && at[1] < 0xA0) || (at[0] == 0xF0 && at[1] < 0x90);
    const bool excluded = (at[0] == 0xED && at[1] > 0x9F) || (at[0] == 0xF4 && at[1] > 0x8F);
    return overlong || excluded ? 0 : length;
}

/* Keeps what is UTF-8 and converts the other bytes, so that a file of mixed origin reads well. */
static char *mend_narrow(Arena *arena, const char *bytes, size_t *length) {
    const char *legacy[128] = {0};
    Text text = {.arena = arena};
    text_add(&text, "");
    for (size_t i = 0; i < *length;) {
        const size_t step = character_length((const unsigned char *)bytes + i, *length - i);
        if (step > 0) {
            text_add_bytes(&text, bytes + i, step);
            i += step;
            continue;
        }
        const char **known = &legacy[(unsigned char)bytes[i] - 128];
        size_t one = 1;
        if (!*known)
            *known = convert(arena, "WINDOWS-1252", bytes + i, &one);
        if (!*known)
            *known = "\xEF\xBF\xBD";
        text_add(&text, *known);
        i++;
    }
    *length = text.length;
    return text.bytes;
}

const char *source_decode(Arena *arena, const char *bytes, size_t length, Error *error) {
    const char *encoding = wide_encoding(bytes, length);
    char *text =
        encoding ? convert(arena, encoding, bytes, &length) : mend_narrow(arena, bytes, &length);
    while (text && length > 0 && (text[length - 1] == '\0' || text[length - 1] == '\x1A'))
        text[--length] = '\0'; /* padding, or the end mark of DOS */
    if (!text || strlen(text) != length) {
        error_set(error, NOWHERE, "this is not a text file; save it as plain text in UTF-8");
        return NULL;
    }
    while (strncmp(text, "\xEF\xBB\xBF", 3) == 0)
        text += 3;
    char *out = text;
    for (const char *in = text; *in;) {
        const size_t line_end = source_line_end(in);
        *out++ = (char)(line_end > 0 ? '\n' : *in);
        in += line_end > 0 ? line_end : 1;
    }
    *out = '\0';
    return text;
}

size_t source_line_end(const char *text) {
    static const char *const ends[] = {"\n",       "\r\r\n",       "\r\n",        "\r",
                                       "\xC2\x85", "\xE2\x80\xA8", "\xE2\x80\xA9"};
    for (size_t i = 0; i < COUNT_OF(ends); i++)
        if (*text == *ends[i] && strncmp(text, ends[i], strlen(ends[i])) == 0)
            return strlen(ends[i]);
    return 0;
}

uint32_t source_next(const char **cursor) {
    const unsigned char *at = (const unsigned char *)*cursor;
    uint32_t code_point = *at++;
    if (code_point >= 0xC0) {
        code_point &= 0x7FU >> announced_length(code_point); /* the bits after the length */
        while ((*at & 0xC0U) == 0x80)
            code_point = code_point << 6U | (*at++ & 0x3FU);
    }
    *cursor = (const char *)at;
    return code_point;
}

const char *source_plain_spelling(uint32_t code_point) {
    static const struct {
        uint32_t first;
        uint32_t last;
        const char *plain;
    } spellings[] = {
        {0x00A0, 0x00A0, " "},   {0x00AC, 0x00AC, "!"},  {0x00AD, 0x00AD, ""},
        {0x00B7, 0x00B7, "*"},   {0x00D7, 0x00D7, "*"},  {0x00F7, 0x00F7, "/"},
        {0x02C6, 0x02C6, "^"},   {0x2000, 0x200A, " "},  {0x200B, 0x200F, ""},
        {0x2010, 0x2013, "-"},   {0x2018, 0x2019, "'"},  {0x201C, 0x201D, "\""},
        {0x202F, 0x202F, " "},   {0x2044, 0x2044, "/"},  {0x205F, 0x205F, " "},
        {0x2060, 0x2060, ""},    {0x2212, 0x2212, "-"},  {0x2215, 0x2215, "/"},
        {0x2217, 0x2217, "*"},   {0x2227, 0x2227, "&&"}, {0x2228, 0x2228, "||"},
        {0x2254, 0x2254, ":="},  {0x2260, 0x2260, "!="}, {0x2264, 0x2264, "<="},
        {0x2265, 0x2265, ">="},  {0x22C5, 0x22C6, "*"},  {0x2A7D, 0x2A7D, "<="},
        {0x2A7E, 0x2A7E, ">="},  {0x3000, 0x3000, " "},  {0xFB00, 0xFB00, "ff"},
        {0xFB01, 0xFB01, "fi"},  {0xFB02, 0xFB02, "fl"}, {0xFB03, 0xFB03, "ffi"},
        {0xFB04, 0xFB04, "ffl"}, {0xFEFF, 0xFEFF, ""},
    };
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        if (spellings[i].first <= code_point && code_point <= spellings[i].last)
            return spellings[i].plain;
    return NULL;
}
