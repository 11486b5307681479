// SPDX-License-Identifier: MIT
// pio.mjs CYCLES_PER_WORD [FED_WORDS] < EVENTS: carries out the fake kernel's log of /dev/pio0 in
// rp2040js, and prints the pins as the fake kernel does. DMA brings a word every CYCLES_PER_WORD.
// The log has no times, so the machines use up their data before they are stopped, unless
// FED_WORDS says after how many words the feed ends.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const { RP2040 } = createRequire(new URL("../../tools/js/", import.meta.url))("rp2040js");

const CYCLE_NS = 5;
const PIO_FUNCTION = 7;
const [CLKDIV, EXECCTRL, SHIFTCTRL, INSTR, PINCTRL] = [0, 4, 8, 16, 20];
const [cyclesPerWord, fedWords = Infinity] = process.argv.slice(2).map(Number);

const pio = new RP2040().pio[0];
const feeds = pio.machines.map((machine) => ({ machine, buffers: 0, queue: [], taken: 0 }));
const lines = [];
let [cycle, fed, connected, shown, shownKnown] = [0, 0, 0, 0, 0];

function show() {
  const known = connected & pio.pinDirections;
  const levels = pio.pinValues & known;
  if (levels === shown && known === shownKnown) return;
  lines.push(`L ${cycle * CYCLE_NS} ${levels.toString(16)} ${known.toString(16)}\n`);
  [shown, shownKnown] = [levels, known];
}

function feedWord(feed) {
  if (!feed.queue.length || feed.machine.txFIFO.full || fed >= fedWords) return false;
  feed.machine.writeFIFO(feed.queue[0].readUInt32LE(feed.taken));
  fed++;
  feed.taken += 4;
  if (feed.taken === feed.queue[0].length) {
    feed.queue.shift();
    feed.taken = 0;
  }
  return true;
}

// Machines step in rising order, so that the highest wins a pin, as the data sheet says.
// Returns false once nothing can happen any more.
function step() {
  let alive = false;
  for (const feed of feeds) {
    const { machine } = feed;
    if (!machine.enabled) continue;
    if (cycle % machine.clockDivInt === 0) machine.step();
    if (cycle % cyclesPerWord === 0) feedWord(feed);
    alive ||= !machine.waiting || (feed.queue.length > 0 && !machine.txFIFO.full && fed < fedWords);
  }
  cycle++;
  show();
  return alive;
}

function transfer(feed, data) {
  while (feed.queue.length === feed.buffers && fed < fedWords) {
    if (!step()) throw new Error("the transfer would block for ever");
  }
  feed.queue.push(data);
}

function init(machine, argument) {
  [CLKDIV, EXECCTRL, SHIFTCTRL, PINCTRL].forEach((register, index) =>
    machine.writeUint32(register, argument.readUInt32LE(4 + 4 * index)),
  );
  machine.restart();
  machine.pc = argument.readUInt16LE(2);
}

function enable(mask, enabled) {
  while (!enabled && step());
  for (const machine of pio.machines) if ((mask >> machine.index) & 1) machine.enabled = enabled;
}

function merge(old, argument) {
  const mask = argument.readUInt32LE(8);
  return (old & ~mask) | (argument.readUInt32LE(4) & mask);
}

function carryOut(number, argument, data) {
  const field = (index) => argument.readUInt16LE(2 * index);
  const feed = feeds[field(0)];
  const requests = {
    0: () => Object.assign(feed, { buffers: field(3), queue: [], taken: 0 }),
    1: () => transfer(feed, data),
    11: () => {
      for (let i = 0; i < field(0); i++) pio.instructions[field(1) + i] = field(2 + i);
    },
    30: () => init(feed.machine, argument),
    32: () => feed.machine.writeUint32(INSTR, field(1)),
    33: () => feed.machine.txFIFO.reset(),
    35: () => (pio.pinValues = merge(pio.pinValues, argument)),
    36: () => (pio.pinDirections = merge(pio.pinDirections, argument)),
    37: () => enable(field(0), argument[2] !== 0),
    51: () => (connected |= (field(1) === PIO_FUNCTION) << field(0)),
  };
  requests[number]?.();
  show();
}

for (const line of readFileSync(0, "ascii").split("\n")) {
  const [kind, number, argument, data] = line.split(" ");
  if (kind === "P") carryOut(number, Buffer.from(argument, "hex"), Buffer.from(data, "hex"));
}
while (step());
process.stdout.write(lines.join(""));
