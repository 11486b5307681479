// SPDX-License-Identifier: MIT
#include <unistd.h>

#include "config/config.h"
#include "daemon/doctor.h"
#include "root.h"

#define HUB75 "driver = \"hub75\";"
#define HAT HUB75 "wiring = \"adafruit-hat\";"
#define DMD "driver = \"dmd\";"
#define LOL "driver = \"10lol\"; protocol = 2;"
#define CPU "/sys/devices/system/cpu"
#define NOBODY 65534

static char report[8192];

static void make_healthy(const char *root, const char *chip)
{
	root_put_chip(root, chip);
	root_put(root, "/proc/device-tree/model", "Raspberry Pi");
	root_put(root, "/proc/sys/kernel/sched_rt_runtime_us", "-1\n");
	root_put(root, CPU "/present", "0-3\n");
	root_put(root, CPU "/isolated", "3\n");
	root_put(root, CPU "/cpu0/cpufreq/scaling_governor", "performance\n");
	root_put(root, "/dev/gpiochip0", "");
	root_put(root, "/dev/mem", "");
}

/* @output is the keys of an output, or NULL for no configuration. */
static int examine(const char *root, const char *output)
{
	FILE *out = fmemopen(report, sizeof(report), "w");
	struct configuration *config = NULL;
	struct error err;
	char text[512];
	int problems;

	if (output) {
		snprintf(text, sizeof(text), "outputs = ( { %s } );", output);
		config = configuration_create(
			&(struct configuration_source){ .text = text, .origin = "test" }, &err);
		if (!config)
			fail_msg("%s", err.text);
	}
	problems = doctor_examine(root, config ? &config->display : NULL, out);
	fclose(out);
	configuration_destroy(config);
	return problems;
}

static void assert_one_problem(const char *root, const char *output, const char *fix)
{
	const int problems = examine(root, output);

	assert_contains(report, fix);
	assert_contains(report, "\n    fix: ");
	assert_contains(report, "\n1 problem\n");
	assert_int_equal(problems, 1);
}

static void a_healthy_board_has_no_problems(void **state)
{
	make_healthy(*state, "brcm,bcm2711");
	assert_int_equal(examine(*state, HUB75), 0);
	assert_contains(report, "Checking Raspberry Pi\n");
	assert_contains(report, "\n0 problems\n");
}

static void outputs_without_hardware_need_nothing(void **state)
{
	assert_int_equal(examine(*state, HUB75 "bus = \"sim\";"), 0);
	assert_int_equal(examine(*state, DMD "bus = \"null\";"), 0);
}

static void sound_matters_where_the_pwm_times_oe(void **state)
{
	make_healthy(*state, "brcm,bcm2837");
	root_put(*state, "/sys/module/snd_bcm2835/refcnt", "1");
	assert_one_problem(*state, HUB75, "blacklist snd_bcm2835");
	assert_contains(report, "dtparam=audio=off in /boot/firmware/config.txt");
	assert_int_equal(examine(*state, HUB75 "bus = \"gpiod\";"), 0);

	root_put(*state, "/boot/config.txt", "");
	assert_one_problem(*state, HUB75, "dtparam=audio=off in /boot/config.txt");
}

static void one_wire_matters_on_a_pin_in_use(void **state)
{
	const uint8_t on_gpio_19[12] = { [3] = 7, [7] = 19 };

	make_healthy(*state, "brcm,bcm2837");
	root_put(*state, "/sys/module/w1_gpio/refcnt", "1");
	assert_one_problem(*state, HAT, "remove dtoverlay=w1-gpio");
	root_put_bytes(*state, "/proc/device-tree/onewire@13/gpios", on_gpio_19,
		       sizeof(on_gpio_19));
	assert_int_equal(examine(*state, HAT), 0);
	assert_contains(report, "1-wire is on GPIO 19");
}

static void spi_must_be_on_for_some_and_off_for_others(void **state)
{
	make_healthy(*state, "brcm,bcm2837");
	assert_one_problem(*state, DMD, "add dtparam=spi=on");
	assert_one_problem(*state, LOL, "add dtparam=spi=on");
	assert_one_problem(*state, NULL, "only DMD and 10LOL");
	assert_one_problem(*state, LOL "spi = \"/dev/spidev1.0\";", "add dtoverlay=spi1-3cs");
	assert_one_problem(*state, LOL "serial = \"/dev/ttyUSB0\";", "/dev/ttyUSB0 is missing");

	root_put(*state, "/dev/spidev0.0", "");
	assert_int_equal(examine(*state, DMD), 0);
	assert_int_equal(examine(*state, HAT), 0);
	assert_one_problem(*state, HUB75, "remove dtparam=spi=on");
}

static void i2c_and_the_console_take_pins(void **state)
{
	make_healthy(*state, "brcm,bcm2837");
	root_put(*state, "/sys/bus/i2c/devices/i2c-1/name", "");
	assert_int_equal(examine(*state, HUB75), 0);
	assert_one_problem(*state, HUB75 "layout = { rows = 3; chains = 3; };", "I2C has GPIO 2");

	root_put(*state, "/proc/cmdline", "console=ttyS0,115200 console=tty1\n");
	assert_one_problem(*state, HUB75 "panel = { width = 64; height = 64; };",
			   "the serial console has GPIO 15");
}

static void the_pi_5_needs_pio_and_no_core(void **state)
{
	make_healthy(*state, "brcm,bcm2712");
	root_put(*state, CPU "/isolated", "\n");
	assert_one_problem(*state, HUB75, "rpi-eeprom-update");
	root_put(*state, "/dev/pio0", "");
	assert_int_equal(examine(*state, HUB75), 0);
}

static void timing(void **state)
{
	make_healthy(*state, "brcm,bcm2711");
	root_put(*state, CPU "/isolated", "\n");
	assert_one_problem(*state, HUB75, "isolcpus=domain,managed_irq,3 nohz_full=3 rcu_nocbs=3");

	make_healthy(*state, "brcm,bcm2711");
	assert_one_problem(*state, HAT "}, {" DMD "pins = { data = 2; clock = 3; latch = 14; };",
			   "isolcpus=domain,managed_irq,2-3 ");

	root_put(*state, CPU "/cpu0/cpufreq/scaling_governor", "ondemand\n");
	assert_one_problem(*state, HUB75, "echo performance | sudo tee " CPU);

	make_healthy(*state, "brcm,bcm2711");
	root_put(*state, "/proc/sys/kernel/sched_rt_runtime_us", "950000\n");
	assert_one_problem(*state, HUB75, "kernel.sched_rt_runtime_us = -1");
	assert_contains(report, "for 50 ms each second");

	/* Turning it off would lock up a board with one core. */
	root_put(*state, CPU "/present", "0\n");
	assert_int_equal(examine(*state, HUB75), 0);
}

static void permissions(void **state)
{
	const bool is_root = geteuid() == 0;
	int problems;

	make_healthy(*state, "brcm,bcm2711");
	root_put(*state, "/dev/spidev0.0", "");
	chmod(root_path(*state, "/dev/spidev0.0"), 0060);
	chmod(root_path(*state, "/dev/gpiochip0"), 0);
	chmod(root_path(*state, "/dev/mem"), 0);
	if (is_root) {
		assert_int_equal(chown(root_path(*state, "/dev/spidev0.0"), 0, 1), 0);
		assert_int_equal(seteuid(NOBODY), 0);
	}
	problems = examine(*state, NULL);
	if (is_root)
		assert_int_equal(seteuid(0), 0);

	assert_int_equal(problems, 3);
	assert_contains(report, "may not use /dev/spidev0.0\n    fix: sudo adduser ");
	assert_contains(report, "KERNEL==\"gpiochip0\", GROUP=\"gpio\"");
	assert_contains(report, "start as root");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		root_test(a_healthy_board_has_no_problems),
		root_test(outputs_without_hardware_need_nothing),
		root_test(sound_matters_where_the_pwm_times_oe),
		root_test(one_wire_matters_on_a_pin_in_use),
		root_test(spi_must_be_on_for_some_and_off_for_others),
		root_test(i2c_and_the_console_take_pins),
		root_test(the_pi_5_needs_pio_and_no_core),
		root_test(timing),
		root_test(permissions),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
