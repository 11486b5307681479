/* SPDX-License-Identifier: MIT */
/* What a message shows, and how. A look is plain data, and borrows all that it points to. */
#pragma once

#include "base/image.h"
#include "base/names.h"

enum {
	LOOK_MAX_TEXT_BYTES = 65536, /* of the text and the spans together */
	LOOK_MAX_SPANS = 256,
	LOOK_MIN_SIZE = 4,
	LOOK_MAX_SIZE = 512,
};

#define LOOK_MIN_SPEED 0.1
#define LOOK_MAX_SPEED 1000.0
#define LOOK_MIN_DURATION 0.01
#define LOOK_MAX_DURATION (366 * 86400.0)

/* In each of these the first is the default. */
enum effect {
	EFFECT_AUTO, /* stands if it fits, else scrolls */
	EFFECT_STATIC,
	EFFECT_SCROLL,
	EFFECT_TICKER, /* scrolls, with the next ticker message close behind */
	EFFECT_PAGE,   /* a zoneful at a time, each for the duration */
	EFFECT_BLINK,  /* as auto, blinking once a second */
};

enum direction {
	DIRECTION_AUTO, /* left; right for right-to-left text; up in a tall, narrow zone */
	DIRECTION_LEFT,
	DIRECTION_RIGHT,
	DIRECTION_UP,
	DIRECTION_DOWN,
};

enum transition {
	TRANSITION_NONE,
	TRANSITION_SLIDE,
	TRANSITION_FADE,
};

enum align {
	ALIGN_CENTER,
	ALIGN_LEFT,
	ALIGN_RIGHT,
};

enum valign {
	VALIGN_MIDDLE,
	VALIGN_TOP,
	VALIGN_BOTTOM,
};

enum wrap {
	WRAP_AUTO, /* when it is static, is paged, or scrolls up or down */
	WRAP_WORD,
	WRAP_NONE,
};

enum fit {
	FIT_FIT,  /* all of the picture, as large as there is room for */
	FIT_FILL, /* all of the room, cropping the picture */
	FIT_ACTUAL,
};

enum dither {
	DITHER_AUTO, /* photographs but not drawings, where LEDs have few levels */
	DITHER_ON,
	DITHER_OFF,
};

/* The keywords, indexed by the values above. */
extern const struct names effect_names, direction_names, transition_names, align_names,
	valign_names, wrap_names, fit_names, dither_names;

struct span {
	const char *text;
	const char *font; /* NULL for the look's */
	bool has_color;	  /* else the look's */
	struct rgb color;
};

struct look {
	const char *text;	  /* UTF-8 with "\n" line ends, never markup; or NULL */
	const struct span *spans; /* more text, which follows on */
	size_t span_count;
	struct rgb color, background;
	const char *font; /* NULL for the best that fits */
	int size;	  /* the height of a line in pixels; 0 for the best that fits */
	enum align align;
	enum valign valign;
	enum wrap wrap;

	const void *image; /* the bytes of a picture file, or NULL; an icon unless text is NULL */
	size_t image_size;
	enum fit fit;
	enum dither dither;

	enum effect effect;
	enum direction direction;   /* of a scroll or a slide */
	enum transition transition; /* from the message before */
	double speed;		    /* pixels a second */
	double duration;	    /* seconds, of a turn that stands or of a page */
};

#define LOOK_DEFAULTS ((struct look){ .color = { 255, 255, 255 }, .speed = 30, .duration = 5 })

/* Checks the limits above, and that the text is UTF-8. The error names the field. */
int look_check(const struct look *look, struct error *err);

/* Span 0 is the text, and 1 to span_count are the spans, each with its defaults filled in. */
struct span look_span(const struct look *look, size_t index);
size_t look_text_bytes(const struct look *look);

static inline bool direction_is_vertical(enum direction direction)
{
	return direction == DIRECTION_UP || direction == DIRECTION_DOWN;
}

_Static_assert(ALIGN_CENTER == (int)VALIGN_MIDDLE && ALIGN_LEFT == (int)VALIGN_TOP,
	       "for align_offset()");

/* How many of @spare pixels come first. @align is an enum align or an enum valign. */
static inline int align_offset(int align, int spare)
{
	return align == ALIGN_CENTER ? spare / 2 : align == ALIGN_LEFT ? 0 : spare;
}
