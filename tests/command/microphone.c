/* A microphone that hears 1000 Hz at -6 dB, for autoaudiosrc to find. */
#include <gst/gst.h>

#define PACKAGE "morletcwt-tests"

typedef GstBin MockMicrophone;
typedef GstBinClass MockMicrophoneClass;

GType mock_microphone_get_type (void);
G_DEFINE_TYPE (MockMicrophone, mock_microphone, GST_TYPE_BIN)

static void
mock_microphone_class_init (MockMicrophoneClass *klass)
{
  static GstStaticPadTemplate source =
      GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS ("audio/x-raw"));

  gst_element_class_add_static_pad_template (GST_ELEMENT_CLASS (klass), &source);
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "Mock microphone", "Source/Audio", "Hears a tone", PACKAGE);
}

static void
mock_microphone_init (MockMicrophone *self)
{
  GstElement *tone = gst_element_factory_make_full ("audiotestsrc", "is-live", TRUE, "freq", 1000.0,
      "volume", 0.5, "samplesperbuffer", 480, NULL);
  GstPad *pad = gst_element_get_static_pad (tone, "src");

  gst_bin_add (self, tone);
  gst_element_add_pad (GST_ELEMENT (self), gst_ghost_pad_new ("src", pad));
  gst_object_unref (pad);
}

static gboolean
plugin_init (GstPlugin *plugin)
{
  return gst_element_register (
      plugin, "mockmicrophone", GST_RANK_PRIMARY + 100, mock_microphone_get_type ());
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, mockmicrophone, "A microphone for tests",
    plugin_init, "1", "LGPL", PACKAGE, "Unknown package origin")
