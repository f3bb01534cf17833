#include "input/text/unicode.h"

#include "base/memory.h"

#include <ctype.h>
#include <string.h>

/* Every composed letter here has two bytes, as has every combining accent. */
static const struct {
    const char *accent, *letters, *composed;
} accents[] = {
    {"\u0300", "aeinouAEINOU", "àèìǹòùÀÈÌǸÒÙ"},
    {"\u0301", "acegilnorsuyzACEGILNORSUYZ", "áćéǵíĺńóŕśúýźÁĆÉǴÍĹŃÓŔŚÚÝŹ"},
    {"\u0302", "aceghijosuwyACEGHIJOSUWY", "âĉêĝĥîĵôŝûŵŷÂĈÊĜĤÎĴÔŜÛŴŶ"},
    {"\u0303", "ainouAINOU", "ãĩñõũÃĨÑÕŨ"},
    {"\u0304", "aeiouyAEIOUY", "āēīōūȳĀĒĪŌŪȲ"},
    {"\u0306", "aegiouAEGIOU", "ăĕğĭŏŭĂĔĞĬŎŬ"},
    {"\u0307", "acegozACEGIOZ", "ȧċėġȯżȦĊĖĠİȮŻ"},
    {"\u0308", "aeiouyAEIOUY", "äëïöüÿÄËÏÖÜŸ"},
    {"\u030a", "auAU", "åůÅŮ"},
    {"\u030b", "ouOU", "őűŐŰ"},
    {"\u030c", "acdeghijklnorstuzACDEGHIKLNORSTUZ", "ǎčďěǧȟǐǰǩľňǒřšťǔžǍČĎĚǦȞǏǨĽŇǑŘŠŤǓŽ"},
    {"\u0327", "cegklnrstCEGKLNRST", "çȩģķļņŗşţÇȨĢĶĻŅŖŞŢ"},
    {"\u0328", "aeiouAEIOU", "ąęįǫųĄĘĮǪŲ"},
};

/* The two bytes of `letter` with the accent at `c`, or NULL. */
static const char *compose(char letter, const char *c)
{
    for (size_t i = 0; i < COUNT_OF(accents); i++) {
        const char *found =
            strncmp(c, accents[i].accent, 2) == 0 ? strchr(accents[i].letters, letter) : NULL;
        if (found)
            return accents[i].composed + 2 * (found - accents[i].letters);
    }
    return NULL;
}

/* The ASCII form of a full-width letter or part of a number (from U+FF01), or 0. */
static char narrow(const unsigned char *c)
{
    if (c[0] != 0xef || (c[1] | 1) != 0xbd)
        return 0;
    const int plain = ' ' + 64 * (c[1] & 1) + (c[2] & 0x3f);
    return (plain < 0x7f && isalnum(plain)) || strchr("+-.", plain) ? (char)plain : 0;
}

size_t unicode_simplify(char *text)
{
    char *out = text;
    for (const char *c = text; *c;) {
        const char *composed = *c == '\xcc' && out > text ? compose(out[-1], c) : NULL;
        if (composed) {
            out[-1] = composed[0];
            *out++ = composed[1];
            c += 2;
        } else if (c[0] == '\xc2' && c[1] == '\xa0') {
            *out++ = ' ';
            c += 2;
        } else if (c[0] == '\xe2' && c[1] == '\x80' && c[2] == '\x8b') {
            c += 3;
        } else if (narrow((const unsigned char *)c)) {
            *out++ = narrow((const unsigned char *)c);
            c += 3;
        } else {
            *out++ = *c++;
        }
    }
    *out = '\0';
    return (size_t)(out - text);
}

void unicode_lower(char *text)
{
    unsigned char before = 0;
    for (unsigned char *c = (unsigned char *)text; *c; before = *c++)
        if ((*c >= 'A' && *c <= 'Z') || (before == 0xc3 && *c <= 0x9e && *c != 0x97))
            *c |= 0x20;
}

size_t unicode_encode(unsigned long code, char *out)
{
    static const unsigned char leads[] = {0, 0, 0xc0, 0xe0, 0xf0};
    if (code == 0 || code > 0x10ffff || (code >= 0xd800 && code < 0xe000))
        return 0;
    const size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3f));
    out[0] = (char)(leads[length] | code);
    return length;
}
