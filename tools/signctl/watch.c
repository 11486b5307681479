// SPDX-License-Identifier: MIT
/* "signctl watch": the live view in a terminal, two LEDs to a character. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "actions.h"
#include "base/image.h"

enum {
	HEADER_SIZE = 4,
	MAX_PIXELS = 1 << 26,
	LIT_FROM = 64
};

static const char enter_screen[] = "\033[?1049h\033[?25l";
static const char leave_screen[] = "\033[m\033[?25h\033[?1049l";

struct watch {
	bool terminal, color, entered, failed;
	uint8_t header[HEADER_SIZE];
	size_t received; /* of this frame, with its header */
	struct image frame;
	struct error *err;
};

/* The brightest of a square of LEDs, so that thin strokes survive shrinking. */
static struct rgb sample(const struct image *frame, int left, int top, int scale)
{
	const struct image square = image_view(frame, (struct rect){ left, top, scale, scale });
	struct rgb best = { 0 };

	for (int i = 0; i < square.width * square.height; i++) {
		const uint8_t *p = image_pixel(&square, i % square.width, i / square.width);

		if (p[0] + p[1] + p[2] > best.r + best.g + best.b)
			best = (struct rgb){ p[0], p[1], p[2] };
	}
	return best;
}

static bool is_lit(struct rgb color)
{
	return MAX(color.r, MAX(color.g, color.b)) >= LIT_FROM;
}

static void draw_line(const struct watch *watch, int y, int scale)
{
	static const char *const blocks[] = { " ", "▀", "▄", "█" };
	struct rgb last[2];

	for (int x = 0; x < watch->frame.width; x += scale) {
		const struct rgb pair[] = { sample(&watch->frame, x, y, scale),
					    sample(&watch->frame, x, y + scale, scale) };

		if (watch->color && (!x || memcmp(pair, last, sizeof(pair)) != 0))
			printf("\033[38;2;%d;%d;%d;48;2;%d;%d;%dm", pair[0].r, pair[0].g, pair[0].b,
			       pair[1].r, pair[1].g, pair[1].b);
		memcpy(last, pair, sizeof(pair));
		fputs(blocks[watch->color ? 1 : is_lit(pair[0]) + 2 * is_lit(pair[1])], stdout);
	}
	fputs(watch->color ? "\033[m" : "", stdout);
}

static void draw(struct watch *watch)
{
	struct winsize size = { 0 };
	int scale = 1;

	if (watch->terminal) {
		ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
		printf("%s\033[H", watch->entered ? "" : enter_screen);
		watch->entered = true;
	}
	/* A spare column and row keep the terminal from wrapping and scrolling. */
	if (size.ws_col > 1 && size.ws_row > 1)
		scale = MAX(DIV_ROUND_UP(watch->frame.width, size.ws_col - 1),
			    DIV_ROUND_UP(watch->frame.height, 2 * (size.ws_row - 1)));
	for (int y = 0; y < watch->frame.height; y += 2 * scale) {
		draw_line(watch, y, scale);
		puts(watch->terminal ? "\033[K" : "");
	}
	fputs(watch->terminal ? "\033[J" : "", stdout);
	fflush(stdout);
}

static int begin_frame(struct watch *watch)
{
	const int width = watch->header[0] << 8 | watch->header[1];
	const int height = watch->header[2] << 8 | watch->header[3];

	image_finish(&watch->frame);
	if ((int64_t)width * height > MAX_PIXELS)
		return error_set(watch->err, EIO, "the sign sent a frame of %d x %d", width,
				 height);
	return image_init(&watch->frame, width, height, watch->err);
}

static bool receive(void *context, const char *data, size_t size)
{
	struct watch *watch = context;

	for (size_t i = 0; i < size; i++) {
		if (watch->received < HEADER_SIZE)
			watch->header[watch->received] = data[i];
		else
			watch->frame.pixels[watch->received - HEADER_SIZE] = data[i];
		if (++watch->received < HEADER_SIZE)
			continue;
		watch->failed = watch->received == HEADER_SIZE && begin_frame(watch) < 0;
		if (watch->failed)
			return false;
		if (watch->received <
		    HEADER_SIZE + (size_t)watch->frame.height * watch->frame.stride)
			continue;
		watch->received = 0;
		/* An empty frame only says that the sign is still there. */
		if (rect_is_empty(image_bounds(&watch->frame)))
			continue;
		draw(watch);
		if (!watch->terminal)
			return false;
	}
	return true;
}

static void on_interrupt(int number)
{
	_exit(write(STDOUT_FILENO, leave_screen, sizeof(leave_screen) - 1) < 0);
}

int run_watch(const struct call *call, struct error *err)
{
	struct watch watch = { .terminal = isatty(STDOUT_FILENO),
			       .color = print_in_color(),
			       .err = err };
	const struct request request = { "GET",
					 "live",
					 NULL,
					 "fps",
					 call_option(call, "fps"),
					 .receive = receive,
					 .context = &watch };
	struct bytes reply;
	int result;

	if (watch.terminal) {
		/* Whole frames at once, not line by line. */
		setvbuf(stdout, NULL, _IOFBF, 1 << 16);
		signal(SIGINT, on_interrupt);
		signal(SIGTERM, on_interrupt);
	}
	result = client_send(call->client, &request, &reply, err);
	if (result == 0 && watch.terminal && !watch.failed)
		result = error_set(err, EIO, "the sign ended the live view");
	fputs(watch.entered ? leave_screen : "", stdout);
	fflush(stdout);
	image_finish(&watch.frame);
	free(reply.data);
	return watch.failed ? -1 : result;
}
