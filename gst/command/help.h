/* The text of --help. */
#pragma once

void morlet_print_help (void);
