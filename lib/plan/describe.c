#include "plan.h"

#include <inttypes.h>
#include <stdio.h>

char *
mcwt_plan_describe (const McwtPlan *plan, const McwtConfig *config)
{
  char *text = NULL;
  size_t size;
  FILE *stream = open_memstream (&text, &size);

  if (!stream)
    return NULL;
  for (const McwtGroupPlan *g = plan->groups; g < plan->groups + plan->group_count; g++)
    fprintf (stream,
        "rows %d+%d conv %d %.0f Hz level %d step %d up %d spacing %" PRId64
        " fft %d/%d form %d%s%s delay %" PRId64 "\n",
        g->first_row, g->rows, g->convolved, g->frequencies[0], g->level, g->step, g->upsampling,
        g->spacing, g->fft_points, g->overlap, g->form, g->on_columns ? " on-columns" : "",
        g->sparse ? " sparse" : "", mcwt_plan_lookahead (g, config, plan->guard_size));
  fclose (stream);
  return text;
}
