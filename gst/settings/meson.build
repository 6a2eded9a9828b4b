plugin_sources += files('enums.c', 'presets.c', 'properties.c', 'settings.c')
