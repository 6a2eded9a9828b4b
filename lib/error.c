#include "error.h"

#include <stdarg.h>
#include <stdio.h>

bool
mcwt_fail (McwtError *error, McwtStatus status, const char *format, ...)
{
  va_list arguments;

  error->status = status;
  va_start (arguments, format);
  vsnprintf (error->message, sizeof error->message, format, arguments);
  va_end (arguments);
  return false;
}
