#include "plan.h"

#include <inttypes.h>

static void
print_method (const McwtGroupPlan *group, FILE *stream)
{
  if (group->segment)
    fprintf (stream, "overlap-save, %d of %d", mcwt_group_outputs (group), group->segment);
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

void
mcwt_plan_print (const McwtPlan *plan, FILE *stream)
{
  const double *f = plan->needs->frequencies;

  fprintf (stream, "look-ahead %" PRId64 ", block %" PRId64 ", guard %d\n", plan->timing.look_ahead,
      plan->timing.block, plan->timing.guard_size);
  fputs ("rows   from Hz     to Hz   rate Hz  spacing    delay  method", stream);
  for (const McwtGroupPlan *group = plan->groups; group < plan->groups + plan->group_count;
       group++) {
    fprintf (stream, "\n%4d %9.5g %9.5g %9.6g %8.8g %8" PRId64 "  ", group->rows,
        f[group->first_row], f[group->first_row + group->rows - 1],
        ldexp (plan->needs->config->rate, -group->level), group->period / group->upsampling,
        mcwt_group_look_ahead (group, plan->timing.guard_size));
    print_method (group, stream);
  }
}
