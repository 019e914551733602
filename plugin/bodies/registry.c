#include "registry.h"

#include <epan/prefs.h>

#include "body/value.h"

McxRegistry mcx_registry;

static const struct {
    enum ftenum type;
    int display;
} field_types[MCX_DISPLAY_COUNT] = {
    [MCX_DISPLAY_NONE] = {FT_NONE, BASE_NONE},
    [MCX_DISPLAY_STRING] = {FT_STRING, BASE_NONE},
    [MCX_DISPLAY_BOOLEAN] = {FT_BOOLEAN, BASE_NONE},
    [MCX_DISPLAY_UINT] = {FT_UINT32, BASE_DEC},
    [MCX_DISPLAY_UINT64] = {FT_UINT64, BASE_DEC},
    [MCX_DISPLAY_INT] = {FT_INT32, BASE_DEC},
    [MCX_DISPLAY_DOUBLE] = {FT_DOUBLE, BASE_NONE},
    [MCX_DISPLAY_TIME] = {FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC},
};

static void register_subtree(int *id)
{
    *id = -1;
    proto_register_subtree_array(&id, 1);
}

/* Spellings of one element share a field. */
static int register_field(int protocol, const char *name, McxDisplayType type, const char *label,
                          const char *note)
{
    int known = proto_registrar_get_id_byname(name);
    if (known >= 0)
        return known;
    wmem_allocator_t *scope = wmem_epan_scope();
    int *id = wmem_new(scope, int);
    *id = -1;
    hf_register_info *info = wmem_new(scope, hf_register_info);
    *info = (hf_register_info){id,
                               {label, wmem_strdup(scope, name), field_types[type].type,
                                field_types[type].display, NULL, 0, wmem_strdup(scope, note), HFILL}};
    proto_register_field_array(protocol, info, 1);
    if (protocol == mcx_registry.analysis_protocol)
        wmem_array_append(mcx_registry.analysis_fields, id, 1);
    return *id;
}

static void register_elements(McxBodyType body_type, const McxElementDef *defs)
{
    McxBodyIds *ids = &mcx_registry.body_types[body_type];
    for (const McxElementDef *def = defs; def->name; def++) {
        g_autofree char *name = mcx_display_field_name(body_type, def);
        g_autofree char *wire_name = mcx_element_name(def, mcx_service_first(def->only));
        g_autofree char *note =
            g_strdup_printf(def->flags & MCX_DEF_ATTRIBUTE ? "Attribute %s" : "Element <%s>", wire_name);
        McxElementIds *def_ids = wmem_new(wmem_epan_scope(), McxElementIds);
        def_ids->field = register_field(ids->protocol, name, mcx_display_type(def), def->label, note);
        register_subtree(&def_ids->subtree);
        wmem_map_insert(ids->defs, def, def_ids);
    }
}

static void register_body_type(McxBodyType body_type, int protocol)
{
    const McxBodyTypeNames *names = mcx_body_type_names(body_type);
    McxBodyIds *ids = &mcx_registry.body_types[body_type];
    ids->protocol = protocol;
    ids->defs = wmem_map_new(wmem_epan_scope(), g_direct_hash, g_direct_equal);
    register_elements(body_type, names->defs);
    register_elements(body_type, mcx_common_elements);
    ids->body_field = proto_registrar_get_id_byname(names->prefix);
    register_subtree(&ids->subtree);

    for (McxExtra extra = 0; extra < MCX_EXTRA_COUNT; extra++) {
        const McxDisplayField *field = &mcx_display_extras[extra];
        g_autofree char *name = g_strconcat(names->prefix, ".", field->name, NULL);
        if (!field->body_type || field->body_type == body_type)
            ids->extras[extra] = register_field(protocol, name, field->type, field->label, field->note);
    }
}

static void register_radius_preference(int protocol)
{
    static const enum_val_t units[] = {
        {"5m", "Steps of 5 m, as in TS 23.032", MCX_RADIUS_STEP},
        {"1m", "Metres", 1},
        {NULL, NULL, 0},
    };
    mcx_registry.radius_step = MCX_RADIUS_STEP;
    prefs_register_enum_preference(
        prefs_register_protocol(protocol, NULL), "radius_unit", "Unit of an arc's radius",
        "The schema states no unit, and implementations disagree", &mcx_registry.radius_step, units, FALSE);
}

void mcx_registry_fill(int analysis_protocol)
{
    mcx_registry.analysis_protocol = analysis_protocol;
    mcx_registry.analysis_fields = wmem_array_new(wmem_epan_scope(), sizeof(int));
    int protocols[MCX_BODY_COUNT] = {0};
    protocols[MCX_BODY_INFO] = proto_register_protocol("Mission Critical Info Body", "MCX Info",
                                                       mcx_body_type_names(MCX_BODY_INFO)->prefix);
    protocols[MCX_BODY_LOCATION] = proto_register_protocol("Mission Critical Location Body", "MCX Location",
                                                           mcx_body_type_names(MCX_BODY_LOCATION)->prefix);
    for (McxBodyType body_type = MCX_BODY_INFO; body_type < MCX_BODY_COUNT; body_type++)
        register_body_type(body_type, protocols[body_type] ? protocols[body_type] : analysis_protocol);
    register_radius_preference(protocols[MCX_BODY_LOCATION]);

    for (McxWarningField i = 0; i < MCX_WARNING_FIELD_COUNT; i++) {
        const McxDisplayField *field = &mcx_display_warning_fields[i];
        mcx_registry.warning_fields[i] =
            register_field(analysis_protocol, field->name, field->type, field->label, field->note);
    }
    register_subtree(&mcx_registry.warning_subtree);
    register_subtree(&mcx_registry.other_subtree);
}

gboolean mcx_registry_is_wanted(proto_tree *tree, int protocol)
{
    if (!proto_field_is_referenced(tree, protocol) ||
        !proto_is_protocol_enabled(find_protocol_by_id(protocol)))
        return FALSE;
    if (protocol != mcx_registry.analysis_protocol)
        return TRUE;
    /* A filter on the analysis alone must not cost the reading of bodies. */
    for (guint i = 0; i < wmem_array_get_count(mcx_registry.analysis_fields); i++)
        if (proto_field_is_referenced(tree, *(int *)wmem_array_index(mcx_registry.analysis_fields, i)))
            return TRUE;
    return FALSE;
}
