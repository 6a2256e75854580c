/* Numbers against the C library. */
#include "unit.h"

#include "base/number.h"

static int significant_digits(const char *text)
{
    int count = 0, zeros = 0;
    for (const char *c = text + strspn(text, "-0."); *c && *c != 'e'; c++) {
        count += *c != '.';
        zeros = *c == '0' ? zeros + 1 : *c == '.' ? zeros : 0;
    }
    return count - zeros;
}

static void check_round_trip(double value)
{
    char shorter[64];
    double back = 0;
    NumberText number = number_exact(value);
    assert_true(strtod(number.text, NULL) == value);
    assert_true(number_parse(number.text, &back) && back == value);
    int digits = significant_digits(number.text);
    snprintf(shorter, sizeof shorter, "%.*e", digits > 1 ? digits - 2 : 0, value);
    assert_true(digits <= 1 || strtod(shorter, NULL) != value);
}

static void writing_is_exact_and_shortest(void **state)
{
    (void)state;
    Random random = {1};
    for (int i = 0; i < 40000; i++) {
        check_round_trip(ldexp(random_real(&random), random_below(&random, 130) - 60));
        check_round_trip(random_below(&random, 1000000000) / pow(10, random_below(&random, 14)));
    }
    for (int exponent = -1074; exponent < 1024; exponent++) {
        check_round_trip(ldexp(1, exponent));
        check_round_trip(-ldexp(0.5 + random_real(&random) / 2, exponent));
    }
    assert_string_equal(number_exact(0.1 + 0.2).text, "0.30000000000000004");
    for (int exponent = -30; exponent <= 30; exponent++) {
        check_round_trip(pow(10, exponent));
        check_round_trip(nextafter(pow(10, exponent), 0));
    }
    assert_string_equal(number_exact(1e6).text, "1000000");
    assert_string_equal(number_exact(2.7e-5).text, "0.000027");
    assert_string_equal(number_exact(-1.5e-9).text, "-1.5e-9");
    assert_string_equal(number_exact(-0.0).text, "0");
}

static void reading_rounds_correctly(void **state)
{
    (void)state;
    Random random = {2};
    for (int i = 0; i < 100000; i++) {
        char text[64] = {0};
        int length = 1 + random_below(&random, 23), point = random_below(&random, length + 1), at = 0;
        for (int j = 0; j < length; j++)
            at += sprintf(text + at, "%s%d", j == point ? "." : "", random_below(&random, 10));
        if (i % 2)
            sprintf(text + at, "e%d", random_below(&random, 70) - 40);
        double value = 0;
        assert_true(number_parse(text, &value) && value == strtod(text, NULL));
        assert_true(number_scan_padded(text, &value) == text + strlen(text) && value == strtod(text, NULL));
    }
}

static void only_finite_decimals_are_numbers(void **state)
{
    (void)state;
    static const char *const bad[] = {"",    "-",  ".",  "nan", "inf", "1e999", "0x10",
                                      "1,5", " 1", "1 ", "1e",  "e5",  "--1"};
    double value;
    for (int i = 0; i < LENGTH(bad); i++)
        assert_false(number_parse(bad[i], &value));
    assert_string_equal(number_parse_amount("-2", &value), "is negative");
    assert_null(number_parse_amount("-0", &value));
}

/* Rows have a quick way of their own for short decimals. */
static void rows_are_written_as_single_numbers_are(void **state)
{
    enum { WIDTH = 100 };
    (void)state;
    Random random = {5};
    for (int row = 0; row < 3000; row++) {
        double values[WIDTH];
        char text[WIDTH * NUMBER_ROOM], *at = text;
        for (int d = 0; d < WIDTH; d++) {
            double digits = floor(random_real(&random) * pow(10, random_below(&random, 17)));
            values[d] = row % 8 ? digits / pow(10, random_below(&random, 11)) : random_real(&random);
        }
        size_t length = number_write_fields(values, WIDTH, text);
        for (int d = 0; d < WIDTH; d++) {
            NumberText expected = number_exact(values[d]);
            assert_int_equal(*at++, '\t');
            assert_memory_equal(at, expected.text, strlen(expected.text));
            at += strlen(expected.text);
        }
        assert_int_equal(at - text, length);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_are_written_as_single_numbers_are),
        cmocka_unit_test(writing_is_exact_and_shortest),
        cmocka_unit_test(reading_rounds_correctly),
        cmocka_unit_test(only_finite_decimals_are_numbers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
