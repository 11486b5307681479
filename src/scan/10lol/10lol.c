// SPDX-License-Identifier: MIT
/*
 * The bus is slow and never answers. So we keep a copy of two pages of every board, send only what
 * differs from the hidden page, and flip all boards at once. In between, one board after another
 * is sent whole, in case it lost power or bytes.
 */
#include "scan/10lol/10lol.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/gamma.h"
#include "scan/10lol/commands.h"
#include "scan/port.h"
#include "sim/10lol.h"

#define LAST_ADDRESS 254
#define FASTEST_CLEAN_HZ 1250000
/* Writing EEPROM stalls a board for 3.3 ms a byte, and its FIFO holds only 64 bytes. */
#define EEPROM_NS (11 * NS_PER_MS)
/* Resending takes at most one part in this many of the bus's time. */
#define RESYNC_SHARE 5
/* A longer refresh would pass for a stuck one. */
#define LONGEST_REDRAW_S 6

/* A select and every pixel; and room for the commands around such runs. */
#define BOARD_SIZE (LOL_COMMAND_SIZE * (1 + LOL_PIXELS))
#define EXTRA_SIZE (LOL_COMMAND_SIZE * 10)
#define RESYNC_SIZE (2 * BOARD_SIZE + EXTRA_SIZE)
#define BATCH_SIZE 1024

struct lol_config {
	struct port_config port;
	int protocol;
	int first_address;
	bool has_balance;
	uint8_t balance[3];
	int64_t resync_ns; /* for all the boards to have had their turn; 0 for never */
};

/* One board's PWM values. A waveform is one of these for each of the wall's panels. */
struct page {
	uint8_t pixels[LOL_PIXELS][3];
};

struct lol {
	struct scan scan;
	const struct lol_config *config;
	const struct wall *wall;
	struct port *port;
	atomic_bool darkened;

	/* The display thread's. */
	double gamma, brightness;
	uint16_t pwm[256];

	/* The scan thread's. */
	struct lol_batch batch;
	uint8_t bytes[BATCH_SIZE];
	int shown;
	struct page *pages[2]; /* what the boards should hold */
	bool greeted;
	int resync_index;
	int64_t resync_due_ns;
};

static const struct page black;

static const struct port_rules port_rules = {
	.lines = PORT_BIT(PORT_DATA) | PORT_BIT(PORT_CLOCK) | PORT_BIT(PORT_SELECT),
	.pins = { [PORT_DATA] = 10, [PORT_CLOCK] = 11, [PORT_SELECT] = 8 },
	.idle = PORT_BIT(PORT_CLOCK) | PORT_BIT(PORT_SELECT),
	.clock_hz = 1000000,
	.max_clock_hz = 4000000,
	.serial = true,
};

static struct lol *to_lol(struct scan *scan)
{
	return container_of(scan, struct lol, scan);
}

static double redraw_hz(const struct port *port, const struct lol_config *config, int boards)
{
	return (double)NS_PER_S /
	       scan_port_write_ns(port, &config->port, boards * BOARD_SIZE + 2 * LOL_COMMAND_SIZE);
}

static void read_balance(struct settings *output, struct lol_config *config)
{
	struct settings *list = settings_list(output, "balance");

	config->has_balance = list;
	if (list && settings_count(list) != 3) {
		settings_fail(output, "balance",
			      "it needs red, green and blue; write for example [48, 69, 64]");
		return;
	}
	for (int color = 0; list && color < 3; color++)
		config->balance[color] = settings_int(settings_item(list, color), NULL, 0, 255, 0);
}

static void lol_read(struct settings *output, const struct wall *wall, const char *bus, void *data,
		     struct scan_traits *traits)
{
	struct lol_config *config = data;

	port_config_read(output, bus, &port_rules, &config->port);
	settings_require(output, "protocol",
			 "write protocol = 2 for firmware from June 2014 on, or 1 for older");
	config->protocol = settings_int(output, "protocol", 1, 2, 2);
	config->first_address = settings_int(output, "first_address", 0, LAST_ADDRESS, 0);
	config->resync_ns = settings_number(output, "resync", 0, 3600, 5) * NS_PER_S;
	read_balance(output, config);

	traits->shades = (struct shades){ .levels = 256, .color = true };
	traits->refresh_hz = redraw_hz(NULL, config, wall->count);
	/* With no hardware named, a clash over the default device shows when it is opened. */
	if (config->port.bus != PORT_SPIDEV || settings_type(output, "spi") != SETTINGS_ABSENT)
		scan_port_claim(&config->port, traits);

	if (config->first_address + wall->count - 1 > LAST_ADDRESS)
		settings_fail(output, "first_address",
			      "%d boards from address %d run past %d; lower it, or use two buses",
			      wall->count, config->first_address, LAST_ADDRESS);
	else if (traits->refresh_hz * LONGEST_REDRAW_S < 1)
		settings_fail(output, "layout",
			      "%d boards would take %.1f s to draw; use a faster bus, or two",
			      wall->count, 1 / traits->refresh_hz);
}

static void lol_describe(const void *data, const struct wall *wall, FILE *out)
{
	const struct lol_config *config = data;

	port_config_describe(&config->port, out);
	fprintf(out, "  protocol %d, addresses %d to %d\n", config->protocol, config->first_address,
		config->first_address + wall->count - 1);
	if (config->port.clock_hz > FASTEST_CLEAN_HZ)
		fprintf(out, "  warning: the published firmware loses bytes above %g MHz\n",
			FASTEST_CLEAN_HZ / 1e6);
}

static struct sim *lol_simulate(const void *data, const struct sim_params *params,
				struct error *err)
{
	const struct lol_config *config = data;
	const struct lol_sim_boards boards = {
		.protocol = config->protocol,
		.first_address = config->first_address,
		.pins = config->port.pins,
	};

	return lol_sim_create(params, &boards, err);
}

static int flush(struct lol *lol)
{
	const size_t size = lol->batch.size;

	lol->batch.size = 0;
	return lol->darkened ? 0 : port_write(lol->port, lol->bytes, size);
}

/* For a batch that ends with a command that writes EEPROM. */
static int flush_and_pause(struct lol *lol)
{
	if (flush(lol) < 0)
		return -1;
	port_wait(lol->port, EEPROM_NS);
	return 0;
}

/* Writes the pixels of @page that differ from @old, or all of them if that is NULL. */
static void put_page(struct lol_batch *batch, int address, const struct page *page,
		     const struct page *old)
{
	if (old && memcmp(page, old, sizeof(*page)) == 0)
		return;
	lol_select(batch, address);
	for (int number = 0; number < LOL_PIXELS; number++)
		if (!old || memcmp(page->pixels[number], old->pixels[number], 3) != 0)
			lol_pixel(batch, number, page->pixels[number]);
}

/* Rewrites both pages in place, so that nothing changes on a board that had them right. */
static void put_both_pages(struct lol_batch *batch, int address, int shown_number,
			   const struct page *shown, const struct page *hidden)
{
	lol_connect(batch);
	lol_pages(batch, shown_number, shown_number);
	put_page(batch, address, shown, NULL);
	lol_pages(batch, shown_number, !shown_number);
	put_page(batch, address, hidden, NULL);
}

/* It has a batch of its own, as a signal may have stopped the scan thread in the other. */
static int clear_all(struct lol *lol)
{
	uint8_t bytes[RESYNC_SIZE];
	struct lol_batch batch = { .protocol = lol->config->protocol, .bytes = bytes };

	put_both_pages(&batch, LOL_ALL, lol->shown, &black, &black);
	return port_write(lol->port, bytes, batch.size);
}

static void lol_darken(struct scan *scan)
{
	struct lol *lol = to_lol(scan);

	lol->darkened = true;
	if (lol->port)
		clear_all(lol);
}

static void lol_close(struct scan *scan)
{
	struct lol *lol = to_lol(scan);

	port_close(lol->port);
	free(lol);
}

static int64_t resync_interval_ns(const struct lol *lol)
{
	const int64_t cost_ns = scan_port_write_ns(lol->port, &lol->config->port, RESYNC_SIZE);

	return MAX(lol->config->resync_ns / lol->wall->count, (RESYNC_SHARE - 1) * cost_ns);
}

static struct scan *lol_open(const struct scan_params *params, struct error *err)
{
	const struct lol_config *config = params->config;
	const size_t count = params->wall->count;
	struct lol *lol = calloc(1, sizeof(*lol) + 2 * count * sizeof(black));

	if (!lol) {
		error_no_memory(err);
		return NULL;
	}
	lol->config = config;
	lol->wall = params->wall;
	lol->gamma = params->gamma;
	lol->pages[0] = (struct page *)(lol + 1);
	lol->pages[1] = lol->pages[0] + count;
	lol->batch = (struct lol_batch){ .protocol = config->protocol, .bytes = lol->bytes };

	if (scan_port_open(&lol->scan, params, &config->port, &lol->port, err) < 0 ||
	    (lol->port && clear_all(lol) < 0 && port_error(lol->port, err) < 0)) {
		lol_close(&lol->scan);
		return NULL;
	}
	if (lol->port)
		lol->resync_due_ns = port_now(lol->port) + resync_interval_ns(lol);
	lol->scan.waveform_size = count * sizeof(black);
	lol->scan.refresh_hz = redraw_hz(lol->port, config, count);
	return &lol->scan;
}

/* Dimming is in the pixel values: the boards' own brightness command wears their EEPROM. */
static void lol_encode(struct scan *scan, const struct image *canvas, double brightness,
		       void *waveform)
{
	struct lol *lol = to_lol(scan);
	struct page *pages = waveform;

	if (brightness != lol->brightness)
		gamma_fill_table(lol->gamma, 255 * brightness, lol->pwm);
	lol->brightness = brightness;

	for (int index = 0; index < lol->wall->count; index++) {
		for (int number = 0; number < LOL_PIXELS; number++) {
			const uint8_t *pixel = panel_pixel(&lol->wall->panels[index], canvas,
							   number % 8, number / 8);

			for (int color = 0; color < 3; color++)
				pages[index].pixels[number][color] = lol->pwm[pixel[color]];
		}
	}
}

static int send_frame(struct lol *lol, const struct page *pages)
{
	struct page *hidden = lol->pages[!lol->shown];

	if (memcmp(pages, lol->pages[lol->shown], lol->scan.waveform_size) == 0)
		return 0;
	for (int index = 0; index < lol->wall->count; index++) {
		if (lol->batch.size + BOARD_SIZE + EXTRA_SIZE > BATCH_SIZE && flush(lol) < 0)
			return -1;
		put_page(&lol->batch, lol->config->first_address + index, &pages[index],
			 &hidden[index]);
	}
	memcpy(hidden, pages, lol->scan.waveform_size);
	lol->shown = !lol->shown;
	lol_pages(&lol->batch, lol->shown, !lol->shown);
	return flush(lol);
}

static int send_balance(struct lol *lol)
{
	lol_connect(&lol->batch);
	lol_select(&lol->batch, LOL_ALL);
	lol_balance(&lol->batch, lol->config->balance);
	return flush_and_pause(lol);
}

static int resend_board(struct lol *lol, int index)
{
	const struct lol_config *config = lol->config;

	put_both_pages(&lol->batch, config->first_address + index, lol->shown,
		       &lol->pages[lol->shown][index], &lol->pages[!lol->shown][index]);
	/* Protocol 1 keeps the balance in RAM, so it goes with the power, and is free to write. */
	if (config->has_balance && config->protocol == 1)
		lol_balance(&lol->batch, config->balance);
	return flush(lol);
}

/* Once the far end is up. If that took time, the boards may have missed everything so far. */
static int greet(struct lol *lol)
{
	lol->greeted = true;
	if (lol->config->has_balance && send_balance(lol) < 0)
		return -1;
	for (int index = 0; lol->port->ready_ns && index < lol->wall->count; index++)
		if (resend_board(lol, index) < 0)
			return -1;
	return 0;
}

static int resync(struct lol *lol)
{
	if (resend_board(lol, lol->resync_index) < 0)
		return -1;
	lol->resync_index = (lol->resync_index + 1) % lol->wall->count;
	lol->resync_due_ns = port_now(lol->port) + resync_interval_ns(lol);
	return 0;
}

static int64_t next_call_ns(const struct lol *lol)
{
	int64_t due_ns = lol->config->resync_ns ? lol->resync_due_ns : TIME_NEVER;

	if (!lol->greeted)
		due_ns = MIN(due_ns, lol->port->ready_ns);
	if (due_ns == TIME_NEVER)
		return TIME_NEVER;
	due_ns -= port_now(lol->port);
	return MAX(due_ns, 1);
}

static int64_t lol_refresh(struct scan *scan, const void *waveform, bool fresh, struct error *err)
{
	struct lol *lol = to_lol(scan);
	const int64_t now_ns = port_now(lol->port);
	const bool ready = !lol->greeted && now_ns >= lol->port->ready_ns;
	/* With no new frame the delay is over, even if a model's clock has stood still. */
	const bool resend = lol->config->resync_ns && (!fresh || now_ns >= lol->resync_due_ns);

	if ((ready && greet(lol) < 0) || (resend && resync(lol) < 0) ||
	    send_frame(lol, waveform) < 0)
		return port_error(lol->port, err);
	return next_call_ns(lol);
}

static int lol_set_address(struct scan *scan, int address, struct error *err)
{
	struct lol *lol = to_lol(scan);
	const int index = address - lol->config->first_address;

	if (address < 0 || address > LAST_ADDRESS)
		return error_set(err, EINVAL, "a board's address is 0 to %d, not %d", LAST_ADDRESS,
				 address);
	if (!lol->port)
		return error_set(err, EINVAL, "the null bus has no boards");
	port_wait_until(lol->port, lol->port->ready_ns);
	lol_address(&lol->batch, address);
	if (flush_and_pause(lol) < 0)
		return port_error(lol->port, err);

	/* Protocol 1 has disconnected every board. One of the wall shows its part at once. */
	lol_connect(&lol->batch);
	if ((index >= 0 && index < lol->wall->count ? resend_board(lol, index) : flush(lol)) < 0)
		return port_error(lol->port, err);
	return 0;
}

const struct scan_backend lol_backend = {
	.name = "10lol",
	.rules = { .panel_width = 8, .panel_height = 8, .start = CORNER_TOP_LEFT, .max_chains = 1 },
	.buses = NAMES_INIT(port_buses),
	.config_size = sizeof(struct lol_config),
	.read = lol_read,
	.describe = lol_describe,
	.simulate = lol_simulate,
	.open = lol_open,
	.encode = lol_encode,
	.refresh = lol_refresh,
	.darken = lol_darken,
	.close = lol_close,
	.set_address = lol_set_address,
};
