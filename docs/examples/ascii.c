// SPDX-License-Identifier: MIT
/* An example of a backend: it shows its part of the canvas in a text file, with "#" for lit. */
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "examples.h"

struct ascii_config {
	const char *file;
};

struct ascii {
	struct scan scan;
	struct rect area;
	int fd;
};

static struct ascii *to_ascii(struct scan *scan)
{
	return container_of(scan, struct ascii, scan);
}

static void ascii_read(struct settings *output, const struct wall *wall, const char *bus,
		       void *data, struct scan_traits *traits)
{
	struct ascii_config *config = data;

	settings_require(output, "file", "name the file to write");
	config->file = settings_string(output, "file", NULL);
	traits->shades = (struct shades){ .levels = 2 };
}

static struct scan *ascii_open(const struct scan_params *params, struct error *err)
{
	const struct ascii_config *config = params->config;
	struct ascii *ascii = calloc(1, sizeof(*ascii));

	if (!ascii) {
		error_no_memory(err);
		return NULL;
	}
	ascii->area = params->wall->area;
	ascii->scan.bus = "file";
	ascii->scan.waveform_size = (size_t)(ascii->area.width + 1) * ascii->area.height;
	ascii->fd = open(config->file, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644);
	if (ascii->fd >= 0)
		return &ascii->scan;
	error_format_errno(err, "cannot open %s", config->file);
	free(ascii);
	return NULL;
}

/* All the work is done here, once for each frame. */
static void ascii_encode(struct scan *scan, const struct image *canvas, double brightness,
			 void *waveform)
{
	const struct rect area = to_ascii(scan)->area;
	char *text = waveform;

	for (int y = 0; y < area.height; y++) {
		for (int x = 0; x < area.width; x++) {
			const uint8_t *pixel = image_pixel(canvas, area.x + x, area.y + y);

			*text++ = brightness > 0 && (pixel[0] | pixel[1] | pixel[2]) >= 128 ? '#' :
											      '.';
		}
		*text++ = '\n';
	}
}

/* A file keeps its picture, so there is no need to be called again before the next frame. */
static int64_t ascii_refresh(struct scan *scan, const void *waveform, bool fresh, struct error *err)
{
	if (pwrite(to_ascii(scan)->fd, waveform, scan->waveform_size, 0) < 0)
		return error_errno(err, "cannot write the picture");
	return TIME_NEVER;
}

static void ascii_darken(struct scan *scan)
{
	if (ftruncate(to_ascii(scan)->fd, 0) < 0)
		return; /* there is nobody to tell */
}

static void ascii_close(struct scan *scan)
{
	close(to_ascii(scan)->fd);
	free(to_ascii(scan));
}

const struct scan_backend ascii_backend = {
	.name = "ascii",
	.rules = { .panel_width = 64, .panel_height = 16, .sized = true, .max_chains = 1 },
	.config_size = sizeof(struct ascii_config),
	.read = ascii_read,
	.open = ascii_open,
	.encode = ascii_encode,
	.refresh = ascii_refresh,
	.darken = ascii_darken,
	.close = ascii_close,
};
