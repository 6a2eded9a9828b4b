/* Why a configuration cannot work, in words meant for the user. */
#pragma once

#include <stdbool.h>

typedef enum {
  MCWT_OK,
  MCWT_ERROR_SETTINGS,
  MCWT_ERROR_MEMORY,
} McwtStatus;

typedef struct {
  McwtStatus status;
  char message[400];
} McwtError;

/* Fills `error` and returns false. Messages name the setting, its value and what would work. */
bool mcwt_fail (McwtError *error, McwtStatus status, const char *format, ...)
    __attribute__ ((format (printf, 3, 4)));
