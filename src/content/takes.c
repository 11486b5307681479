// SPDX-License-Identifier: MIT
/* Renders messages ahead of their turns, and again when what is in them changes. */
#include <stdlib.h>
#include <string.h>

#include "content/internal.h"
#include "content/template.h"

/* Finds the values of templates, and notes when they may change. */
struct lookup {
	struct template_values values;
	struct content *content;
	struct instant now;
	int64_t expires_ns;
	bool used_address;
};

static const char *find_value(struct template_values *values, const char *name)
{
	struct lookup *lookup = container_of(values, struct lookup, values);
	const struct identity *identity = &lookup->content->identity;
	const struct variable *variable = variables_find(lookup->content, name, lookup->now);
	const struct {
		const char *name, *value;
		bool follows_address;
	} built_in[] = {
		{ "name", identity->name, false },
		{ "port", identity->port, false },
		{ "address", identity->address, true },
		{ "url", identity->url, true },
	};
	const int index = names_find(NAMES(built_in), name);

	if (variable) {
		lookup->expires_ns = MIN(lookup->expires_ns,
					 lifetime_hides_ns(&variable->lifetime, lookup->now));
		return json_string_value(variable->value);
	}
	if (index < 0)
		return NULL;
	lookup->used_address |= built_in[index].follows_address;
	return *built_in[index].value ? built_in[index].value : NULL;
}

static struct lookup start_lookup(struct content *content)
{
	const struct instant now = content_now(content);

	return (struct lookup){
		{ now.wall_ns, find_value, false }, content, now, TIME_NEVER, false
	};
}

/* Fills content->pieces, and returns how much of it. */
static size_t expand(struct lookup *lookup, const struct message *message)
{
	size_t used = 0;

	for (size_t i = 0; message->template && i < message_piece_count(message); i++)
		used += 1 + template_expand(message_piece(message, i), &lookup->values,
					    lookup->content->pieces + used,
					    LOOK_MAX_TEXT_BYTES + i + 1 - used);
	return used;
}

/* A take that lacks only its clip, from the @size bytes that expand() gave. */
static struct take *plan_take(struct content *content, struct message *message, struct rect area,
			      size_t size, struct error *err)
{
	struct take *take = calloc(1, sizeof(*take) + size);

	if (!take) {
		error_no_memory(err);
		return NULL;
	}
	atomic_init(&take->references, 1);
	take->message = message_ref(message);
	take->area = area;
	take->serial = ++content->serial;
	take->size = size;
	memcpy(take->pieces, content->pieces, size);
	return take;
}

static bool has_current_picture(const struct content *content, const struct take *take)
{
	const char *name = take->message->image;
	const struct asset *image =
		name ? table_find(&content->library.assets[ASSET_IMAGE], name) : NULL;

	return !name || (image && image->serial < take->serial);
}

static bool has_text(const struct message *message)
{
	return message->look.span_count || *message_piece(message, 0);
}

/* Returns a reference to @old if its decoded picture will do for @message in @area. */
static struct take *picture_source(const struct content *content, struct take *old,
				   const struct message *message, struct rect area)
{
	const struct message *before = old ? old->message : NULL;

	if (!before || !before->image || !message->image ||
	    strcmp(before->image, message->image) != 0 || before->look.fit != message->look.fit ||
	    before->look.dither != message->look.dither || has_text(before) != has_text(message) ||
	    memcmp(&old->area, &area, sizeof(area)) != 0 || !has_current_picture(content, old))
		return NULL;
	return take_ref(old);
}

/* The message's look with the take's text. Also fills in the summary. */
static struct look compose_look(struct take *take, struct span spans[LOOK_MAX_SPANS])
{
	const struct message *message = take->message;
	const char *expanded = take->pieces;
	struct look look = message->look;

	for (size_t i = 0; i < message_piece_count(message); i++) {
		const char *piece = message->template ? expanded : message_piece(message, i);

		if (look.span_count) {
			spans[i] = message->spans[i];
			spans[i].text = piece;
		} else if (look.text) {
			look.text = piece;
		}
		summary_append(take->summary, sizeof(take->summary), piece);
		if (message->template)
			expanded += strlen(expanded) + 1;
	}
	look.spans = spans;
	return look;
}

/* The slow part, for which no lock is held. */
static int make_clip(struct content *content, struct take *take, const struct take *source,
		     struct error *err)
{
	struct span spans[LOOK_MAX_SPANS];
	struct look look = compose_look(take, spans);
	void *image = NULL;

	if (take->message->image && !source) {
		image = store_read(content->store, KIND_IMAGE, take->message->image,
				   &look.image_size, err);
		if (!image)
			return error_prefix(err, "image");
	}
	look.image = image;
	take->clip = source ? clip_rewrite(source->clip, content->fonts, &look, err) :
			      clip_create(content->fonts, &look, &content->stage.surface,
					  take->area, err);
	free(image);
	return take->clip ? 0 : -1;
}

struct take *takes_render(struct content *content, struct message *message,
			  const struct entry *like, struct error *err)
{
	const struct lane *lane = playlist_lane(content, message, err);
	struct lookup lookup = start_lookup(content);
	struct take *take, *source;

	if (!lane)
		return NULL;
	content_lock(content);
	source = picture_source(content, like ? like->take : NULL, message, lane->area);
	take = plan_take(content, message, lane->area, expand(&lookup, message), err);
	content_unlock(content);

	if (take && make_clip(content, take, source, err) < 0) {
		/* It is the request that is wrong, not its path. */
		err->code = err->code == ENOENT ? EINVAL : err->code;
		take_unref(take);
		take = NULL;
	}
	take_unref(source);
	return take;
}

static bool is_current(const struct content *content, const struct entry *entry, size_t size)
{
	const struct take *take = entry->take;

	return take && take->serial > content->fonts_serial && has_current_picture(content, take) &&
	       take->size == size && memcmp(take->pieces, content->pieces, size) == 0;
}

/* The lane may have moved on while @take was made. @err says why it has no clip, if so. */
static void deliver(struct content *content, struct lane *lane, struct take *take,
		    const struct error *err)
{
	struct entry *entry = lane->current;

	if (!entry || entry->message != take->message)
		entry = lane_next(lane);
	if (!entry || entry->message != take->message ||
	    (entry->take && entry->take->serial > take->serial))
		return;
	if (take->clip) {
		playlist_set_take(content, entry, take_ref(take));
		return;
	}
	json_decref(entry->problem);
	entry->problem = json_string(err->text);
	content->has_failures = true;
	playlist_set_take(content, entry, NULL);
	lane_set_state(entry, ENTRY_FAILED);
	content->news |= FEED_BIT(FEED_MESSAGES) | WAKE_DISPLAY | WAKE_TYPESETTER;
}

/* Called with the lock, which it lets go of while it renders. */
static void refresh_entry(struct lookup *lookup, struct entry *entry, bool decoding)
{
	struct content *content = lookup->content;
	struct lane *lane = entry->lane;
	const size_t size = expand(lookup, entry->message);
	struct take *take = NULL, *source;
	struct error err;

	if (is_current(content, entry, size))
		return;
	source = picture_source(content, entry->take, entry->message, lane->area);
	if ((entry->message->image && !source) == decoding)
		take = plan_take(content, entry->message, lane->area, size, &err);
	else if (!decoding)
		content->news |= WAKE_KEEPER;

	if (take) {
		content_unlock(content);
		make_clip(content, take, source, &err);
		content_lock(content);
		deliver(content, lane, take, &err);
		/* Its values may have changed meanwhile. */
		if (decoding)
			content->news |= WAKE_TYPESETTER;
		if (!take->clip && log_limit_allows(&content->log_limit, lookup->now.ns)) {
			content_unlock(content);
			log_warning("cannot show %s%s: %s",
				    take->message->id ? "message " : "the default content of zone ",
				    take->message->id ?: lane->zone, err.text);
			content_lock(content);
		}
	}
	take_unref(take);
	take_unref(source);
}

static struct lookup refresh(struct content *content, bool decoding)
{
	struct lookup lookup = start_lookup(content);

	for (int i = 0; i < content->stage.lane_count; i++) {
		struct lane *lane = &content->stage.lanes[i];

		content_lock(content);
		if (lane->current)
			refresh_entry(&lookup, lane->current, decoding);
		if (lane_next(lane) && lane_next(lane) != lane->current)
			refresh_entry(&lookup, lane_next(lane), decoding);
		content_unlock(content);
	}
	return lookup;
}

void takes_refresh_text(struct content *content)
{
	refresh(content, false);
}

void takes_refresh_pictures(struct content *content)
{
	refresh(content, true);
}

/* The address may come late, or change. */
static void follow_address(struct content *content)
{
	struct identity *identity = &content->identity;
	char host[sizeof(identity->host)], address[sizeof(identity->address)];

	content_lock(content);
	memcpy(host, identity->host, sizeof(host));
	content_unlock(content);
	identity_find_address(host, address);

	content_lock(content);
	if (strcmp(host, identity->host) == 0 && strcmp(address, identity->address) != 0) {
		identity_set_address(identity, address);
		content->news |= WAKE_TYPESETTER;
	}
	content_unlock(content);
}

int64_t takes_typeset(void *context)
{
	struct content *content = context;
	const struct lookup lookup = refresh(content, false);
	const struct instant now = lookup.now;
	bool ticking = lookup.values.used_clock || lookup.used_address;

	if (lookup.used_address)
		follow_address(content);
	content_lock(content);
	playlist_watch_clock(content, content_now(content));
	ticking |= content->dated_entries || content->dated_variables || content->dimmer.rule_count;
	content_unlock(content);
	return MIN(lookup.expires_ns,
		   ticking ? now.ns + NS_PER_S - now.wall_ns % NS_PER_S : TIME_NEVER);
}
