/* Reads the captures again for the chosen frames, and for the SIP messages in them. */
#pragma once

#include "evidence/clip.h"
#include "evidence/ledger.h"
#include "replay/digest.h"

typedef enum {
    MCX_FATE_KEPT,     /* in its own frames */
    MCX_FATE_EXPORTED, /* in a frame of its own making, since its frames cannot be kept */
    MCX_FATE_WITHHELD, /* it holds a secret that cannot be replaced */
} McxFate;

typedef struct {
    McxPacket packet; /* owns its data and addresses */
    McxKey frame;     /* that completes it */
    McxTime time;
    GArray *frames; /* McxKey: all that carry it, in order */
    McxFate fate;
} McxExhibit;

typedef struct {
    McxLedger *ledger;
    McxReadOptions options;  /* the user's, but showing and reporting nothing */
    GPtrArray *exhibits;     /* McxExhibit, in the order of the captures */
    GHashTable *first_heard; /* address to McxKey *: the first SIP that it received */
    gboolean surveyed;       /* the ledger knows each message's segments and fragments */
} McxDossier;

McxDossier *mcx_dossier_new(McxLedger *ledger, const McxReadOptions *options);
void mcx_dossier_free(McxDossier *dossier);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(McxDossier, mcx_dossier_free)

/* Replaces the exhibits by the messages that end in the chosen frames. */
void mcx_dossier_gather(McxDossier *dossier, GHashTable *chosen);

/* A new table from key to McxClip, with those of the wanted frames that can still be read. */
GHashTable *mcx_dossier_load_frames(const McxDossier *dossier, GHashTable *wanted);
