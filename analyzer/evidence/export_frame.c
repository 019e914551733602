#include "evidence/export_frame.h"

McxExportFrame *mcx_export_frame_new(McxExportFrame values)
{
    values.comments = g_ptr_array_new_with_free_func(g_free);
    return g_memdup2(&values, sizeof values);
}

void mcx_export_frame_free(McxExportFrame *frame)
{
    g_free(frame->pseudo_header);
    g_free(frame->data);
    g_ptr_array_unref(frame->comments);
    g_free(frame);
}
