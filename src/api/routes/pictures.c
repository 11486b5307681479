// SPDX-License-Identifier: MIT
/* The canvas: holding a picture on it, and reading it back. */
#include "api/route.h"
#include "display/display.h"
#include "render/picture.h"

static int hold(struct display *display, const struct image *picture, struct error *err)
{
	if (display_hold(display, picture, err) < 0)
		return -1;
	display_sync(display);
	return 0;
}

static int put_frame(const struct request *request, struct reply *reply, struct error *err)
{
	struct display *display = request->sign->display;
	struct image picture = { 0 };
	int result = picture_to_image(request->body, request->size,
				      &display_config(display)->surface, &picture, err);

	if (result == 0)
		result = hold(display, &picture, err);
	image_finish(&picture);
	return result;
}

static int delete_frame(const struct request *request, struct reply *reply, struct error *err)
{
	return hold(request->sign->display, NULL, err);
}

static int get_frame(const struct request *request, struct reply *reply, struct error *err)
{
	struct image picture;
	int result;

	display_sync(request->sign->display);
	if (display_snapshot(request->sign->display, &picture, err) < 0)
		return -1;
	result = reply_png(reply, &picture, err);
	image_finish(&picture);
	return result;
}

static const struct route routes[] = {
	{ "PUT", "frame", ROLE_POST, PICTURE_MAX_BYTES, put_frame, false },
	{ "DELETE", "frame", ROLE_POST, 0, delete_frame, false },
	{ "GET", "frame.png", ROLE_VIEW, 0, get_frame, false },
};

const struct route_table picture_routes = { routes, ARRAY_SIZE(routes), NULL };
