/* The newest samples of a run, for an engine to go over again. */
#pragma once

#include "gst/common/samples.h"

/* Starts zeroed but for `channels`. */
typedef struct {
  gint channels;
  gint64 first; /* it holds the samples from `first` to `end` */
  gint64 end;
  gint64 capacity;
  gfloat *samples; /* [channels][capacity] */
} MorletSampleStore;

void morlet_sample_store_clear (MorletSampleStore *store);

/* Empties it. The next sample has the number `next`. */
void morlet_sample_store_restart (MorletSampleStore *store, gint64 next);

/* Those before `oldest` may be dropped to make room. FALSE when out of memory. */
gboolean morlet_sample_store_append (
    MorletSampleStore *store, const MorletSamples *samples, gint64 oldest);

/* All from `first` on. They are good until the next append. */
void morlet_sample_store_read (
    const MorletSampleStore *store, gint64 first, MorletSamples *samples);
