/* What every unit test includes: cmocka, and a few helpers. */
#ifndef UNIT_UNIT_H
#define UNIT_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#undef fail /* base/error.h has its own */

#include "base/random.h"
#include "stream/stream.h"

/* cmocka's assertions do not return, which the analyser cannot see in its older headers. */
#ifdef __clang_analyzer__
#undef assert_true
#undef assert_non_null
#define assert_true(condition) ((condition) ? (void)0 : abort())
#define assert_non_null(pointer) assert_true((pointer) != NULL)
#endif

/* Within a share of the larger of the two, or of 1 where both are smaller. */
#define assert_near(actual, expected, tolerance) check_near(actual, expected, tolerance, __FILE__, __LINE__)
void check_near(double actual, double expected, double tolerance, const char *file, int line);

/* Reads a stream from text in which spaces stand for tabs. */
bool stream_from_text(Stream *stream, const char *text, Error *error);

/* A ring through all nodes, `chords` more links at random, and every pair. */
void random_network(Network *network, Random *random, int nodes, int chords, LinkModel model);

#endif
