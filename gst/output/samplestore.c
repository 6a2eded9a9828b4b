#include "samplestore.h"

#include <string.h>

void
morlet_sample_store_clear (MorletSampleStore *store)
{
  g_clear_pointer (&store->samples, g_free);
  store->capacity = 0;
}

void
morlet_sample_store_restart (MorletSampleStore *store, gint64 next)
{
  store->first = store->end = next;
}

static gfloat *
sample_at (const MorletSampleStore *store, gint channel, gint64 sample)
{
  return store->samples + channel * store->capacity + (sample - store->first);
}

/* A third or more is left free, so that a sample is moved at most twice on average. */
static gboolean
make_room (MorletSampleStore *store, gint64 frames, gint64 oldest)
{
  const gint64 first = CLAMP (oldest, store->first, store->end), kept = store->end - first;
  const gboolean grows = 3 * (kept + frames) > 2 * store->capacity;
  const gint64 capacity = grows ? 2 * (kept + frames) : store->capacity;
  gfloat *samples =
      grows ? g_try_new (gfloat, (gsize) (capacity * store->channels)) : store->samples;

  if (!samples)
    return FALSE;
  for (gint channel = 0; kept > 0 && channel < store->channels; channel++)
    memmove (samples + channel * capacity, sample_at (store, channel, first),
        (gsize) kept * sizeof *samples);
  if (grows)
    g_free (store->samples);
  store->samples = samples;
  store->capacity = capacity;
  store->first = first;
  return TRUE;
}

gboolean
morlet_sample_store_append (MorletSampleStore *store, const MorletSamples *samples, gint64 oldest)
{
  const gint64 frames = samples->frames;

  if (store->end - store->first + frames > store->capacity && !make_room (store, frames, oldest))
    return FALSE;
  for (gint channel = 0; frames > 0 && channel < store->channels; channel++) {
    gfloat *out = sample_at (store, channel, store->end);

    if (!samples->planes[0])
      memset (out, 0, (gsize) frames * sizeof *out);
    for (gint64 i = 0; samples->planes[0] && i < frames; i++)
      out[i] = samples->planes[channel][i * samples->stride];
  }
  store->end += frames;
  return TRUE;
}

void
morlet_sample_store_read (const MorletSampleStore *store, gint64 first, MorletSamples *samples)
{
  g_assert (store->first <= first && first < store->end);
  for (gint channel = 0; channel < store->channels; channel++)
    samples->planes[channel] = sample_at (store, channel, first);
  samples->stride = 1;
  samples->frames = store->end - first;
}
