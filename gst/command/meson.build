# The morletcwt command.
