// SPDX-License-Identifier: MIT
/* Every kind of request at once, beside a display thread and the workers, for the sanitizers. */
#include "content/content.h"
#include "content/player.h"
#include "content/requests.h"
#include "render/picture.h"
#include "unit.h"

enum {
	CLIENTS = 3,
	ROUNDS = 150,
};

struct sign {
	struct content *content;
	struct bell bell;
	atomic_bool done;
	atomic_uint clients, accepted;
	void *png;
	size_t png_size;
};

static const struct content_config config = {
	.surface = { 32, 16, 1, { { { 0, 0, 32, 16 }, { 256, true } } } },
	.zone_count = 1,
	.zones = { { "main", { 0, 0, 32, 16 }, "[{\"text\": \"{{v}}\", \"template\": true}]" } },
};

static void *display(void *argument)
{
	struct sign *sign = argument;
	struct content_state state;
	struct image canvas;
	struct error err;

	if (image_init(&canvas, 32, 16, &err) < 0)
		abort();
	while (!sign->done) {
		content_advance(sign->content, clock_instant(), (struct rect){ 0 }, &state);
		content_draw_playlists(sign->content, &canvas);
		content_draw_alerts(sign->content, &canvas);
		bell_wait(&sign->bell, state.next_ns);
	}
	image_finish(&canvas);
	return NULL;
}

static json_t *random_message(uint32_t *seed, const char *id)
{
	return json_pack("{ss ss sb ss* ss ss sf sf si si}", "id", id, "text", "{{v}}", "template",
			 1, "image", random_below(seed, 3) ? NULL : "i", "priority",
			 random_below(seed, 4) ? "normal" : "alert", "effect",
			 random_below(seed, 2) ? "static" : "ticker", "duration", 0.01, "ttl",
			 0.001 * (1 + random_below(seed, 80)), "repeat",
			 1 + (int)random_below(seed, 3), "speed", 1000);
}

static json_t *restore_a_backup(struct content *content, struct error *err)
{
	size_t size;
	void *backup = content_backup(content, &size, err);
	json_t *reply = backup ? content_restore(content, backup, size, err) : NULL;

	free(backup);
	return reply;
}

/* Returns NULL if it was refused, as when another client has just removed what it needs. */
static json_t *ask(struct sign *sign, uint32_t kind, const char *id, json_t *message)
{
	struct content *content = sign->content;
	struct error err;
	bool created;

	switch (kind) {
	case 0:
		return content_patch_message(content, id, message, "test", &err);
	case 1:
		return content_remove_messages(content, (struct selection){ .id = id }, "test",
					       &err) ?
			       NULL :
			       json_true();
	case 2:
		return content_put_variable(content, "v", id, 0.01, &created, &err);
	case 3:
		return content_put_asset(content, ASSET_IMAGE, "i", sign->png, sign->png_size,
					 &created, &err);
	case 4:
		return content_remove_asset(content, ASSET_IMAGE, "i", &err) ? NULL : json_true();
	case 5:
		return restore_a_backup(content, &err);
	case 6:
		content_add_status(content, message);
		return content_list_messages(content, (struct selection){ 0 }, &err);
	default:
		return content_put_message(content, message, "test", &created, &err);
	}
}

static void *client(void *argument)
{
	struct sign *sign = argument;
	uint32_t seed = ++sign->clients;

	for (int round = 0; round < ROUNDS; round++) {
		const char id[] = { 'a' + random_below(&seed, 4), '\0' };
		json_t *message = random_message(&seed, id);
		json_t *reply = ask(sign, random_below(&seed, 11), id, message);

		sign->accepted += reply != NULL;
		json_decref(reply);
		json_decref(message);
	}
	return NULL;
}

static void all_requests_may_run_at_once(void **state)
{
	struct sign sign = { 0 };
	struct error err;
	struct feed *feed = feed_create(&err);
	pthread_t threads[1 + CLIENTS];
	struct image picture;

	assert_ok(image_init(&picture, 8, 8, &err), &err);
	sign.png = picture_encode_png(&picture, &sign.png_size, &err);
	sign.content = content_open(
		&(struct content_params){ .config = &config, .bell = &sign.bell, .feed = feed },
		&err);
	assert_non_null(sign.content);

	for (int i = 0; i <= CLIENTS; i++)
		assert_int_equal(pthread_create(&threads[i], NULL, i ? client : display, &sign), 0);
	for (int i = 1; i <= CLIENTS; i++)
		pthread_join(threads[i], NULL);
	sign.done = true;
	bell_ring(&sign.bell);
	pthread_join(threads[0], NULL);
	assert_true(sign.accepted > CLIENTS * ROUNDS / 3);

	content_close(sign.content);
	feed_destroy(feed);
	free(sign.png);
	image_finish(&picture);
}

int main(void)
{
	const struct CMUnitTest tests[] = { cmocka_unit_test(all_requests_may_run_at_once) };

	return cmocka_run_group_tests(tests, NULL, NULL);
}
