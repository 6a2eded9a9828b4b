plugin_sources += files('encoders.c')
encoder_deps = []
