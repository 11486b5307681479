// SPDX-License-Identifier: MIT
/* The yardstick for GET status: libmicrohttpd answering a constant, until standard input ends. */
#include <netinet/in.h>
#include <stdio.h>

#include <microhttpd.h>

static enum MHD_Result answer(void *response, struct MHD_Connection *connection, const char *path,
			      const char *method, const char *version, const char *bytes,
			      size_t *size, void **state)
{
	/* Answering on the first call would close the connection. */
	if (*state)
		return MHD_queue_response(connection, MHD_HTTP_OK, response);
	*state = connection;
	return MHD_YES;
}

int main(void)
{
	struct sockaddr_in address = { AF_INET, .sin_addr = { htonl(INADDR_LOOPBACK) } };
	struct MHD_Response *response =
		MHD_create_response_from_buffer(2, (char *)"{}", MHD_RESPMEM_PERSISTENT);
	struct MHD_Daemon *daemon =
		MHD_start_daemon(MHD_USE_AUTO_INTERNAL_THREAD, 0, NULL, NULL, answer, response,
				 MHD_OPTION_SOCK_ADDR, &address, MHD_OPTION_END);

	if (!daemon)
		return 1;
	printf("http://127.0.0.1:%d\n",
	       MHD_get_daemon_info(daemon, MHD_DAEMON_INFO_BIND_PORT)->port);
	fflush(stdout);
	while (getchar() != EOF)
		;
	MHD_stop_daemon(daemon);
	MHD_destroy_response(response);
	return 0;
}
