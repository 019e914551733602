/* The analysis subtree of one MC message. */
#pragma once

#include "items.h"
#include "journal.h"

/* Adds the protocol's item, with a title if one is given, and returns its branch. */
McxBranch mcx_message_tree_open(const McxBranch *root, const char *title);

/* Adds who and what the message is about, what it changed, and its links. */
void mcx_message_tree_fill(const McxBranch *branch, const McxEntry *entry);
