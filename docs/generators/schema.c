/* Prints records.schema.json. */
#include <jansson.h>

#include "output/jsonl_schema.h"

static json_t *object_schema(const McxJsonKey *keys, json_t *properties);

static json_t *names_schema(McxJsonNameFunc names)
{
    json_t *values = json_array();
    const char *name = NULL;
    for (guint value = 0; names(value, &name); value++)
        json_array_append_new(values, json_pack("s?", name));
    return json_pack("{so}", "enum", values);
}

static json_t *type_schema(const McxJsonKey *key, const char *type)
{
    return key->nullable ? json_pack("{s[ss]}", "type", type, "null") : json_pack("{ss}", "type", type);
}

static json_t *with(json_t *schema, const char *keyword, json_t *value)
{
    json_object_set_new(schema, keyword, value);
    return schema;
}

static json_t *value_schema(const McxJsonKey *key)
{
    switch (key->type) {
    case MCX_KEY_NAME:
        return names_schema(key->names);
    case MCX_KEY_COUNT:
    case MCX_KEY_FRAME:
        return with(type_schema(key, "integer"), "minimum", json_integer(key->type == MCX_KEY_FRAME));
    case MCX_KEY_TIME:
        return with(with(type_schema(key, "string"), "format", json_string("date-time")), "pattern",
                    json_string("^\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d\\.\\d{6}Z$"));
    case MCX_KEY_OBJECT:
        return object_schema(key->members, json_object());
    case MCX_KEY_LIST:
        return with(type_schema(key, "array"), "items", object_schema(key->members, json_object()));
    default:
        return type_schema(key, "string");
    }
}

static json_t *described(const char *description, json_t *schema)
{
    json_t *result = json_pack("{ss}", "description", description);
    json_object_update_new(result, schema);
    return result;
}

/* Takes `properties`, which come before the keys. */
static json_t *object_schema(const McxJsonKey *keys, json_t *properties)
{
    for (const McxJsonKey *key = keys; key->name; key++)
        json_object_set_new(properties, key->name, described(key->description, value_schema(key)));
    json_t *required = json_array();
    for (void *at = json_object_iter(properties); at; at = json_object_iter_next(properties, at))
        json_array_append_new(required, json_string(json_object_iter_key(at)));
    return json_pack("{sssoso}", "type", "object", "properties", properties, "required", required);
}

int main(void)
{
    json_t *choices = json_array();
    json_t *definitions = json_object();
    for (McxLineType type = 0; type < MCX_LINE_TYPE_COUNT; type++) {
        const McxLineInfo *line = &mcx_line_infos[type];
        json_t *schema = object_schema(line->keys, json_pack("{s{ss}}", "type", "const", line->name));
        json_object_set_new(definitions, line->name, described(line->description, schema));
        json_array_append_new(choices, json_pack("{ss+}", "$ref", "#/definitions/", line->name));
    }
    json_t *root = json_pack("{sssssssoso}", "$schema", "http://json-schema.org/draft-07/schema#", "title",
                             "One line of mcxcheck --format jsonl", "description",
                             "Later releases may add keys, values and types of line. URIs are bare.", "oneOf",
                             choices, "definitions", definitions);
    int failed = json_dumpf(root, stdout, JSON_INDENT(2));
    json_decref(root);
    return failed || puts("") == EOF;
}
