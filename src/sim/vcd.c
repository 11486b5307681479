// SPDX-License-Identifier: MIT
#include "sim/vcd.h"

#include <inttypes.h>

/* A wire's code in the file is one letter, which no reader takes for a keyword or a time. */
static char wire_code(int wire)
{
	return wire < 26 ? 'A' + wire : 'a' + wire - 26;
}

static void write_levels(const struct vcd *vcd, uint32_t changed)
{
	for (int wire = 0; wire < vcd->wires; wire++) {
		if (changed >> wire & 1) {
			putc_unlocked(vcd->levels >> wire & 1 ? '1' : '0', vcd->file);
			putc_unlocked(wire_code(wire), vcd->file);
			putc_unlocked('\n', vcd->file);
		}
	}
}

void vcd_begin(struct vcd *vcd, FILE *file, const char *scope, struct names wires, uint32_t levels)
{
	*vcd = (struct vcd){ .file = file, .wires = wires.count, .levels = levels };
	if (!file)
		return;
	fprintf(file, "$version ledsign $end\n$timescale 1 ns $end\n$scope module %s $end\n",
		scope);
	for (int wire = 0; wire < vcd->wires; wire++)
		fprintf(file, "$var wire 1 %c %s $end\n", wire_code(wire), names_at(wires, wire));
	fputs("$upscope $end\n$enddefinitions $end\n#0\n$dumpvars\n", file);
	write_levels(vcd, UINT32_MAX);
	fputs("$end\n", file);
}

void vcd_end(struct vcd *vcd, int64_t time_ns)
{
	if (vcd->file && time_ns > vcd->time_ns) {
		fprintf(vcd->file, "#%" PRId64 "\n", time_ns);
		vcd->time_ns = time_ns;
	}
}

void vcd_set(struct vcd *vcd, int64_t time_ns, uint32_t levels)
{
	const uint32_t changed = vcd->levels ^ levels;

	if (!vcd->file || !changed)
		return;
	vcd_end(vcd, time_ns);
	vcd->levels = levels;
	write_levels(vcd, changed);
}
