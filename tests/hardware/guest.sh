#!/bin/busybox sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# The first process of the emulated Pi. It runs /scenario, which uses the functions below.
/bin/busybox --install -s /bin
mount -t devtmpfs dev /dev
mount -t proc proc /proc
mount -t sysfs sys /sys
for module in bcm2835_wdt spi-bitbang spi-gpio; do
	insmod "/$module.ko"
done
ifconfig lo up

status() {
	wget -qO- http://127.0.0.1:8080/api/v1/status
}

refreshes() {
	status | sed -n 's/.*"refreshes": *\([0-9]*\).*/\1/p'
}

# Nothing else writes to this spare address in the GPIO block, so it shows in the trace.
mark() {
	devmem 0x3f2000b0 32 1
}

await_log() {
	until grep -q "$1" /log; do
		kill -0 "$sign" || finish
		usleep 50000
	done
}

start() {
	: >/log
	ledsignd -c /sign.conf --state-dir /state 2>/log &
	sign=$!
	await_log "listening on"
}

show() {
	local first
	nc 127.0.0.1 8080 </request >/dev/null
	first=$(refreshes)
	until [ "$(refreshes)" -gt $((first + 1)) ]; do
		usleep 20000
	done
	echo "STATUS $(status | tr -d '\n')"
}

stop() {
	kill "-$1" "$sign"
	wait "$sign"
	echo "EXIT $?"
}

# Freezes the daemon at a moment when GPIO $1 is low.
freeze_while_low() {
	while kill -STOP "$sign" && usleep 50000 && [ $(($(devmem 0x3f200034) >> $1 & 1)) = 1 ]; do
		kill -CONT "$sign"
		usleep 20000
	done
}

finish() {
	cat /log
	reboot -f
}

mark
# shellcheck disable=SC1091
. /scenario
finish
