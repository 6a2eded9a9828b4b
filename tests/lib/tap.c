#include "tap.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static int failures;

bool
tap_expect (bool holds, const char *file, int line, const char *format, ...)
{
  va_list arguments;

  if (holds || ++failures > 20)
    return holds;
  printf ("# %s:%d: ", file, line);
  va_start (arguments, format);
  vprintf (format, arguments);
  va_end (arguments);
  printf ("\n");
  return false;
}

bool
tap_expect_near (
    double got, double want, double tolerance, const char *what, const char *file, int line)
{
  return tap_expect (fabs (got - want) <= tolerance, file, line, "%s is %.9g, expected %.9g ± %.3g",
      what, got, want, tolerance);
}

int
tap_main (const TapTest *tests, int count, int argc, char **argv)
{
  int run = 0;
  int failed = 0;

  for (int i = 0; i < count; i++) {
    if (argc > 1 && !strstr (tests[i].name, argv[1]))
      continue;
    failures = 0;
    tests[i].run ();
    printf ("%s %d %s\n", failures ? "not ok" : "ok", ++run, tests[i].name);
    fflush (stdout);
    failed += failures > 0;
  }
  printf ("1..%d\n", run);
  return failed > 0 || run == 0;
}
