plugin_sources += files('enums.c', 'factory.c', 'presets.c', 'properties.c', 'settings.c', 'table.c')
