/* A real pipeline, and what its element named "sink" renders. */
#pragma once

#include "rig.h"

#define PATIENCE (30 * GST_SECOND)
#define SINK "fakesink name=sink signal-handoffs=true"

typedef struct {
  GstElement *pipeline;
  GstElement *sink;
  GAsyncQueue *shown; /* the buffers that the sink has rendered */
} Player;

/* Takes both. */
Player watch (GstElement *pipeline, GstElement *sink);
Player launch (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
void stop (Player *player);
void reach (Player *player, GstState state);

/* Like any application, it redistributes the latency when asked to. An error fails the test. */
void play_until (Player *player, GstMessageType type);

GstBuffer *next_shown (Player *player);
void forget_shown (Player *player);

/* Links a branch, whose fakesink is named "late", to the tee named "t". */
void add_branch (Player *player, const gchar *description, GCallback handoff, gpointer data);
