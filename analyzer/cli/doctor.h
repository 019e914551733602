/* --doctor: whether this user's tshark loads the plugin and, if not, why. */
#pragma once

#include <glib.h>
#include <stdio.h>

/* Returns whether all is well. */
gboolean mcx_doctor_run(FILE *out);
