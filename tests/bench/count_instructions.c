// SPDX-License-Identifier: MIT
/* A plugin for qemu-user 7.2 that prints how many instructions a one-threaded program ran. */
#include <inttypes.h>
#include <stdio.h>

/* Debian does not ship QEMU's plugin header. */
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id, void (*callback)(uint64_t, void *));
void qemu_plugin_register_vcpu_tb_exec_inline(void *block, int operation, void *sum, uint64_t n);
void qemu_plugin_register_atexit_cb(uint64_t id, void (*callback)(uint64_t, void *), void *data);
size_t qemu_plugin_tb_n_insns(const void *block);
int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv);

enum {
	INLINE_ADD = 0
};

const int qemu_plugin_version = 1;
static uint64_t instructions;

static void on_translation(uint64_t id, void *block)
{
	qemu_plugin_register_vcpu_tb_exec_inline(block, INLINE_ADD, &instructions,
						 qemu_plugin_tb_n_insns(block));
}

static void on_end(uint64_t id, void *data)
{
	fprintf(stderr, "%" PRIu64 "\n", instructions);
}

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv)
{
	qemu_plugin_register_vcpu_tb_trans_cb(id, on_translation);
	qemu_plugin_register_atexit_cb(id, on_end, NULL);
	return 0;
}
