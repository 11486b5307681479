// SPDX-License-Identifier: MIT
/* From what was heard to the setting that is probably wrong. Each gets its likeliest hint only. */
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "stream/status.h"

enum {
	WHOLE_PIXELS = 510 /* the channels of a universe that no pixel straddles */
};

/* Returns true, for "there is a hint". */
static PRINTF_LIKE(2) bool say(char hint[STREAM_HINT_SIZE], const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(hint, STREAM_HINT_SIZE, format, arguments);
	va_end(arguments);
	return true;
}

/* The channels that the sender seems to use in a universe. Padding makes length no guide. */
static int guess_channels(const struct source_status *source, int size)
{
	const int channels = source->input->channels, used = source->used;
	const int64_t count = source->last - source->first + 1;

	if (count < 2 || !source->packet_size)
		return channels;
	/* Some universe of three would have a lit channel past 510, even in one plain colour. */
	if (source->packet_size == UNIVERSE_SIZE && count > 2 && used > WHOLE_PIXELS - 3 &&
	    used <= WHOLE_PIXELS)
		return WHOLE_PIXELS;
	if (source->packet_size < channels || used > channels)
		return source->packet_size;
	if (count == source->input->universes)
		return channels;
	/* A dark picture leaves only the number of universes to go by. */
	if (source->packet_size >= WHOLE_PIXELS && used <= WHOLE_PIXELS &&
	    count == DIV_ROUND_UP(size, WHOLE_PIXELS))
		return WHOLE_PIXELS;
	return count == DIV_ROUND_UP(size, source->packet_size) ? source->packet_size : channels;
}

static bool hint_first_universe(struct source_status *source)
{
	const struct input_config *input = source->input;
	const int last = input->universe + input->universes - 1;

	/* A range that covers the sign's, or lies within it, has not been shifted. */
	if (source->first == input->universe ||
	    (source->first < input->universe) == (source->last >= last))
		return false;
	return say(source->hint,
		   "it %s universes %" PRId64 " to %" PRId64 ", and the sign takes %d to %d; "
		   "start the sender at universe %d, or set stream.%s.universe = %" PRId64,
		   source->announced ? "announces" : "sends", source->first, source->last,
		   input->universe, last, input->universe, input->protocol->name, source->first);
}

static bool hint_channels(struct source_status *source, int size)
{
	const struct input_config *input = source->input;
	const int channels = guess_channels(source, size);

	if (channels == input->channels)
		return false;
	return say(source->hint,
		   "it seems to put %d channels in each universe, and the sign expects %d; "
		   "set the sender to %d, or set stream.%s.channels = %d",
		   channels, input->channels, input->channels, input->protocol->name, channels);
}

static bool hint_missing(struct source_status *source)
{
	const struct input_config *input = source->input;

	if (!source->missing_count)
		return false;
	if (source->announced)
		return say(source->hint, "it announces the sign's universes, but none arrives; "
					 "send by unicast to the sign's address");
	return say(source->hint,
		   "%d of the sign's %d universes do not arrive, the first being %d; "
		   "send universes %d to %d",
		   source->missing_count, input->universes, source->missing[0], input->universe,
		   input->universe + input->universes - 1);
}

static bool hint_offsets(struct source_status *source, int size)
{
	const struct input_config *input = source->input;
	const int64_t count = source->last - source->first + 1;
	const int64_t last = (int64_t)input->offset + size - 1;

	if (source->first != input->offset &&
	    (source->last < input->offset || source->first > last || count == size))
		return say(
			source->hint,
			"its data starts at offset %" PRId64 ", and the sign's at %d; turn off "
			"\"Keep Channel Numbers\" in xLights, or set stream.%s.offset = %" PRId64,
			source->first, input->offset, input->protocol->name, source->first);
	if (count == size / 3 * 4)
		return say(source->hint,
			   "it seems to send RGBW and call it RGB; set it to RGB pixels");
	if (source->first > input->offset || source->last < last)
		return say(source->hint,
			   "it sends only offsets %" PRId64 " to %" PRId64 ", and the sign takes "
			   "%d to %" PRId64 "; set it to %d pixels, or %d channels",
			   source->first, source->last, input->offset, last, size / 3, size);
	return false;
}

static bool hint_source(struct source_status *source, int size)
{
	if (source->previewing)
		return say(source->hint,
			   "it marks its data as preview, which only visualisers show; "
			   "turn off its preview or blind mode");
	if (source->tied)
		return say(source->hint,
			   "another sender with the same priority, %d, has the sign; "
			   "stop one of them, or give one a higher E1.31 priority",
			   source->priority);
	if (source->last < source->first)
		return false;
	if (!source->input->universes)
		return hint_offsets(source, size);
	if (source->sharing)
		return hint_channels(source, size);
	return hint_first_universe(source) || hint_channels(source, size) || hint_missing(source);
}

static bool hint_input(struct input_status *input, const struct input_config *config)
{
	if (input->join_error.code)
		return say(input->hint, "%.300s; send by unicast to the sign's address meanwhile",
			   input->join_error.text);
	if (input->dropping && input->buffer_size < input->buffer_wanted)
		return say(input->hint,
			   "the kernel drops packets, as its buffer has only %d bytes; "
			   "run \"sysctl -w net.core.rmem_max=%d\" and restart ledsignd",
			   input->buffer_size, input->buffer_wanted);
	if (input->dropping)
		return say(input->hint,
			   "the kernel drops packets, as they come faster than the sign "
			   "reads them; lower the frame rate");
	if (input->problem)
		return say(input->hint, "a packet from %s was rejected: %s",
			   input->problem_address.text, input->problem);
	if (input->shared && !input->packets)
		return say(input->hint,
			   "another program had port %d first, and a unicast packet reaches only "
			   "one of the two; stop it, or set stream.%s.port",
			   config->port, config->protocol->name);
	return false;
}

void stream_diagnose(const struct stream_config *config, struct stream_status *status)
{
	for (int i = 0; i < config->input_count; i++)
		hint_input(&status->inputs[i], &config->inputs[i]);
	/* A sender that only announces itself is most likely some other fixture's. */
	for (int i = 0; i < status->source_count; i++)
		if (!status->sources[i].announced || !status->live)
			hint_source(&status->sources[i], stream_channels(config));
}
