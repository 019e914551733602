/* What tshark says of itself, and where copies of the plugin lie. */
#pragma once

#include <glib.h>

#define MCX_PLUGIN_FILE "mcx.so"

typedef struct {
    char *tshark;
    char *version;
    char *series;
    char *global_folder; /* where tshark looks for dissector plugins */
    char *personal_folder;
    char *loaded; /* the copy that tshark loaded, or NULL */
    char *loaded_version;
    char *complaint; /* what tshark said against a copy, or NULL */
    char *profile;   /* the MCX profile's folder, or NULL */
    char *build;     /* the build folder that this command runs from, or NULL */
    GPtrArray *copies;
} McxDoctorSurvey;

/* Fails when there is no tshark, or none that runs. */
gboolean mcx_doctor_survey_run(McxDoctorSurvey *survey, GError **error);

void mcx_doctor_survey_clear(McxDoctorSurvey *survey);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(McxDoctorSurvey, mcx_doctor_survey_clear)

/* The first group of the first match of `pattern` in `text`, as a new string, or NULL. */
char *mcx_doctor_survey_match(const char *pattern, const char *text);
