#include "describe.h"

#include <inttypes.h>

static void
print_method (const McwtGroupPlan *group, FILE *stream)
{
  if (group->segment)
    fprintf (stream, "overlap-save %d of %d", mcwt_group_outputs (group), group->segment);
  else
    fputs ("direct sum", stream);
  if (group->on_columns)
    fputs (", on the columns", stream);
  if (group->sparse)
    fputs (", around the columns", stream);
  if (group->upsampling > 1)
    fprintf (stream, ", upsampled by %d", group->upsampling);
  if (group->scale)
    fprintf (stream, ", from %d coarse rows", group->convolved);
}

static void
print_plan (const McwtReducer *reducer, FILE *stream)
{
  const McwtConfig *config = reducer->config;
  const McwtPlan *plan = reducer->bank->pyramid->plan;
  const double *f = plan->needs->frequencies;

  fprintf (stream, "reducer %s, hop %" PRId64 "%s, %d rows from %d subbands, kernels %s\n",
      reducer->class->name, config->hop, config->hop > MCWT_SLICE ? " in slices" : "",
      config->bands, plan->needs->rows, config->kernels->name);
  if (config->threads > 1)
    fprintf (stream, "%d threads divide the %s\n", config->threads,
        reducer->bank->cache_sets > 1 ? "columns" : "signals and groups");
  fprintf (stream, "look-ahead %" PRId64 ", block %" PRId64 ", guard %d\n", plan->timing.look_ahead,
      plan->timing.block, plan->timing.guard_size);
  fputs ("rows  from Hz    to Hz  rate Hz  spacing    delay  method; reduction", stream);
  for (int i = 0; i < plan->group_count; i++) {
    const McwtGroupPlan *group = &plan->groups[i];

    fprintf (stream, "\n%4d %8.5g %8.5g %8.6g %8.8g %8" PRId64 "  ", group->rows,
        f[group->first_row], f[group->first_row + group->rows - 1],
        ldexp (config->rate, -group->level), group->period / group->upsampling,
        mcwt_group_look_ahead (group, plan->timing.guard_size));
    print_method (group, stream);
    fputs ("; ", stream);
    reducer->class->print (reducer, i, stream);
  }
}

char *
mcwt_describe (const McwtReducer *reducer)
{
  char *text = NULL;
  size_t size;
  FILE *stream = open_memstream (&text, &size);

  if (!stream)
    return NULL;
  print_plan (reducer, stream);
  fclose (stream);
  return text;
}
