// SPDX-License-Identifier: MIT
#include "content/lifetime.h"

#include <math.h>
#include <string.h>

#include "content/message.h"

#define LONGEST_NS ((int64_t)TTL_MAX * NS_PER_S)

struct lifetime lifetime_start(double ttl, struct instant now)
{
	return (struct lifetime){ .end_ns = ttl ? now.ns + llround(ttl * NS_PER_S) : TIME_NEVER };
}

int64_t lifetime_hides_ns(const struct lifetime *lifetime, struct instant now)
{
	if (!lifetime->doubtful_wall_ns || !calendar_is_set(now.wall_ns))
		return lifetime->end_ns;
	return MIN(lifetime->end_ns,
		   now.ns + CLAMP(lifetime->doubtful_wall_ns - now.wall_ns, 0, LONGEST_NS));
}

void lifetime_settle(struct lifetime *lifetime, struct instant now)
{
	*lifetime = (struct lifetime){ .end_ns = lifetime_hides_ns(lifetime, now) };
}

json_t *lifetime_left(const struct lifetime *lifetime, struct instant now)
{
	if (!lifetime_is_limited(lifetime))
		return NULL;
	return json_integer(
		DIV_ROUND_UP(MAX(lifetime_hides_ns(lifetime, now) - now.ns, 0), NS_PER_S));
}

json_t *lifetime_save(const struct lifetime *lifetime, struct instant now, const char *boot)
{
	const int64_t left_ns = MAX(lifetime->end_ns - now.ns, 0);
	int64_t wall_ns = lifetime->doubtful_wall_ns;

	if (!lifetime_is_limited(lifetime))
		return NULL;
	if (!wall_ns && calendar_is_set(now.wall_ns))
		wall_ns = now.wall_ns + left_ns;
	/* Without a boot, a doubt is still a doubt when it is loaded. */
	return json_pack("{sI sI sI ss*}", "left_ns", (json_int_t)left_ns, "wall_ns",
			 (json_int_t)wall_ns, "monotonic_ns", (json_int_t)lifetime->end_ns, "boot",
			 lifetime->doubtful_wall_ns ? NULL : boot);
}

struct lifetime lifetime_load(const json_t *record, struct instant now, const char *boot)
{
	const int64_t end_ns = now.ns + CLAMP(fields_integer(record, "left_ns"), 0, LONGEST_NS);
	const char *saved_boot = fields_string(record, "boot");

	if (!json_is_object(record))
		return lifetime_start(0, now);
	if (saved_boot && *boot && strcmp(saved_boot, boot) == 0)
		return (struct lifetime){ CLAMP(fields_integer(record, "monotonic_ns"), 0, end_ns),
					  0 };
	return (struct lifetime){ end_ns, MAX(fields_integer(record, "wall_ns"), 0) };
}
