/* A test runner that prints TAP and needs only libc, so the engine's tests cross-compile. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  const char *name;
  void (*run) (void);
} TapTest;

#define TAP_TEST(function) \
  { \
#function, function \
  }
#define COUNT_OF(array) ((int) (sizeof (array) / sizeof *(array)))

/* Runs the tests whose name contains argv[1], or all. */
int tap_main (const TapTest *tests, int count, int argc, char **argv);

/* Fails the running test, with the message, unless `holds`. */
bool tap_expect (bool holds, const char *file, int line, const char *format, ...)
    __attribute__ ((format (printf, 4, 5)));

#define EXPECT(holds, ...) tap_expect (holds, __FILE__, __LINE__, __VA_ARGS__)
#define EXPECT_NEAR(got, want, tolerance) \
  tap_expect_near (got, want, tolerance, #got, __FILE__, __LINE__)

bool tap_expect_near (
    double got, double want, double tolerance, const char *what, const char *file, int line);
