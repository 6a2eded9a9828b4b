#include "errors.h"

#include "debug.h"

/* gst-launch-1.0 1.22 hangs if an error comes before its main loop runs, as one in settings that
 * do not suit the audio can. Waiting this long after the start makes that rare. */
#define ERROR_GRACE (150 * G_TIME_SPAN_MILLISECOND)

void
morlet_errors_init (MorletErrors *errors, GstElement *element)
{
  *errors = (MorletErrors){ .element = element, .started = g_get_monotonic_time () };
}

void
morlet_errors_refuse_start (MorletErrors *errors, const McwtError *cause)
{
  GST_ELEMENT_ERROR (errors->element, LIBRARY, SETTINGS, ("%s", cause->message), (NULL));
}

void
morlet_errors_flush (MorletErrors *errors)
{
  g_clear_pointer (&errors->last_error, g_free);
}

GstFlowReturn
morlet_errors_post (MorletErrors *errors, GQuark domain, gint code, const gchar *message)
{
  const gint64 early = errors->started + ERROR_GRACE - g_get_monotonic_time ();

  /* Upstream offers refused caps again with each event and buffer. */
  if (g_strcmp0 (errors->last_error, message) == 0)
    return GST_FLOW_ERROR;
  g_free (errors->last_error);
  errors->last_error = g_strdup (message);

  GST_WARNING_OBJECT (errors->element, "error: %s", message);
  if (early > 0)
    g_usleep ((gulong) early);
  gst_element_message_full (errors->element, GST_MESSAGE_ERROR, domain, code, g_strdup (message),
      NULL, __FILE__, GST_FUNCTION, __LINE__);
  return GST_FLOW_ERROR;
}

GstFlowReturn
morlet_errors_out_of_memory (MorletErrors *errors, const gchar *what)
{
  gchar *message = g_strconcat ("The system refused the memory for ", what, NULL);

  morlet_errors_post (errors, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT, message);
  g_free (message);
  return GST_FLOW_ERROR;
}

void
morlet_errors_warn (MorletErrors *errors, MorletWarning warning, const gchar *format, ...)
{
  const gboolean of_input = warning < MORLET_WARNING_LOWERED;
  McwtError text;
  va_list arguments;

  if (errors->warned & 1U << warning)
    return;
  errors->warned |= 1U << warning;
  va_start (arguments, format);
  mcwt_format (&text, format, arguments);
  va_end (arguments);
  GST_WARNING_OBJECT (errors->element, "warning: %s", text.message);
  gst_element_message_full (errors->element, GST_MESSAGE_WARNING,
      of_input ? GST_STREAM_ERROR : GST_LIBRARY_ERROR,
      of_input ? GST_STREAM_ERROR_DECODE : GST_LIBRARY_ERROR_SETTINGS, g_strdup (text.message),
      NULL, __FILE__, GST_FUNCTION, __LINE__);
}

void
morlet_errors_withdraw (MorletErrors *errors, MorletWarning warning)
{
  errors->warned &= ~(1U << warning);
}

gboolean
morlet_error_from_engine (GError **error, const McwtError *cause)
{
  if (cause->status == MCWT_ERROR_MEMORY)
    g_set_error_literal (
        error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT, cause->message);
  else
    g_set_error_literal (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS, cause->message);
  return FALSE;
}
