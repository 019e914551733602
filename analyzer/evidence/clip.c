#include "evidence/clip.h"

McxClip *mcx_clip_new(McxClip values)
{
    values.comments = g_ptr_array_new_with_free_func(g_free);
    return g_memdup2(&values, sizeof values);
}

void mcx_clip_free(McxClip *frame)
{
    g_free(frame->pseudo_header);
    g_free(frame->data);
    g_ptr_array_unref(frame->comments);
    g_free(frame);
}
