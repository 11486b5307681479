// SPDX-License-Identifier: MIT
/* The numbers of the status, in Prometheus's text format. */
#include <string.h>

#include "api/parts.h"
#include "api/routes/status.h"

static const struct metric {
	const char *part; /* the member of the status that has it: an object, a list, or NULL */
	const char *key;
	const char *name; /* a counter if it ends in "_total" */
	const char *help;
} metrics[] = {
	{ NULL, "uptime", "uptime_seconds", "Time since the daemon started." },
	{ NULL, "frames", "frames_total", "Frames composed." },
	{ NULL, "light", "light_ratio", "Share of full light after schedules and limits." },
	{ NULL, "watts", "power_watts", "Estimated draw of the panels." },
	{ NULL, "power_limited", "power_limited", "Whether the power limit dims this frame." },
	{ NULL, "messages", "messages", "Messages stored." },
	{ "outputs", "running", "output_running", "Whether the output works." },
	{ "outputs", "frames", "output_frames_total", "Frames encoded." },
	{ "outputs", "dropped", "output_dropped_frames_total", "Frames encoded but not played." },
	{ "outputs", "faults", "output_faults_total", "Faults that the panel model saw." },
	{ "outputs", "refreshes", "output_refreshes_total", "Refreshes played." },
	{ "outputs", "late", "output_late_refreshes_total", "Refreshes that took too long." },
	{ "outputs", "failures", "output_failures_total", "Times that the output failed." },
	{ "outputs", "expected_hz", "output_expected_refresh_hertz", "Refresh rate expected." },
	{ "outputs", "achieved_hz", "output_refresh_hertz", "Refresh rate in the last second." },
	{ "stream", "packets", "stream_packets_total", "Lighting packets received." },
	{ "stream", "frames", "stream_frames_total", "Stream frames completed." },
	{ "stream", "rejected", "stream_rejected_packets_total", "Lighting packets refused." },
	{ "mqtt", "connected", "mqtt_connected", "Whether the broker is connected." },
	{ "mqtt", "received", "mqtt_received_total", "MQTT messages received." },
	{ "mqtt", "rejected", "mqtt_rejected_total", "MQTT messages refused." },
};

static void write_heading(FILE *out, const char *name, const char *help)
{
	fprintf(out, "# HELP ledsign_%s %s\n# TYPE ledsign_%s %s\n", name, help, name,
		strstr(name, "_total") ? "counter" : "gauge");
}

static void write_label(FILE *out, const char *before, const json_t *object, const char *key)
{
	fprintf(out, "%s=\"", before);
	for (const char *c = json_string_value(json_object_get(object, key)) ?: ""; *c; c++) {
		if (strchr("\\\"\n", *c))
			fputc('\\', out);
		fputc(*c == '\n' ? 'n' : *c, out);
	}
	fputc('"', out);
}

static void write_sample(FILE *out, const struct metric *metric, const json_t *object, bool output)
{
	const json_t *value = json_object_get(object, metric->key);

	fprintf(out, "ledsign_%s", metric->name);
	if (output) {
		write_label(out, "{output", object, "name");
		write_label(out, ",driver", object, "driver");
		fputc('}', out);
	}
	fprintf(out, " %.15g\n", json_is_true(value) ? 1 : json_number_value(value));
}

static void write_metric(FILE *out, const struct metric *metric, const json_t *status)
{
	const json_t *part = metric->part ? json_object_get(status, metric->part) : status;
	const json_t *output;
	size_t i;

	if (!json_is_array(part) && !json_object_get(part, metric->key))
		return;
	write_heading(out, metric->name, metric->help);
	if (json_is_object(part))
		write_sample(out, metric, part, false);
	json_array_foreach(part, i, output)
		write_sample(out, metric, output, true);
}

static void write_metrics(FILE *out, const json_t *status)
{
	static const char *const sources[] = { "idle", "messages", "frame", "stream" };
	const char *source = json_string_value(json_object_get(status, "source"));

	write_heading(out, "info", "The sign's name and version.");
	write_label(out, "ledsign_info{name", status, "name");
	write_label(out, ",version", status, "version");
	fputs("} 1\n", out);
	write_heading(out, "source", "What is on show.");
	for (size_t i = 0; i < ARRAY_SIZE(sources); i++)
		fprintf(out, "ledsign_source{source=\"%s\"} %d\n", sources[i],
			strcmp(sources[i], source) == 0);
	for (size_t i = 0; i < ARRAY_SIZE(metrics); i++)
		write_metric(out, &metrics[i], status);
}

static int get_metrics(const struct request *request, struct reply *reply, struct error *err)
{
	json_t *status = status_gather(request->api, request->sign);
	FILE *out;

	if (!status)
		return error_no_memory(err);
	out = reply_open(reply, "text/plain; version=0.0.4; charset=utf-8", err);
	if (out)
		write_metrics(out, status);
	json_decref(status);
	return out ? reply_close(out, err) : -1;
}

static const struct route routes[] = {
	{ "GET", "/metrics", ROLE_VIEW, 0, get_metrics, false },
};

const struct route_table metrics_routes = { routes, ARRAY_SIZE(routes), NULL };
