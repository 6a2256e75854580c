/* Times, units, options and output files. */
#include "unit.h"

#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/file.h"
#include "base/random.h"
#include "base/score_table.h"
#include "base/unit.h"
#include "base/vector.h"
#include "series/clock.h"
#include "series/rounding.h"

static void times_agree_with_the_c_library(void **state)
{
    (void)state;
    Random random = {1};
    for (int i = 0; i < 20000; i++) {
        int64_t reach = sizeof(time_t) < 8 ? 2000000000 : 30000000000, back, span;
        time_t time = (time_t)((int64_t)(random_bits(&random) % (uint64_t)(2 * reach)) - reach);
        struct tm parts;
        char text[64];
        assert_non_null(gmtime_r(&time, &parts));
        strftime(text, sizeof text, parts.tm_sec ? "%Y-%m-%dT%H:%M:%S" : "%Y-%m-%dT%H:%M", &parts);
        assert_string_equal(timestamp_text(time).text, text);
        assert_true(timestamp_parse(text, &back, &span) && back == time &&
                    span == (parts.tm_sec ? 1 : MINUTE));
        strftime(text, sizeof text, parts.tm_sec ? "%a %H:%M:%S" : "%a %H:%M", &parts);
        int phase = clock_phase(CLOCK_CALENDAR, time, WEEK);
        assert_string_equal(clock_text(CLOCK_WEEK, phase).text, text);
        assert_true(clock_read(text, &back, NULL) == CLOCK_WEEK && back == phase);
    }
}

static void zones_count_and_impossible_times_do_not(void **state)
{
    (void)state;
    static const char *const same[] = {"1970-01-02", "1970-01-02 00:00Z", "1970-01-02T05:30+05:30",
                                       "1970-01-01T16:00:00.25-0800", "1970-01-02T01:00+01"};
    static const char *const bad[] = {"",           "1970",         "2023-02-29",          "1900-02-29",
                                      "2024-13-01", "2024-1-1",     "2024-01-01T24:00",    "2024-01-01T10",
                                      "24:00",      "Monday 10:00", "2024-01-01T10:00+15", "Mo"};
    int64_t time, span;
    for (int i = 0; i < LENGTH(same); i++)
        assert_true(timestamp_parse(same[i], &time, NULL) && time == DAY);
    for (int i = 0; i < LENGTH(bad); i++)
        assert_true(clock_read(bad[i], &time, NULL) == CLOCK_NONE);
    assert_true(timestamp_parse("2000-02", &time, &span) && span == 29 * DAY);
}

static void lengths_of_time_need_a_unit(void **state)
{
    (void)state;
    int seconds;
    assert_true(duration_parse("1.5h", &seconds) && seconds == 90 * MINUTE);
    assert_false(duration_parse("15", &seconds) || duration_parse("0h", &seconds) ||
                 duration_parse("-1h", &seconds) || duration_parse("1.5s", &seconds) ||
                 duration_parse("1e9w", &seconds) || duration_parse("h", &seconds));
    assert_string_equal(duration_text(8 * DAY + 61).text, "8d 1min 1s");
}

static void rounding_agrees_with_printf(void **state)
{
    (void)state;
    Random random = {2};
    for (int i = 0; i < 20000; i++) {
        char text[64];
        double value = ldexp(1 + random_real(&random), random_below(&random, 100) - 45);
        snprintf(text, sizeof text, "%.6g", value);
        assert_true(round_to_digits(value, 6) == strtod(text, NULL));
        assert_true(fabs(round_off_noise(value) - value) <= 3e-16 * value);
    }
    assert_true(round_off_noise(0.1 * 3) == 0.3);
}

static void units_are_known_by_their_usual_spellings(void **state)
{
    (void)state;
    static const char *const megabits[] = {"Mbit/s", "Mbps", "MBPS", "MBITPERSEC", "mbit/sec", "Mb/s"};
    for (int i = 0; i < LENGTH(megabits); i++)
        assert_true(unit_rate(megabits[i]) == 1e6 && text_equal(unit_spelling(megabits[i]), "Mbit/s"));
    assert_true(unit_rate("MB/s") == 8e6 && unit_rate("kbytes/s") == 8e3 && unit_rate("bps") == 1);
    assert_true(unit_rate("") == 0 && unit_rate("Mbit") == 0 && unit_rate("pps") == 0 &&
                unit_rate("Mpps") == 0);
    assert_string_equal(unit_spelling("Erlang"), "Erlang");
}

/* Parses words split at spaces. Gives the step and the operands, or the message. */
static void assert_parsed(const char *line, const char *expected)
{
    int count = 1, routing = 0, argc = 0, operands = 0;
    double share = 0.5;
    bool flag = false;
    Option table[] = {{"-k", "K", "", .integer = &count, .least = 1},
                      {"--share", "S", "", .real = &share, .positive = true, .most = 1},
                      {"--routing", NULL, "", .choice = &routing, .choices = routing_choices},
                      {"--flag", NULL, "", .flag = &flag, .unrecorded = true},
                      {0}};
    char *words = text_format("tool %s", line), *argv[16];
    for (char *word = strtok(words, " "); word; word = strtok(NULL, " "))
        argv[argc++] = word;
    Buffer step = {0};
    Error error;
    bool ok = options_parse((Option *const[]){table, NULL}, argc, argv, &operands, &step, &error);
    buffer_format(&step, ": %d %g %d %d", count, share, routing, flag);
    for (int i = 1; i <= operands; i++)
        buffer_format(&step, " %s", argv[i]);
    assert_string_equal(ok ? step.bytes : error.message, expected);
    free(step.bytes);
    free(words);
}

static void options_take_each_form_and_check_their_range(void **state)
{
    (void)state;
    assert_parsed("a -k5 - --share=1 --flag -- --b", " -k 5 --share 1: 5 1 0 1 a - --b");
    assert_parsed("--routing variable -k 2", " --routing variable -k 2: 2 0.5 1 0");
    assert_parsed("-k 0", "-k: '0' is not a whole number of at least 1");
    assert_parsed("-k 2.5", "-k: '2.5' is not a whole number of at least 1");
    assert_parsed("--share nan", "--share: 'nan' is not a number above 0 and at most 1");
    assert_parsed("--share", "--share needs a value (see --help)");
    assert_parsed("--flag=1", "--flag takes no value");
    assert_parsed("--routing stat", "--routing: 'stat' is not one of static, dynamic");
    assert_parsed("--sha 1", "unknown option '--sha' (see --help)");
}

static void an_output_file_appears_whole_or_not_at_all(void **state)
{
    (void)state;
    char folder[] = "/tmp/busyhour-test.XXXXXX";
    assert_non_null(mkdtemp(folder));
    char *path = text_format("%s/out", folder), *lost = text_format("%s/none/out", folder);
    OutputFile output;
    Error error;
    struct stat status;
    assert_false(output_open(&output, lost, &error) || output_open(&output, folder, &error));
    assert_true(output_open(&output, path, &error) && fputs("whole", output.file) >= 0);
    assert_true(stat(path, &status) < 0 && output_commit(&output, &error));
    assert_true(output_open(&output, path, &error) && fputs("half of more", output.file) >= 0);
    output_discard(&output);
    assert_true(stat(path, &status) == 0 && status.st_size == 5);
    assert_true(unlink(path) == 0 && rmdir(folder) == 0); /* so no draft was left */
    free(path);
    free(lost);
}

/* Values and weights range over many orders, and some are zero. */
static void score_table_brackets_every_sum(void **state)
{
    enum { ROWS = 150, WIDTH = 9 };
    (void)state;
    for (uint64_t seed = 0; seed < 40; seed++) {
        Random random = {seed};
        double values[ROWS][WIDTH], peaks[WIDTH] = {0}, dense[WIDTH], orders = (double)(seed % 4 * 6);
        for (int column = 0; column < WIDTH; column++) {
            dense[column] = random_below(&random, 3) ? pow(10, orders * random_real(&random)) : 0;
            for (int row = 0; row < ROWS; row++) {
                values[row][column] = random_below(&random, 5) * pow(10, -orders * random_real(&random));
                peaks[column] = greater(peaks[column], values[row][column]);
            }
        }
        ScoreTable table = score_table_new(ROWS, WIDTH, peaks);
        ScoreWeights weights = {0};
        for (int row = 0; row < ROWS; row++)
            assert_true(score_table_put(&table, row, values[row]));
        score_weights_set(&weights, &table, dense);
        for (int row = 0; row < ROWS; row++) {
            double sum = vector_dot(dense, values[row], WIDTH);
            int first = row - row % SCORE_BLOCK, block = first;
            assert_true(score_search(&weights, sum, &block, ROWS) >> row % SCORE_BLOCK & 1 && block == first);
            assert_true(score_at_least(&weights, row) <= sum && sum <= score_at_most(&weights, row));
            assert_true(orders > 0 || score_at_most(&weights, row) <= 1.001 * sum + 1e-6);
            assert_true(score_table_at_most(&table, row, 0) >= values[row][0]);
        }
        values[0][0] = 3 * peaks[0];
        assert_false(score_table_put(&table, 0, values[0]));
        score_weights_free(&weights);
        score_table_free(&table);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(score_table_brackets_every_sum),
        cmocka_unit_test(times_agree_with_the_c_library),
        cmocka_unit_test(zones_count_and_impossible_times_do_not),
        cmocka_unit_test(lengths_of_time_need_a_unit),
        cmocka_unit_test(rounding_agrees_with_printf),
        cmocka_unit_test(units_are_known_by_their_usual_spellings),
        cmocka_unit_test(options_take_each_form_and_check_their_range),
        cmocka_unit_test(an_output_file_appears_whole_or_not_at_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
