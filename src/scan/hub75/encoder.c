// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>

#include "scan/hub75/kernel.h"

static bool always(void)
{
	return true;
}

static void encode_pixel(const struct hub75_encoder *encoder, const struct hub75_lane *lane,
			 const uint8_t *pixel, uint32_t *column)
{
	const uint32_t r = encoder->curve[pixel[0]], g = encoder->curve[pixel[1]],
		       b = encoder->curve[pixel[2]];
	const int r_bit = lane->bits[0], g_bit = lane->bits[1], b_bit = lane->bits[2];
	const int depth = encoder->depth, columns = encoder->columns;

	for (int plane = 0; plane < depth; plane++)
		column[plane * columns] ^= (r >> plane & 1) << r_bit | (g >> plane & 1) << g_bit |
					   (b >> plane & 1) << b_bit;
}

static void encode_address(const struct hub75_encoder *encoder, const uint8_t *pixels, int address,
			   uint32_t *words)
{
	const int row = encoder->rows[address];

	for (int i = 0; i < encoder->depth * encoder->columns; i++)
		words[i] = encoder->inverted ? encoder->colors : 0;

	for (int n = 0; n < encoder->lane_count; n++) {
		const struct hub75_lane *lane = &encoder->lanes[n];
		uint32_t *column = words + lane->first_column;

		for (int r = 0; r < lane->run_count; r++) {
			const struct hub75_run *run = &lane->runs[r];

			for (int i = 0; i < run->count; i++)
				encode_pixel(encoder, lane, pixels + hub75_run_offset(run, row, i),
					     column++);
		}
	}
}

static void encode_plain(const struct hub75_encoder *encoder, const uint8_t *pixels,
			 uint32_t *words)
{
	for (int address = 0; address < encoder->addresses; address++)
		encode_address(encoder, pixels, address,
			       words + address * encoder->depth * encoder->columns);
}

const struct hub75_kernel hub75_plain_kernel = { "plain", always, encode_plain };

const struct hub75_kernel *hub75_kernel_best(void)
{
#ifdef HUB75_HAVE_VECTOR_KERNEL
	if (hub75_vector_kernel.usable())
		return &hub75_vector_kernel;
#endif
	return &hub75_plain_kernel;
}

/* Gives each column that @panel has in lane @half a run of its own. */
static void place_panel(const struct hub75_multiplex *mux, const struct panel *panel, int half,
			int columns, struct hub75_lane *lane)
{
	const int first = columns - (panel->position + 1) * hub75_multiplex_clocks(mux);

	lane->first_column = MIN(lane->first_column, first);
	for (int v = 0; v < mux->height; v++) {
		const struct hub75_place row = hub75_multiplex_place(mux, 0, v);

		if (row.lane != half || row.address)
			continue;
		for (int u = 0; u < mux->width; u++)
			lane->runs[first + hub75_multiplex_place(mux, u, v).position] =
				(struct hub75_run){
					.count = 1,
					.start = 3 * (panel->origin + u * panel->step_u +
						      v * panel->step_v),
					.down = 3 * panel->step_v,
				};
	}
}

static bool extend(struct hub75_run *run, const struct hub75_run *next)
{
	if (next->down != run->down)
		return false;
	if (run->count == 1)
		run->step = next->start - run->start;
	else if (run->count == 2)
		run->pair_step = next->start - run->start;
	else if (next->start != hub75_run_offset(run, 0, run->count))
		return false;
	run->count++;
	return true;
}

static void join_runs(struct hub75_lane *lane, int columns)
{
	for (int column = lane->first_column; column < columns; column++)
		if (!lane->run_count ||
		    !extend(&lane->runs[lane->run_count - 1], &lane->runs[column]))
			lane->runs[lane->run_count++] = lane->runs[column];
}

static int add_lane(struct hub75_encoder *encoder, const struct hub75_config *config,
		    const struct wall *wall, int chain, int half)
{
	struct hub75_lane *lane = &encoder->lanes[encoder->lane_count++];
	const int columns = encoder->columns;

	for (int i = 0; i < 3; i++) {
		const int line = strchr(config->color_order, "rgb"[i]) - config->color_order;
		const uint32_t bit =
			config->matrix.pins[matrix_color_signal(chain, 3 * half + line)].bit;

		lane->bits[i] = __builtin_ctz(bit);
		encoder->colors |= bit;
	}

	lane->runs = calloc(columns, sizeof(*lane->runs));
	lane->line = calloc(3 * columns + IMAGE_SLACK, 1);
	if (!lane->runs || !lane->line)
		return -1;
	lane->first_column = columns;
	for (int i = 0; i < wall->count; i++)
		if (wall->panels[i].chain == chain && half < config->multiplex.lanes)
			place_panel(&config->multiplex, &wall->panels[i], half, columns, lane);
	join_runs(lane, columns);
	return 0;
}

static void find_rows(struct hub75_encoder *encoder, const struct hub75_multiplex *mux)
{
	for (int v = 0; v < mux->height; v++)
		encoder->rows[hub75_multiplex_place(mux, 0, v).address] = v;
	for (int address = mux->addresses - 1; address >= 0; address--)
		encoder->rows[address] -= encoder->rows[0];
}

struct hub75_encoder *hub75_encoder_create(const struct hub75_config *config,
					   const struct wall *wall,
					   const struct hub75_kernel *kernel, struct error *err)
{
	struct hub75_encoder *encoder = calloc(1, sizeof(*encoder));

	if (!encoder)
		goto no_memory;
	encoder->addresses = config->multiplex.addresses;
	encoder->depth = config->depth;
	encoder->inverted = config->invert_data;
	encoder->columns = config->matrix.columns;
	encoder->kernel = encoder->columns < HUB75_WIDEST_VECTOR ? &hub75_plain_kernel : kernel;
	find_rows(encoder, &config->multiplex);
	for (int lane = 0; lane < 2 * wall->chains; lane++)
		if (add_lane(encoder, config, wall, lane / 2, lane % 2) < 0)
			goto no_memory;
	return encoder;

no_memory:
	hub75_encoder_destroy(encoder);
	error_no_memory(err);
	return NULL;
}

void hub75_encoder_destroy(struct hub75_encoder *encoder)
{
	for (int i = 0; encoder && i < encoder->lane_count; i++) {
		free(encoder->lanes[i].runs);
		free(encoder->lanes[i].line);
	}
	free(encoder);
}

void hub75_encoder_set_curve(struct hub75_encoder *encoder, const uint16_t curve[256])
{
	memcpy(encoder->curve, curve, sizeof(encoder->curve));
	for (int value = 0; value < 256; value++) {
		encoder->low[value] = curve[value];
		encoder->low_changes[value] =
			curve[value] ^ (value % 128 < 16 ? 0 : curve[value - 16]);
		for (int rise = curve[value] >> 8; rise < HUB75_HIGH_LEVELS - 1; rise++)
			encoder->rises[rise] = value - 128;
	}
}

void hub75_encoder_run(struct hub75_encoder *encoder, const struct image *canvas, uint32_t *words)
{
	encoder->kernel->encode(encoder, canvas->pixels, words);
}
