#include "partition.h"

#include <assert.h>
#include <stdlib.h>

/* Ratios of the highest frequency to the lowest. The rows of a group share the highest one's step
 * and the lowest one's length, so wider ones never pay. */
#define WIDEST_TILE 2.5
#define WIDEST_GROUP 5
/* Narrower tiles would only make planning slow. */
#define NARROWEST_TILE 1.3

static double
ratio (const McwtNeeds *needs, int first_row, int end_row)
{
  return needs->frequencies[end_row - 1] / needs->frequencies[first_row];
}

/* The range of coarse rows that stands for a row, if any. Narrows `rows` to those that are alike in
 * this, and gives by how much the convolved rows' numbers differ there. */
static const McwtCoarseRange *
find_range (const McwtCoarseRows *coarse, int row, McwtRange *rows, int *shift)
{
  for (int i = 0; coarse && i < MCWT_COARSE_RANGES; i++) {
    const McwtCoarseRange *range = &coarse->ranges[i];

    if (row >= range->end_row) {
      *shift += range->count - (range->end_row - range->first_row);
      rows->first = range->end_row;
    } else if (row >= range->first_row) {
      *rows = (McwtRange){ range->first_row, range->end_row };
      return range;
    } else {
      rows->end = MCWT_MIN (rows->end, range->first_row);
    }
  }
  return NULL;
}

/* False if those rows cannot be a group. */
static bool
make_group (McwtGroupPlan *group, const McwtNeeds *needs, int first_row, int end_row)
{
  McwtRange alike = { 0, needs->rows };
  int shift = 0;
  const McwtCoarseRange *range = find_range (needs->coarse, first_row, &alike, &shift);

  if (end_row > alike.end)
    return false;
  *group = (McwtGroupPlan){ needs, first_row, end_row - first_row,
    .first_convolved = first_row + shift, .convolved = end_row - first_row, .upsampling = 1 };
  if (range) {
    const McwtScaleWeights *last = &range->weights[(end_row - 1 - range->first_row) / MCWT_LANES];

    assert ((first_row - range->first_row) % MCWT_LANES == 0);
    group->scale = &range->weights[(first_row - range->first_row) / MCWT_LANES];
    group->first_convolved = group->scale->first;
    group->convolved = last->first + last->count - group->first_convolved;
  }
  group->frequencies =
      (needs->coarse ? needs->coarse->frequencies : needs->frequencies) + group->first_convolved;
  return true;
}

static int
end_of_tile (const McwtNeeds *needs, int row)
{
  McwtRange alike = { 0, needs->rows };
  int shift = 0;
  const bool interpolated = find_range (needs->coarse, row, &alike, &shift) != NULL;
  const int limit = (int) alike.end;
  const bool close = ratio (needs, row, MCWT_MIN (row + MCWT_LANES, limit)) < NARROWEST_TILE;
  const int unit = close || interpolated ? MCWT_LANES : needs->tile_rows;
  int end = MCWT_MIN (row + unit, limit);

  /* The highest rows cost most, so where tiles can be full it is the lowest that goes short. */
  if (!interpolated && ratio (needs, row, MCWT_MIN (row + MCWT_TILE, limit)) <= WIDEST_TILE)
    end = limit - (limit - row - 1) / unit * unit;
  while (close && end < limit && ratio (needs, row, end) < NARROWEST_TILE)
    end = MCWT_MIN (end + unit, limit);
  while (!interpolated && ratio (needs, row, end) > WIDEST_TILE)
    end--;
  return end;
}

int
mcwt_cut_tiles (McwtGroupPlan *tiles, const McwtNeeds *needs)
{
  int count = 0;

  for (int row = 0; row < needs->rows; row += tiles[count++].rows)
    make_group (&tiles[count], needs, row, end_of_tile (needs, row));
  return count;
}

/* The cheapest way to group the tiles up to some tile. */
typedef struct {
  McwtGroupPlan last_group;
  int first_tile; /* of that group */
  int groups;
  double cost;
} Grouping;

/* By dynamic programming. */
int
mcwt_join_tiles (McwtGroupPlan *tiles, int count, const McwtTiming *timing)
{
  const McwtNeeds *needs = tiles->needs;
  Grouping *best = calloc ((size_t) count + 1, sizeof *best);
  int groups;

  if (!best)
    return 0;
  for (int end = 1; end <= count; end++) {
    const int end_row = tiles[end - 1].first_row + tiles[end - 1].rows;
    McwtGroupPlan group;

    best[end].cost = INFINITY;
    for (int first = end - 1;
         first >= 0 && make_group (&group, needs, tiles[first].first_row, end_row); first--) {
      double cost;

      if (first < end - 1 && ratio (needs, group.first_row, end_row) > WIDEST_GROUP)
        break;
      /* A vector that is not full is worth trying only in a group of one, or at the rows' ends. */
      if (first < end - 1 && first > 0 && end < count && group.rows > MCWT_LANES &&
          group.rows % MCWT_LANES)
        continue;
      cost = best[first].cost + mcwt_choose_method (&group, timing);
      if (cost < best[end].cost)
        best[end] = (Grouping){ group, first, best[first].groups + 1, cost };
    }
    assert (best[end].cost < INFINITY);
  }

  groups = best[count].groups;
  for (int end = count; end > 0; end = best[end].first_tile)
    tiles[best[end].groups - 1] = best[end].last_group;
  free (best);
  return groups;
}
