/* Every path that a sample can take, each against its oracle. A path is a reducer with a method or
 * a reduction of the printed plan, less its numbers. Random settings are planned, and the first to
 * take a path is run. */
#include "bounds.h"
#include "tap.h"
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LENGTH 5000
#define REDUCERS 5

static const char *const paths[] = {
  "compare: direct sum",
  "compare: in slices",
  "compare: overlap-save # of #",
  "compare: smoothed over #",
  "compare: smoothed over # coarse columns of #",
  "max: direct sum",
  "max: direct sum, from # coarse rows",
  "max: direct sum, upsampled by #",
  "max: direct sum, upsampled by #, from # coarse rows",
  "max: in slices",
  "max: joined",
  "max: overlap-save # of #",
  "max: overlap-save # of #, from # coarse rows",
  "max: overlap-save # of #, upsampled by #",
  "max: overlap-save # of #, upsampled by #, from # coarse rows",
  "max: pooled",
  "mean: by Parseval",
  "mean: direct sum",
  "mean: direct sum, upsampled by #",
  "mean: in slices",
  "mean: joined",
  "mean: overlap-save # of #",
  "mean: overlap-save # of #, upsampled by #",
  "mean: pooled",
  "reassign: # instants",
  "reassign: # instants, cells spread",
  "reassign: # instants, cells spread, coarse columns of #",
  "reassign: # instants, cells spread, uneven rows",
  "reassign: # instants, cells spread, uneven rows, coarse columns of #",
  "reassign: # instants, coarse columns of #",
  "reassign: # instants, uneven rows",
  "reassign: # instants, uneven rows, coarse columns of #",
  "reassign: direct sum",
  "reassign: in slices",
  "reassign: overlap-save # of #",
  "sample: copied",
  "sample: direct sum",
  "sample: direct sum, around the columns",
  "sample: direct sum, on the columns",
  "sample: every sample by intervals",
  "sample: every sample by parabolas",
  "sample: in slices",
  "sample: interpolated",
  "sample: overlap-save # of #",
  "sample: overlap-save # of #, on the columns",
};

static McwtConfig
random_config (uint64_t seed)
{
  Random random = { seed };
  const int reducer = (int) (seed % REDUCERS);
  /* The oracles of the last two reducers are slow. */
  const int bands = (int) random_log (&random, 8, reducer < 3 ? 400 : 40);
  const double low = random_log (&random, reducer == 3 ? 100 : 10, 600);
  const double high = random_log (&random, 1.5 * low, 4000);
  const int hop = random_int (&random, 0, 4) ? (int) random_log (&random, 2, 3000) : 1;
  static McwtGrid grid;
  McwtConfig config = make_config (8000, low, high, bands, hop);
  McwtError error;

  mcwt_grid_build (&grid,
      &(McwtGridRequest){ low, high, bands, .scale = (McwtScale) (seed % 3 == 0) }, 8000, &error);
  config.frequencies = grid.frequencies;
  config.omega0 = random_log (&random, 5, 30);
  config.pooling = reducer < 3 ? (McwtPooling) reducer : MCWT_POOLING_MEAN;
  config.quantity = reducer == 4 ? MCWT_QUANTITY_CROSS_POWER
      : reducer == 2 && seed % 2 ? MCWT_QUANTITY_COMPLEX
                                 : MCWT_QUANTITY_POWER;
  config.reassign = reducer == 3 ? (McwtReassign) (1 + seed % 2) : MCWT_REASSIGN_NONE;
  config.channels = reducer == 4 ? 2 : 1;
  config.coherence_window = 1.5;
  return config;
}

/* Appends the words of `text`, up to a semicolon or the end of its line. */
static void
append_words (char *out, const char *text)
{
  out += strlen (out);
  for (; !strchr (";\n", *text); text++) {
    if (!isdigit ((unsigned char) *text))
      *out++ = *text;
    else if (!isdigit ((unsigned char) text[1]))
      *out++ = '#';
  }
  *out = '\0';
}

/* Returns whether it is new. */
static bool
mark (bool reached[], const char *path)
{
  for (int i = 0; i < COUNT_OF (paths); i++) {
    if (strcmp (paths[i], path) == 0) {
      const bool new = !reached[i];

      reached[i] = true;
      return new;
    }
  }
  return EXPECT (false, "a path is not listed: \"%s\"", path);
}

/* Returns whether any of them is new. */
static bool
mark_paths (bool reached[], const McwtConfig *config)
{
  McwtEngine *engine = new_engine (config);
  char *plan = mcwt_engine_describe (engine), path[200];
  const char *reducer = plan + strlen ("reducer ");
  const int name_length = (int) strcspn (reducer, ",");
  bool new = false;

  snprintf (path, sizeof path, "%.*s: in slices", name_length, reducer);
  if (strstr (plan, " in slices"))
    new = mark (reached, path);
  for (const char *line = strchr (strstr (plan, "method;"), '\n'); line;
       line = strchr (line + 1, '\n')) {
    path[name_length + 2] = '\0';
    append_words (path, line + strcspn (line, "do"));
    new |= mark (reached, path);
    path[name_length + 2] = '\0';
    append_words (path, strchr (line, ';') + 2);
    new |= mark (reached, path);
  }
  free (plan);
  mcwt_engine_free (engine);
  return new;
}

static void
test_every_path_keeps_its_bounds (void)
{
  float *samples = make_mixture (INT64_C (2) * LENGTH, 1);
  bool reached[COUNT_OF (paths)] = { false };

  /* A few paths of reassignment are rare, so it gets all the later seeds. */
  for (int seed = 0; seed < 8000; seed += seed < 503 ? 1 : REDUCERS) {
    const McwtConfig config = random_config ((uint64_t) seed);

    if ((config.reassign && !reassigned_bounds_apply (&config)) || !mark_paths (reached, &config))
      continue;
    if (config.reassign)
      expect_reassigned_within_bounds (&config, samples, LENGTH, seed);
    else if (mcwt_config_compares (&config))
      expect_compared_within_bounds (config, samples, LENGTH, seed);
    else
      expect_within_bounds (&config, samples, LENGTH, 3000);
  }
  for (int i = 0; i < COUNT_OF (paths); i++)
    EXPECT (reached[i], "no setting takes \"%s\"", paths[i]);
  free (samples);
}

int
main (int argc, char **argv)
{
  const TapTest tests[] = { TAP_TEST (test_every_path_keeps_its_bounds) };

  return tap_main (tests, COUNT_OF (tests), argc, argv);
}
