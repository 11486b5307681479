// SPDX-License-Identifier: MIT
#include "content/message.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "content/template.h"
#include "render/color.h"

static const char unlimited[] = "unlimited";
static const char *const priorities[] = { "normal", "alert" };
static const struct names priority_names = NAMES_INIT(priorities);

static int field_id(const struct field *field, json_t *value, json_t **out, struct error *err)
{
	static const char allowed[] =
		"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.:";
	const char *id;

	if (field_word(field, value, out, err) < 0)
		return -1;
	id = json_string_value(*out);
	/* Clients take "." and ".." out of a URL. */
	if (!id || (!id[strspn(id, allowed)] && id[strspn(id, ".")]))
		return 0;
	error_format(err, EINVAL, "\"%s\" must be made of letters, digits and -_.:", id);
	json_decref(*out);
	return -1;
}

static int field_repeat(const struct field *field, json_t *value, json_t **out, struct error *err)
{
	if (json_is_string(value) && strcasecmp(json_string_value(value), unlimited) == 0) {
		*out = json_string(unlimited);
		return 0;
	}
	if (field_integer(field, value, out, err) < 0)
		return error_prefix(err, "takes a number of turns or \"%s\"", unlimited);
	return 0;
}

static const struct field span_fields[] = {
	{ "text", field_text, .max = LOOK_MAX_TEXT_BYTES },
	{ "color", .read = field_color },
	{ "font", field_word, .max = NAME_MAX_BYTES },
};
static const struct names span_names = NAMES_INIT(span_fields);
static const struct field span_field = { "span", field_object, .choices = &span_names };

static const struct field message_fields[] = {
	{ "id", field_id, .max = MESSAGE_MAX_ID },
	{ "text", field_text, .max = LOOK_MAX_TEXT_BYTES },
	{ "spans", field_list, .max = LOOK_MAX_SPANS, .item = &span_field },
	{ "template", .read = field_bool },
	{ "image", field_word, .max = NAME_MAX_BYTES },
	{ "color", .read = field_color },
	{ "background", .read = field_color },
	{ "font", field_word, .max = NAME_MAX_BYTES },
	{ "size", field_integer, .min = LOOK_MIN_SIZE, .max = LOOK_MAX_SIZE },
	{ "align", field_choice, .choices = &align_names },
	{ "valign", field_choice, .choices = &valign_names },
	{ "wrap", field_choice, .choices = &wrap_names },
	{ "fit", field_choice, .choices = &fit_names },
	{ "dither", field_choice, .choices = &dither_names },
	{ "effect", field_choice, .choices = &effect_names },
	{ "direction", field_choice, .choices = &direction_names },
	{ "transition", field_choice, .choices = &transition_names },
	{ "speed", field_number, .min = LOOK_MIN_SPEED, .max = LOOK_MAX_SPEED },
	{ "duration", field_seconds, .min = LOOK_MIN_DURATION, .max = LOOK_MAX_DURATION },
	{ "repeat", field_repeat, .min = 1, .max = 1000000 },
	{ "ttl", field_seconds, .min = TTL_MIN, .max = TTL_MAX },
	{ "priority", field_choice, .choices = &priority_names },
	{ "zone", field_word, .max = NAME_MAX_BYTES },
	{ "enabled", .read = field_bool },
	{ "schedule", .read = field_schedule },
	{ "status", .read = NULL },
};

/* The first of @choices is the default. */
static int choice(const json_t *fields, const char *name, struct names choices)
{
	const char *word = fields_string(fields, name);

	return word ? names_find(choices, word) : 0;
}

static bool read_color(const json_t *fields, const char *name, struct rgb *color)
{
	const char *text = fields_string(fields, name);
	struct error ignored;

	return text && color_parse(text, color, &ignored) == 0;
}

static void read_look(struct message *message)
{
	const json_t *fields = message->fields, *spans = json_object_get(fields, "spans");
	struct look *look = &message->look;

	*look = LOOK_DEFAULTS;
	/* With any text at all, an image would be made an icon. */
	look->text = json_string_length(json_object_get(fields, "text")) ?
			     fields_string(fields, "text") :
			     NULL;
	look->spans = message->spans;
	look->span_count = json_array_size(spans);
	for (size_t i = 0; i < look->span_count; i++) {
		const json_t *span = json_array_get(spans, i);

		message->spans[i].text = fields_string(span, "text") ?: "";
		message->spans[i].font = fields_string(span, "font");
		message->spans[i].has_color = read_color(span, "color", &message->spans[i].color);
	}
	read_color(fields, "color", &look->color);
	read_color(fields, "background", &look->background);
	look->font = fields_string(fields, "font");
	look->size = fields_integer(fields, "size");
	look->align = choice(fields, "align", align_names);
	look->valign = choice(fields, "valign", valign_names);
	look->wrap = choice(fields, "wrap", wrap_names);
	look->fit = choice(fields, "fit", fit_names);
	look->dither = choice(fields, "dither", dither_names);
	look->effect = choice(fields, "effect", effect_names);
	look->direction = choice(fields, "direction", direction_names);
	look->transition = choice(fields, "transition", transition_names);
	look->speed = fields_number(fields, "speed", look->speed);
	look->duration = fields_number(fields, "duration", look->duration);
}

static void read_playing(struct message *message)
{
	const json_t *fields = message->fields, *repeat = json_object_get(fields, "repeat");

	message->id = fields_string(fields, "id");
	message->zone = fields_string(fields, "zone");
	message->image = fields_string(fields, "image");
	message->alert = choice(fields, "priority", priority_names);
	message->enabled = !json_is_false(json_object_get(fields, "enabled"));
	message->template = json_is_true(json_object_get(fields, "template"));
	message->repeat = repeat ? json_integer_value(repeat) : message->alert;
	message->ttl = fields_number(fields, "ttl", 0);
	schedule_init(&message->schedule, json_object_get(fields, "schedule"));
}

static bool spans_spell(const json_t *spans, const char *text)
{
	for (size_t i = 0; i < json_array_size(spans); i++) {
		const char *piece = fields_string(json_array_get(spans, i), "text") ?: "";

		if (strncmp(text, piece, strlen(piece)) != 0)
			return false;
		text += strlen(piece);
	}
	return !*text;
}

/* Leaves either "text" or "spans". A reply has both, and may be sent back. */
static int settle_text(json_t *fields, json_t *changes, struct error *err)
{
	const json_t *spans = json_object_get(fields, "spans");
	const char *given = json_string_value(fields_find(changes, "text"));

	if (!json_array_size(spans) ||
	    (json_object_get(fields, "text") && !fields_find(changes, "spans"))) {
		json_object_del(fields, "spans");
		return 0;
	}
	if (given && *given && !spans_spell(spans, given))
		return error_set(err, EINVAL,
				 "text: differs from the spans; give one or the other");
	json_object_del(fields, "text");
	return 0;
}

static int check_text(const struct message *message, struct error *err)
{
	bool empty = true;

	for (size_t i = 0; i < message_piece_count(message); i++) {
		empty &= !*message_piece(message, i);
		if (message->template && template_check(message_piece(message, i), err) < 0)
			return error_prefix(err, message->look.span_count ? "spans" : "text");
	}
	if (empty && !message->image)
		return error_set(err, EINVAL, "a message needs text or an image");
	return look_check(&message->look, err);
}

struct message *message_create(const struct message *base, json_t *changes, struct error *err)
{
	json_t *fields =
		fields_read(NAMES(message_fields), base ? base->fields : NULL, changes, err);
	struct message *message;

	if (!fields || settle_text(fields, changes, err) < 0)
		goto free_fields;
	message = calloc(1, sizeof(*message) + json_array_size(json_object_get(fields, "spans")) *
						       sizeof(struct span));
	if (!message) {
		error_no_memory(err);
		goto free_fields;
	}
	atomic_init(&message->references, 1);
	message->fields = fields;
	message->bytes = json_dumpb(fields, NULL, 0, JSON_COMPACT);
	read_look(message);
	read_playing(message);
	if (check_text(message, err) == 0)
		return message;
	free(message);
free_fields:
	json_decref(fields);
	return NULL;
}

struct message *message_ref(struct message *message)
{
	atomic_fetch_add(&message->references, 1);
	return message;
}

void message_unref(struct message *message)
{
	if (!message || atomic_fetch_sub(&message->references, 1) > 1)
		return;
	json_decref(message->fields);
	free(message);
}

size_t message_piece_count(const struct message *message)
{
	return MAX(message->look.span_count, 1);
}

const char *message_piece(const struct message *message, size_t index)
{
	return message->look.span_count ? message->spans[index].text : message->look.text ?: "";
}

static json_t *whole_text(const struct message *message)
{
	char *text = malloc(message->bytes + 1), *end = text;
	json_t *string;

	if (!text)
		return NULL;
	for (size_t i = 0; i < message_piece_count(message); i++)
		end = stpcpy(end, message_piece(message, i));
	string = json_stringn(text, end - text);
	free(text);
	return string;
}

static json_t *default_value(const struct message *message, const struct field *field)
{
	const struct look *look = &message->look;
	char color[COLOR_TEXT_SIZE];

	if (field->read == field_choice)
		return json_string(names_at(*field->choices, 0));
	if (field->read == field_text)
		return look->span_count ? whole_text(message) : NULL;
	if (field->read == field_repeat)
		return message->repeat ? json_integer(message->repeat) : NULL;
	if (field->read == field_bool)
		return json_boolean(strcmp(field->name, "enabled") == 0);
	if (field->read == field_color)
		return json_string(color_format(
			strcmp(field->name, "color") == 0 ? look->color : look->background, color));
	if (strcmp(field->name, "speed") == 0)
		return fields_make_number(look->speed);
	if (strcmp(field->name, "duration") == 0)
		return fields_make_number(look->duration);
	return NULL;
}

json_t *message_to_json(const struct message *message)
{
	json_t *json = json_object();

	for (size_t i = 0; i < ARRAY_SIZE(message_fields); i++) {
		const struct field *field = &message_fields[i];
		json_t *value = json_deep_copy(json_object_get(message->fields, field->name)) ?:
					default_value(message, field);

		if (value)
			json_object_set_new_nocheck(json, field->name, value);
	}
	return json;
}

bool message_uses_font(const struct message *message, const char *name)
{
	for (size_t i = 0; i < message->look.span_count; i++)
		if (message->spans[i].font && strcasecmp(message->spans[i].font, name) == 0)
			return true;
	return message->look.font && strcasecmp(message->look.font, name) == 0;
}
