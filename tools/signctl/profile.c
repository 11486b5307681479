// SPDX-License-Identifier: MIT
#include "profile.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "file.h"

static const char *from_environment(const char *name)
{
	const char *value = getenv(name);

	return value && *value ? value : NULL;
}

static int read_file(struct profile *profile, struct error *err)
{
	const char *xdg = from_environment("XDG_CONFIG_HOME");
	char path[PATH_MAX], *text;
	struct bytes bytes;

	snprintf(path, sizeof(path), "%s%s/ledsign/signctl.conf",
		 xdg				  ?:
			 from_environment("HOME") ?:
						    "",
		 xdg ? "" : "/.config");
	if (file_read(path, &bytes, err) < 0)
		return err->code == ENOENT || err->code == ENOTDIR ? 0 : -1;
	text = text_decode(bytes.data, bytes.size, NULL, err);
	free(bytes.data);
	if (!text)
		return error_prefix(err, "%s", path);
	profile->settings = settings_parse(text, path, err);
	free(text);
	if (!profile->settings)
		return -1;
	profile->url = settings_string(profile->settings, "url", profile->url);
	profile->token = settings_string(profile->settings, "token", NULL);
	profile->ca_file = settings_string(profile->settings, "ca_file", NULL);
	return settings_check(profile->settings, err);
}

int profile_init(struct profile *profile, const struct call *call, struct error *err)
{
	const char *url = call_option(call, "url") ?: from_environment("SIGNCTL_URL");

	*profile = (struct profile){ .url = "http://127.0.0.1:8080" };
	if (read_file(profile, err) < 0)
		return -1;
	/* The file's token belongs to the file's sign, and goes to no other. */
	if (url && strcmp(url, profile->url) != 0) {
		profile->url = url;
		profile->token = NULL;
	}
	profile->token = call_option(call, "token")		   ?:
				 from_environment("SIGNCTL_TOKEN") ?:
								     profile->token;
	profile->ca_file = call_option(call, "ca-file")		       ?:
				   from_environment("SIGNCTL_CA_FILE") ?:
									 profile->ca_file;
	return 0;
}

void profile_finish(struct profile *profile)
{
	settings_destroy(profile->settings);
}
