// SPDX-License-Identifier: MIT
#include "config/config.h"

/* Side by side and equally high, so that one line of text runs over all three families. */
const char configuration_demonstration[] =
	"name = \"demonstration\";\n"
	"outputs = (\n"
	"  { driver = \"hub75\"; },\n"
	"  { driver = \"10lol\"; x = 64; protocol = 2; layout = { columns = 4; rows = 4; }; },\n"
	"  { driver = \"dmd\"; x = 96; layout = { columns = 2; rows = 2; }; }\n"
	");\n"
	"zones = ( { name = \"main\"; default = { text = \"ledsign\"; color = \"orange\"; }; } );\n"
	"stream = { listen = \"127.0.0.1\"; e131 = { }; ddp = { }; artnet = { }; };\n";
