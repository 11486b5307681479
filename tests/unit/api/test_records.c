// SPDX-License-Identifier: MIT
/* What the API keeps in the state folder: tokens, sessions and the ledger of payloads. */
#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

#include "api/mqtt/ledger.h"
#include "api/tokens.h"
#include "base/clock.h"
#include "unit.h"

static int setup(void **state)
{
	*state = strdup("/tmp/ledsign-test-XXXXXX");
	return !*state || !mkdtemp(*state);
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *walk)
{
	return remove(path);
}

static int teardown(void **state)
{
	nftw(*state, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
	free(*state);
	return 0;
}

static struct tokens *open_with_token(const char *dir, struct grant *grant)
{
	struct error err;
	struct tokens *tokens = tokens_open(dir, &err);
	json_t *made;

	assert_non_null(tokens);
	made = tokens_add(tokens, "till", ROLE_POST, 0, &err);
	assert_non_null(made);
	assert_true(
		tokens_check(tokens, json_string_value(json_object_get(made, "token")), 0, grant));
	json_decref(made);
	return tokens;
}

static void sessions_run_out_but_tokens_do_not(void **state)
{
	struct grant token, session;
	struct tokens *tokens = open_with_token(*state, &token);
	char secret[SECRET_TEXT];
	struct error err;

	assert_ok(tokens_begin_session(tokens, &token, 1000, secret, &err), &err);
	assert_true(tokens_check(tokens, secret, 1000 + SESSION_SECONDS, &session));
	assert_int_equal(session.role, ROLE_POST);
	assert_false(tokens_check(tokens, secret, 1001 + SESSION_SECONDS, &session));
	assert_true(tokens_still_grant(tokens, &token, INT32_MAX));
	assert_false(tokens_check(tokens, token.digest, 0, &session));
	tokens_close(tokens);
}

static void one_session_too_many_ends_the_oldest(void **state)
{
	struct grant token, session;
	struct tokens *tokens = open_with_token(*state, &token);
	char secrets[TOKEN_MAX_SESSIONS + 1][SECRET_TEXT];
	struct error err;

	for (size_t i = 0; i < ARRAY_SIZE(secrets); i++)
		assert_ok(tokens_begin_session(tokens, &token, 0, secrets[i], &err), &err);
	for (size_t i = 0; i < ARRAY_SIZE(secrets); i++)
		assert_int_equal(tokens_check(tokens, secrets[i], 0, &session), i > 0);
	tokens_close(tokens);
}

static void a_failing_disk_refuses_changes_but_not_a_sign_in(void **state)
{
	struct grant token, session;
	struct tokens *tokens = open_with_token(*state, &token);
	char secret[SECRET_TEXT];
	struct error err;

	nftw(*state, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
	assert_int_equal(tokens_revoke(tokens, "till", &err), -1);
	assert_contains(err.text, "cannot write");
	assert_ok(tokens_begin_session(tokens, &token, 0, secret, &err), &err);
	assert_true(tokens_check(tokens, secret, 0, &session));
	tokens_close(tokens);
}

static const char *digest_of(int number, char digest[DIGEST_TEXT])
{
	struct error err;

	assert_ok(digest_text(&number, sizeof(number), digest, &err), &err);
	return digest;
}

static void the_ledger_keeps_the_latest_of_the_latest_topics(void **state)
{
	char digest[DIGEST_TEXT], topic[16];
	struct error err;
	struct ledger *ledger = ledger_open(*state, &err);

	for (int i = 0; i < LEDGER_TOPICS; i++) {
		snprintf(topic, sizeof(topic), "%d", i);
		ledger_note(ledger, topic, digest_of(0, digest), 0);
	}
	for (int i = 1; i <= LEDGER_DEPTH; i++)
		ledger_note(ledger, "0", digest_of(i, digest), 0);
	ledger_note(ledger, "one more", digest, 0);
	ledger_save(ledger, TIME_NEVER);
	ledger_close(ledger);

	ledger = ledger_open(*state, &err);
	assert_int_equal(ledger_find(ledger, "0", digest_of(LEDGER_DEPTH, digest)), 0);
	assert_int_equal(ledger_find(ledger, "0", digest_of(1, digest)), LEDGER_DEPTH - 1);
	assert_int_equal(ledger_find(ledger, "0", digest_of(0, digest)), -1);
	assert_int_equal(ledger_find(ledger, "1", digest), -1);
	assert_int_equal(ledger_find(ledger, "2", digest), 0);
	ledger_close(ledger);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(sessions_run_out_but_tokens_do_not, setup,
						teardown),
		cmocka_unit_test_setup_teardown(one_session_too_many_ends_the_oldest, setup,
						teardown),
		cmocka_unit_test_setup_teardown(a_failing_disk_refuses_changes_but_not_a_sign_in,
						setup, teardown),
		cmocka_unit_test_setup_teardown(the_ledger_keeps_the_latest_of_the_latest_topics,
						setup, teardown),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
