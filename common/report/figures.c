#include "report/figures.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>

#include "base/unit.h"

/* A decimal with more places than this is a result of arithmetic, not something that a person wrote. */
enum { MOST_DECIMALS = 4 };

NumberText figure_text(double value, int digits)
{
    NumberText plain = {"unlimited"}, grouped = {""};
    double size = fabs(value);
    if (isinf(value))
        return plain;
    if (size >= 1e15 || (size < 1e-5 && size > 0) || isnan(value)) {
        snprintf(plain.text, sizeof plain.text, "%.*g", digits < 3 ? 3 : digits, value);
        return plain;
    }
    int decimals = size > 0 ? digits - 1 - (int)floor(log10(size)) : 0;
    int length = snprintf(plain.text, sizeof plain.text, "%.*f", decimals > 0 ? decimals : 0, size);
    while (decimals > 0 && plain.text[length - 1] == '0')
        length--;
    plain.text[length - (plain.text[length - 1] == '.')] = '\0';
    int whole = (int)strcspn(plain.text, "."), used = 0;
    if (value < 0)
        grouped.text[used++] = '-';
    for (int i = 0; plain.text[i]; i++) {
        if (i > 0 && i < whole && (whole - i) % 3 == 0)
            grouped.text[used++] = ',';
        grouped.text[used++] = plain.text[i];
    }
    return grouped;
}

Scale scale_for(const char *unit, double largest)
{
    static const char *const multiples[] = {"bit/s", "kbit/s", "Mbit/s", "Gbit/s", "Tbit/s"};
    if (!unit && largest >= 1e6 && largest < 1e12)
        return largest < 1e9 ? (Scale){1e-6, "million"} : (Scale){1e-9, "billion"};
    if (!unit || largest <= 0 || !strstr(unit_spelling(unit), "bit/s") || unit_rate(unit) <= 0)
        return (Scale){1, unit ? unit : ""};
    Scale scale = {unit_rate(unit), multiples[0]};
    for (int i = 1; i < LENGTH(multiples) && largest * scale.factor >= 1000; i++)
        scale = (Scale){scale.factor / 1000, multiples[i]};
    return scale;
}

Scale scale_for_table(const char *unit, double largest)
{
    return largest >= 1 && largest < 1e4 ? (Scale){1, unit ? unit : ""} : scale_for(unit, largest);
}

NumberText scaled_text(Scale scale, double value)
{
    return figure_text(value * scale.factor, 4);
}

RateText amount_text(const char *unit, double value)
{
    Scale scale = isinf(value) ? (Scale){1, ""} : scale_for(unit, value);
    RateText amount;
    snprintf(amount.text, sizeof amount.text, "%.40s%s%.40s", scaled_text(scale, value).text,
             *scale.unit ? " " : "", scale.unit);
    if (!text_is_utf8(amount.text, strlen(amount.text))) /* the unit was cut within a character */
        amount.text[strcspn(amount.text, " ")] = '\0';
    return amount;
}

NumberText share_text(double share)
{
    int digits = 3;
    while (digits < 9 && share < 1 && 100 * (1 - share) < pow(10, 3 - digits))
        digits++;
    NumberText text;
    snprintf(text.text, sizeof text.text, "%.40s%%", figure_text(100 * share, digits).text);
    return text;
}

/* Adds the number at `text`, with a rate's unit if one follows, and returns what comes after them. */
static const char *add_rounded(Buffer *out, const char *text)
{
    double value;
    const char *end = number_scan(text, &value), *point = text + strspn(text, "0123456789");
    end = end ? end : point;
    end -= end[-1] == '.';
    char unit[16] = "";
    size_t length = *end == ' ' ? strcspn(end + 1, " ,.;:)") : 0;
    memcpy(unit, end + 1, length < sizeof unit ? length : 0);
    if (strstr(unit, "bit/s") && unit_rate(unit) > 0 && number_scan(text, &value)) {
        buffer_text(out, amount_text(unit, value).text);
        return end + 1 + length;
    }
    if (*point == '.' && strspn(point + 1, "0123456789") > MOST_DECIMALS && number_scan(text, &value))
        buffer_text(out, figure_text(value, value < 1 && value > 0.999 ? 9 : 4).text);
    else
        buffer_add(out, text, (size_t)(end - text));
    return end;
}

char *rounded_prose(const char *text)
{
    Buffer out = {0};
    buffer_text(&out, "");
    for (const char *at = text; *at;) {
        if (isdigit((unsigned char)*at) && (at == text || strchr(" (=", at[-1])))
            at = add_rounded(&out, at);
        else
            buffer_add(&out, at++, 1);
    }
    return out.bytes;
}
