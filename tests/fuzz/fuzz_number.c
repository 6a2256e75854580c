/* Numbers: reading agrees with the C library, and writing reads back exactly. */
#include "fuzz.h"

#include <math.h>

#include "base/number.h"

static void require_exact(double value)
{
    double again;
    require(number_parse(number_exact(value).text, &again) && again == value);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    char *text = fuzz_text(bytes, length);
    double value;
    int whole;
    if (number_parse(text, &value)) {
        require(value == strtod(text, NULL));
        require_exact(value);
    }
    require(!number_parse_int(text, &whole) || whole == strtod(text, NULL));
    require(number_parse_amount(text, &value) || value >= 0);
    if (length >= sizeof value) {
        memcpy(&value, bytes, sizeof value);
        if (isfinite(value))
            require_exact(value);
    }
    free(text);
    return 0;
}
