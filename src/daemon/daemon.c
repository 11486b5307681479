// SPDX-License-Identifier: MIT
#include "daemon/daemon.h"

#include <netdb.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/log.h"
#include "bus/board.h"
#include "daemon/account.h"
#include "daemon/fatal.h"
#include "daemon/paths.h"
#include "stream/stream.h"

struct daemon {
	const struct options *options;
	char state_dir[PATH_MAX], web_dir[PATH_MAX];
	struct bell bell; /* the display thread's */
	struct feed *feed;
	struct board *board;
	struct api *api;

	/* Reloads and trials take turns. The display is made anew for each. */
	pthread_mutex_t lock;
	bool stopping;
	struct setup setup;
	struct sign sign;
};

/* Outputs that fail are tried again, but a sign on which none works is most likely set up wrong. */
static int check_outputs(struct display *display, bool need_one, struct error *err)
{
	struct output_status status;
	struct output *output;

	for (int i = 0; (output = display_output(display, i)); i++) {
		output_status(output, &status);
		need_one &= !status.running;
	}
	for (int i = 0; (output = display_output(display, i)); i++) {
		output_status(output, &status);
		if (status.running)
			continue;
		*err = status.error;
		error_prefix(err, "output %s", output_config(output)->name);
		if (need_one && !display_output(display, i + 1))
			return -1;
		log_error("%s%s", err->text, need_one ? "" : "; it will be tried again");
	}
	return 0;
}

static void stop_showing(struct daemon *daemon)
{
	fatal_release();
	display_destroy(daemon->sign.display);
	daemon->sign.display = NULL;
}

/* One whose settings stay runs on, with its senders and its last frame. */
static struct stream *renew_stream(struct daemon *daemon, const struct configuration *config,
				   struct error *err)
{
	struct stream *old = daemon->sign.stream;

	if (old && stream_matches(old, &config->stream, config->name))
		return old;
	stream_destroy(old);
	return stream_create(&config->stream, config->name, &daemon->bell, err);
}

static int start_showing(struct daemon *daemon, const struct configuration *config,
			 bool need_output, struct error *err)
{
	struct sign *sign = &daemon->sign;
	struct display_params params = {
		.config = &config->display,
		.content = sign->content,
		.board = daemon->board,
		.bell = &daemon->bell,
		.feed = daemon->feed,
	};

	sign->name = config->name;
	params.stream = sign->stream = renew_stream(daemon, config, err);
	sign->display = sign->stream ? display_create(&params, err) : NULL;
	fatal_guard(sign->display);
	if (sign->display && check_outputs(sign->display, need_output, err) == 0)
		return 0;
	stop_showing(daemon);
	return -1;
}

static void tell_identity(struct daemon *daemon)
{
	const struct configuration *config = daemon->setup.config;
	const struct http_config *http = &config->api.http;
	const char *url = api_url(daemon->api);
	char host[NI_MAXHOST] = "";

	getnameinfo((const struct sockaddr *)&http->listen, sizeof(http->listen), host,
		    sizeof(host), NULL, 0, NI_NUMERICHOST);
	content_set_identity(daemon->sign.content, config->name, host,
			     strtol(strrchr(url, ':') + 1, NULL, 10), http->certificate[0]);
}

static int restart(struct daemon *daemon, const struct configuration *config, bool need_output,
		   struct error *err)
{
	stop_showing(daemon);
	if (content_configure(daemon->sign.content, &config->content, err) < 0)
		return -1;
	return start_showing(daemon, config, need_output, err);
}

/* Runs @next and takes it over, or else goes back to what ran before. */
static int switch_to(struct daemon *daemon, struct setup *next, bool with_api, struct error *err)
{
	const struct surface *surface;
	struct image held;
	struct error worse;
	int result;

	api_detach(daemon->api);
	display_take_held(daemon->sign.display, &held);
	result = restart(daemon, next->config, true, err);
	if (result == 0 && with_api)
		result = api_configure(daemon->api, &next->config->api, err);
	if (result == 0) {
		setup_finish(&daemon->setup);
		daemon->setup = *next;
	} else if (restart(daemon, daemon->setup.config, false, &worse) == 0) {
		setup_finish(next);
	} else {
		/* The panels are dark and the store is safe. A service manager starts it afresh. */
		log_error("%s, and the old configuration fails too: %s", err->text, worse.text);
		_exit(EXIT_FAILURE);
	}

	surface = &daemon->setup.config->display.surface;
	if (held.width == surface->width && held.height == surface->height &&
	    display_hold(daemon->sign.display, &held, &worse) < 0)
		log_error("the held picture is lost: %s", worse.text);
	image_finish(&held);
	tell_identity(daemon);
	api_attach(daemon->api, &daemon->sign);
	feed_publish(daemon->feed, FEED_CONFIG);
	return result;
}

static int try_locked(struct daemon *daemon, const char *output, const char *text,
		      struct error *err)
{
	const struct display_config *display = &daemon->setup.config->display;
	const struct names names = { display->outputs, display->output_count,
				     sizeof(*display->outputs) };
	const int index = names_find(names, output);
	struct setup next;

	if (daemon->stopping)
		return error_set(err, EAGAIN, "the sign is shutting down");
	if (index < 0)
		return error_set(err, ENOENT, "there is no output \"%.40s\"", output);
	if (!text && !display->outputs[index].on_trial)
		return 0;
	if (setup_with_trial(&next, &daemon->setup, index, text, err) < 0)
		return -1;
	return switch_to(daemon, &next, false, err);
}

static int try_output(void *context, const char *output, const char *text, struct error *err)
{
	struct daemon *daemon = context;
	int result;

	pthread_mutex_lock(&daemon->lock);
	result = try_locked(daemon, output, text, err);
	pthread_mutex_unlock(&daemon->lock);
	return result;
}

int daemon_reload(struct daemon *daemon, struct error *err)
{
	struct setup next;
	int result;

	if (setup_load(&next, daemon->options, err) < 0)
		return -1;
	pthread_mutex_lock(&daemon->lock);
	if (strcmp(next.config->user ?: "", daemon->setup.config->user ?: "") != 0)
		log_warning("a changed user takes effect at the next start");
	result = switch_to(daemon, &next, true, err);
	pthread_mutex_unlock(&daemon->lock);
	return result;
}

static int open_content(struct daemon *daemon, const struct account *account, struct error *err)
{
	const struct content_params params = {
		.state_dir = daemon->state_dir,
		.config = &daemon->setup.config->content,
		.bell = &daemon->bell,
		.feed = daemon->feed,
	};

	if (account_make_folder(account, daemon->state_dir, err) < 0 ||
	    account_act(account, true, err) < 0)
		return -1;
	if (eaccess(daemon->state_dir, W_OK) < 0)
		return error_errno(err, "cannot write in %s (chown it to %s, or see --state-dir)",
				   daemon->state_dir, account->name ?: "this user");
	daemon->sign.content = content_open(&params, err);
	return daemon->sign.content ? account_act(account, false, err) : -1;
}

static int start(struct daemon *daemon, struct error *err)
{
	const struct configuration *config = daemon->setup.config;
	struct api_params api = {
		.config = &config->api,
		.state_dir = daemon->state_dir,
		.web_dir = daemon->web_dir,
		.trial = try_output,
		.context = daemon,
	};
	struct account account;

	api.feed = daemon->feed = feed_create(err);
	daemon->board = daemon->feed ? board_create(err) : NULL;
	if (!daemon->board || account_find(&account, config->user, err) < 0 ||
	    open_content(daemon, &account, err) < 0)
		return -1;
	daemon->api = api_create(&api, err);
	if (!daemon->api)
		return -1;
	tell_identity(daemon);
	if (start_showing(daemon, config, true, err) < 0 || account_become(&account, err) < 0)
		return -1;
	api_attach(daemon->api, &daemon->sign);
	log_info("listening on %s", api_url(daemon->api));
	return 0;
}

struct daemon *daemon_create(const struct options *options, struct setup *setup, struct error *err)
{
	struct daemon *daemon = calloc(1, sizeof(*daemon));

	if (!daemon) {
		setup_finish(setup);
		error_no_memory(err);
		return NULL;
	}
	daemon->options = options;
	daemon->setup = *setup;
	paths_web_dir(daemon->web_dir);
	if (options->state_dir)
		snprintf(daemon->state_dir, PATH_MAX, "%s", options->state_dir);
	else
		paths_state_dir(daemon->state_dir);

	pthread_mutex_init(&daemon->lock, NULL);
	pthread_mutex_lock(&daemon->lock);
	daemon->stopping = start(daemon, err) < 0;
	pthread_mutex_unlock(&daemon->lock);
	if (!daemon->stopping)
		return daemon;
	daemon_destroy(daemon);
	return NULL;
}

void daemon_destroy(struct daemon *daemon)
{
	if (!daemon)
		return;
	pthread_mutex_lock(&daemon->lock);
	daemon->stopping = true;
	pthread_mutex_unlock(&daemon->lock);

	api_destroy(daemon->api);
	stop_showing(daemon);
	stream_destroy(daemon->sign.stream);
	content_close(daemon->sign.content);
	board_destroy(daemon->board);
	feed_destroy(daemon->feed);
	setup_finish(&daemon->setup);
	pthread_mutex_destroy(&daemon->lock);
	free(daemon);
}

bool daemon_is_alive(struct daemon *daemon)
{
	bool alive;

	pthread_mutex_lock(&daemon->lock);
	alive = display_is_alive(daemon->sign.display);
	pthread_mutex_unlock(&daemon->lock);
	return alive;
}
