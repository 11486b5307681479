// SPDX-License-Identifier: MIT
#include "client.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <curl/curl.h>

#include "base/text.h"

enum {
	CONNECT_SECONDS = 5,
	SILENT_SECONDS = 120,
	MAX_REPLY = 256 << 20,
	PROGRESS_FROM_BYTES = 64 << 10,
	BAR_WIDTH = 30,
};

struct client {
	const struct profile *profile;
	CURL *curl;
	char *base; /* with no slash at its end */
	char peer[64];
	char cause[CURL_ERROR_SIZE];
};

struct transfer {
	CURL *curl;
	const struct request *request;
	FILE *reply;
	bool ended;  /* by the receiver */
	int percent; /* on the progress bar, or -1 */
};

static long status_of(CURL *curl)
{
	long status = 0;

	curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
	return status;
}

/* "sign.local" means http://sign.local:8080, and so does the URL of its API. */
static char *complete_url(const char *text, struct error *err)
{
	static const char *const ends[] = { "/", "/api/v1" };
	CURLU *url = curl_url();
	char *port = NULL, *whole = NULL;
	CURLUcode code =
		curl_url_set(url, CURLUPART_URL, text, CURLU_GUESS_SCHEME | CURLU_DISALLOW_USER);

	if (!code && !strstr(text, "://") && curl_url_get(url, CURLUPART_PORT, &port, 0))
		code = curl_url_set(url, CURLUPART_PORT, "8080", 0);
	code = code ?: curl_url_get(url, CURLUPART_URL, &whole, 0);
	if (code)
		error_set(err, EUSAGE, "the sign's URL is not like http://HOST:8080: %s",
			  curl_url_strerror(code));
	for (size_t i = 0; !code && i < ARRAY_SIZE(ends); i++) {
		char *end = whole + strlen(whole) - MIN(strlen(ends[i]), strlen(whole));

		if (strcmp(end, ends[i]) == 0)
			*end = '\0';
	}
	curl_free(port);
	curl_url_cleanup(url);
	return whole;
}

struct client *client_create(const struct profile *profile, struct error *err)
{
	struct client *client;
	char printable[256];

	if (profile->token && strcmp(text_printable(printable, sizeof(printable), profile->token),
				     profile->token) != 0) {
		error_set(err, EUSAGE,
			  "the token is too long, or has a line end or control character");
		return NULL;
	}
	client = calloc(1, sizeof(*client));
	if (client && curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK)
		client->curl = curl_easy_init();
	if (!client || !client->curl)
		error_no_memory(err);
	else
		client->base = complete_url(profile->url, err);
	if (!client || !client->base) {
		client_destroy(client);
		return NULL;
	}
	client->profile = profile;
	return client;
}

void client_destroy(struct client *client)
{
	if (!client)
		return;
	curl_free(client->base);
	curl_easy_cleanup(client->curl);
	curl_global_cleanup();
	free(client);
}

const char *client_peer(const struct client *client)
{
	return client->peer;
}

static size_t on_data(char *data, size_t one, size_t size, void *context)
{
	struct transfer *transfer = context;
	const struct request *request = transfer->request;

	if (!request->receive || status_of(transfer->curl) != 200)
		return ftell(transfer->reply) < MAX_REPLY ? fwrite(data, 1, size, transfer->reply) :
							    0;
	transfer->ended = !request->receive(request->context, data, size);
	return transfer->ended ? 0 : size;
}

static int on_progress(void *context, curl_off_t down_total, curl_off_t down, curl_off_t total,
		       curl_off_t sent)
{
	static const char bar[BAR_WIDTH + 1] = "##############################";
	struct transfer *transfer = context;

	if (total < PROGRESS_FROM_BYTES || 100 * sent / total == transfer->percent)
		return 0;
	transfer->percent = 100 * sent / total;
	fprintf(stderr, "\r[%-*.*s] %3d%% of %.1f MB", BAR_WIDTH,
		transfer->percent * BAR_WIDTH / 100, bar, transfer->percent, total / 1e6);
	return 0;
}

static void set_url(const struct client *client, const struct request *request)
{
	const char *path = request->path, *hole = request->name ? strstr(path, "%s") : NULL;
	char *name = curl_easy_escape(client->curl, hole ? request->name : "", 0);
	char *value = curl_easy_escape(client->curl, request->query_value ?: "", 0);
	const bool query = request->query_value;
	char *url;

	if (name && value &&
	    asprintf(&url, "%s%s%.*s%s%s%s%s%s%s", client->base, path[0] == '/' ? "" : "/api/v1/",
		     (int)(hole ? (size_t)(hole - path) : strlen(path)), path, name,
		     hole ? hole + 2 : "", query ? "?" : "", query ? request->query_key : "",
		     query ? "=" : "", value) >= 0) {
		curl_easy_setopt(client->curl, CURLOPT_URL, url);
		free(url);
	}
	curl_free(value);
	curl_free(name);
}

static void set_connection(struct client *client)
{
	CURL *curl = client->curl;

	curl_easy_reset(curl);
	curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
	curl_easy_setopt(curl, CURLOPT_PATH_AS_IS, 1L);
	curl_easy_setopt(curl, CURLOPT_USERAGENT, "signctl/" PACKAGE_VERSION);
	curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, client->cause);
	curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, (long)CONNECT_SECONDS);
	curl_easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, (long)SILENT_SECONDS);
	/* A sign is on the local network, where a web proxy would only get to see its token. */
	curl_easy_setopt(curl, CURLOPT_PROXY, "");
	if (client->profile->ca_file)
		curl_easy_setopt(curl, CURLOPT_CAINFO, client->profile->ca_file);
	if (client->profile->token) {
		curl_easy_setopt(curl, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
		curl_easy_setopt(curl, CURLOPT_XOAUTH2_BEARER, client->profile->token);
	}
}

static CURLcode perform(struct client *client, struct transfer *transfer, const struct bytes *body,
			const char *type)
{
	CURL *curl = client->curl;
	struct curl_slist *headers;
	char content_type[80], *peer = NULL;
	CURLcode code;

	/* With no value, curl sends no such header. */
	snprintf(content_type, sizeof(content_type), "Content-Type:%s", type ?: "");
	headers = curl_slist_append(NULL, content_type);
	set_connection(client);
	set_url(client, transfer->request);
	curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, transfer->request->method);
	curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
	curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, on_data);
	curl_easy_setopt(curl, CURLOPT_WRITEDATA, transfer);
	curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, on_progress);
	curl_easy_setopt(curl, CURLOPT_XFERINFODATA, transfer);
	curl_easy_setopt(curl, CURLOPT_NOPROGRESS, (long)!isatty(STDERR_FILENO));
	/* An idle endless reply is slower than the least limit, a byte a second. */
	curl_easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, (long)!transfer->request->receive);
	curl_easy_setopt(curl, CURLOPT_TCP_KEEPALIVE, 1L);
	if (body) {
		curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)body->size);
		curl_easy_setopt(curl, CURLOPT_POSTFIELDS, body->data);
	}

	code = curl_easy_perform(curl);
	curl_slist_free_all(headers);
	curl_easy_getinfo(curl, CURLINFO_PRIMARY_IP, &peer);
	snprintf(client->peer, sizeof(client->peer), "%s", peer ?: "");
	if (transfer->percent >= 0)
		fputc('\n', stderr);
	return transfer->ended ? CURLE_OK : code;
}

static int explain_failure(const struct client *client, CURLcode code, struct error *err)
{
	long number = 0;

	curl_easy_getinfo(client->curl, CURLINFO_OS_ERRNO, &number);
	if (code == CURLE_PEER_FAILED_VERIFICATION || code == CURLE_SSL_CACERT_BADFILE)
		return error_set(err, EIO,
				 "cannot trust %s: %s; give its certificate with --ca-file",
				 client->base, client->cause);
	if (status_of(client->curl) >= 200)
		return error_set(err, EIO, "lost the sign at %s: %s", client->base,
				 curl_easy_strerror(code));
	return error_set(err, EIO,
			 "cannot reach the sign at %s: %s; is ledsignd running? See --url",
			 client->base, number ? strerror(number) : curl_easy_strerror(code));
}

static int explain_refusal(const struct client *client, const struct bytes *reply,
			   struct error *err)
{
	json_t *problem = json_loadb(reply->data, reply->size, 0, NULL);
	const char *detail = json_string_value(json_object_get(problem, "detail"));
	const long status = status_of(client->curl);

	if (status == 401 && !client->profile->token)
		error_set(err, EIO, "%s needs a token; give --token, or set SIGNCTL_TOKEN",
			  client->base);
	else if (detail)
		error_set(err, EIO, "%s", detail);
	else
		error_set(err, EIO, "%s answered with status %ld", client->base, status);
	json_decref(problem);
	return -1;
}

int client_send(struct client *client, const struct request *request, struct bytes *reply,
		struct error *err)
{
	struct transfer transfer = { .curl = client->curl, .request = request, .percent = -1 };
	struct bytes json = { .data = json_dumps(request->json, JSON_COMPACT) };
	CURLcode code = CURLE_OUT_OF_MEMORY;

	json_decref(request->json);
	json.size = json.data ? strlen(json.data) : 0;
	*reply = (struct bytes){ 0 };
	/* With an empty name, a request for one thing would go to all of its kind. */
	if (request->name && !*request->name) {
		free(json.data);
		return error_set(err, EUSAGE, "the name or id is empty");
	}
	transfer.reply = open_memstream(&reply->data, &reply->size);
	if (transfer.reply) {
		code = json.data ? perform(client, &transfer, &json, "application/json") :
				   perform(client, &transfer, request->body, request->type);
		fclose(transfer.reply);
	}
	free(json.data);

	if (code != CURLE_OK)
		explain_failure(client, code, err);
	else if (status_of(client->curl) / 100 != 2)
		explain_refusal(client, reply, err);
	else
		return 0;
	free(reply->data);
	*reply = (struct bytes){ 0 };
	return -1;
}

json_t *client_json(struct client *client, const struct request *request, struct error *err)
{
	struct bytes reply;
	json_t *json;

	if (client_send(client, request, &reply, err) < 0)
		return NULL;
	json = reply.size ? json_loadb(reply.data, reply.size, 0, NULL) : json_object();
	if (!json)
		error_set(err, EIO, "%s did not answer in JSON; is it a sign?", client->base);
	free(reply.data);
	return json;
}

json_t *client_get(struct client *client, const char *path, struct error *err)
{
	return client_json(client, &(struct request){ .method = "GET", .path = path }, err);
}

json_t *client_upload(struct client *client, struct request request, const char *path,
		      struct error *err)
{
	struct bytes body;
	json_t *reply;

	if (file_read(path, &body, err) < 0)
		return NULL;
	request.body = &body;
	reply = client_json(client, &request, err);
	free(body.data);
	return reply;
}

int client_download(struct client *client, const struct request *request, const char *path,
		    struct error *err)
{
	struct bytes reply;
	int result;

	if (client_send(client, request, &reply, err) < 0)
		return -1;
	result = file_write(path, &reply, err);
	free(reply.data);
	return result;
}
