/* Timestamps and dates: whatever is read as one gives a label that is a timestamp. */
#include "fuzz.h"

#include "foreign/dates.h"

static void require_label(Date date)
{
    int64_t seconds;
    require(date.kind != DATE_KNOWN || timestamp_parse(date.label.text, &seconds, NULL));
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    char *text = fuzz_text(bytes, length);
    int64_t seconds, span, again;
    Date date = date_read(text, ANY_ORDER);
    if (timestamp_parse(text, &seconds, &span)) {
        require(span > 0);
        require(!timestamp_parse(timestamp_text(seconds).text, &again, NULL) || again == seconds);
        require(date.kind != DATE_KNOWN ||
                (timestamp_parse(date.label.text, &again, NULL) && again == seconds));
    }
    require_label(date);
    require_label(date_in_name(text));
    for (DateStyle style = DATES_AUTO; style <= DATES_EXCEL; style++) {
        require_label(date_from_number(text, style));
        require_label(date_read(text, 1U << style));
    }
    free(text);
    return 0;
}
