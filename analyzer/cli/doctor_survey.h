/* What tshark says of itself, and where copies of the plugin lie. */
#pragma once

#include <glib.h>

#define MCX_PLUGIN_FILE "mcx.so"

/* Its strings are interned. */
typedef struct {
    const char *tshark;
    const char *version;
    const char *series;
    const char *global_folder; /* where tshark looks for dissector plugins */
    const char *personal_folder;
    const char *loaded; /* the copy that tshark loaded, or NULL */
    const char *loaded_version;
    const char *complaint; /* what tshark said against a copy, or NULL */
    const char *profile;   /* the MCX profile's folder, or NULL */
    const char *build;     /* the build folder that this command runs from, or NULL */
    GPtrArray *copies;     /* the caller's, to which new strings are added */
} McxDoctorSurvey;

/* Fails when there is no tshark, or none that runs. */
gboolean mcx_doctor_survey_run(McxDoctorSurvey *survey, GError **error);

/* The first group of the first match of `pattern` in `text`, interned, or NULL. */
const char *mcx_doctor_survey_match(const char *pattern, const char *text);
