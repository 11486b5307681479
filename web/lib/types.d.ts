// SPDX-License-Identifier: MIT
// The parts of the API's replies that the console reads. Only the type checker loads this.

export interface Size {
  width: number;
  height: number;
}

export interface Rect extends Size {
  x: number;
  y: number;
}

export interface Panel {
  chain: number;
  position: number;
  x: number;
  y: number;
  rotate: number;
}

export interface Panels extends Rect {
  chains: number;
  panel: Size;
  panels: (Panel & Size)[];
}

export interface Output extends Panels {
  name: string;
  driver: string;
  simulated: boolean;
  on_trial: boolean;
  directional: boolean;
  max_chains: number;
  /** How a simulated output's model is built. */
  wired: Panels | null;
}

export interface Outputs {
  rotate: number;
  mirror: boolean;
  outputs: Output[];
}

export interface Preset {
  name: string;
  block: number;
  width_parts: number;
  order: string;
  rot180: boolean;
  lanes: number;
  tile: number;
}

export interface Hub75 {
  presets: Preset[];
  chips: string[];
  row_addresses: string[];
}

export interface OutputStatus {
  name: string;
  driver: string;
  bus: string;
  simulated: boolean;
  running: boolean;
  error: string | null;
  faults: number;
  last_fault: string | null;
  late: number;
  failures: number;
  expected_hz: number;
  achieved_hz: number;
  realtime: string | null;
}

export interface Source {
  protocol: string;
  name: string;
  address: string;
  state: string;
  priority: number;
  fps: number;
  age: number;
  kernel_drops: number;
  missing_universes: number[];
  missing_count: number;
}

export interface Status extends Size {
  name: string;
  version: string;
  uptime: number;
  source: "idle" | "messages" | "frame" | "stream";
  light: number;
  watts: number;
  power_limited: boolean;
  messages: number;
  outputs: OutputStatus[];
  showing: { id?: string; text?: string; image?: string; priority: string }[];
  clock: { set: boolean; time: string; timezone: string };
  store: { problem?: string | null };
  stream: { sources: Source[]; hints: string[] };
  mqtt: { connected: boolean; error: string | null } | null;
}

export interface Stream extends Size {
  listen: string;
  local_only: boolean;
  channels: number;
  color_order: string;
  inputs: {
    protocol: string;
    title: string;
    port: number;
    multicast: boolean;
    universe?: number;
    universes?: number;
    channels?: number;
    offset?: number;
  }[];
}

export interface Schedule {
  from?: string;
  until?: string;
  days?: string[];
  times?: string[];
}

export interface Rule extends Schedule {
  brightness?: number;
  power?: boolean;
}

export interface Display {
  brightness: number;
  power: boolean;
  schedule?: Rule[];
  status?: { brightness: number; power: boolean };
}

export interface Message {
  id: string;
  text?: string;
  spans?: object[];
  template: boolean;
  image?: string;
  color: string;
  background: string;
  font?: string;
  size?: number;
  align: string;
  fit: string;
  effect: string;
  direction: string;
  transition: string;
  speed: number;
  duration: number;
  repeat?: number | "unlimited";
  ttl?: number;
  priority: "normal" | "alert";
  zone?: string;
  enabled: boolean;
  schedule?: Schedule;
  status: { state: string; problem?: string };
}

export interface Film extends Size {
  duration: number;
  fps: number;
  frames: number;
  png: string;
}

export interface Image extends Size {
  name: string;
  bytes: number;
  frames: number;
}

export interface Font {
  name: string;
  uploaded: boolean;
  sizes?: number[];
}

export interface HistoryEntry {
  time?: string;
  event: string;
  id: string;
  text?: string;
  image?: string;
  by?: string;
}

/** What lib/sign.js holds. All but the last two are the replies of routes or events. */
export interface Topics {
  messages: { messages: Message[] };
  display: Display;
  variables: { variables: { name: string; value: string }[] };
  images: { images: Image[] };
  fonts: { fonts: Font[] };
  shown: Status;
  config: Outputs;
  status: Status;
  stream: Stream;
  zones: { zones: { name: string }[] };
  history: { history: HistoryEntry[] };
  patterns: { patterns: { name: string; description: string }[] };
  session: { required: boolean; role: "view" | "post" | "admin" | null; name: string | null };
  online: boolean;
  /** The wizard is open on this page. */
  wizard: boolean;
}
