// SPDX-License-Identifier: MIT
#include "render/scene.h"

static struct rect zone_of(const struct scene *scene)
{
	return (struct rect){ 0, 0, scene->patches.width, scene->patches.height };
}

/* An icon stands beside the text, but above it in a tall zone. */
static bool icon_is_above(const struct scene *scene)
{
	return scene->patches.height > scene->patches.width;
}

static bool always_scrolls(const struct look *look)
{
	return look->effect == EFFECT_SCROLL || look->effect == EFFECT_TICKER;
}

/* It may take a third of the zone, or up to half if it then need not shrink. */
static struct framing frame_icon(const struct scene *scene, const struct look *look,
				 const struct picture_file *file)
{
	const struct framing actual = art_frame(file, 1, 1, FIT_ACTUAL, false);
	const bool above = icon_is_above(scene);
	const int along = above ? scene->patches.height : scene->patches.width;
	const int across = above ? scene->patches.width : scene->patches.height;
	const int own = above ? actual.height : actual.width;
	int room = MAX(MAX(along / 3, own <= along / 2 ? own : 0), 1);

	if (look->fit == FIT_FILL)
		room = MIN(room, across);
	return art_frame(file, above ? across : room, above ? room : across, look->fit, true);
}

/* A picture is cropped to its zone, except along the way that it scrolls. */
static struct framing frame_picture(const struct scene *scene, const struct look *look,
				    const struct picture_file *file)
{
	const struct rect zone = zone_of(scene);
	struct framing framing = art_frame(file, zone.width, zone.height, look->fit, false);
	const bool vertical = direction_is_vertical(look->direction);
	const bool banner =
		look->fit == FIT_ACTUAL &&
		(look->effect == EFFECT_AUTO || look->effect == EFFECT_BLINK) &&
		(vertical ? framing.width <= zone.width : framing.height <= zone.height);

	if (!always_scrolls(look) && !banner)
		return framing;
	if (vertical) {
		framing.window.y = 0;
		framing.window.height = MIN(framing.height, PICTURE_MAX_SIDE);
	} else {
		framing.window.x = 0;
		framing.window.width = MIN(framing.width, PICTURE_MAX_SIDE);
	}
	return framing;
}

static int load_art(struct scene *scene, const struct look *look, const struct scene *old,
		    struct error *err)
{
	struct art_request request = { .dither = look->dither };
	struct picture_file file;

	scene->art_is_icon = look->text || look->span_count;
	if (old) {
		scene->art = art_share(old->art);
		scene->art_is_icon = old->art_is_icon;
	} else if (look->image) {
		if (decoder_open(&file, look->image, look->image_size, err) < 0)
			return error_prefix(err, "image");
		request.framing =
			(scene->art_is_icon ? frame_icon : frame_picture)(scene, look, &file);
		scene->art = art_create(&file, &request, &scene->patches, err);
		if (!scene->art)
			return error_prefix(err, "image");
	}
	if (scene->art) {
		const struct sprite *sprite = art_sprite(scene->art, 0, 0);

		scene->art_at = (struct rect){ 0, 0, sprite->width, sprite->height };
	}
	return 0;
}

/* The length of zone that an icon takes from the text, with the gap between them. */
static int icon_room(const struct scene *scene)
{
	const int gap = 1 + MIN(scene->patches.width, scene->patches.height) / 16;

	if (!scene->art || !scene->art_is_icon)
		return 0;
	return gap + (icon_is_above(scene) ? scene->art_at.height : scene->art_at.width);
}

static void move_by(struct rect *rect, int x, int y)
{
	rect->x += x;
	rect->y += y;
}

/* What is too large shows its beginning. */
static struct rect aligned(struct rect box, struct rect room, const struct look *look,
			   bool right_to_left)
{
	const int spare_x = room.width - box.width, spare_y = room.height - box.height;
	const int start_x = right_to_left ? spare_x : 0;

	box.x = room.x + (spare_x < 0 ? start_x : align_offset(look->align, spare_x));
	box.y = room.y + align_offset(look->valign, MAX(spare_y, 0));
	return box;
}

/* Puts the icon at the start of @room, and returns the rest. */
static struct rect place_icon(struct scene *scene, struct rect room, bool right_to_left)
{
	const int taken = icon_room(scene);
	struct rect *icon = &scene->art_at;

	if (!taken)
		return room;
	icon->x = room.x + (room.width - icon->width) / 2;
	icon->y = room.y + (room.height - icon->height) / 2;
	if (icon_is_above(scene)) {
		icon->y = room.y;
		return (struct rect){ room.x, room.y + taken, room.width,
				      MAX(room.height - taken, 1) };
	}
	icon->x = right_to_left ? room.x + room.width - icon->width : room.x;
	return (struct rect){ room.x + (right_to_left ? 0 : taken), room.y,
			      MAX(room.width - taken, 1), room.height };
}

/* Sets the icon against the text, and aligns the two as one. */
static void join_icon(struct scene *scene, const struct look *look, bool right_to_left)
{
	struct rect pair = scene->text_at, rest;

	if (icon_is_above(scene)) {
		pair.width = MAX(pair.width, scene->art_at.width);
		pair.height += icon_room(scene);
	} else {
		pair.width += icon_room(scene);
		pair.height = MAX(pair.height, scene->art_at.height);
	}
	scene->stage = zone_of(scene);
	rest = place_icon(scene, aligned(pair, scene->stage, look, right_to_left), right_to_left);
	scene->text_at.x = rest.x + (rest.width - scene->text_at.width) / 2;
	scene->text_at.y = rest.y + (rest.height - scene->text_at.height) / 2;
	scene->art_moves = true;
}

static void place_text(struct scene *scene, const struct look *look, bool right_to_left)
{
	const struct sheet_metrics *metrics = sheet_metrics(scene->sheet);
	const int room = MAX(scene->stage.height / metrics->line_height, 1);
	struct rect box = { .width = metrics->width };

	scene->lines_per_page =
		scene->motion == MOTION_SCROLL ? metrics->lines : MIN(metrics->lines, room);
	if (scene->motion == MOTION_PAGE)
		scene->pages = DIV_ROUND_UP(metrics->lines, room);
	box.height = scene->lines_per_page * metrics->line_height;
	scene->text_at = aligned(box, scene->stage, look, right_to_left);
	/* Some fonts declare many more rows than they use. */
	if (metrics->lines == 1 && box.height > scene->stage.height)
		scene->text_at.y +=
			(scene->stage.height - metrics->ink_top - metrics->ink_bottom) / 2;
	else if (icon_room(scene) &&
		 (look->effect == EFFECT_TICKER ||
		  (scene->motion == MOTION_STAND && rect_contains(scene->stage, scene->text_at))))
		join_icon(scene, look, right_to_left);
}

static int set_text(struct scene *scene, struct fonts *fonts, const struct look *look,
		    const struct prose *prose, struct error *err)
{
	const struct galley_request request = { fonts, look, prose, &scene->patches, 0 };
	struct fitting fitting;

	scene->stage = place_icon(scene, zone_of(scene), prose->right_to_left);
	if (fit_text(&request, scene->stage.width, scene->stage.height, &fitting, err) < 0)
		return -1;
	scene->sheet = fitting.sheet;
	scene->motion = fitting.motion;
	scene->direction = fitting.direction;
	if (sheet_metrics(scene->sheet)->ink_bottom)
		scene->ink = look_span(look, prose->spans[0]).color;
	place_text(scene, look, prose->right_to_left);
	return 0;
}

static void place_picture(struct scene *scene, const struct look *look)
{
	scene->art_at = aligned(scene->art_at, scene->stage, look, false);
	scene->art_moves = true;
	scene->direction = look->direction ?: DIRECTION_LEFT;
	if (always_scrolls(look) || !rect_contains(scene->stage, scene->art_at))
		scene->motion = MOTION_SCROLL;
}

/* Moves what scrolls to the stage's top or left edge. A ticker keeps half a gap at each end. */
static void line_up(struct scene *scene, const struct look *look)
{
	const struct rect art = scene->art_moves ? scene->art_at : (struct rect){ 0 };
	const struct rect body = rect_union(art, scene->text_at);
	const bool vertical = direction_is_vertical(scene->direction);
	const int rows = scene->sheet ? sheet_metrics(scene->sheet)->line_height : 0;
	const int margin = look->effect == EFFECT_TICKER ? 1 + rows / 4 : 0;
	const int x = vertical ? 0 : scene->stage.x + margin - body.x;
	const int y = vertical ? scene->stage.y + margin - body.y : 0;

	scene->length = (vertical ? body.height : body.width) + 2 * margin;
	move_by(&scene->text_at, x, y);
	if (scene->art_moves)
		move_by(&scene->art_at, x, y);
}

int scene_init(struct scene *scene, struct fonts *fonts, const struct look *look,
	       const struct patches *patches, const struct scene *old, struct error *err)
{
	struct prose prose;
	int result;

	*scene = (struct scene){
		.patches = *patches,
		.background = look->background,
		.ink = look->background,
		.valign = look->valign,
		.stage = { 0, 0, patches->width, patches->height },
		.pages = 1,
	};
	if (load_art(scene, look, old, err) < 0)
		return -1;
	result = prose_init(&prose, look, err);
	if (result == 0 && prose.count)
		result = set_text(scene, fonts, look, &prose, err);
	else
		place_picture(scene, look);
	prose_finish(&prose);
	if (scene->motion == MOTION_SCROLL)
		line_up(scene, look);
	return result;
}

void scene_finish(struct scene *scene)
{
	sheet_destroy(scene->sheet);
	art_destroy(scene->art);
}

int scene_crossing(const struct scene *scene)
{
	return direction_is_vertical(scene->direction) ? scene->stage.height : scene->stage.width;
}

struct rect rect_entered(struct rect area, enum direction direction, int distance)
{
	int *start = direction_is_vertical(direction) ? &area.y : &area.x;
	int *length = direction_is_vertical(direction) ? &area.height : &area.width;

	distance = MIN(distance, *length);
	if (direction == DIRECTION_LEFT || direction == DIRECTION_UP)
		*start += *length - distance;
	*length = distance;
	return area;
}

static struct rect travel(const struct scene *scene, const struct pose *pose, struct rect rect)
{
	const bool forwards =
		scene->direction == DIRECTION_LEFT || scene->direction == DIRECTION_UP;
	const int shift = forwards ? scene_crossing(scene) - pose->travelled :
				     pose->travelled - scene->length;

	if (scene->motion == MOTION_SCROLL)
		*(direction_is_vertical(scene->direction) ? &rect.y : &rect.x) += shift;
	return rect;
}

static void draw_text(const struct scene *scene, const struct pose *pose, struct sheet_pen *pen,
		      struct rect area, struct image *view)
{
	const struct sheet_metrics *metrics = sheet_metrics(scene->sheet);
	struct rect at = travel(scene, pose, scene->text_at), stage = scene->stage;
	struct image part;

	pen->first_line = pose->page * scene->lines_per_page;
	pen->end_line = MIN(pen->first_line + scene->lines_per_page, metrics->lines);
	if (scene->motion == MOTION_PAGE) {
		const int height = (pen->end_line - pen->first_line) * metrics->line_height;

		at.y = stage.y + align_offset(scene->valign, stage.height - height) -
		       pen->first_line * metrics->line_height;
	}
	move_by(&stage, pose->x, pose->y);
	area = rect_intersect(area, stage);
	part = image_view(view, area);
	pen->x = at.x + pose->x - area.x;
	pen->y = at.y + pose->y - area.y;
	sheet_draw(scene->sheet, pen, &part);
}

void scene_draw(const struct scene *scene, const struct pose *pose, struct image *view)
{
	const struct rect art =
		scene->art_moves ? travel(scene, pose, scene->art_at) : scene->art_at;

	for (int i = 0; i < scene->patches.count; i++) {
		const struct shades shades = scene->patches.patch[i].shades;
		const struct rect area = rect_intersect(scene->patches.patch[i].area, pose->window);
		struct image part = image_view(view, area);
		struct sheet_pen pen = {
			.shades = shades,
			.background = legible_background(shades, scene->background, scene->ink),
		};

		image_fill(&part, pen.background);
		if (scene->art && !pose->dark)
			sprite_draw(art_sprite(scene->art, i, pose->art_ns), &part,
				    art.x + pose->x - area.x, art.y + pose->y - area.y, scene->ink,
				    false);
		if (scene->sheet && !pose->dark)
			draw_text(scene, pose, &pen, area, view);
	}
}
