/* What the kernels of reassignment work on. A source is a row whose energy is moved. */
#pragma once

#include "lib/support/arith.h"
#include <stdbool.h>

/* Reassignment drops what would move by more bandwidths, or more σ, than this. */
#define MCWT_MAX_MOVE 3
/* Instants that are reassigned together. */
#define MCWT_INSTANTS 64
/* A cell that lands on several values is cut into parts, on a lattice of the golden ratio. Whole,
 * each source would draw a line of its own around the zeros of the transform. */
#define MCWT_PARTS_PER_COLUMN 1.5f
#define MCWT_PARTS_PER_BIN 0.9f
#define MCWT_MAX_PARTS 48
#define MCWT_GOLDEN 0.618034f

typedef struct {
  int count;
  int nodes[MCWT_INSTANTS];       /* the node at or before each instant, */
  float fractions[MCWT_INSTANTS]; /* and how far it lies towards the next */
  int columns[MCWT_INSTANTS];     /* the same for its column */
  float offsets[MCWT_INSTANTS];
} McwtInstants;

enum {
  MCWT_SOURCE_ENERGY,    /* per re² + im² */
  MCWT_SOURCE_POSITION,  /* of its own frequency */
  MCWT_SOURCE_SIGMA,     /* in intervals */
  MCWT_SOURCE_BANDWIDTH, /* 1 / omega */
  MCWT_SOURCE_COLUMNS,   /* σ in columns, or 0 to move nothing in time */
  MCWT_SOURCE_LENGTH,    /* of its cell, in σ */
  MCWT_SOURCE_HEIGHT,    /* and in bandwidths */
  MCWT_SOURCE_CONSTANTS,
};

/* A group's sources, and the histogram that they move to. That is [ring_mask + 1][bins][2]: each
 * bin has its own share, and the share of the bin above. */
typedef struct {
  int sources;      /* a multiple of MCWT_LANES */
  float *constants; /* [MCWT_SOURCE_CONSTANTS][sources] */
  float per_log;    /* positions per unit of ln f */
  bool spreads;     /* moves have sides */
  int bins;
  int column_move; /* nothing moves further */
  int first_slot;  /* of column 0 in the ring; what lands before that column is dropped */
  int ring_mask;
} McwtReassignment;

/* Where the energy of MCWT_LANES sources goes, at one instant. Each stands for a cell of time and
 * frequency, which becomes a parallelogram there. */
typedef struct {
  float energy[MCWT_LANES];
  float position[MCWT_LANES];
  float time[MCWT_LANES];        /* in columns, from the start of the instant's */
  float sides[2][2][MCWT_LANES]; /* of the cell's length and height, each in time and in position */
} McwtMove;
