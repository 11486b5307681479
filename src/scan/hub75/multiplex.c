// SPDX-License-Identifier: MIT
#include "scan/hub75/multiplex.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "bus/matrix.h"

enum {
	MAX_BANDS = 32
};

/* In the order of rpi-rgb-led-matrix's --led-multiplexing, whose numbers people know. */
static const struct hub75_preset presets[] = {
	{ "stripe", 0, 1, "1 0", false, 2, 0 },
	{ "checkered", 0, 2, "1 0", false, 2, 0 },
	{ "spiral", 0, 4, "0r 1", false, 2, 0 },
	{ "z-stripe", 8, 0, "0 1", false, 2, 4 },
	{ "zn-mirror-z-stripe", 4, 0, "0 1 1 0", false, 2, 4 },
	{ "coreman", 0, 2, "0 1", false, 2, 0 },
	{ "kaler-2-scan", 8, 0, "2r 3 2r 3 2r 3 2r 3 0r 1 0r 1 0r 1 0r 1", false, 2, 2 },
	{ "z-stripe-uneven", 8, 0, "1 0", false, 2, 4 },
	{ "p10-128x4-z", 8, 0, "0r 1 2r 3", true, 2, 0 },
	{ "qiangli-q8", 4, 0, "1 0", false, 2, 0 },
	{ "inversed-z-stripe", 8, 0, "1 0r", false, 2, 4 },
	{ "p10-outdoor-1r1g1-1", 8, 0, "1r 0r", false, 2, 4 },
	{ "p10-outdoor-1r1g1-2", 8, 0, "0r 1", false, 2, 4 },
	{ "p10-outdoor-1r1g1-3", 8, 0, "0 1r", false, 2, 4 },
	{ "p10-coreman", 8, 0, "3 2 3 2 3 2 3 2 1 0 1 0 1 0 1 0", false, 2, 2 },
	{ "p8-outdoor-1r1g1", 8, 0, "0r 1", true, 2, 0 },
	{ "flipped-stripe", 0, 1, "0 1", false, 2, 0 },
	{ "p10-outdoor-half-scan", 8, 0, "3 2r 1 0r", false, 2, 0 },
	{ "p10-outdoor-quarter-scan", 8, 0, "3 2 1 0", false, 1, 0 },
	{ "p3-outdoor-64x64", 1, 0, "1 0", false, 2, 0 },
	{ "double-z", 0, 4, "1 0", false, 2, 0 },
	{ "p4-outdoor-80x40", 8, 0, "0r 1", false, 2, 0 },
};

static const struct hub75_preset plain = { "none", 0, 1, "0", false, 2, 0 };

const struct hub75_preset *hub75_preset_at(size_t index)
{
	return index < ARRAY_SIZE(presets) ? &presets[index] : NULL;
}

static bool parse_order(const char *text, struct hub75_multiplex *mux)
{
	for (text += strspn(text, " ,\t"); *text; text += strspn(text, " ,\t")) {
		char *end;
		const long band = strtol(text, &end, 10);
		const bool reversed = tolower((unsigned char)*end) == 'r';

		if (!isdigit((unsigned char)*text) || band >= MAX_BANDS ||
		    mux->order_count == HUB75_MAX_ORDER)
			return false;
		mux->order[mux->order_count++] = (struct hub75_order){ band, reversed };
		mux->bands = MAX(mux->bands, band + 1);
		text = end + reversed;
	}
	return mux->order_count;
}

/* Whether the first @count entries of the endless order name every band equally often. */
static bool is_balanced(const struct hub75_multiplex *mux, int count)
{
	int seen[MAX_BANDS] = { 0 };

	for (int i = 0; i < count; i++)
		seen[mux->order[i % mux->order_count].band]++;
	for (int band = 0; band < mux->bands; band++)
		if (seen[band] * mux->bands != count)
			return false;
	return true;
}

static void read_group(struct settings *group, struct hub75_multiplex *mux)
{
	const char *order = settings_string(group, "order", "0");

	settings_require(group, "order", "list the bands as they are clocked, as in \"1 0\"");
	mux->name = "custom";
	mux->block = settings_int(group, "block", 1, mux->width, mux->width);
	mux->rot180 = settings_bool(group, "rot180", false);
	mux->lanes = settings_int(group, "lanes", 1, 2, 2);
	mux->tile = settings_int(group, "tile", 1, MATRIX_MAX_ADDRESSES, 0);

	if (!parse_order(order, mux))
		settings_fail(
			group, "order",
			"not a list of bands; write up to %d numbers below %d, with an r after those that run backwards, as in \"0r 1\"",
			HUB75_MAX_ORDER, MAX_BANDS);
	else if (!is_balanced(mux, mux->order_count))
		settings_fail(
			group, "order",
			"some bands come more often than others; name each of 0 to %d equally often",
			mux->bands - 1);
}

static const struct hub75_preset *read_preset(struct settings *output)
{
	if (settings_type(output, "multiplex") == SETTINGS_NUMBER) {
		const int number = settings_int(output, "multiplex", 0, ARRAY_SIZE(presets), 0);

		return number ? &presets[number - 1] : &plain;
	}
	if (!strcasecmp(settings_string(output, "multiplex", plain.name), plain.name))
		return &plain;
	return &presets[settings_choice(output, "multiplex", NAMES(presets), 0)];
}

static void use_preset(const struct hub75_preset *preset, struct hub75_multiplex *mux)
{
	mux->name = preset->name;
	mux->block = preset->block ? preset->block : DIV_ROUND_UP(mux->width, preset->width_parts);
	mux->rot180 = preset->rot180;
	mux->lanes = preset->lanes;
	parse_order(preset->order, mux);
	mux->tile = MIN(preset->tile, mux->height / (mux->lanes * mux->bands));
}

/* The likeliest pattern of a panel that has only @scan addresses: whole rows, the lowest first. */
static void use_stripes(struct settings *output, int scan, struct hub75_multiplex *mux)
{
	const int bands = mux->height / (2 * scan);

	if (mux->height % (2 * scan) || bands > MAX_BANDS) {
		settings_fail(
			output, "scan",
			"%d addresses cannot share the rows of a panel %d high; it is the n of \"1/n scan\", usually %d or %d",
			scan, mux->height, mux->height / 2, mux->height / 4);
		return;
	}
	mux->name = bands > 1 ? presets[0].name : plain.name;
	mux->bands = mux->order_count = bands;
	for (int i = 0; i < bands; i++)
		mux->order[i].band = bands - 1 - i;
}

static void check_fit(struct settings *output, int scan, struct hub75_multiplex *mux)
{
	const int rows = mux->lanes * mux->bands;

	mux->addresses = mux->height / rows;
	if (!mux->tile)
		mux->tile = MAX(mux->addresses, 1);

	if (mux->height % rows)
		settings_fail(
			output, mux->bands > 1 ? "multiplex" : "panel",
			"each address lights %d rows, but the panel is %d high; check panel.height",
			rows, mux->height);
	else if (scan && scan != mux->addresses)
		settings_fail(
			output, "scan",
			"multiplex \"%s\" gives a panel %d high %d addresses, not %d; leave scan out, or choose another multiplex",
			mux->name, mux->height, mux->addresses, scan);
	else if (mux->addresses > MATRIX_MAX_ADDRESSES)
		settings_fail(
			output, "panel",
			"a panel %d high needs %d addresses, and HUB75 has %d; give the size of the panel lying on its long side, or set scan",
			mux->height, mux->addresses, MATRIX_MAX_ADDRESSES);
	else if (mux->addresses % mux->tile)
		settings_fail(
			output, "multiplex",
			"bands of %d rows do not fit %d addresses; check panel.height, or choose another multiplex",
			mux->tile, mux->addresses);
	else if (mux->width % mux->block || !is_balanced(mux, mux->width / mux->block * mux->bands))
		settings_fail(
			output, "multiplex",
			"the pattern repeats every %d pixels, which does not fit a panel %d wide; check panel.width, or choose another multiplex",
			mux->block * mux->order_count / mux->bands, mux->width);
}

void hub75_multiplex_read(struct settings *output, int width, int height,
			  struct hub75_multiplex *mux)
{
	const enum settings_type type = settings_type(output, "multiplex");
	const int scan = settings_int(output, "scan", 1, MATRIX_MAX_ADDRESSES, 0);

	*mux = (struct hub75_multiplex){ .width = width, .height = height, .bands = 1 };
	if (type == SETTINGS_GROUP)
		read_group(settings_group(output, "multiplex"), mux);
	else
		use_preset(read_preset(output), mux);
	if (type == SETTINGS_ABSENT && scan)
		use_stripes(output, scan, mux);
	if (!settings_failed(output))
		check_fit(output, scan, mux);
}

struct hub75_place hub75_multiplex_place(const struct hub75_multiplex *mux, int x, int y)
{
	const int u = mux->rot180 ? mux->width - 1 - x : x;
	const int v = mux->rot180 ? mux->height - 1 - y : y;
	const int lane_height = mux->height / mux->lanes, row = v % lane_height;
	const int band = row / mux->tile % mux->bands;
	const int block = u / mux->block, blocks_in_order = mux->order_count / mux->bands;
	int entry = 0, offset = u % mux->block;

	for (int skip = block % blocks_in_order; mux->order[entry].band != band || skip--;)
		entry++;
	if (mux->order[entry].reversed)
		offset = mux->block - 1 - offset;

	return (struct hub75_place){
		.lane = v / lane_height,
		.address = row / (mux->tile * mux->bands) * mux->tile + row % mux->tile,
		.position =
			(block / blocks_in_order * mux->order_count + entry) * mux->block + offset,
	};
}
