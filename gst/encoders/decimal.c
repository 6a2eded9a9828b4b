#include "decimal.h"

void
morlet_append_float (GString *text, gfloat number)
{
  gchar digits[G_ASCII_DTOSTR_BUF_SIZE];

  g_string_append (text, g_ascii_formatd (digits, sizeof digits, "%.9g", number));
}

void
morlet_append_short_float (GString *text, gfloat number)
{
  static const gchar *const formats[] = { "%.7g", "%.8g", "%.9g" };
  gchar digits[G_ASCII_DTOSTR_BUF_SIZE];

  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++)
    if ((gfloat) g_ascii_strtod (
            g_ascii_formatd (digits, sizeof digits, formats[i], number), NULL) == number)
      break;
  g_string_append (text, digits);
}

void
morlet_append_short_double (GString *text, gdouble number)
{
  static const gchar *const formats[] = { "%.15g", "%.16g", "%.17g" };
  gchar digits[G_ASCII_DTOSTR_BUF_SIZE];

  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++)
    if (g_ascii_strtod (g_ascii_formatd (digits, sizeof digits, formats[i], number), NULL) ==
        number)
      break;
  g_string_append (text, digits);
}
