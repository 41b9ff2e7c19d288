#include "plots/quote.h"

#include "engine/base/text.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { REPLACEMENT = 0xFFFD };

/* Reads one character and moves past it. A byte that starts none is REPLACEMENT. */
static uint32_t next_character(const char **cursor) {
    static const uint32_t LEAST[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*cursor)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4)
        return REPLACEMENT;
    const unsigned more = 1U + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t code = bytes[0] & (0x3FU >> more);
    for (unsigned i = 1; i <= more; i++) {
        if ((bytes[i] & 0xC0U) != 0x80U)
            return REPLACEMENT;
        code = code << 6U | (bytes[i] & 0x3FU);
    }
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    if (code < LEAST[more] || code > 0x10FFFF || surrogate || (code | 1U) == 0xFFFF)
        return REPLACEMENT;
    *cursor += more;
    return code;
}

size_t label_width(const char *label) {
    size_t width = 0;
    for (; label && *label; width++)
        next_character(&label);
    return width;
}

const char *label_clean(Arena *arena, const char *label, size_t width) {
    static const char GAP[] = "...";
    Text text = {.arena = arena};
    const size_t length = label_width(label);
    const size_t kept = width > strlen(GAP) ? width - strlen(GAP) : 0;
    for (size_t i = 0; i < length; i++) {
        const char *begin = label;
        const uint32_t code = next_character(&label);
        if (length > width && i >= kept - kept / 2 && i < length - kept / 2)
            text_add(&text, i == kept - kept / 2 ? GAP : "");
        else if (code < ' ' || (code >= 0x7F && code <= 0x9F))
            text_add(&text, " ");
        else if (code == REPLACEMENT)
            text_add(&text, "?");
        else
            text_add_bytes(&text, begin, (size_t)(label - begin));
    }
    return text_string(&text);
}

/* TeX's special characters, those that its text fonts lack, and the mathematics of our labels. */
static const char *const TEX[][2] = {
    {"#", "\\#"},       {"$", "\\$"},       {"%", "\\%"},      {"&", "\\&"},
    {"_", "\\_"},       {"{", "\\{"},       {"}", "\\}"},      {"\\", "$\\backslash$"},
    {"^", "\\^{}"},     {"~", "\\~{}"},     {"`", "{`}"},      {"--", "-{}-{}"},
    {"<=", "$\\leq$"},  {">=", "$\\geq$"},  {"<", "$<$"},      {">", "$>$"},
    {"|", "$|$"},       {"≤", "$\\leq$"},   {"≥", "$\\geq$"},  {"≠", "$\\neq$"},
    {"−", "$-$"},       {"×", "$\\times$"}, {"·", "$\\cdot$"}, {"±", "$\\pm$"},
    {"∞", "$\\infty$"}, {"η", "$\\eta$"},   {"²", "$^2$"},     {"³", "$^3$"},
    {"ᵏ", "$^k$"},      {"ₖ", "$_k$"},
};

const char *quote_tex(Arena *arena, const char *label) {
    Text text = {.arena = arena};
    while (*label) {
        size_t i = 0;
        while (i < COUNT_OF(TEX) && strncmp(label, TEX[i][0], strlen(TEX[i][0])) != 0)
            i++;
        if (i < COUNT_OF(TEX)) {
            text_add(&text, TEX[i][1]);
            label += strlen(TEX[i][0]);
        } else {
            text_add_bytes(&text, label++, 1);
        }
    }
    return text_string(&text);
}

const char *quote_gnuplot(Arena *arena, const char *label) {
    Text text = {.arena = arena};
    text_add(&text, "\"");
    for (; *label; label++) {
        /* Between double quotes a backquote runs a shell, and @ names a macro. */
        if (*label == '`' || *label == '@')
            text_printf(&text, "\\%o", (unsigned)*label);
        else
            text_printf(&text, "%s%c", *label == '\\' || *label == '"' ? "\\" : "", *label);
    }
    text_add(&text, "\"");
    return text_string(&text);
}

const char *quote_number(Arena *arena, double value) {
    char digits[32];
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(digits, sizeof digits, "%.*g", precision, value);
        if (strtod(digits, NULL) == value)
            break;
    }
    return string_copy(arena, digits);
}
