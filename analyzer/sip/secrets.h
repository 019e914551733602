/*
 * Finds access tokens, passwords and key material. It goes by the look of the text and needs nothing to be
 * well-formed, since the broken messages are the ones that get shown. In doubt it masks.
 */
#pragma once

#include "mcx/body.h"

/* Replaces each byte of a secret, its white space aside. */
#define MCX_SECRET_MASK '\x1a'

/* A start line or a delimiter line, with the headers after it. */
void mcx_secrets_mask_head(char *text, gsize size);

/* Whether mcx_secrets_mask_body can tell what is secret in a part. Any other must be left out whole. */
gboolean mcx_secrets_can_search(const McxPart *part);

/* The text may be in any encoding that extends ASCII, or in UTF-16 or UTF-32. */
void mcx_secrets_mask_body(char *text, gsize size);

/* Overwrites any JSON web token in a string with "x". NULL is allowed. Returns the string. */
char *mcx_secrets_strike_tokens(char *text);
