// SPDX-License-Identifier: MIT
#include "bus/matrix_buses.h"

#include <string.h>

#include "base/log.h"
#include "base/names.h"

/* Best first. The last works on any board. */
static const struct kind {
	const char *name;
	enum board_family family;
	const char *boards;
	struct matrix_bus *(*open)(const struct matrix_config *config, struct board *board,
				   struct error *err);
} kinds[] = {
	{ "bcm", BOARD_BCM, "a Raspberry Pi 0 to 4", matrix_bcm_open },
	{ "rp1", BOARD_RP1, "a Raspberry Pi 5", matrix_rp1_open },
	{ "gpiod", BOARD_UNKNOWN, NULL, matrix_gpiod_open },
};

static int check_fit(const struct kind *kind, const struct matrix_config *config,
		     const struct board_model *model, struct error *err)
{
	if (kind->family == BOARD_UNKNOWN)
		return 0;
	if (kind->family != model->family)
		return error_set(err, ENODEV,
				 "bus \"%s\" needs %s, which %s is not; use bus = \"auto\", or try "
				 "--simulate",
				 kind->name, kind->boards, model->name);
	if (config->gpio_chip)
		return error_set(err, EINVAL,
				 "bus \"%s\" drives only the Pi's header; remove gpio_chip",
				 kind->name);
	for (int signal = 0; signal < MATRIX_SIGNALS; signal++)
		if (config->pins[signal].line >= MATRIX_HEADER_LINES)
			return error_set(err, EINVAL, "bus \"%s\" cannot reach GPIO %d", kind->name,
					 config->pins[signal].line);
	return 0;
}

static struct matrix_bus *open_best(const struct matrix_config *config, struct board *board,
				    struct error *err)
{
	const struct kind *kind = kinds;
	struct matrix_bus *bus;
	struct error ignored;

	while (check_fit(kind, config, board_model(board), &ignored) < 0)
		kind++;
	bus = kind->open(config, board, err);
	if (bus || kind->family == BOARD_UNKNOWN)
		return bus;

	/* If this fails too, the fast bus's error is the one worth mending. */
	bus = matrix_gpiod_open(config, board, &ignored);
	if (bus)
		log_warning("using the slow bus \"gpiod\" instead of \"%s\": %s", kind->name,
			    err->text);
	return bus;
}

struct matrix_bus *matrix_bus_open(const char *name, const struct matrix_config *config,
				   struct board *board, struct error *err)
{
	const int index = names_find(NAMES(kinds), name);

	if (strcmp(name, "auto") == 0)
		return open_best(config, board, err);
	if (index < 0) {
		error_format(err, EINVAL, "there is no matrix bus \"%s\"", name);
		return NULL;
	}
	if (check_fit(&kinds[index], config, board_model(board), err) < 0)
		return NULL;
	return kinds[index].open(config, board, err);
}

int matrix_claim_init(struct matrix_claim *claim, const struct matrix_config *config,
		      struct board *board, struct error *err)
{
	unsigned int line = config->tied_line;
	struct gpio_request request = {
		.chip = config->gpio_chip,
		.lines = &line,
		.count = 1,
		.input = true,
		.levels = !config->invert_oe,
		.pull = config->invert_oe ? GPIO_PULL_DOWN : GPIO_PULL_UP,
	};

	if (config->tied_line >= 0) {
		claim->tied = gpio_open(board, &request, err);
		if (!claim->tied)
			return -1;
	}
	line = config->pins[MATRIX_OE].line;
	request.input = false;
	claim->oe = gpio_open(board, &request, err);
	return claim->oe ? 0 : -1;
}

void matrix_claim_finish(struct matrix_claim *claim)
{
	gpio_close(claim->oe);
	gpio_close(claim->tied);
}

uint32_t matrix_used_word(const struct matrix_config *config)
{
	uint32_t word = 0;

	for (int signal = 0; signal < MATRIX_SIGNALS; signal++)
		word |= config->pins[signal].bit;
	return word;
}

uint32_t matrix_idle_word(const struct matrix_config *config)
{
	return (config->invert_oe ? 0 : config->pins[MATRIX_OE].bit) |
	       (config->invert_clock ? config->pins[MATRIX_CLK].bit : 0);
}
