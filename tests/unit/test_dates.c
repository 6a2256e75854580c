#include "unit.h"

#include <time.h>

#include "foreign/dates.h"

static void test_spellings(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"2024-03-01 10:00:00", "2024-03-01T10:00"},
        {"2024-03-01T10:00:05.250Z", "2024-03-01T10:00:05.25"},
        {"2024-03-01T00:30+01:00", "2024-02-29T23:30"},
        {"2024-03-01 10:00 -0530", "2024-03-01T15:30"},
        {"2024-03-01 10:00 UTC+2", "2024-03-01T08:00"},
        {"2024-07-01 10:00 CEST", "2024-07-01T08:00"},
        {"2024/3/1 9:05", "2024-03-01T09:05"},
        {"2024-03-01 24:00", "2024-03-02T00:00"},
        {"2005-01-01-00-30", "2005-01-01T00:30"},
        {"20040301-0005", "2004-03-01T00:05"},
        {"20040301T000507Z", "2004-03-01T00:05:07"},
        {"01.03.2024 10:00", "2024-03-01T10:00"},
        {"1.3.24", "2024-03-01"},
        {"13/03/24", "2024-03-13"},
        {"3/13/2024 12:15 AM", "2024-03-13T00:15"},
        {"3/3/2024 1:15:00 p.m.", "2024-03-03T13:15"},
        {"Fri, 01 Mar 2024 10:00:00 GMT", "2024-03-01T10:00"},
        {"Fri Mar  1 10:00:00 UTC 2024", "2024-03-01T10:00"},
        {"01/Mar/2024:10:00:00 +0100", "2024-03-01T09:00"},
        {"March 1st, 2024", "2024-03-01"},
        {"1-Mar-24", "2024-03-01"},
        {"2024-03", "2024-03"},
        {"Mar 2024", "2024-03"},
    };
    for (int i = 0; i < LENGTH(cases); i++) {
        Date date = date_read(cases[i][0], ANY_ORDER);
        assert_string_equal(date.label.text, cases[i][1]);
        assert_int_equal(date.kind, DATE_KNOWN);
    }
}

static void test_other_kinds(void **state)
{
    (void)state;
    static const char *const texts[] = {"Mon 00:00", "p1", "17", "1.5", "10.0.0.1", "May", "busy hour", ""};
    for (int i = 0; i < LENGTH(texts); i++)
        assert_int_equal(date_read(texts[i], ANY_ORDER).kind, DATE_NONE);
    assert_int_equal(date_read("2023-02-29", ANY_ORDER).kind, DATE_IMPOSSIBLE);
    assert_int_equal(date_read("13/01/2024", 1 << DATES_MDY).kind, DATE_IMPOSSIBLE);
    assert_int_equal(date_read("01/02/2024", ANY_ORDER).kind, DATE_DOUBTFUL);
    assert_int_equal(date_read("24-03-13", ANY_ORDER).kind, DATE_DOUBTFUL);
    assert_string_equal(date_read("24-03-13", 1 << DATES_YMD).label.text, "2024-03-13");
    assert_string_equal(date_read("1:00:00 PM", ANY_ORDER).label.text, "13:00");
}

static void test_numbers_and_names(void **state)
{
    (void)state;
    static const char *const numbers[] = {"1709287200", "1709287200000", "1.7092872e9", "202403011000"};
    for (int i = 0; i < LENGTH(numbers); i++)
        assert_string_equal(date_from_number(numbers[i], DATES_AUTO).label.text, "2024-03-01T10:00");
    assert_int_equal(date_from_number("3600", DATES_AUTO).kind, DATE_NONE);
    assert_string_equal(date_from_number("3600", DATES_EPOCH).label.text, "1970-01-01T01:00");
    assert_string_equal(date_from_number("45352.4166666667", DATES_EXCEL).label.text, "2024-03-01T10:00");
    assert_string_equal(date_in_name("net50-5min-20040301-0005").label.text, "2004-03-01T00:05");
    assert_string_equal(date_in_name("net50-1month-200401").label.text, "2004-01");
    assert_int_equal(date_in_name("Geant2012").kind, DATE_NONE);
}

/* The C library writes many moments in several styles. */
static void test_against_strftime(void **state)
{
    (void)state;
    for (time_t moment = 631152000; moment < 2100000000; moment += 1234577) {
        struct tm parts;
        char texts[3][64];
        gmtime_r(&moment, &parts);
        strftime(texts[0], sizeof *texts, "%d.%m.%Y %H:%M:%S", &parts);
        strftime(texts[1], sizeof *texts, "%A, %B %d, %Y %I:%M:%S %p", &parts);
        strftime(texts[2], sizeof *texts, "%Y%m%d_%H%M%S", &parts);
        for (int i = 0; i < LENGTH(texts); i++)
            assert_string_equal(date_read(texts[i], ANY_ORDER).label.text, timestamp_text(moment).text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_spellings), cmocka_unit_test(test_other_kinds),
                                       cmocka_unit_test(test_numbers_and_names),
                                       cmocka_unit_test(test_against_strftime)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
