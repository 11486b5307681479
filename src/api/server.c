// SPDX-License-Identifier: MIT
#include "api/server.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <gnutls/gnutls.h>

#include "api/clients.h"
#include "api/files.h"
#include "api/http.h"
#include "api/listen.h"
#include "api/parts.h"

enum {
	STACK_BYTES = 1 << 20, /* the default of 8 MB would use up a 32-bit address space */
	CLOSING_CONNECTIONS = 128,
};

struct server {
	struct site site;
	char *certificate, *key; /* PEM, or NULL */
	int fd;
	union endpoint bound;
	struct MHD_Daemon *daemon;
	char url[sizeof("https://") + sizeof(struct listen_text)];
	struct server *retired; /* the one before, until its last request has ended */
};

static const struct http_config *config_of(const struct server *server)
{
	return &server->site.policy.config;
}

static int check_key_pair(const struct server *server, struct error *err)
{
	const gnutls_datum_t certificate = { (unsigned char *)server->certificate,
					     strlen(server->certificate) };
	const gnutls_datum_t key = { (unsigned char *)server->key, strlen(server->key) };
	gnutls_certificate_credentials_t pair;
	int status;

	if (gnutls_certificate_allocate_credentials(&pair) < 0)
		return error_no_memory(err);
	status = gnutls_certificate_set_x509_key_mem(pair, &certificate, &key, GNUTLS_X509_FMT_PEM);
	gnutls_certificate_free_credentials(pair);
	if (status < 0)
		return error_set(err, EINVAL,
				 "%s and %s are not a PEM certificate and its unencrypted key: %s",
				 config_of(server)->certificate, config_of(server)->key,
				 gnutls_strerror(status));
	return 0;
}

static int load_key_pair(struct server *server, const struct server *old, struct error *err)
{
	const struct http_config *config = config_of(server);
	const bool same = old && strcmp(config->key, config_of(old)->key) == 0 &&
			  strcmp(config->certificate, config_of(old)->certificate) == 0;

	if (!*config->key)
		return 0;
	server->certificate =
		file_reread_text(config->certificate, same ? old->certificate : NULL, err);
	if (!server->certificate)
		return error_prefix(err, "http.certificate");
	server->key = file_reread_text(config->key, same ? old->key : NULL, err);
	if (!server->key)
		return error_prefix(err, "http.key");
	return check_key_pair(server, err);
}

static bool is_unchanged(const struct server *server, const struct server *old)
{
	return api_config_equal(config_of(server), config_of(old), sizeof(struct http_config)) &&
	       (!server->key || (strcmp(server->key, old->key) == 0 &&
				 strcmp(server->certificate, old->certificate) == 0));
}

static int listen_on(struct server *server, struct error *err)
{
	const union endpoint *address = &config_of(server)->listen;
	const int on = 1, off = 0;

	server->fd = socket(address->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (server->fd >= 0) {
		setsockopt(server->fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
		if (address->any.sa_family == AF_INET6)
			setsockopt(server->fd, IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof(off));
		if (bind(server->fd, &address->any, sizeof(*address)) == 0 &&
		    listen(server->fd, SOMAXCONN) == 0)
			return 0;
	}
	const int code = errno;
	const char *cure = code == EADDRINUSE ? "; is another ledsignd running?" :
			   code == EACCES     ? "; a port below 1024 needs CAP_NET_BIND_SERVICE" :
						"; see http.listen";

	return error_set(err, code, "cannot listen on %s: %s%s", listen_format(address).text,
			 strerror(code), cure);
}

static int provide_token(const struct site *site, struct error *err)
{
	return site->policy.token_required ? tokens_provide_first(site->api->tokens, err) : 0;
}

static int serve(struct server *server, struct error *err)
{
	struct site *site = &server->site;
	struct policy *policy = &site->policy;
	socklen_t size = sizeof(server->bound);
	const struct MHD_OptionItem tls[] = {
		{ MHD_OPTION_HTTPS_MEM_CERT, 0, server->certificate },
		{ MHD_OPTION_HTTPS_MEM_KEY, 0, server->key },
		{ MHD_OPTION_HTTPS_PRIORITIES, 0, (char *)"NORMAL:-VERS-TLS1.0:-VERS-TLS1.1" },
		{ MHD_OPTION_END, 0, NULL },
	};

	if (getsockname(server->fd, &server->bound.any, &size) < 0)
		return error_errno(err, "cannot use the listening socket");
	snprintf(server->url, sizeof(server->url), "%s://%s", server->key ? "https" : "http",
		 listen_format(&server->bound).text);
	snprintf(policy->cookie_name, sizeof(policy->cookie_name), "ledsign-%hu",
		 (uint16_t)listen_port(&server->bound));
	policy->token_required =
		policy->config.require_token || !listen_is_loopback(&server->bound);
	if (provide_token(site, err) < 0)
		return -1;

	/* clang-format off */
	server->daemon = MHD_start_daemon(
		MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC |
			(server->key ? MHD_USE_TLS : 0),
		0, NULL, NULL, http_step, site,
		MHD_OPTION_LISTEN_SOCKET, server->fd,
		MHD_OPTION_NOTIFY_CONNECTION, http_connection, site,
		MHD_OPTION_URI_LOG_CALLBACK, http_begin, site,
		MHD_OPTION_NOTIFY_COMPLETED, http_end, site,
		MHD_OPTION_CONNECTION_TIMEOUT, policy->config.timeout,
		MHD_OPTION_CONNECTION_LIMIT, CLIENTS_MAX_CONNECTIONS + CLOSING_CONNECTIONS,
		MHD_OPTION_THREAD_STACK_SIZE, (size_t)STACK_BYTES,
		MHD_OPTION_ARRAY, server->key ? tls : &tls[ARRAY_SIZE(tls) - 1],
		MHD_OPTION_END);
	/* clang-format on */
	if (!server->daemon) {
		server->fd = -1; /* libmicrohttpd closes it */
		return error_set(err, EIO, "cannot start libmicrohttpd on %s", server->url);
	}
	return 0;
}

/* The socket is handed on if it can be: the daemon may have lost the right to bind its port. */
static int take_over(struct server *server, struct server *old, struct error *err)
{
	if (strcmp(listen_format(&config_of(server)->listen).text,
		   listen_format(&config_of(old)->listen).text) == 0) {
		server->fd = fcntl(old->fd, F_DUPFD_CLOEXEC, 0);
		return serve(server, err);
	}
	/* 127.0.0.1 and 0.0.0.0 cannot listen on one port at once. */
	if (listen_port(&config_of(server)->listen) == listen_port(&old->bound))
		shutdown(old->fd, SHUT_RD);
	if (listen_on(server, err) < 0 || serve(server, err) < 0) {
		if (server->fd >= 0)
			shutdown(server->fd, SHUT_RD);
		listen(old->fd, SOMAXCONN);
		return -1;
	}
	shutdown(old->fd, SHUT_RD);
	return 0;
}

/* Stopping joins the handlers, and one may be waiting for our caller, so only idle ones stop. */
static void retire(struct server *server, struct server *old)
{
	struct clients *clients = server->site.api->clients;

	old->site.policy.superseded = true;
	MHD_quiesce_daemon(old->daemon);
	clients_dismiss(clients, &old->site);
	server->retired = old;
	for (struct server **at = &old->retired; *at;) {
		struct server *older = *at;

		if (clients_dismiss(clients, &older->site)) {
			at = &older->retired;
		} else {
			*at = older->retired;
			older->retired = NULL;
			server_destroy(older);
		}
	}
}

/* Returns the one of the two that is to run. */
static struct server *choose(struct server *server, struct server *old, struct error *err)
{
	if (load_key_pair(server, old, err) < 0)
		return NULL;
	if (!old)
		return listen_on(server, err) < 0 || serve(server, err) < 0 ? NULL : server;
	if (is_unchanged(server, old))
		return provide_token(&old->site, err) < 0 ? NULL : old;
	if (take_over(server, old, err) < 0)
		return NULL;
	retire(server, old);
	return server;
}

struct server *server_renew(struct server *old, struct api *api, const struct http_config *config,
			    struct error *err)
{
	struct server *server = calloc(1, sizeof(*server)), *chosen;

	if (!server) {
		error_no_memory(err);
		return NULL;
	}
	server->fd = -1;
	server->site.api = api;
	memcpy(&server->site.policy.config, config, sizeof(*config));
	chosen = choose(server, old, err);
	if (chosen != server)
		server_destroy(server);
	return chosen;
}

void server_destroy(struct server *server)
{
	if (!server)
		return;
	if (server->daemon) {
		MHD_quiesce_daemon(server->daemon); /* leaves the socket to us */
		MHD_stop_daemon(server->daemon);
	}
	if (server->fd >= 0)
		close(server->fd);
	server_destroy(server->retired);
	free(server->certificate);
	free(server->key);
	free(server);
}

const char *server_url(const struct server *server)
{
	return server->url;
}
