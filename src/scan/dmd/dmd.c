// SPDX-License-Identifier: MIT
/*
 * A panel has no memory, and lights a quarter of its rows at a time: phase p is rows p, p + 4,
 * p + 8 and p + 12. A refresh is a row of steps, one for each bit plane of each phase. A step
 * latches its bytes and lights them, while the next step's bytes are shifted in behind them.
 */
#include "scan/dmd/dmd.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/gamma.h"
#include "scan/port.h"
#include "sim/dmd.h"

#define PHASES 4
#define PANEL_BYTES 16 /* of one step */
#define MAX_DEPTH 4

/* This keeps a 4 x 2 wall above 200 Hz at any depth. */
#define USUAL_PHASE_NS (750 * NS_PER_US)
#define LONGEST_PHASE_NS (5 * NS_PER_MS)
/* Between control edges: ample for the panels' 74HC logic at the end of a long chain. */
#define SETTLE_NS 250
#define CONFLICT_RETRY_NS (200 * NS_PER_US)

struct dmd_config {
	struct port_config port;
	int depth;
	int64_t phase_ns; /* the lit time of a white LED in one refresh at full brightness */
	bool invert_data, invert_enable;
};

struct dmd_waveform {
	int64_t lit_ns[MAX_DEPTH];
	bool dark;
	uint8_t bytes[]; /* [PHASES][depth][step_size], the longest plane first */
};

struct dmd {
	struct scan scan;
	const struct dmd_config *config;
	const struct wall *wall;
	struct port *port;
	atomic_bool darkened;
	size_t step_size;
	int resume_step; /* the one that a conflict held up */
	uint8_t levels[256];
	uint8_t all_off[]; /* step_size bytes */
};

static const struct port_rules port_rules = {
	.lines = PORT_BIT(PORT_LINES) - 1 - PORT_BIT(PORT_SELECT),
	.pins = { [PORT_DATA] = 10,
		  [PORT_CLOCK] = 11,
		  [PORT_A] = 18,
		  [PORT_B] = 19,
		  [PORT_LATCH] = 24,
		  [PORT_ENABLE] = 25,
		  [PORT_CONFLICT] = PORT_NO_PIN },
	.idle = PORT_BIT(PORT_DATA),
	.clock_hz = 4000000,
	.max_clock_hz = 32000000,
};

static struct dmd *to_dmd(struct scan *scan)
{
	return container_of(scan, struct dmd, scan);
}

/* The lit time at full brightness. Plane 0 is the most significant. */
static int64_t plane_ns(const struct dmd_config *config, int plane)
{
	return (config->phase_ns << (config->depth - 1 - plane)) / ((1 << config->depth) - 1);
}

/* Another device's bytes also run through the panels, so ours must go just before their latch. */
static bool shares_bus(const struct dmd_config *config)
{
	return config->port.pins[PORT_CONFLICT] != PORT_NO_PIN;
}

static double refresh_hz(const struct dmd_config *config, int64_t send_ns)
{
	const int steps = PHASES * config->depth;
	int64_t total_ns = send_ns;

	for (int step = 0; step < steps; step++) {
		const int64_t lit_ns = plane_ns(config, step % config->depth);
		const int64_t next_ns = step + 1 < steps ? send_ns : 0;

		total_ns += shares_bus(config) ? lit_ns + next_ns : MAX(lit_ns, next_ns);
		total_ns += 5 * SETTLE_NS;
	}
	return (double)NS_PER_S / total_ns;
}

static void dmd_read(struct settings *output, const struct wall *wall, const char *bus, void *data,
		     struct scan_traits *traits)
{
	struct dmd_config *config = data;
	int64_t send_ns;

	port_config_read(output, bus, &port_rules, &config->port);
	config->depth = settings_int(output, "depth", 1, MAX_DEPTH, 1);
	config->invert_data = settings_bool(output, "invert_data", false);
	config->invert_enable = settings_bool(output, "invert_oe", false);
	if (config->invert_enable)
		config->port.idle |= PORT_BIT(PORT_ENABLE);

	/* A phase that is shorter than its bytes take would lose light and gain no speed. */
	send_ns = scan_port_write_ns(NULL, &config->port, PANEL_BYTES * wall->count);
	config->phase_ns = CLAMP(send_ns, USUAL_PHASE_NS, LONGEST_PHASE_NS);
	config->phase_ns =
		NS_PER_US * settings_int(output, "phase_us", 100, LONGEST_PHASE_NS / NS_PER_US,
					 config->phase_ns / NS_PER_US);

	traits->shades = (struct shades){ .levels = 1 << config->depth };
	traits->refresh_hz = refresh_hz(config, send_ns);
	scan_port_claim(&config->port, traits);
	if (traits->refresh_hz < 1 && !settings_failed(output))
		settings_fail(output, "clock_hz", "a refresh would take over a second; raise it");
}

static void dmd_describe(const void *data, const struct wall *wall, FILE *out)
{
	const struct dmd_config *config = data;

	port_config_describe(&config->port, out);
	fprintf(out, "  %d levels of light, each phase lit for %d us%s%s\n", 1 << config->depth,
		(int)(config->phase_ns / NS_PER_US), config->invert_data ? ", data inverted" : "",
		config->invert_enable ? ", enable inverted" : "");
}

static struct sim *dmd_simulate(const void *data, const struct sim_params *params,
				struct error *err)
{
	const struct dmd_config *config = data;
	const struct dmd_sim_panels panels = {
		.invert_data = config->invert_data,
		.invert_enable = config->invert_enable,
		.full_ns = config->phase_ns,
		.pins = config->port.pins,
	};

	return dmd_sim_create(params, &panels, err);
}

/* The usual panel lights an LED for a 0 bit. */
static uint8_t off_byte(const struct dmd_config *config)
{
	return config->invert_data ? 0x00 : 0xff;
}

static void fill_levels(uint8_t levels[256], int depth, double gamma)
{
	uint16_t table[256];

	gamma_fill_table(gamma, (1 << depth) - 1, table);
	for (int value = 0; value < 256; value++)
		levels[value] = depth == 1 ? value >= 128 : table[value];
}

static struct scan *dmd_open(const struct scan_params *params, struct error *err)
{
	const struct dmd_config *config = params->config;
	const size_t step_size = (size_t)PANEL_BYTES * params->wall->count;
	struct dmd *dmd = calloc(1, sizeof(*dmd) + step_size);

	if (!dmd) {
		error_no_memory(err);
		return NULL;
	}
	if (scan_port_open(&dmd->scan, params, &config->port, &dmd->port, err) < 0) {
		free(dmd);
		return NULL;
	}
	dmd->config = config;
	dmd->wall = params->wall;
	dmd->step_size = step_size;
	fill_levels(dmd->levels, config->depth, params->gamma);
	memset(dmd->all_off, off_byte(config), step_size);
	dmd->scan.waveform_size = sizeof(struct dmd_waveform) + step_size * PHASES * config->depth;
	dmd->scan.refresh_hz =
		refresh_hz(config, scan_port_write_ns(dmd->port, &config->port, step_size));
	dmd->scan.realtime = true;
	return &dmd->scan;
}

/* Writes the byte of each plane for eight LEDs in a row, and returns whether any is lit. */
static bool encode_byte(const struct dmd *dmd, const struct panel *panel,
			const struct image *canvas, int left, int v, uint8_t *bytes)
{
	const int depth = dmd->config->depth;
	uint8_t planes[MAX_DEPTH] = { 0 }, any = 0;

	for (int u = left; u < left + 8; u++) {
		const uint8_t *pixel = panel_pixel(panel, canvas, u, v);
		const uint8_t level = dmd->levels[MAX(MAX(pixel[0], pixel[1]), pixel[2])];

		for (int plane = 0; plane < depth; plane++)
			planes[plane] = planes[plane] << 1 | (level >> (depth - 1 - plane) & 1);
		any |= level;
	}
	for (int plane = 0; plane < depth; plane++)
		bytes[plane * dmd->step_size] = planes[plane] ^ off_byte(dmd->config);
	return any;
}

/*
 * The panel farthest from the controller goes first. Within one, each group of 8 columns from the
 * left is four bytes, from the phase's lowest row up.
 */
static void dmd_encode(struct scan *scan, const struct image *canvas, double brightness, void *data)
{
	const struct dmd *dmd = to_dmd(scan);
	const struct dmd_config *config = dmd->config;
	struct dmd_waveform *waveform = data;
	bool any = false;

	for (int index = 0; index < dmd->wall->count; index++) {
		const struct panel *panel = &dmd->wall->panels[index];
		uint8_t *first =
			waveform->bytes + dmd->step_size - (panel->position + 1) * PANEL_BYTES;

		for (int v = 0; v < 16; v++) {
			uint8_t *row = first + v % PHASES * config->depth * dmd->step_size +
				       (3 - v / PHASES);

			for (int group = 0; group < 4; group++)
				any |= encode_byte(dmd, panel, canvas, 8 * group, v,
						   row + 4 * group);
		}
	}
	for (int plane = 0; plane < config->depth; plane++)
		waveform->lit_ns[plane] = plane_ns(config, plane) * brightness;
	waveform->dark = !any || !waveform->lit_ns[0];
}

static int set_line(struct dmd *dmd, enum port_line line, bool level)
{
	if (port_set(dmd->port, PORT_BIT(line), level ? PORT_BIT(line) : 0) < 0)
		return -1;
	port_wait(dmd->port, SETTLE_NS);
	return 0;
}

static int set_lit(struct dmd *dmd, bool lit)
{
	return port_set(dmd->port, PORT_BIT(PORT_ENABLE),
			lit != dmd->config->invert_enable ? PORT_BIT(PORT_ENABLE) : 0);
}

static int latch(struct dmd *dmd)
{
	port_wait(dmd->port, SETTLE_NS);
	return set_line(dmd, PORT_LATCH, true) < 0 ? -1 : set_line(dmd, PORT_LATCH, false);
}

/*
 * Lights the latched rows for @lit_ns, and meanwhile sends as much of @next as surely fits, for a
 * write cannot be cut short. Returns the number of bytes that it sent.
 */
static ssize_t pulse(struct dmd *dmd, int64_t lit_ns, const uint8_t *next)
{
	struct port *port = dmd->port;
	const int64_t fitting = next ? (lit_ns - port->call_ns) / port->byte_ns : 0;
	const size_t size = CLAMP(fitting, 0, (int64_t)dmd->step_size);
	const int64_t end_ns = port_now(port) + lit_ns;

	if (!lit_ns || dmd->darkened)
		return 0;
	if (set_lit(dmd, true) < 0 || port_write(port, next, size) < 0)
		return -1;
	port_wait_until(port, end_ns);
	return set_lit(dmd, false) < 0 ? -1 : (ssize_t)size;
}

/* Shows a step that has been shifted in, and takes the same time at any brightness. */
static int play_step(struct dmd *dmd, const struct dmd_waveform *waveform, int step,
		     const uint8_t *next)
{
	const int phase = step / dmd->config->depth, plane = step % dmd->config->depth;
	int64_t end_ns;
	ssize_t sent;

	if (latch(dmd) < 0 || set_line(dmd, PORT_B, phase & 2) < 0 ||
	    set_line(dmd, PORT_A, phase & 1) < 0)
		return -1;
	end_ns = port_now(dmd->port) + plane_ns(dmd->config, plane);
	sent = pulse(dmd, waveform->lit_ns[plane], next);
	if (sent < 0 || (next && port_write(dmd->port, next + sent, dmd->step_size - sent) < 0))
		return -1;
	port_wait_until(dmd->port, end_ns);
	return 0;
}

/* Returns 1, or 0 if another device had the bus before or after. */
static int send_unless_busy(struct dmd *dmd, const uint8_t *bytes)
{
	const int vacant = shares_bus(dmd->config) ? port_get(dmd->port, PORT_CONFLICT) : 1;

	if (vacant <= 0)
		return vacant;
	if (port_write(dmd->port, bytes, dmd->step_size) < 0)
		return -1;
	return shares_bus(dmd->config) ? port_get(dmd->port, PORT_CONFLICT) : 1;
}

/* Returns 1 at the end of the refresh, or 0 if a conflict held it up. It ends dark. */
static int play(struct dmd *dmd, const struct dmd_waveform *waveform)
{
	const int steps = PHASES * dmd->config->depth;
	const uint8_t *next = NULL;

	for (int step = dmd->resume_step; step < steps; step++) {
		const uint8_t *bytes = waveform->bytes + step * dmd->step_size;
		const int loaded = next ? 1 : send_unless_busy(dmd, bytes);

		dmd->resume_step = step;
		if (loaded <= 0)
			return loaded;
		next = step + 1 < steps && !shares_bus(dmd->config) ? bytes + dmd->step_size : NULL;
		if (play_step(dmd, waveform, step, next) < 0)
			return -1;
	}
	dmd->resume_step = 0;
	return 1;
}

static int64_t dmd_refresh(struct scan *scan, const void *data, bool fresh, struct error *err)
{
	const struct dmd_waveform *waveform = data;
	struct dmd *dmd = to_dmd(scan);
	const int done = play(dmd, waveform);

	if (done < 0)
		return port_error(dmd->port, err);
	if (waveform->dark)
		return TIME_NEVER;
	return done ? 0 : CONFLICT_RETRY_NS;
}

/* The enable line may float once it is released, so the latches are emptied too. */
static void dmd_darken(struct scan *scan)
{
	struct dmd *dmd = to_dmd(scan);

	dmd->darkened = true;
	if (!dmd->port)
		return;
	set_lit(dmd, false);
	if (set_line(dmd, PORT_LATCH, false) == 0 &&
	    port_write(dmd->port, dmd->all_off, dmd->step_size) == 0)
		latch(dmd);
}

static void dmd_close(struct scan *scan)
{
	struct dmd *dmd = to_dmd(scan);

	port_close(dmd->port);
	free(dmd);
}

const struct scan_backend dmd_backend = {
	.name = "dmd",
	.rules = { .panel_width = 32,
		   .panel_height = 16,
		   .start = CORNER_BOTTOM_RIGHT,
		   .serpentine = true,
		   .directional = true,
		   .max_chains = 1 },
	.buses = { port_buses, PORT_SERIAL, sizeof(port_buses[0]) },
	.config_size = sizeof(struct dmd_config),
	.read = dmd_read,
	.describe = dmd_describe,
	.simulate = dmd_simulate,
	.open = dmd_open,
	.encode = dmd_encode,
	.refresh = dmd_refresh,
	.darken = dmd_darken,
	.close = dmd_close,
};
