// SPDX-License-Identifier: MIT
#include "render/look.h"

#include <string.h>

#include <unistr.h>

static const char *const effects[] = { "auto", "static", "scroll", "ticker", "page", "blink" };
static const char *const directions[] = { "auto", "left", "right", "up", "down" };
static const char *const transitions[] = { "none", "slide", "fade" };
static const char *const aligns[] = { "center", "left", "right" };
static const char *const valigns[] = { "middle", "top", "bottom" };
static const char *const wraps[] = { "auto", "word", "none" };
static const char *const fits[] = { "fit", "fill", "actual" };
static const char *const dithers[] = { "auto", "on", "off" };

const struct names effect_names = NAMES_INIT(effects);
const struct names direction_names = NAMES_INIT(directions);
const struct names transition_names = NAMES_INIT(transitions);
const struct names align_names = NAMES_INIT(aligns);
const struct names valign_names = NAMES_INIT(valigns);
const struct names wrap_names = NAMES_INIT(wraps);
const struct names fit_names = NAMES_INIT(fits);
const struct names dither_names = NAMES_INIT(dithers);

struct span look_span(const struct look *look, size_t index)
{
	struct span span = index ? look->spans[index - 1] : (struct span){ .text = look->text };

	span.text = span.text ?: "";
	span.font = span.font ?: look->font;
	if (!span.has_color)
		span.color = look->color;
	return span;
}

size_t look_text_bytes(const struct look *look)
{
	size_t bytes = 0;

	for (size_t i = 0; i <= look->span_count; i++)
		bytes += strlen(look_span(look, i).text);
	return bytes;
}

static int check_text(const struct look *look, struct error *err)
{
	if (look->span_count > LOOK_MAX_SPANS)
		return error_set(err, EFBIG, "spans: there are %zu, and the limit is %d",
				 look->span_count, LOOK_MAX_SPANS);
	if (look_text_bytes(look) > LOOK_MAX_TEXT_BYTES)
		return error_set(err, EFBIG, "text: it has %zu bytes, and the limit is %d",
				 look_text_bytes(look), LOOK_MAX_TEXT_BYTES);
	for (size_t i = 0; i <= look->span_count; i++) {
		const char *text = look_span(look, i).text;

		if (u8_check((const uint8_t *)text, strlen(text)))
			return error_set(err, EINVAL, "%s: not valid UTF-8", i ? "spans" : "text");
	}
	return 0;
}

int look_check(const struct look *look, struct error *err)
{
	if (look->size && (look->size < LOOK_MIN_SIZE || look->size > LOOK_MAX_SIZE))
		return error_set(err, EINVAL, "size: must be from %d to %d pixels", LOOK_MIN_SIZE,
				 LOOK_MAX_SIZE);
	if (!(look->speed >= LOOK_MIN_SPEED && look->speed <= LOOK_MAX_SPEED))
		return error_set(err, EINVAL, "speed: must be from %g to %g pixels a second",
				 LOOK_MIN_SPEED, LOOK_MAX_SPEED);
	if (!(look->duration >= LOOK_MIN_DURATION && look->duration <= LOOK_MAX_DURATION))
		return error_set(err, EINVAL, "duration: must be from %g to %.0f seconds",
				 LOOK_MIN_DURATION, LOOK_MAX_DURATION);
	return check_text(look, err);
}
