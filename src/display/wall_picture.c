// SPDX-License-Identifier: MIT
/* The whole wall as seen from the front, for live views. */
#include "base/gamma.h"
#include "display/display.h"

static void dim(struct image *picture, double gamma, double brightness)
{
	uint8_t dimmed[256];

	for (int value = 0, result = 0; value < 256; value++) {
		const double light = gamma_to_light(gamma, value) * brightness;

		while (result < value && gamma_to_light(gamma, result + 1) <= light)
			result++;
		dimmed[value] = result;
	}
	for (int i = 0; i < picture->height * picture->stride; i++)
		picture->pixels[i] = dimmed[picture->pixels[i]];
}

/* Real panels cannot be seen, so they are taken to show the canvas. */
static int draw_real_outputs(struct display *display, struct image *picture, struct error *err)
{
	const struct display_config *config = display_config(display);
	struct display_status status;
	struct image canvas = { 0 };

	for (int i = 0; i < config->output_count; i++) {
		const struct wall *wall = &config->outputs[i].panels.wall;

		if (output_is_simulated(display_output(display, i)))
			continue;
		if (!canvas.pixels) {
			if (display_snapshot(display, &canvas, err) < 0)
				return -1;
			display_status(display, &status);
			dim(&canvas, config->gamma, status.brightness);
		}
		for (int n = 0; n < wall->count; n++)
			layout_draw(&config->view, &canvas,
				    layout_panel_box(wall, &wall->panels[n]), picture);
	}
	image_finish(&canvas);
	return 0;
}

static int draw_model(struct output *output, struct image *picture, struct error *err)
{
	const struct wall *wall = &output_config(output)->wired.wall;
	struct image panels;

	if (output_picture(output, &panels, err) < 0)
		return -1;
	/* Panel by panel, as another output may sit in a gap between them. */
	for (int n = 0; n < wall->count; n++) {
		const struct rect box = layout_panel_box(wall, &wall->panels[n]);
		const struct image panel =
			image_view(&panels, (struct rect){ box.x - wall->box.x, box.y - wall->box.y,
							   box.width, box.height });

		image_copy(picture, box.x, box.y, &panel);
	}
	image_finish(&panels);
	return 0;
}

int display_wall_picture(struct display *display, struct image *picture, struct error *err)
{
	const struct display_config *config = display_config(display);
	struct rect all = { 0, 0, 1, 1 };
	struct output *output;
	int result;

	for (int i = 0; (output = display_output(display, i)); i++)
		all = rect_union(all, output_is_simulated(output) ?
					      config->outputs[i].wired.wall.box :
					      config->outputs[i].panels.wall.box);
	if (image_init(picture, all.width, all.height, err) < 0)
		return -1;

	result = draw_real_outputs(display, picture, err);
	for (int i = 0; result == 0 && (output = display_output(display, i)); i++)
		if (output_is_simulated(output))
			result = draw_model(output, picture, err);
	if (result < 0)
		image_finish(picture);
	return result;
}
