#include "itunes.h"

#include <string.h>

typedef struct {
  guint64 start;
  guint64 end;
} Range;

/* The contents of the next MP4 box of a type, which it takes off the front of `rest`. */
static gboolean
next_box (MorletFile *file, Range *rest, const gchar *type, Range *contents)
{
  guint8 header[16];

  while (rest->start < rest->end && morlet_file_peek (file, rest->start, header, sizeof header)) {
    const gboolean is_long = GST_READ_UINT32_BE (header) == 1;
    const guint64 size = is_long ? GST_READ_UINT64_BE (header + 8) : GST_READ_UINT32_BE (header);

    if (size < 8 || size > rest->end - rest->start)
      break;
    *contents = (Range){ rest->start + (is_long ? 16 : 8), rest->start + size };
    rest->start += size;
    if (memcmp (header + 4, type, 4) == 0)
      return TRUE;
  }
  return FALSE;
}

static gboolean
enter (MorletFile *file, Range *range, const gchar *type)
{
  Range rest = *range;

  return next_box (file, &rest, type, range);
}

guint
morlet_itunes_delay (MorletFile *file)
{
  Range tags = { 0, (guint64) file->size }, tag;

  if (!enter (file, &tags, "moov") || !enter (file, &tags, "udta") || !enter (file, &tags, "meta"))
    return 0;
  tags.start += 4; /* a version and flags, as at the start of "name" */
  if (!enter (file, &tags, "ilst"))
    return 0;
  while (next_box (file, &tags, "----", &tag)) {
    Range name = tag;
    gchar text[19] = "";

    /* After a type and a locale come hexadecimal numbers: " 00000000 00000840 …". */
    if (enter (file, &name, "name") && morlet_file_has_at (file, name.start + 4, "iTunSMPB") &&
        enter (file, &tag, "data") && morlet_file_peek (file, tag.start + 8, text, sizeof text - 1))
      return (guint) MIN (g_ascii_strtoull (text + 9, NULL, 16), G_MAXUINT16);
  }
  return 0;
}
