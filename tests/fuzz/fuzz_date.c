// SPDX-License-Identifier: MIT
#include "content/calendar.h"
#include "fuzz.h"

/* What is read must read the same again from the form in which it is stored. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size), stored[DATE_TEXT_SIZE];
	struct date date, again;
	struct error err;

	fuzz_check(text);
	calendar_use_zone("Europe/Berlin");
	if (date_parse(text, &date, &err) == 0) {
		fuzz_check(date_parse(date_format(&date, stored), &again, &err) == 0);
		fuzz_check(again.has_time == date.has_time &&
			   date_to_utc(&again) == date_to_utc(&date));
		date_check_unique(&date, &err);
	}
	free(text);
	return 0;
}
