// SPDX-License-Identifier: MIT
/*
 * Sends the canvas to other signs, or any DDP devices. Each panel of the layout is one target. All
 * of them get their data first and then their push, so that a wall of them flips together.
 */
#include <netdb.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/ddp.h"
#include "base/gamma.h"
#include "scan/backend.h"

/* Keeps receivers from timing out, and gives one that has restarted its picture back. */
#define KEEP_ALIVE_NS (500 * NS_PER_MS)
#define SEND_PATIENCE_US 20000

enum {
	SEND_BUFFER = 4 << 20
};

struct target {
	char host[256];
	char port[8];
};

struct ddp_config {
	struct target *targets; /* one for each panel */
};

/* Each has its own socket, so that packets for one that is gone do not hold up the others. */
struct link {
	int fd;
	struct sockaddr_storage address;
	socklen_t address_size;
	bool complete; /* it got all the data of this frame */
};

struct ddp {
	struct scan scan;
	const struct wall *wall;
	const struct ddp_config *config;
	double gamma;
	double brightness; /* that @dimmed is for */
	uint8_t dimmed[256];
	int link_count;
	struct link links[];
};

/* Takes "HOST", "HOST:PORT", and an IPv6 address alone or as "[ADDRESS]:PORT". */
static bool parse_target(const char *text, struct target *target)
{
	const char *colon = strrchr(text, ':');
	size_t length = strlen(text);
	long port = DDP_PORT;
	char *end;

	if (colon && (colon == strchr(text, ':') || colon[-1] == ']')) {
		port = strtol(colon + 1, &end, 10);
		if (*end || port < 1 || port > 65535)
			return false;
		length = colon - text;
	}
	if (length >= 2 && text[0] == '[' && text[length - 1] == ']') {
		text++;
		length -= 2;
	}
	if (!length || length >= sizeof(target->host) || strcspn(text, " /[]") < length)
		return false;
	memcpy(target->host, text, length);
	snprintf(target->port, sizeof(target->port), "%d", (uint16_t)port);
	return true;
}

static void read_target(struct settings *node, const char *key, struct target *target)
{
	const char *text = settings_string(node, key, "");

	if (!parse_target(text, target))
		settings_fail(node, key, "\"%s\" is not a target; write \"HOST\" or \"HOST:PORT\"",
			      text);
}

static void ddp_read(struct settings *output, const struct wall *wall, const char *bus,
		     void *memory, struct scan_traits *traits)
{
	const bool single = settings_type(output, "targets") == SETTINGS_STRING;
	struct settings *list = single ? NULL : settings_list(output, "targets");
	const int count = single ? 1 : settings_count(list);
	struct ddp_config *config = memory;

	traits->shades = (struct shades){ 256, true };
	config->targets = settings_alloc(output, MAX(wall->count, 1) * sizeof(struct target));
	if (!config->targets ||
	    !settings_require(output, "targets", "write one like targets = [ \"192.168.1.21\" ]"))
		return;
	if (count != wall->count) {
		settings_fail(
			output, "targets",
			"there are %d, and the layout has room for %d; give one for each panel",
			count, wall->count);
		return;
	}
	if (single)
		read_target(output, "targets", config->targets);
	for (int i = 0; i < settings_count(list); i++)
		read_target(settings_item(list, i), NULL, &config->targets[i]);
}

static void ddp_describe(const void *memory, const struct wall *wall, FILE *out)
{
	const struct ddp_config *config = memory;

	for (int i = 0; i < wall->count; i++)
		fprintf(out, "  %s port %s gets the part at x %d, y %d\n", config->targets[i].host,
			config->targets[i].port, wall->panels[i].x, wall->panels[i].y);
}

static int open_link(struct link *link, const struct target *target, struct error *err)
{
	const struct addrinfo wanted = { .ai_socktype = SOCK_DGRAM };
	const struct timeval patience = { .tv_usec = SEND_PATIENCE_US };
	const int buffer = SEND_BUFFER;
	struct addrinfo *found, *best;
	const int failure = getaddrinfo(target->host, target->port, &wanted, &found);

	if (failure)
		return error_set(err, ENOENT, "cannot find the target %s: %s; give its IP address",
				 target->host, gai_strerror(failure));
	/* Most receivers listen on IPv4 only. */
	for (best = found; best->ai_family != AF_INET && best->ai_next;)
		best = best->ai_next;
	memcpy(&link->address, best->ai_addr, best->ai_addrlen);
	link->address_size = best->ai_addrlen;
	freeaddrinfo(found);

	link->fd = socket(link->address.ss_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (link->fd < 0)
		return error_errno(err, "cannot make a socket for %s", target->host);
	setsockopt(link->fd, SOL_SOCKET, SO_SNDBUF, &buffer, sizeof(buffer));
	setsockopt(link->fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof(patience));
	return 0;
}

static void ddp_close(struct scan *scan)
{
	struct ddp *ddp = container_of(scan, struct ddp, scan);

	for (int i = 0; i < ddp->link_count; i++)
		close(ddp->links[i].fd);
	free(ddp);
}

static size_t panel_size(const struct wall *wall)
{
	return (size_t)3 * wall->panel_width * wall->panel_height;
}

static struct scan *ddp_open(const struct scan_params *params, struct error *err)
{
	const struct wall *wall = params->wall;
	const bool sends = strcmp(params->bus, "auto") == 0 || strcmp(params->bus, "udp") == 0;
	struct ddp *ddp = calloc(1, sizeof(*ddp) + wall->count * sizeof(struct link));

	if (!ddp) {
		error_no_memory(err);
		return NULL;
	}
	ddp->scan.waveform_size = wall->count * panel_size(wall);
	ddp->scan.bus = sends ? "udp" : params->bus;
	ddp->wall = wall;
	ddp->config = params->config;
	ddp->gamma = params->gamma;
	for (int i = 0; sends && i < wall->count; i++) {
		if (open_link(&ddp->links[i], &ddp->config->targets[i], err) < 0) {
			ddp_close(&ddp->scan);
			return NULL;
		}
		ddp->link_count++;
	}
	return &ddp->scan;
}

/* The receiver applies gamma, so each value becomes the one that stands for its dimmed light. */
static void fill_dimmed(struct ddp *ddp, double brightness)
{
	int dimmed = 0;

	for (int value = 0; value < 256; value++) {
		const double light = brightness * gamma_to_light(ddp->gamma, value);

		while (dimmed < value && 2 * light > gamma_to_light(ddp->gamma, dimmed) +
							     gamma_to_light(ddp->gamma, dimmed + 1))
			dimmed++;
		ddp->dimmed[value] = dimmed;
	}
	ddp->brightness = brightness;
}

static void copy_row(uint8_t *to, const struct panel *panel, const struct image *canvas, int row,
		     int width)
{
	if (panel->step_u == 1)
		memcpy(to, panel_pixel(panel, canvas, 0, row), 3 * width);
	else
		for (int u = 0; u < width; u++)
			memcpy(to + 3 * u, panel_pixel(panel, canvas, u, row), 3);
}

static void ddp_encode(struct scan *scan, const struct image *canvas, double brightness,
		       void *waveform)
{
	struct ddp *ddp = container_of(scan, struct ddp, scan);
	const struct wall *wall = ddp->wall;
	uint8_t *end = waveform;

	for (int i = 0; i < wall->count; i++)
		for (int row = 0; row < wall->panel_height; row++, end += 3 * wall->panel_width)
			copy_row(end, &wall->panels[i], canvas, row, wall->panel_width);
	if (brightness >= 1)
		return;
	if (brightness != ddp->brightness)
		fill_dimmed(ddp, brightness);
	for (uint8_t *value = waveform; value < end; value++)
		*value = ddp->dimmed[*value];
}

static bool send_packet(const struct link *link, int flags, size_t offset, const uint8_t *data,
			size_t size)
{
	struct ddp_header header = ddp_pixel_header(flags, offset, size);
	struct iovec vectors[] = { { &header, sizeof(header) }, { (void *)data, size } };
	const struct msghdr message = {
		.msg_name = (void *)&link->address,
		.msg_namelen = link->address_size,
		.msg_iov = vectors,
		.msg_iovlen = ARRAY_SIZE(vectors),
	};

	return sendmsg(link->fd, &message, 0) >= 0;
}

/* NULL @pixels are black. */
static bool send_pixels(const struct link *link, const uint8_t *pixels, size_t size)
{
	static const uint8_t black[DDP_MAX_DATA];

	for (size_t offset = 0; offset < size; offset += DDP_MAX_DATA)
		if (!send_packet(link, 0, offset, pixels ? pixels + offset : black,
				 MIN(size - offset, DDP_MAX_DATA)))
			return false;
	return true;
}

/* Returns false, with errno set, if no target could be sent to. */
static bool send_frame(struct ddp *ddp, const uint8_t *waveform)
{
	const size_t size = panel_size(ddp->wall);
	bool sent = !ddp->link_count;

	for (int i = 0; i < ddp->link_count; i++)
		ddp->links[i].complete =
			send_pixels(&ddp->links[i], waveform ? waveform + i * size : NULL, size);
	for (int i = 0; i < ddp->link_count; i++)
		if (ddp->links[i].complete)
			sent |= send_packet(&ddp->links[i], DDP_PUSH, 0, NULL, 0);
	return sent;
}

static int64_t ddp_refresh(struct scan *scan, const void *waveform, bool fresh, struct error *err)
{
	struct ddp *ddp = container_of(scan, struct ddp, scan);

	if (!send_frame(ddp, waveform) && errno != EAGAIN)
		return error_errno(err, "cannot send to %s",
				   ddp->config->targets[ddp->link_count - 1].host);
	return KEEP_ALIVE_NS;
}

static void ddp_darken(struct scan *scan)
{
	send_frame(container_of(scan, struct ddp, scan), NULL);
}

static const char *const buses[] = { "udp" };

const struct scan_backend ddp_backend = {
	.name = "ddp",
	.rules = { .panel_width = 64,
		   .panel_height = 32,
		   .sized = true,
		   .start = CORNER_TOP_LEFT,
		   .max_chains = 1 },
	.buses = NAMES_INIT(buses),
	.config_size = sizeof(struct ddp_config),
	.read = ddp_read,
	.describe = ddp_describe,
	.open = ddp_open,
	.encode = ddp_encode,
	.refresh = ddp_refresh,
	.darken = ddp_darken,
	.close = ddp_close,
};
