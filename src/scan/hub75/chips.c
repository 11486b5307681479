// SPDX-License-Identifier: MIT
#include "scan/hub75/chips.h"

#include <strings.h>

static const struct hub75_chip chips[] = {
	{ "generic", HUB75_SIM_PLAIN, HUB75_CHIP_BITS, 0, { { 0 } } },
	/* Current gain, then outputs on. */
	{ "fm6126a", HUB75_SIM_FM6126A, 3, 2, { { 0x7fff, 11 }, { 0x0040, 12 } } },
	{ "icn2038s", HUB75_SIM_FM6126A, 3, 2, { { 0x7fff, 11 }, { 0x0040, 12 } } },
	{ "fm6127", HUB75_SIM_FM6127, 3, 3, { { 0xffce, 11 }, { 0xe062, 12 }, { 0x5f00, 10 } } },
	{ "fm6124", HUB75_SIM_PLAIN, 3, 0, { { 0 } } },
	{ "icn2037", HUB75_SIM_PLAIN, HUB75_CHIP_BITS, 0, { { 0 } } },
	{ "icnd2012", HUB75_SIM_PLAIN, HUB75_CHIP_BITS, 0, { { 0 } } },
	{ "mbi5124", HUB75_SIM_MBI5124, 1, 0, { { 0 } } },
};

/* These hold the frame and make its shades themselves. */
static const char *const pwm_chips[] = {
	"ICN2053", "ICND2055", "ICND2153", "FM6353",  "FM6363",	 "FM6373",  "MBI5051",
	"MBI5052", "MBI5053",  "MBI5152",  "MBI5153", "MBI5253", "MBI5264", "MBI5353",
	"MBI6024", "SM16380",  "DP3264",   "DP3269",  "DP3364",	 "RUL6024", "HX6158SP",
};

struct names hub75_chip_names(void)
{
	return NAMES(chips);
}

const struct hub75_chip *hub75_chip_read(struct settings *output)
{
	const char *name = settings_string(output, "chip", chips[0].name);
	const int refused = names_find(NAMES(pwm_chips), name);

	if (refused >= 0)
		settings_fail(
			output, "chip",
			"the %s is an S-PWM chip with a protocol of its own, and would stay dark; use panels with plain shift registers or the FM6126A, or a receiver card",
			pwm_chips[refused]);
	else if (!strcasecmp(name, "dp3246"))
		settings_fail(
			output, "chip",
			"the DP3246 needs an initialisation that ledsign does not have; use panels with plain shift registers or the FM6126A");
	else
		return &chips[settings_choice(output, "chip", NAMES(chips), 0)];
	return &chips[0];
}

void hub75_register_words(uint16_t value, uint32_t mask, int columns, uint32_t *words)
{
	for (int i = 0; i < columns; i++)
		words[i] = value >> (columns - 1 - i) % HUB75_CHIP_BITS & 1 ? mask : 0;
}
