// SPDX-License-Identifier: MIT
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "api/clients.h"
#include "base/clock.h"
#include "unit.h"

struct connection {
	int fds[2];
	struct link *link;
};

static int setup(void **state)
{
	struct error err;

	*state = clients_create(&err);
	return !*state;
}

static int teardown(void **state)
{
	clients_destroy(*state);
	return 0;
}

static struct connection dial(struct clients *clients, const char *address, int limit)
{
	struct connection connection;

	assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM, 0, connection.fds), 0);
	connection.link = clients_add(clients, NULL, connection.fds[0], address, limit);
	assert_non_null(connection.link);
	return connection;
}

/* Returns whether it had been shut down. */
static bool hang_up(struct clients *clients, struct connection connection)
{
	const bool shut = poll(&(struct pollfd){ connection.fds[1], POLLIN, 0 }, 1, 0) > 0;

	clients_remove(clients, connection.link);
	close(connection.fds[0]);
	close(connection.fds[1]);
	return shut;
}

static void idle_connections_go_before_streams_and_work(void **state)
{
	struct connection working = dial(*state, "a", 3), streaming = dial(*state, "a", 3);
	struct connection idle = dial(*state, "a", 3), second, third;

	link_set_state(working.link, LINK_WORKING);
	link_set_state(streaming.link, LINK_STREAMING);
	second = dial(*state, "a", 3);
	assert_true(hang_up(*state, idle));
	link_set_state(second.link, LINK_WORKING);
	third = dial(*state, "a", 3);
	assert_true(hang_up(*state, streaming));
	assert_false(hang_up(*state, working));
	assert_false(hang_up(*state, second));
	assert_false(hang_up(*state, third));
}

static void a_full_server_takes_from_the_greediest(void **state)
{
	struct connection modest = dial(*state, "modest", 1000);
	struct connection greedy = dial(*state, "greedy", 1000), newcomer;
	struct link *hoard[CLIENTS_MAX_CONNECTIONS - 2];

	for (size_t i = 0; i < ARRAY_SIZE(hoard); i++)
		hoard[i] = clients_add(*state, NULL, -1, "greedy", 1000);
	newcomer = dial(*state, "new", 1000);
	assert_true(hang_up(*state, greedy));
	assert_false(hang_up(*state, modest));
	assert_false(hang_up(*state, newcomer));
	for (size_t i = 0; i < ARRAY_SIZE(hoard); i++)
		clients_remove(*state, hoard[i]);
}

static int64_t delay_of(void **state, const char *address, const char *name, int64_t now_s)
{
	return clients_attempt(*state, address, name, now_s * NS_PER_S).delay_ns;
}

static void failures_slow_their_own_client_for_a_while(void **state)
{
	int64_t last_ns = 0;

	for (int i = 0; i < 100; i++) {
		const int64_t delay_ns = delay_of(state, "a", NULL, 1);

		assert_true((delay_ns == 0) == (i < CLIENT_FREE_FAILURES));
		assert_true(delay_ns >= last_ns);
		last_ns = delay_ns;
	}
	assert_int_equal(last_ns, NS_PER_S);
	assert_int_equal(delay_of(state, "b", NULL, 1), 0);
	assert_int_equal(delay_of(state, "a", NULL, 1 + CLIENT_FORGIVE_SECONDS), 0);
}

static void a_right_token_waits_once_and_forgives_nothing(void **state)
{
	for (int i = 0; i < CLIENT_MAX_FAILURES; i++)
		delay_of(state, "a", NULL, 1);
	assert_int_equal(delay_of(state, "a", "till", 2), NS_PER_S);
	assert_int_equal(delay_of(state, "a", "till", 2), 0);
	assert_int_equal(delay_of(state, "a", "owner", 2), NS_PER_S);
	assert_int_equal(delay_of(state, "a", NULL, 2), NS_PER_S);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(idle_connections_go_before_streams_and_work, setup,
						teardown),
		cmocka_unit_test_setup_teardown(a_full_server_takes_from_the_greediest, setup,
						teardown),
		cmocka_unit_test_setup_teardown(failures_slow_their_own_client_for_a_while, setup,
						teardown),
		cmocka_unit_test_setup_teardown(a_right_token_waits_once_and_forgives_nothing,
						setup, teardown),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
