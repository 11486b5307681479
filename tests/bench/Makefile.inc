# SPDX-License-Identifier: MIT
EXTRA_PROGRAMS += tests/bench/send_frames
