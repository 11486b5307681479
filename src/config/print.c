// SPDX-License-Identifier: MIT
#include "base/text.h"
#include "config/config.h"
#include "stream/stream.h"

static void print_output(const struct output_config *output, FILE *out)
{
	const struct output_panels *panels = &output->panels;
	const struct wall *wall = &panels->wall;

	fprintf(out, "\noutput %s: %s, %d panel%s of %dx%d, %dx%d at (%d, %d), bus %s\n",
		output->name, output->backend->name, wall->count, wall->count == 1 ? "" : "s",
		wall->panel_width, wall->panel_height, wall->box.width, wall->box.height,
		wall->box.x, wall->box.y, output->bus);
	layout_print(wall, &output->backend->rules, out);
	if (output->backend->describe)
		output->backend->describe(panels->config, wall, out);
	if (panels->traits.refresh_hz)
		fprintf(out, "  expected refresh rate: %.0f Hz\n", panels->traits.refresh_hz);
}

void configuration_print(const struct configuration *config, FILE *out)
{
	const struct display_config *display = &config->display;
	char name[256];

	fprintf(out, "canvas: %dx%d", display->surface.width, display->surface.height);
	if (display->view.mirror)
		fputs(", mirrored", out);
	if (display->view.rotate)
		fprintf(out, ", turned %d degrees on the wall", display->view.rotate);
	fputc('\n', out);

	for (int i = 0; i < display->output_count; i++)
		print_output(&display->outputs[i], out);
	fputc('\n', out);
	for (int i = 0; i < config->content.zone_count; i++) {
		const struct zone_config *zone = &config->content.zones[i];

		fprintf(out, "zone %s: %dx%d at (%d, %d)\n",
			text_printable(name, sizeof(name), zone->name), zone->area.width,
			zone->area.height, zone->area.x, zone->area.y);
	}
	stream_describe(&config->stream, out);
}
