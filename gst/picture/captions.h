/* The words on a figure: its title, the names of its channels, and what its colour scale shows. */
#pragma once

#include "levels.h"
#include <gst/audio/audio.h>

/* Text in two lengths: `brief` is for where `full` has no room. */
typedef struct {
  gchar *full;
  gchar *brief;
} MorletCaption;

void morlet_caption_clear (MorletCaption *caption);

/* All texts are one line that cairo can take. */
typedef struct {
  gchar *title;
  gchar *unit;
  McwtQuantity quantity;
  MorletCaption reference; /* the channel that the others are compared with, if they are */
  gint channels;
  MorletCaption names[MCWT_MAX_CHANNELS]; /* of the channels that are drawn */
} MorletCaptions;

/* `positions` are those of the input's channels, or NULL. */
void morlet_captions_init (MorletCaptions *captions, const MorletStyle *style,
    McwtQuantity quantity, gint channels, const GstAudioChannelPosition *positions);
void morlet_captions_clear (MorletCaptions *captions);

/* Characters in the longest name that the application has given; 0 if it has given none. */
gint morlet_captions_longest_name (const MorletStyle *style);

/* The title of the colour scale, to be cleared. */
MorletCaption morlet_captions_of_levels (
    const MorletCaptions *captions, const MorletColors *colors);
