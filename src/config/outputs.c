// SPDX-License-Identifier: MIT
#include "config/outputs.h"

#include <string.h>
#include <strings.h>

#include "base/gamma.h"

enum {
	MAX_CHOICES = 16,
	MAX_NAME = 32
};

static const char name_letters[] =
	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";

static bool same_text(const char *a, const char *b)
{
	return a && b ? strcmp(a, b) == 0 : a == b;
}

static const struct scan_backend *read_driver(struct settings *group)
{
	const char *names[MAX_CHOICES];
	struct names drivers = { names, 0, sizeof(*names) };
	char hint[200];
	int index;

	for (; drivers.count < MAX_CHOICES && scan_backend_at(drivers.count); drivers.count++)
		names[drivers.count] = scan_backend_at(drivers.count)->name;
	settings_require(group, "driver", names_hint(drivers, "", hint, sizeof(hint)));
	index = settings_choice(group, "driver", drivers, -1);
	return index < 0 ? NULL : scan_backend_at(index);
}

static const char *read_bus(struct settings *group, const struct scan_backend *backend,
			    bool simulate)
{
	const char *names[MAX_CHOICES] = { "auto", "sim", "null" };
	struct names buses = { names, 3, sizeof(*names) };
	const char *bus;

	for (size_t i = 0; i < backend->buses.count && buses.count < MAX_CHOICES; i++)
		names[buses.count++] = names_at(backend->buses, i);
	bus = names[settings_choice(group, "bus", buses, 0)];
	if (simulate || same_text(bus, "sim"))
		return backend->simulate ? "sim" : "null";
	return bus;
}

static bool read_panels(struct settings *group, const struct output_config *output,
			struct output_panels *panels)
{
	const struct scan_backend *backend = output->backend;

	*panels = (struct output_panels){ .config = settings_alloc(group, backend->config_size) };
	if (!panels->config || !layout_read(group, &backend->rules, &panels->wall))
		return false;
	backend->read(group, &panels->wall, output->bus, panels->config, &panels->traits);
	return true;
}

/* A trial comes over the network, so it may describe the panels but not name other devices. */
static bool read_trial(struct settings *group, const char *text, struct output_config *output)
{
	const struct scan_traits before = output->panels.traits;
	struct settings *trial = settings_attach(group, text, "trial");

	output->on_trial = true;
	if (!output->backend->simulate)
		settings_fail(trial, NULL, "a %s output has no panels to try",
			      output->backend->name);
	if (!trial || !read_panels(settings_overlay(group, trial), output, &output->panels))
		return false;
	if (!same_text(before.device, output->panels.traits.device) ||
	    !same_text(before.gpio_chip, output->panels.traits.gpio_chip))
		settings_fail(trial, NULL, "a trial cannot change devices; edit the file for that");
	return true;
}

static bool read_output(struct settings *group, const struct configuration_source *source,
			int index, struct output_config *output)
{
	const char *name = settings_string(group, "name", NULL);
	struct settings *wired = settings_group(group, "wired");

	output->backend = read_driver(group);
	if (!output->backend)
		return false;
	output->name = name ?: output->backend->name;
	if (name && (!*name || strlen(name) > MAX_NAME || name[strspn(name, name_letters)]))
		settings_fail(group, "name",
			      "it becomes part of URLs; use 1 to %d letters, digits, - or _",
			      MAX_NAME);
	output->bus = read_bus(group, output->backend, source->simulate);
	output->panel_watts = settings_number(group, "panel_watts", 0, 10000, 0);

	if (!read_panels(group, output, &output->panels))
		return false;
	output->wired = output->panels;
	if (wired && !read_panels(settings_overlay(group, wired), output, &output->wired))
		return false;
	return !source->trials[index] || read_trial(group, source->trials[index], output);
}

static bool uses_hardware(const struct output_config *output)
{
	return !same_text(output->bus, "sim") && !same_text(output->bus, "null");
}

/* Devices on one SPI controller share its data and clock. */
static bool is_shared_line(const char *a, const char *b)
{
	return same_text(a, b) && (same_text(a, "MOSI") || same_text(a, "SCK"));
}

static void check_pair(struct settings *group, const struct output_config *output,
		       const struct output_config *earlier)
{
	const struct scan_traits *own = &output->panels.traits, *other = &earlier->panels.traits;

	if (strcasecmp(output->name, earlier->name) == 0)
		settings_fail(group, "name",
			      "two outputs are called \"%s\"; give each its own name",
			      output->name);
	if (!uses_hardware(output) || !uses_hardware(earlier))
		return;
	if (own->device && same_text(own->device, other->device))
		settings_fail(group, NULL,
			      "%s is also used by output \"%s\"; give each its own device",
			      own->device, earlier->name);
	for (int pin = 0; pin < SCAN_MAX_PINS && same_text(own->gpio_chip, other->gpio_chip); pin++)
		if (own->pins[pin] && other->pins[pin] &&
		    !(own->device && other->device &&
		      is_shared_line(own->pins[pin], other->pins[pin])))
			settings_fail(
				group, NULL,
				"GPIO %d is used as %s here and as %s by output \"%s\"; give one of them other pins",
				pin, own->pins[pin], other->pins[pin], earlier->name);
}

static bool read_list(struct settings *root, const struct configuration_source *source,
		      struct display_config *config)
{
	struct settings *list = settings_list(root, "outputs");
	const int count = settings_count(list);

	settings_require(root, "outputs", "write outputs = ( { driver = \"hub75\"; } );");
	if (count < 1 || count > SURFACE_MAX_REGIONS) {
		settings_fail(root, "outputs", "there are %d; list 1 to %d", count,
			      SURFACE_MAX_REGIONS);
		return false;
	}
	config->outputs = settings_alloc(root, count * sizeof(*config->outputs));
	for (int i = 0; i < count; i++) {
		struct settings *group = settings_group(settings_item(list, i), NULL);

		if (!config->outputs || !group ||
		    !read_output(group, source, i, &config->outputs[i]))
			return false;
		if (config->supply_watts)
			settings_require(
				group, "panel_watts",
				"supply_watts needs each panel's draw, or 0 if it has another supply");
		for (int earlier = 0; earlier < i; earlier++)
			check_pair(group, &config->outputs[i], &config->outputs[earlier]);
	}
	config->output_count = count;
	return true;
}

static double read_gamma(struct settings *display)
{
	const char *name;

	if (settings_type(display, "gamma") != SETTINGS_STRING)
		return settings_number(display, "gamma", 0.1, 5, GAMMA_CIE1931);
	name = settings_string(display, "gamma", "");
	if (strcasecmp(name, "cie1931") != 0)
		settings_fail(
			display, "gamma",
			"unknown curve \"%.40s\"; write \"cie1931\", or a number such as 2.2 without quotes",
			name);
	return GAMMA_CIE1931;
}

static void make_canvas(struct display_config *config, struct rect all)
{
	config->view.wall_width = all.width;
	config->view.wall_height = all.height;
	config->surface.width = layout_canvas(&config->view).width;
	config->surface.height = layout_canvas(&config->view).height;
	config->surface.count = config->output_count;
	for (int i = 0; i < config->output_count; i++) {
		struct output_panels *panels = &config->outputs[i].panels;

		layout_project(&panels->wall, &config->view);
		config->surface.regions[i] =
			(struct surface_region){ panels->wall.area, panels->traits.shades };
	}
}

bool outputs_read(struct settings *root, const struct configuration_source *source,
		  struct rect least, struct display_config *config)
{
	struct settings *display = settings_group(root, "display");
	struct rect all = rect_union(least, (struct rect){ 0, 0, 1, 1 });

	config->gamma = read_gamma(display);
	config->view.rotate = layout_read_rotation(display);
	config->view.mirror = settings_bool(display, "mirror", false);
	config->supply_watts = settings_number(display, "supply_watts", 0.1, 1e6, 0);
	if (!read_list(root, source, config))
		return false;

	for (int i = 0; i < config->output_count; i++)
		all = rect_union(all, config->outputs[i].panels.wall.box);
	if (all.width * all.height > LAYOUT_MAX_PIXELS) {
		settings_fail(root, "outputs", "the canvas would be %d x %d; it may have %d pixels",
			      all.width, all.height, LAYOUT_MAX_PIXELS);
		return false;
	}
	make_canvas(config, all);
	return true;
}
