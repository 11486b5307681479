// SPDX-License-Identifier: MIT
#include "content/schedule.h"
#include "fuzz.h"

static void check(const char *name, field_reader *read, json_t *value)
{
	const struct moment now = calendar_moment(1803902400 * NS_PER_S);
	json_t *canonical, *again, *fields;
	struct schedule schedule;
	struct error err;

	if (read(NULL, value, &canonical, &err) < 0)
		return;
	fuzz_check(read(NULL, canonical, &again, &err) == 0 && json_equal(canonical, again));
	json_decref(again);
	fields = json_pack("{so}", name, canonical);
	schedule_init(&schedule, fields);
	fuzz_check(schedule_state(&schedule, &now) != SCHEDULE_ENDED);
	fuzz_check(schedule_next_change(&schedule, &now) > now.utc);
	json_decref(fields);
}

/* The input is tried as "days" and as "times". */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	json_t *value = json_stringn((const char *)data, size);

	if (value) {
		check("days", field_days, value);
		check("times", field_times, value);
	}
	json_decref(value);
	return 0;
}
