// SPDX-License-Identifier: MIT
#include <unistr.h>

#include "content/template.h"
#include "fuzz.h"

static const char *find(struct template_values *values, const char *name)
{
	return *name == 'd' ? "2027-03-31 18:00" : *name == 't' ? "21 °C" : NULL;
}

/* Valid UTF-8 stays valid, however little room there is. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct template_values values = { size % 8 ? 1803902400 * NS_PER_S : 0, find, false };
	const size_t room = 1 + 7 * size % 300;
	char *text = strndup((const char *)data, size), *expanded = malloc(room);
	struct error err;

	fuzz_check(text && expanded);
	if (!u8_check((uint8_t *)text, strlen(text)) && template_check(text, &err) == 0) {
		const size_t length = template_expand(text, &values, expanded, room);

		fuzz_check(length == strlen(expanded) && !u8_check((uint8_t *)expanded, length));
	}
	free(expanded);
	free(text);
	return 0;
}
